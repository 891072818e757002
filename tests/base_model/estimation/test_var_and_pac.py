"""The VAR and PAC estimators, on data made without the engine."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.optimize import curve_fit

from base_model import Block, Exogenous, Forecast, Model, Pac, Variable, diff
from base_model.errors import BaseModelError, BaseModelWarning, EstimationError
from base_model.estimation import Minnesota, estimate, estimate_var, var_rows

# The VAR in levels of (a, b, growth of the target less its trend); the last feeds nothing back.
FIRST = np.array([[0.6, 0.2, 0], [-0.1, 0.9, 0], [0.3, -0.2, 0.5]])
SECOND = np.array([[0.1, 0.0, 0], [0.05, -0.2, 0], [0.0, 0.1, 0.2]])
COMPANION = np.block([[FIRST, SECOND], [np.eye(3), np.zeros((3, 3))]])
CORE, AUXILIARY, TRUTH, TREND = ["toy.a", "toy.b"], "toy.target_var", [0.15, 0.4], 0.5
PAC = ["adjustment.a0", "adjustment.a1"]


class Toy(Block):
    expectations = "var"
    a, b, anchor, target = (Exogenous(name) for name in ("a", "b", "anchor", "target"))
    y = Variable("y")
    adjustment = Pac(order=2)

    def equations(self):
        yield diff(self.y) == self.adjustment(self.y, self.target, trend=TREND)

    def forecasts(self):
        yield Forecast("a", self.a, trend=self.anchor, core=True)
        yield Forecast("b", self.b, core=True)
        yield Forecast("target_var", diff(self.target), trend=TREND)


def coefficients(first, second):
    """The VAR in levels, as the blocks' coefficients on levels and changes."""
    labels, values = ["a", "b", "own"], {}
    for i, row in enumerate([*CORE, AUXILIARY][: len(first)]):
        for j in range(3 if row == AUXILIARY else 2):
            values[f"{row}.level.{labels[j]}"] = first[i, j] + second[i, j] - (i == j)
            values[f"{row}.change1.{labels[j]}"] = -second[i, j]
    return pd.Series(values)


RULE = {"toy.adjustment.a0": 0.3, "toy.adjustment.a1": 0.1, "toy.adjustment.discount": 0.98}
MODEL = Model([Toy()], coefficients(FIRST, SECOND).to_dict() | RULE)
BLANK = MODEL.with_parameters(coefficients(np.zeros((3, 3)), np.zeros((3, 3))).to_dict())


def pac_weights(a0, a1, beta=0.98):
    """The sum over j of d_j times the forecast of the target's growth, term by term."""
    alpha1, alpha2 = (a0 - a1 - 1) * beta, a1 * beta**2
    d = [a0, -alpha1 * a0 - a0 * alpha2]
    forecast, total = COMPANION[2], np.zeros(6)
    for j in range(250):
        d.append(-alpha1 * d[-1] - alpha2 * d[-2])
        total, forecast = total + d[j] * forecast, forecast @ COMPANION
    return total


def simulated(seed, count=400, noise=0.5):
    shocks = np.random.default_rng(seed).normal(size=(count, 4))
    states, y, target = np.zeros((count, 6)), np.zeros(count), np.zeros(count)
    (a0, a1), weights = TRUTH, pac_weights(*TRUTH)
    for t in range(2, count):
        states[t] = COMPANION @ states[t - 1] + [*shocks[t, :3], 0, 0, 0]
        target[t] = target[t - 1] + TREND + states[t, 2]
        rule = a0 * (target[t - 1] - y[t - 1]) + a1 * (y[t - 1] - y[t - 2] - TREND)
        y[t] = y[t - 1] + TREND + rule + weights @ states[t - 1] + noise * shocks[t, 3]
    columns = {"a": states[:, 0], "b": states[:, 1], "anchor": 0.0, "target": target, "y": y}
    return pd.DataFrame(columns).iloc[2:]


def pac_terms(data):
    """Growth above trend, the two regressors, and the VAR's state a quarter earlier."""
    z = pd.concat([data.a, data.b, data.target.diff() - TREND], axis=1)
    excess = data.y.diff() - TREND
    terms = pd.concat(
        [excess, (data.target - data.y).shift(), excess.shift(), z.shift(), z.shift(2)], axis=1
    )
    terms = terms.dropna().to_numpy()
    return terms[:, 0], terms[:, 1:3], terms[:, 3:]


def test_the_core_matches_statsmodels():
    data = simulated(0)
    fit, var = (
        estimate_var(BLANK, data, CORE),
        sm.tsa.VAR(data[["a", "b"]].to_numpy()).fit(2, trend="n"),
    )
    expected = coefficients(*var.coefs)
    np.testing.assert_allclose(fit.table["estimate"][expected.index], expected, atol=1e-9)
    np.testing.assert_allclose(fit.residuals, var.resid, atol=1e-8)
    changes = fit.table["standard_error"].filter(like="change1")
    np.testing.assert_allclose(changes, var.stderr[2:].T.ravel(), rtol=1e-7)


def test_all_rows_recover_the_truth():
    table = estimate_var(BLANK, simulated(1, count=3000)).table
    misses = (table["estimate"] - coefficients(FIRST, SECOND)) / table["standard_error"]
    assert (abs(misses) < 3).all()
    assert len(table) == 14
    assert table["standard_error"].max() < 0.03
    assert var_rows(MODEL)["core"].to_dict() == {"toy.a": True, "toy.b": True, AUXILIARY: False}


def test_a_moving_anchor_enters_the_level_and_not_the_changes():
    data = simulated(2)
    data["anchor"] = data.a.ewm(alpha=0.1).mean()
    regressors = pd.concat([data.a - data.anchor, data.b, data.a.diff()], axis=1).shift()
    ols = sm.OLS(data.a.diff(), regressors, missing="drop").fit()
    fit = estimate_var(BLANK, data, "toy.a", fixed=["toy.a.change1.b"])
    np.testing.assert_allclose(fit.table["estimate"], ols.params, rtol=1e-7)
    np.testing.assert_allclose(fit.table["standard_error"], ols.bse, rtol=1e-7)


def test_the_minnesota_prior_gives_the_closed_form_posterior():
    data = simulated(3, count=60).assign(b=lambda d: 100 * d.b)
    z = data[["a", "b"]].to_numpy()
    lagged, now = np.hstack([z[1:-1], z[:-2]]), z[2:]
    sigma = np.array([sm.OLS(now[:, j], lagged[:, j::2]).fit().scale ** 0.5 for j in (0, 1)])
    spread = 0.1 * np.array([1, 0.3 * sigma[0] / sigma[1]] * 2) / np.array([1, 1, 2, 2]) ** 1.5
    precision = np.diag((sigma[0] / spread) ** 2)
    inverse = np.linalg.inv(lagged.T @ lagged + precision)
    mean = inverse @ (lagged.T @ now[:, 0] + precision @ [0.8, 0, 0, 0])

    fit = estimate_var(BLANK, data, "toy.a", prior=Minnesota(0.1, 0.3, 1.5, persistence=0.8))
    expected = coefficients(mean[None, :2], mean[None, 2:])
    np.testing.assert_allclose(fit.table["estimate"][expected.index], expected, rtol=1e-7)
    errors = fit.diagnostics["sigma"].item() * np.diag(inverse)[2:] ** 0.5
    np.testing.assert_allclose(fit.table["standard_error"][2:], errors, rtol=1e-6)


def test_the_prior_runs_from_a_random_walk_to_least_squares():
    data = simulated(4)
    tight, loose, none = (
        estimate_var(BLANK, data, AUXILIARY, prior=prior).table["estimate"]
        for prior in (Minnesota(1e-6), Minnesota(1e6), None)
    )
    np.testing.assert_allclose(tight, 0, atol=1e-7)
    np.testing.assert_allclose(loose, none, atol=1e-7)


@pytest.mark.parametrize("method", ["nls", "iterated_ols"])
def test_pac_estimators_recover_exact_data_exactly(method):
    fit = estimate(MODEL, simulated(5, noise=0), "y", PAC, method=method)
    np.testing.assert_allclose(fit.table["estimate"], TRUTH, atol=1e-8)


def test_pac_by_nls_matches_scipy():
    data = simulated(6)
    excess, regressors, state = pac_terms(data)
    values, covariance = curve_fit(
        lambda _, *a: regressors @ a + state @ pac_weights(*a), None, excess, TRUTH, xtol=1e-12
    )
    fit = estimate(MODEL, data, "y", PAC)
    np.testing.assert_allclose(fit.table["estimate"], values, rtol=1e-6)
    np.testing.assert_allclose(fit.covariances["y"], covariance, rtol=1e-4)


def test_iterated_ols_is_a_fixed_point_of_statsmodels_ols():
    data = simulated(6)
    excess, regressors, state = pac_terms(data)
    fit = estimate(MODEL, data, "y", PAC, method="iterated_ols")
    values = fit.table["estimate"].to_numpy()
    ols = sm.OLS(excess - state @ pac_weights(*values), regressors).fit()
    np.testing.assert_allclose(values, ols.params, rtol=1e-7)

    slopes = [
        (pac_weights(*values + h) - pac_weights(*values - h)) / 2e-6 for h in 1e-6 * np.eye(2)
    ]
    bread = np.linalg.inv(regressors.T @ (regressors + state @ np.transpose(slopes)))
    sandwich = ols.scale * bread @ regressors.T @ regressors @ bread.T
    np.testing.assert_allclose(fit.covariances["y"], sandwich, rtol=1e-5)


@pytest.mark.parametrize("method", ["nls", "iterated_ols"])
def test_pac_standard_errors_match_the_spread_of_estimates(method):
    tables = [estimate(MODEL, simulated(s, 200), "y", PAC, method=method).table for s in range(30)]
    scores = np.array([(t["estimate"].to_numpy() - TRUTH) / t["standard_error"] for t in tables])
    # Three standard deviations of the mean, and of the spread, of 30 normal draws.
    assert abs(scores.mean(axis=0)).max() < 3 / 30**0.5
    assert abs(scores.std(axis=0, ddof=1) - 1).max() < 3 / 60**0.5


def test_faults_are_named():
    data = simulated(7, count=50)
    for modality in ("mce", "adaptive"):
        with pytest.raises(EstimationError, match="under VAR expectations"):
            estimate(MODEL.with_expectations(toy=modality), data, "y", PAC)
    for options, message in [
        ({"rows": ["toy.c"]}, "Unknown VAR row"),
        ({"rows": []}, "no VAR row"),
        ({"fixed": ["toy.a.level"]}, "Unknown parameter"),
        ({"fixed": list(MODEL.parameters)}, "Every coefficient"),
        ({"prior": 0.2}, "Minnesota"),
    ]:
        with pytest.raises(BaseModelError, match=message):
            estimate_var(MODEL, data, **options)
    with pytest.raises(EstimationError, match="not a prior"):
        Minnesota(0)


def test_an_explosive_var_draws_a_warning():
    data = simulated(8, count=100)
    with pytest.warns(BaseModelWarning, match=r"core VAR has the root 1\.(09|10)"):
        estimate_var(BLANK, data.assign(b=data.b + 1.1**data.index), CORE)


def test_iterated_ols_that_does_not_settle_is_an_error(monkeypatch):
    monkeypatch.setattr("base_model.estimation.least_squares.MOST_ROUNDS", 2)
    with pytest.raises(EstimationError, match="does not settle"):
        estimate(MODEL, simulated(9), "y", PAC, method="iterated_ols")
