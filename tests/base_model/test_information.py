"""Announcements, revisions, conditioning and bounds."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import BaseModelWarning, Hold, Impose, Shock, Variable, exp, maximum
from base_model.errors import BaselineError, ScenarioError, SingularError, SolveError
from scenarios import shocks
from tests.shared_files import ROOT
from tests.toy_models import asset_price, autoregression, model_of

CASES = json.loads((ROOT / "tests/reference/expectations.json").read_text())
CLOSE = {"atol": 1e-8, "rtol": 0}


def test_news_moves_an_asset_price_when_it_comes():
    promised = Impose("z", 1, start=6, announced=2, cancelled=4)
    revised = Impose("z", 3, start=5, announced=4)
    result = asset_price(0.5).simulate(promised + revised, 6)
    assert_allclose(result.levels["x"], [0, 1 / 16, 1 / 8, 1.5, 3, 0], **CLOSE)
    assert result.news == [2, 4]
    assert_allclose(result.expected(3)["x"], [0, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1], **CLOSE)
    assert not result.expected(1).any().any()


def test_a_run_of_surprises_is_never_foreseen():
    scenario = Impose("z", 1, decay=0.5, surprises=True)
    assert_allclose(asset_price().simulate(scenario, 4).levels["x"], [1, 0.5, 0.25, 0.125], **CLOSE)


def test_replanning_without_news_changes_nothing(model):
    scenario = shocks.oil_price(30, quarters=12) + Hold("short_rate", quarters=6)
    once = model.simulate(scenario, 20, horizon=300).deviations
    again = model.simulate(scenario + Shock("consumption", 0, start=4), 20, horizon=300).deviations
    assert_allclose(again, once, atol=1e-7)


def test_nothing_moves_before_it_is_known_nor_under_var_before_it_starts(model):
    scenario = shocks.fiscal("GO_PUR", start=12, announced=5, quarters=8)
    moves = model.simulate(scenario, 12).deviations.abs().max(axis=1)
    assert not moves.loc[:4].any()
    assert (
        (moves.loc[5:11] < 1e-9).all() if model.setting == "var" else (moves.loc[5:] > 0.01).all()
    )


@pytest.mark.parametrize(
    ("item", "message"),
    [
        (Shock("x", 1, start=2, announced=3), "after it starts"),
        (Shock("x", 1, start=4, announced=2, cancelled=2), "before anyone knows"),
        (Impose("z", 1, by="x"), "exogenous, so no residual can move it"),
        (Impose("x", 1, by="z") + Impose("z", 1), "both need the residual of z"),
        (Impose("x", 1, by="z") + Impose("x", 1), "two different residuals"),
    ],
)
def test_contradictions(item, message):
    with pytest.raises(ScenarioError, match=message):
        autoregression().simulate(item)


def test_news_after_the_last_quarter_draws_a_warning():
    with pytest.warns(BaseModelWarning, match="does nothing"):
        asset_price().simulate(Impose("z", 1, start=50))


def test_conditioning_recovers_the_shocks(model):
    random = np.random.default_rng(3)
    demand, policy = random.normal(0, 0.01, 8), random.normal(0, 0.3, 8)
    truth = model.simulate(Shock("consumption", demand) + Shock("short_rate", policy), horizon=200)
    seen = truth.deviations[:8]
    conditions = Impose("gdp", seen["gdp"], by="consumption") + Impose(
        "short_rate", seen["short_rate"]
    )
    found = model.simulate(conditions, horizon=200)
    assert_allclose(found.residuals, truth.residuals, **CLOSE)
    assert_allclose(found.levels, truth.levels, **CLOSE)


def test_conditioning_on_an_instrument(model):
    scenario = shocks.policy_rate() + Hold("output_gap", by="government_purchases", quarters=8)
    found = model.simulate(scenario, 8).deviations
    assert found["output_gap"].abs().max() < 1e-8
    assert found["government_purchases"].mean() > 1


def test_a_residual_that_cannot_deliver(models):
    with pytest.raises(SingularError, match="other_revenue cannot deliver the path of gdp"):
        models["var"].simulate(Impose("gdp", 1, by="other_revenue"))


@pytest.mark.parametrize("name", ["elb_max", "elb_lmmcp"])
@pytest.mark.parametrize("declared", [True, False])
def test_the_lower_bound_matches_dynare(name, declared):
    case = CASES[name]

    def equations(b):
        yield (
            b.y == b.lam * b.y[-1] + (0.95 - b.lam) * b.y[+1] - b.sig * (b.i - b.p[+1] - b.rs) + b.d
        )
        inertia = b.bet * (b.p[+1] - b.ps) + (0.95 - b.bet) * (b.p[-1] - b.ps)
        yield b.p == b.ps + inertia + b.kap * (exp(b.phi * b.y) - 1) / b.phi
        desired = b.rs + b.ps + b.fp * (b.p - b.ps) + b.fy * b.y
        yield b.s == b.rho * b.s[-1] + (1 - b.rho) * desired
        yield b.i == (b.s if declared else maximum(b.lb, b.s))

    variables = {v: Variable(v, guess=2) for v in "yps"}
    variables["i"] = Variable("i", bounds=(case["params"]["lb"] if declared else None, None))
    model = model_of(equations, variables, exogenous="d", modality="mce", **case["params"])
    result = model.simulate(Impose("d", -1.2, quarters=6), 100)
    for variable in "ypis":
        assert_allclose(result.levels[variable], case[variable], **CLOSE)
    if declared:
        assert list(result.binding.query("i").index) == case["periods_at_bound"]


@pytest.mark.parametrize("sides", [1, -1])
def test_bounds_do_not_depend_on_how_the_equation_is_written(sides):
    bounded = {"x": Variable("x", bounds=(-1, 2))}
    model = model_of(lambda b: [sides * b.x == sides * b.z], bounded, exogenous="z")
    assert_allclose(model.simulate(Impose("z", [-3, 0.5, 3]), 3).levels["x"], [-1, 0.5, 2], **CLOSE)


def test_the_euro_area_bound_deepens_a_slump_as_in_the_prototype(model, prototype_models):
    model = prototype_models[model.setting]
    trough = {"var": -10.6, "financial": -10.0, "hybrid": -10.4, "full": -11.6}[model.setting]
    result = model.simulate(Shock("consumption", -0.06, quarters=8))
    rate, binds = result.levels["short_rate"], result.binding["short_rate"]
    assert result.deviations["gdp"].min() == pytest.approx(trough, abs=0.05)
    assert 7 <= binds.sum() <= 10
    assert_allclose(rate[binds], -0.5, **CLOSE)
    assert (rate[~binds] > -0.5).all()


def test_a_peg_below_the_bound_is_obeyed_with_a_warning(models):
    with pytest.warns(BaseModelWarning, match="short_rate beyond its bound, first in quarter 1"):
        result = models["var"].simulate(Impose("short_rate", -2, unit="level"), 2)
    assert result.levels["short_rate"][1] == pytest.approx(-2)


def test_a_bound_above_the_growth_path(models):
    with pytest.raises(BaselineError, match="short_rate is beyond its bound"):
        models["var"].with_parameters({"monetary_policy.lower_bound": 4}).simulate()


def test_forward_guidance_as_in_the_prototype(model, prototype_models):
    model = prototype_models[model.setting]
    peaks = {
        "var": [0.19, 0.63],
        "financial": [0.15, 0.59],
        "hybrid": [0.14, 0.50],
        "full": [0.10, 0.60],
    }
    found = [model.simulate(shocks.forward_guidance(-25, quarters=n)) for n in (4, 20)]
    assert [r.deviations["gdp"].max() for r in found] == pytest.approx(
        peaks[model.setting], abs=0.006
    )


def test_a_long_peg_draws_a_warning(models):
    with pytest.warns(BaseModelWarning, match="pegged for 28 quarters. Beyond 24"):
        models["full"].simulate(shocks.forward_guidance(quarters=28))


def test_a_slump_with_no_way_back_ends_in_an_error(models):
    with pytest.raises(SolveError, match="of the scenario's size"):
        models["full"].simulate(Shock("consumption", -0.3, quarters=30), 8, horizon=60)


def test_purchases_under_var_say_that_they_do_nothing(models):
    with pytest.warns(BaseModelWarning, match="asset_holdings reaches no headline variable"):
        assert models["var"].simulate(shocks.asset_purchases()).deviations["gdp"].abs().max() < 1e-9
