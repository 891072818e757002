"""The terminal condition, the verdict and the last check, away from the baseline's own end."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import (
    BaseModelWarning,
    Exogenous,
    Impose,
    Loss,
    OptimalPolicy,
    SetParameter,
    Shock,
    Variable,
    log,
    simulate_draws,
)
from base_model.errors import DeterminacyError, ScenarioError, UnknownNameError
from base_model.units import AMOUNT, INDEX
from scenarios import shocks
from tests.toy_models import asset_price, model_of, new_keynesian


def with_moving_rule():
    def equations(b):
        yield b.y == b.y[+1] - (b.r - b.pi[+1])
        yield b.pi == 0.99 * b.pi[+1] + 0.1 * b.y
        yield b.r == b.phi * b.pi

    variables = {name: Variable(name) for name in ("y", "pi", "r")}
    return model_of(equations, variables | {"phi": Exogenous("phi", value=1.5)}, modality="mce")


PASSIVE = Impose("phi", 0.5, unit="level", permanent=True) + Shock("y", -1, decay=0.5)
LOSS = Loss({"pi": 1, "y": 0.1}, {"r": 0.1}, quarters=16)


@pytest.mark.parametrize(
    "ask",
    [
        lambda model: model.simulate(PASSIVE, 8),
        lambda model: model.simulate(PASSIVE, 8, horizon=30),
        lambda model: model.roots(PASSIVE),
        lambda model: model.response_matrix("r", "y", scenario=PASSIVE, quarters=8),
        lambda model: simulate_draws(model, {"y": 0.1}, PASSIVE, draws=2, quarters=4),
        lambda model: OptimalPolicy("r", LOSS, quarters=8).solve(model, PASSIVE),
        lambda _: new_keynesian().simulate(SetParameter("toy.phi", 0.5, start=9, announced=1)),
    ],
)
def test_a_rule_that_turns_passive_for_good_is_refused(ask):
    with pytest.raises(DeterminacyError, match="Where this scenario ends, the model is indeterm"):
        ask(with_moving_rule())


def test_a_rule_that_is_passive_for_a_while_is_solved():
    passive = Impose("phi", 0.5, unit="level", quarters=6) + Shock("y", -1, quarters=2)
    # Solved backwards by hand from y = pi = 0 in quarter 3.
    y2 = -1 / 1.05
    y1 = (y2 + 0.1 * y2 * (1 - 0.5 * 0.99) - 1) / 1.05
    assert_allclose(with_moving_rule().simulate(passive, 3).levels["y"], [y1, y2, 0], atol=1e-10)


def test_halving_the_discount_rate_doubles_a_perpetuity():
    variables = {"price": Variable("p", unit=INDEX), "rate": Exogenous("r", value=0.1)}
    model = model_of(
        lambda b: [b.price == (b.price[+1] + 0.1) / (1 + b.rate)], variables, modality="mce"
    )
    result = model.simulate(Impose("rate", -50, unit="percent", permanent=True), 8)
    assert_allclose(result.deviations["price"], 100, atol=0.005)


def test_a_bound_that_first_binds_long_after_the_horizon_is_foreseen():
    def equations(b):
        yield b.slow == 0.997 * b.slow[-1] + 0.003 * b.z
        yield b.capped == b.slow
        yield b.value == 0.995 * b.value[+1] + 0.005 * b.capped

    variables = {name: Variable(name) for name in ("slow", "value")}
    variables["capped"] = Variable("capped", bounds=(None, 0.7))
    model = model_of(equations, variables, exogenous="z", modality="mce")
    t = np.arange(1, 20000)
    right = (0.005 * 0.995 ** (t - 1) * np.minimum(1 - 0.997**t, 0.7)).sum()
    result = model.simulate(Impose("z", 1, permanent=True), 4)
    assert result.levels["value"][1] == pytest.approx(right, abs=5e-4)


@pytest.mark.parametrize("start", [1, 50, 900])
def test_an_equation_whose_slope_drifts_is_solved(start):
    def equations(b):
        return [b.time == b.time[-1] + 1, b.y == b.time * b.z]

    result = model_of(equations, "time y", exogenous="z").simulate(
        Impose("z", 1, start=start), start
    )
    assert result.levels["y"][start] == pytest.approx(result.levels["time"][start], abs=1e-8)


def test_an_equation_is_solved_though_an_exogenous_slope_dwarfs_its_own():
    model = model_of(lambda b: [b.x + b.x**3 == b.z + 1e10 * b.switch], exogenous="z switch")
    assert model.simulate(Impose("z", 10), 1).levels["x"][1] == pytest.approx(2, abs=1e-6)


def test_an_explosive_memo_item_warns_and_shows_in_the_roots():
    def equations(b):
        yield b.x == 0.5 * b.x[+1]
        yield b.assets == 1.01 * b.assets[-1] - 0.3 * b.x

    model = model_of(equations, "x assets", modality="mce")
    with pytest.warns(BaseModelWarning, match=r"explosive in assets \(largest root 1.0100"):
        assets = model.simulate(Shock("x", 1), 3).levels["assets"]
    assert_allclose(assets, -0.3 * 1.01 ** np.arange(3))
    assert model.roots().largest_stable == pytest.approx(1.01)
    assert not model.roots().is_stable


def persistence_on_a_table(last_rows, since=200):
    def equations(b):
        return [b.x == b.rho * b.x[-1], b.price == 0.5 * b.price[+1] + b.x]

    table = pd.DataFrame({"x": 0.0, "price": 0.0, "rho": 0.5}, range(202))
    table.loc[since:, "rho"] = last_rows
    return model_of(equations, "x price", exogenous="rho", modality="mce").with_baseline(table)


@pytest.mark.parametrize("last_rows", [1.01, 1.5])
def test_rows_far_past_a_given_horizon_do_not_decide(last_rows):
    result = persistence_on_a_table(last_rows).simulate(Shock("x", 1), 4, horizon=20)
    assert result.deviations["price"][1] == pytest.approx(4 / 3)


def test_a_root_a_little_above_one_on_a_table_warns():
    with pytest.warns(BaseModelWarning, match="explosive in x.*may only reflect"):
        result = persistence_on_a_table(1.01, 40).simulate(Shock("x", 1), 4)
    assert result.deviations["price"][1] == pytest.approx(4 / 3)


def test_a_growing_variable_without_a_unit_is_named():
    def equations(b):
        yield log(b.volume) == log(b.volume[-1]) + b.rate
        yield b.rate == 0.01 + 0.9 * b.rate[-1]
        yield b.price == 0.5 * b.price[+1] + log(b.volume)

    table = pd.DataFrame({"volume": np.exp(0.1 * np.arange(99)), "rate": 0.1, "price": 0.0})
    model = model_of(equations, "volume rate price", modality="mce").with_baseline(table)
    with pytest.raises(DeterminacyError, match=r"(?s)involves volume.*declare it with unit="):
        model.simulate(Shock("rate", 0.001), 3)


@pytest.mark.parametrize("first", [-1, -200])
def test_unread_history_is_ignored(first):
    def equations(b):
        return [b.stock == 1.01 * b.stock[-1] + b.price, b.price == 0.5 * b.price[+1]]

    t = np.arange(first, 201)
    table = pd.DataFrame({"stock": 100 * 1.01 ** np.maximum(t, -5), "price": 0.0}, t, dtype=object)
    table.loc[-1, "stock"], table.loc[:0, "price"] = "n/a", np.nan
    variables = {"stock": Variable("stock", unit=AMOUNT), "price": Variable("price")}
    model = model_of(equations, variables, modality="mce").with_baseline(table)
    assert_allclose(model.simulate(Shock("price", 1), 3).deviations["stock"], [1, 1.01, 1.0201])


def test_a_table_that_ends_at_the_bound_gives_the_long_table_s_answer(models):
    model, slump = models["full"], Shock("consumption", -5, unit="percent", quarters=16)
    table = model.baseline(24).filter(regex=r"^[^.]*$")
    table.index = pd.period_range("2020Q1", periods=24, freq="Q")
    with pytest.warns(BaseModelWarning, match="short_rate at its bound. Extend the table"):
        short = model.with_baseline(table, start="2022Q1").simulate(slump, 12)
    assert_allclose(short.deviations["gdp"], model.simulate(slump, 12).deviations["gdp"], atol=2e-3)


def discounting_on_a_table(discounts):
    model = model_of(lambda b: [b.x == b.beta * b.x[+1] + b.z], exogenous="beta z", modality="mce")
    return model.with_baseline(
        pd.DataFrame({"x": 0.0, "z": 0.0, "beta": discounts}).set_axis(range(1, len(discounts) + 1))
    )


def test_continuing_a_table_warns_only_where_it_matters():
    lasting = Impose("z", 1, permanent=True)
    settled = discounting_on_a_table(np.full(13, 0.9)).simulate(lasting, 12)
    assert_allclose(settled.levels["x"], 10)
    moving = discounting_on_a_table(np.linspace(0.8, 0.9, 13))
    with pytest.warns(BaseModelWarning, match="That is an assumption, and it matters"):
        moving.simulate(lasting, 12)
    assert not moving.simulate(Impose("z", 1, quarters=4), 12).warnings


def test_a_draw_of_nothing_is_the_central_scenario(models):
    oil = shocks.oil_price(100, permanent=True)
    fan = simulate_draws(models["full"], {"consumption": 0.0}, oil, draws=1, quarters=4)
    assert_allclose(fan.paths("exchange_rate")[0], fan.central.levels["exchange_rate"], rtol=2e-5)


def test_terminal_baseline_cuts_the_future_off():
    model, lasting = asset_price(0.9), Impose("z", 1, permanent=True)
    with pytest.warns(BaseModelWarning, match="lasts beyond quarter 10"):
        result = model.simulate(lasting, 10, horizon=10, terminal="baseline")
    assert_allclose(result.levels["x"], 10 * (1 - 0.9 ** np.arange(10, 0, -1)))
    assert result.convergence.terminal_condition == "baseline"
    assert_allclose(model.simulate(lasting, 10, terminal="baseline").levels["x"], 10, atol=5e-3)
    with pytest.raises(UnknownNameError, match="baseline"):
        model.simulate(lasting, terminal="basline")


def test_terminal_baseline_picks_one_of_many_paths_and_says_so():
    with pytest.warns(BaseModelWarning, match="rests on the horizon.*indeterminate"):
        result = asset_price(2).simulate(
            Impose("z", 1, start=3, announced=1), 3, horizon=5, terminal="baseline"
        )
    assert_allclose(result.levels["x"], [4, 2, 1])


def test_policy_and_responses_past_a_table_s_end_are_refused():
    model = new_keynesian().with_baseline(pd.DataFrame(0.0, range(12), ["y", "pi", "r", "demand"]))
    with pytest.raises(ScenarioError, match="quarters=10 or fewer"):
        OptimalPolicy("r", LOSS, quarters=8).solve(model, Shock("y", 1), 8)
    with pytest.raises(ScenarioError, match="allows 10 quarters"):
        model.response_matrix("r", "y", quarters=11)


@pytest.mark.parametrize("start", [1, 3, 30])
def test_policy_and_responses_refuse_later_surprises(start):
    late = Shock("y", -1, quarters=2, start=start, surprises=True)
    with pytest.raises(ScenarioError, match="news after quarter 1"):
        new_keynesian().response_matrix("r", "y", scenario=late, quarters=8)
    with pytest.raises(ScenarioError, match="news after quarter 1"):
        OptimalPolicy("r", LOSS, quarters=8).solve(new_keynesian(), late)


def test_a_failure_far_beyond_a_steady_answer_is_a_warning():
    """x reaches one after 805 quarters. Discounted, what comes by then is all but irrelevant."""

    def equations(b):
        yield b.x == 1.002 * b.x[-1]
        yield b.p == 0.985 * b.p[+1] + 0.15 * log(1 - b.x)

    model = model_of(equations, "x p", modality="mce")
    with pytest.warns(BaseModelWarning, match="may not last.*Lengthening the horizon"):
        result = model.simulate(Shock("x", 0.2), 8)
    ahead = np.arange(800)
    exact = (0.985**ahead * 0.15 * np.log(1 - 0.2 * 1.002**ahead)).sum()
    assert_allclose(result.levels["p"].iloc[0], exact, atol=0.002)
