"""The operators against Dynare, and against direct minimisation of the adjustment cost."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import (
    Block,
    Exogenous,
    Forecast,
    Impose,
    Input,
    Model,
    Pac,
    Parameter,
    Shock,
    Variable,
    diff,
    expected_sum,
    mean_ahead,
    next_quarter,
    present_value,
)
from base_model.errors import ParameterError
from tests.shared_files import ROOT
from tests.toy_models import model_of

CASES = json.loads((ROOT / "tests/reference/expectations.json").read_text())
CLOSE = {"atol": 1e-8, "rtol": 0}


def adjusting(coefficients, discount, modality, share=1.0, extra=0.0):
    """A block in which y follows ys, and its parameters."""

    class Follower(Block):
        expectations = modality
        y, g = Variable("y"), Exogenous("Trend growth")
        ys, x = Input(), Input()
        rule = Pac(order=len(coefficients))

        def equations(self):
            rule = self.rule(self.y, self.ys, trend=self.g, share=share)
            yield diff(self.y) == rule + extra * self.x

    values = {f"follower.rule.a{k}": a for k, a in enumerate(coefficients)}
    return Follower(), values | {"follower.rule.discount": discount}


def coefficients(p):
    return [p[name] for name in ("a0", "a1", "a2") if name in p]


class GivenTarget(Block):
    ys, x = Exogenous("Target"), Exogenous("x")


def bivariate_var(p):
    """The reference's VAR(2) in levels, as simulated equations and as forecast rows."""

    class Economy(Block):
        w, x, ys = Variable("w"), Variable("x"), Variable("ys")

        def equations(self):
            w, x = self.w, self.x
            for i, v in ((1, w), (2, x)):
                first = p[f"b{i}1"] * w[-1] + p[f"b{i}2"] * x[-1]
                yield v == p[f"c{i}"] + first + p[f"f{i}1"] * w[-2] + p[f"f{i}2"] * x[-2]
            yield diff(self.ys) == w

        def forecasts(self):
            yield Forecast("w", diff(self.ys), core=True, constant=True)
            yield Forecast("x", self.x, core=True, constant=True)

    values = {}
    for i, row in enumerate("wx", start=1):
        values[f"economy.{row}.constant"] = p[f"c{i}"]
        for j, regressor in enumerate("wx", start=1):
            values[f"economy.{row}.level.{regressor}"] = p[f"b{i}{j}"] + p[f"f{i}{j}"] - (i == j)
            values[f"economy.{row}.change1.{regressor}"] = -p[f"f{i}{j}"]
    return Economy(), values


def from_rest(model, scenario, quarters):
    """Levels from a history of zeros, with no residuals but the scenario's."""
    zeros = pd.DataFrame(0.0, index=range(-4, quarters + 1), columns=model.variable_table().index)
    model = model.with_baseline(zeros)
    for name, residuals in model.baseline_residuals(quarters).items():
        if residuals.any():
            scenario += Shock(name, -residuals)
    return model.simulate(scenario, quarters).levels


VAR_SHOCKS = Shock("w", 0.01) + Shock("x", -0.02, start=5)
VAR_STATE = ["constant", "w", "x", "w[-1]", "x[-1]"]


@pytest.mark.parametrize("name", ["pac_var_m2", "pac_var_m3", "pac_var_m2_share"])
def test_pac_with_var_expectations(name):
    case, p = CASES[name], CASES[name]["params"]
    share = p.get("gam", 1)
    follower, pac = adjusting(
        coefficients(p), p["beta"], "var", share, (1 - share) * p.get("kx", 0)
    )
    economy, var = bivariate_var(p)
    model = Model([economy, follower], var | pac)
    assert_allclose(model.var_weights().iloc[:, 0][VAR_STATE], case["h"], **CLOSE)
    scenario = VAR_SHOCKS + Shock("y", 0.003, start=9) + Impose("g", p["g"], permanent=True)
    levels = from_rest(model, scenario, 40)
    for variable in ("ys", "x", "y"):
        assert_allclose(levels[variable], case[variable], **CLOSE)


@pytest.mark.parametrize(
    "name", ["pac_mce_m2", "pac_mce_m3", "pac_mce_growth_m2", "pac_mce_growth_m3"]
)
def test_pac_with_consistent_expectations(name):
    case, p = CASES[name], CASES[name]["params"]
    follower, pac = adjusting(coefficients(p), p["beta"], "mce")
    step = Impose("ys", 1, start=9, announced=1, permanent=True)
    scenario = step + Impose("g", p.get("g", 0), permanent=True)
    levels = Model([GivenTarget(), follower], pac).simulate(scenario, 80).levels
    assert_allclose(levels["follower.pac_term.ys"], case["Z"], **CLOSE)
    assert_allclose(levels["y"], case["y"], **CLOSE)


@pytest.mark.parametrize("case", CASES["pac_cost_minimisation"], ids=lambda case: len(case["a"]))
def test_pac_minimises_the_adjustment_cost(case):
    follower, pac = adjusting(case["a"], case["beta"], "mce")
    step = Impose("ys", 1, start=9, announced=1, permanent=True)
    levels = Model([GivenTarget(), follower], pac).simulate(step, 60).levels
    assert_allclose(levels["y"], case["y_first_60"], **CLOSE)


def level_target_model(p, drift=0.0):
    class Target(Block):
        ys, yb, x = Variable("Target"), Variable("Its attractor"), Exogenous("x")

        def equations(self):
            yield diff(self.yb) == drift
            yield self.ys == self.yb

        def forecasts(self):
            yield Forecast("ys", self.ys, trend=self.yb, drift=drift)

    follower, pac = adjusting(coefficients(p), p["beta"], "var")
    var = {"target.ys.level.own": p["k"], "target.ys.change1.own": p["r"]}
    return Model([Target(), follower], pac | var)


@pytest.mark.parametrize("name", ["pac_tcm_m2", "pac_tcm_m3"])
def test_pac_with_a_target_forecast_in_levels(name):
    weights = level_target_model(CASES[name]["params"]).var_weights().iloc[:, 0]
    on_attractor = weights["trend"] - weights["own"] - weights["own[-1]"]
    found = [weights["own"], on_attractor, weights["own[-1]"], 0]
    assert_allclose(found, CASES[name]["h_correct"], **CLOSE)


def test_pac_is_neutral_to_the_drift_of_a_level_target():
    model = level_target_model(CASES["pac_tcm_m3"]["params"], drift=0.005)
    levels = model.simulate(Impose("g", 0.005, permanent=True), 300).levels
    assert levels["y"][300] == pytest.approx(levels["ys"][300], abs=1e-9)


BETA = CASES["var_expectation"]["params"]["beta"]
SUMS = {
    "h0inf": lambda x: present_value(x, BETA) / (1 - BETA),
    "h1inf": lambda x: present_value(x, BETA) / (1 - BETA) - x,
    "h0inflag": lambda x: present_value(x, BETA, information_lag=1) / (1 - BETA),
    "h0to39": lambda x: expected_sum(x, [BETA**j for j in range(40)]),
    "h4": lambda x: expected_sum(x, [0, 0, 0, 0, BETA**4]),
}


@pytest.mark.parametrize("name", SUMS)
def test_discounted_var_forecasts(name):
    class Forecaster(Block):
        expectations = "var"
        forecast, x = Variable("Forecast"), Input()

        def equations(self):
            yield self.forecast == SUMS[name](self.x)

    case = CASES["var_expectation"]
    economy, var = bivariate_var(case["params"])
    levels = from_rest(Model([economy, Forecaster()], var), VAR_SHOCKS, 20)
    assert_allclose(levels["forecast"], case[name]["path"], **CLOSE)


def forecaster(rho):
    class Forecaster(Block):
        expectations = "var"
        x, next, mean, value = (Variable(name) for name in ("x", "next", "mean", "value"))
        discount = Parameter("Discount factor", default=0.9)

        def equations(self):
            yield self.x == rho * self.x[-1]
            yield self.next == next_quarter(self.x)
            yield self.mean == mean_ahead(self.x, 7)
            yield self.value == present_value(self.x, self.discount)

        def forecasts(self):
            yield Forecast("x", self.x, lags=1)

    return Model([Forecaster()], {"forecaster.x.level.own": rho - 1})


@pytest.mark.parametrize("setting", ["var", "full"])
@pytest.mark.parametrize("rho", [-0.6, 0.0, 0.8])
def test_a_correct_var_and_consistent_expectations_give_the_closed_forms(setting, rho):
    found = forecaster(rho).with_expectations(setting).simulate(Shock("x", 1), 12).levels
    x = rho ** np.arange(12)
    assert_allclose(found["next"], rho * x, **CLOSE)
    assert_allclose(found["mean"], (1 - rho**7) / (1 - rho) / 7 * x, **CLOSE)
    assert_allclose(found["value"], 0.1 / (1 - 0.9 * rho) * x, **CLOSE)


def test_weights_follow_the_var_coefficients():
    model = forecaster(0.5).with_parameters({"forecaster.x.level.own": -0.25})
    assert model.var_weights().loc["own", "forecaster.next_quarter.x"] == pytest.approx(0.75)


def test_a_divergent_present_value_is_refused():
    with pytest.raises(ParameterError, match=r"does not converge.*largest root is 1\.2"):
        forecaster(1.2)


def test_a_past_expectation_is_not_revised_by_a_surprise():
    model = model_of(lambda b: [b.x == b.z - next_quarter(b.z)[-1]], exogenous="z", modality="mce")
    assert_allclose(
        model.simulate(Impose("z", [1, 1], start=2), 4).levels["x"], [0, 1, 0, 0], **CLOSE
    )
