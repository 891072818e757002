"""Initial values, parameters that change, bounds by series, conditions and slow instruments."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import (
    BaseModelWarning,
    Block,
    Exogenous,
    Hold,
    Impose,
    Initial,
    Model,
    Scenario,
    SetParameter,
    Shock,
    Switch,
    Variable,
    growth,
    simulate_draws,
    where,
)
from base_model.errors import (
    BaselineError,
    DefinitionError,
    ParameterError,
    ScenarioError,
    SingularError,
    UnknownNameError,
)
from base_model.units import REAL
from calibration import euro_area
from scenarios import compare, shocks
from tests.toy_models import asset_price, autoregression, model_of


def two_lags():
    return model_of(lambda b: [b.x == 0.5 * b.x[-1] + 0.25 * b.x[-2] + 1, b.y == b.x], "x y")


def test_initial_values():
    assert_allclose(two_lags().simulate(Initial("x", 4), 2).deviations["x"], [3, 2.5])
    given = Initial("x", [8, 0], unit="level")
    assert_allclose(two_lags().simulate(given, 2).levels["x"], [3, 2.5])
    later = two_lags().simulate(Initial("x", 4) + Shock("x", 1, start=2), 2)
    assert_allclose(later.deviations["x"], [3, 3.5])
    fan = simulate_draws(two_lags(), {"x": 0.0}, given, draws=1, quarters=2)
    assert_allclose(fan.paths("x")[0], [3, 2.5])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Initial("y", 1), "no equation reads its past"),
        (lambda: Initial("x", [1, 2, 3]), "look back 2"),
        (lambda: Initial("x", 1, start=3), "takes no start"),
        (lambda: Initial("x", 1, unit="level") + Initial("x", 1), "set twice"),
    ],
)
def test_initial_values_that_cannot_act_are_refused(make, message):
    with pytest.raises(ScenarioError, match=message):
        two_lags().simulate(make())


def test_a_parameter_changes_at_a_date():
    change = SetParameter("toy.rho", 0.9, start=3, quarters=2)
    result = autoregression(0.5).simulate(Shock("x", 1) + change, 5)
    assert_allclose(result.levels["x"], np.cumprod([1, 0.5, 0.9, 0.9, 0.5]))
    assert list(result.levels) == ["x", "z"]


@pytest.mark.parametrize(("announced", "first"), [(1, 1 + 0.9 * (1 + 0.9 * 2)), (None, 10)])
def test_a_change_of_parameter_may_be_foreseen(announced, first):
    change = SetParameter("toy.beta", 0.5, start=3, announced=announced)
    result = asset_price(0.9).simulate(Impose("z", 1, permanent=True) + change, 4)
    assert_allclose(result.levels["x"][[1, 3, 4]], [first, 2, 2])


@pytest.mark.parametrize("setting", ["var", "full"])
@pytest.mark.parametrize("name", ["monetary_policy.smoothing", "consumption.adjustment.a0"])
def test_a_change_from_the_outset_is_with_parameters(models, setting, name):
    model = models[setting]
    value, shock = 0.8 * model.parameters[name], Shock("consumption", 0.01)
    right = model.with_parameters({name: value}).simulate(shock, 12).deviations["gdp"]
    found = model.simulate(shock + SetParameter(name, value), 12).deviations["gdp"]
    assert_allclose(found, right, atol=2e-4)
    assert np.abs(right - model.simulate(shock, 12).deviations["gdp"]).max() > 2e-3


def test_the_lower_bound_may_change_at_a_date(models):
    slump = Shock("consumption", -6, unit="percent", quarters=8)
    lowered = SetParameter("monetary_policy.lower_bound", -1, start=11)
    rate = models["var"].simulate(slump + lowered, 16).levels["short_rate"]
    floor = models["var"].parameters["monetary_policy.lower_bound"]
    assert rate[:10].min() == pytest.approx(floor) and -1 - 1e-9 <= rate.min() < floor


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (SetParameter("monetary_policy.smothing", 0.5), UnknownNameError, "smoothing"),
        (SetParameter("monetary_policy.smoothing", 5), ParameterError, "at most 1"),
        (
            SetParameter("monetary_policy.smoothing", 0.5)
            + SetParameter("monetary_policy.smoothing", 0.6),
            ScenarioError,
            "set twice",
        ),
    ],
)
def test_impossible_changes_are_refused(models, change, error, message):
    with pytest.raises(error, match=message):
        models["var"].simulate(change)


def test_a_parameter_that_no_equation_reads_is_refused():
    with pytest.raises(ScenarioError, match="no equation reads it"):
        model_of(lambda b: [b.x == 0], idle=1).simulate(SetParameter("toy.idle", 2))


class Floored(Block):
    floor, wanted = Exogenous("Floor", value=-1), Exogenous("Wanted")
    rate = Variable("Rate", bounds=(floor, None))

    def equations(self):
        yield self.rate == self.wanted


def test_a_series_as_a_bound():
    moves = Impose("wanted", -2, quarters=3) + Impose("floor", [-1, -3, 0.5, 1], unit="level")
    result = Model([Floored()]).simulate(moves, 5)
    assert_allclose(result.levels["rate"], [-1, -2, 0.5, 1, 0], atol=1e-12)
    assert result.binding["rate"].tolist() == [True, False, True, True, False]
    table = pd.DataFrame({"floor": [-1, -3, -0.5], "wanted": 0.0, "rate": 0.0}, [1, 2, 3])
    on_table = Model([Floored()]).with_baseline(table).simulate(Impose("wanted", [-2] * 3), 3)
    assert_allclose(on_table.levels["rate"], [-1, -2, -0.5])


def test_a_bound_is_exogenous_and_no_instrument():
    with pytest.raises(ScenarioError, match="floor is a bound"):
        Model([Floored()]).simulate(Impose("rate", 1, by="floor"))
    other = Variable("other")
    variables = {"other": other, "x": Variable("x", bounds=(other, None))}
    with pytest.raises(DefinitionError, match="not an exogenous series"):
        model_of(lambda b: [b.x == 0, b.other == 0], variables)


def test_a_condition():
    def equations(b):
        yield b.x == where(b.z > 1, 2 * b.z, where(b.z <= -1, -5, b.z))

    result = model_of(equations, exogenous="z").simulate(Impose("z", [0.5, 1, 3, -1, -2]), 5)
    assert_allclose(result.levels["x"], [0.5, 1, 6, -5, -5])


def slow_transmission(modality=None):
    def equations(b):
        yield b.rate == 0.5 * b.rate[-1]
        yield b.gap == 0.5 * b.gap[-1] - b.rate[-1]
        yield b.inflation == 0.1 * b.gap[-1] + (0.5 * b.inflation[-1])
        yield growth(b.output) == 0.01 + 0.01 * b.gap

    variables = {name: Variable(name) for name in ("rate", "gap", "inflation")}
    return model_of(equations, variables | {"output": Variable("Y", unit=REAL)}, modality=modality)


@pytest.mark.parametrize("shape", [{"quarters": 4}, {"permanent": True}, {"decay": 0.5}])
def test_an_instrument_that_acts_with_a_lag_is_set_ahead(shape):
    model = slow_transmission()
    result = model.simulate(Impose("inflation", 1, start=5, by="rate", **shape), 8)
    wanted = 0.5 ** np.arange(4) if "decay" in shape else np.ones(4)
    assert_allclose(result.levels["inflation"], [0, 0, 0, 0, *wanted], atol=1e-9)
    assert_allclose(result.levels["rate"][:3], [0, 0, -10], atol=1e-9)
    again = model.simulate(Shock("rate", result.residuals["rate"]), 8)
    assert_allclose(again.levels, result.levels, atol=1e-9)


def test_a_growing_target_and_a_hold_with_a_slow_instrument():
    model = slow_transmission()
    level = model.simulate(Impose("output", [1.2, 1.3], unit="level", start=3, by="rate"), 4)
    assert_allclose(level.levels["output"][[3, 4]], [1.2, 1.3])
    held = model.simulate(Shock("gap", 1) + Hold("inflation", by="rate", start=3), 8)
    assert_allclose(held.levels["inflation"], [0, 0.1, 0, 0, 0, 0, 0, 0], atol=1e-9)


def test_a_slow_instrument_of_a_target_that_looks_ahead():
    def equations(b):
        yield b.y == 0.4 * b.y[+1] + 0.3 * b.y[-1] - 0.3 * b.r[-1]
        yield b.r == 0.5 * b.r[-1] + b.y

    model = model_of(equations, "y r", modality="mce")
    result = model.simulate(Impose("y", [0.2, 0.1], start=2, announced=1, by="r"), 6)
    assert_allclose(result.levels["y"][[2, 3]], [0.2, 0.1])
    assert (result.residuals["r"] != 0).tolist() == [True, True] + [False] * 4


def test_a_target_that_comes_too_soon_says_when_it_could_start():
    with pytest.raises(SingularError, match=r"(?s)no effect on it for 2 quarters.*quarter 3 or"):
        slow_transmission().simulate(Impose("inflation", 1, start=2, by="rate"))


def test_changes_combine_with_a_switch(models):
    model = models["var"]
    both = Switch("consumption", "mce") + SetParameter("monetary_policy.smoothing", 0.7)
    right = model.with_expectations(consumption="mce").with_parameters(
        {"monetary_policy.smoothing": 0.7}
    )
    shock = Shock("exports", 0.01)
    found = model.simulate(shock + both, 8).deviations["gdp"]
    assert_allclose(found, right.simulate(shock, 8).deviations["gdp"], atol=2e-4)


def test_too_many_surprises_are_refused_before_they_are_built():
    many = Scenario([Shock("x", 1e-7, permanent=True, surprises=True)] * 1000)
    with pytest.raises(ScenarioError, match="4,000,000 surprises"):
        autoregression().simulate(many, 4000)


def test_results_pickle_and_copy_without_a_solver(models):
    model, shock = models["var"], shocks.policy_rate()
    result, fan = model.simulate(shock), simulate_draws(model, {"consumption": 0.01}, draws=2)
    comparison = compare(model, shock, expectations=["var", "full"])
    stored = pickle.dumps((result, fan, comparison))
    assert b"base_model.solver" not in stored
    for again in (pickle.loads(stored), copy.deepcopy((result, fan, comparison))):
        assert again[0].levels.equals(result.levels) and again[0].convergence == result.convergence
        assert again[1].paths("gdp").equals(fan.paths("gdp"))
        assert again[2].deviations("gdp").equals(comparison.deviations("gdp"))
        assert again[0].model.simulate(again[0].scenario).levels.equals(result.levels)


def test_a_table_may_leave_out_an_optional_variable():
    def model(optional):
        variables = {"x": Variable("x"), "twice": Variable("twice", optional=optional)}
        toy = model_of(lambda b: [b.x == 0, b.twice == 2 * b.x], variables)
        return toy.with_baseline(pd.DataFrame({"x": [1.0, 2.0]}, [1, 2]))

    assert_allclose(model(True).baseline()["twice"], [2, 4])
    with pytest.raises(BaselineError, match="no column for twice"):
        model(False).baseline()


def test_a_block_may_warn_of_a_result():
    class Wary(Floored):
        def cautions(self, result):
            if result.levels["rate"].max() > 5:
                yield "The rate is high."

    assert not Model([Wary()]).simulate(Impose("wanted", 1)).warnings
    with pytest.warns(BaseModelWarning, match="The rate is high"):
        Model([Wary()]).simulate(Impose("wanted", 6))


def test_scales_go_with_the_baseline():
    model = euro_area().with_baseline(None, scales={"eur_bn": 3000})
    assert model.with_expectations("full").scales == {"eur_bn": 3000}
    assert not model.with_baseline(None).scales
    with pytest.raises(BaselineError, match="positive numbers"):
        model.with_baseline(None, scales={"eur_bn": 0})
