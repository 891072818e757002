import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.optimize import curve_fit
from scipy.signal import lfilter
from statsmodels.sandbox.regression.gmm import IV2SLS

from base_model import Block, Constant, Model, Parameter, Variable, growth, log, read_parameters
from base_model.errors import BaseModelError, BaseModelWarning, EstimationError
from base_model.estimation import estimate, variables_read
from base_model.units import REAL
from tests.toy_models import asset_price, model_of

LINEAR = model_of(lambda b: [b.x == b.rho * b.x[-1] + b.beta * b.z], exogenous="z", rho=0, beta=0)


def linear_data(seed=0, count=120, rho=0.7, beta=2.0):
    z, noise = np.random.default_rng(seed).normal(size=(2, count))
    x = lfilter([1], [1, -rho], 0.3 + beta * z + noise)
    return pd.DataFrame({"x": x, "z": z}, pd.period_range("1990Q1", periods=count, freq="Q"))


def reference(data, **options):
    regressors = pd.DataFrame({"rho": data.x.shift(), "beta": data.z, "constant": 1.0})
    return sm.OLS(data.x, regressors, missing="drop").fit(**options)


def fit_linear(data, parameters=("rho", "beta"), **options):
    return estimate(LINEAR, data, "x", parameters, **{"intercept": True} | options)


@pytest.mark.parametrize("seed", range(5))
def test_a_linear_equation_matches_statsmodels_at_any_scale(seed):
    data = linear_data(seed) * [10.0 ** (2 * seed - 4), 10.0 ** (2 - seed)]
    fit, ols = fit_linear(data), reference(data)
    np.testing.assert_allclose(fit.table["estimate"], ols.params, rtol=1e-7)
    np.testing.assert_allclose(fit.table["t"], ols.tvalues, rtol=1e-6)
    np.testing.assert_allclose(fit.covariances["x"], ols.cov_params(), rtol=1e-5)
    np.testing.assert_allclose(fit.residuals["x"], ols.resid, atol=1e-7 * ols.resid.std())
    row = fit.diagnostics.loc["x"]
    assert (str(row["start"]), str(row["end"]), row["quarters"]) == ("1990Q2", "2019Q4", 119)
    expected = {
        "r_squared": ols.rsquared,
        "sigma": ols.scale**0.5,
        "previous_rmse": data.x[1:].std(ddof=0),
        "durbin_watson": sm.stats.durbin_watson(ols.resid),
        "ljung_box_p": sm.stats.acorr_ljungbox(ols.resid, [4])["lb_pvalue"].item(),
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-6)


def test_robust_errors_match_statsmodels():
    data = linear_data()
    ols = reference(data, cov_type="HAC", cov_kwds={"maxlags": 4, "use_correction": True})
    np.testing.assert_allclose(fit_linear(data, robust=True).table.standard_error, ols.bse, 1e-7)


def test_the_sample_keeps_earlier_lags_and_skips_gaps():
    data = linear_data()
    data.loc["2005Q1", "x"] = np.nan
    ols = reference(data.loc["1999Q4":"2010Q4"])
    shuffled = data.dropna().sample(frac=1, random_state=0).to_timestamp().assign(note="text")
    fit = fit_linear(shuffled, start="2000Q1", end=pd.Period("2010Q4"))
    assert fit.diagnostics.loc["x", "quarters"] == 42
    np.testing.assert_allclose(fit.table["estimate"], ols.params, rtol=1e-8)


def test_instruments_match_statsmodels_and_remove_the_bias():
    tool, other, noise = np.random.default_rng(1).normal(size=(3, 2000))
    z = tool + other + noise
    data = pd.DataFrame({"x": 2 * z + noise, "z": z})
    tools = pd.DataFrame({"tool": tool, "other": other})
    two_stage = fit_linear(data, ["beta"], instruments=tools).table
    expected = IV2SLS(data.x[1:], data[["z"]][1:].assign(c=1.0), tools[1:].assign(c=1.0)).fit()
    np.testing.assert_allclose(two_stage["estimate"], expected.params, rtol=1e-7)
    np.testing.assert_allclose(two_stage["standard_error"], expected.bse, rtol=1e-7)
    assert two_stage["estimate"].iloc[0] == pytest.approx(2, abs=0.05)
    assert fit_linear(data, ["beta"]).table["estimate"].iloc[0] == pytest.approx(2 + 1 / 3, 0.02)


class Demand(Block):
    sales = Variable("Sales", unit=REAL, aliases=("S",))
    target = Variable("Target", unit=REAL)
    income = Variable("Income", unit=REAL)
    speed = Parameter("Error correction", bounds=(0, 1), default=0.5)
    elasticity = Parameter("Long-run elasticity", default=1)
    scale = Constant("Scale of the target")

    def equations(self):
        yield self.income == 1
        yield self.target == self.scale * self.income**self.elasticity
        yield growth(self.sales) == self.speed * log(self.target / self.sales)[-1]

    def growth_path(self):
        yield self.sales == 3 * self.income


def demand_data(speed=0.2):
    steps, noise = np.random.default_rng(2).normal(size=(2, 300))
    income = 0.05 * steps.cumsum()
    sales = lfilter([0, speed], [1, speed - 1], np.log(1.1) + 0.8 * income)
    return np.exp(
        pd.DataFrame({"S": sales + lfilter([0.005], [1, speed - 1], noise), "income": income})
    )


def test_a_nonlinear_equation_matches_scipy_and_recovers_its_parameters():
    model, data = Model([Demand()]), demand_data()
    assert set(variables_read(model, "S", fill=["target"])) == {"sales", "income"}
    fit = estimate(model, data, "S", ["speed", "demand.elasticity", "scale"], fill=["target"])
    sales, income = np.log(data.to_numpy().T)
    values, covariance = curve_fit(
        lambda _, a, b, c: a * (np.log(c) + b * income[:-1] - sales[:-1]), None, np.diff(sales)
    )
    np.testing.assert_allclose(fit.table["estimate"], values, rtol=1e-6)
    np.testing.assert_allclose(fit.covariances["sales"], covariance, rtol=1e-4)
    assert (abs(fit.table["estimate"] - [0.2, 0.8, 1.1]) < 3 * fit.table["standard_error"]).all()
    assert fit.table["previous"].tolist() == pytest.approx([0.5, 1, 3])
    assert list(fit.parameters) == ["demand.speed", "demand.elasticity"]


def test_a_bound_stops_the_estimate_and_says_so():
    model, data = Model([Demand()], {"demand.elasticity": 0.8}), demand_data(speed=1.3)
    with pytest.warns(BaseModelWarning, match="demand.speed stopped at its bound, 1"):
        fit = estimate(model, data, "S", ["speed"], fill=["target"], intercept=True)
    assert fit.table["at_bound"].tolist() == [True, False]
    assert fit.parameters["demand.speed"].value == 1
    assert fit.table["standard_error"].isna().tolist() == [True, False]


def test_a_variable_at_its_floor_draws_a_warning():
    floored = {"x": Variable("x", bounds=(0, None))}
    model = model_of(lambda b: [b.x == b.beta * b.z], floored, exogenous="z", beta=1)
    with pytest.warns(BaseModelWarning, match="at or beyond its bound in 2 quarters"):
        estimate(model, pd.DataFrame({"x": [0, 0, 1, 2.0], "z": [-1, -2, 1, 2.0]}), "x", "beta")


def test_estimates_are_saved_as_fitted_and_load_into_the_model(tmp_path):
    fit = fit_linear(linear_data())
    model = LINEAR.with_parameters(read_parameters(fit.save(tmp_path / "fit.toml")))
    row, error = model.parameter_table().loc["toy.rho"], fit.table["standard_error"].iloc[0]
    assert (row["value"], row["status"]) == (fit.table["estimate"].iloc[0], "fitted")
    assert row["source"] == f"least squares, 1990Q2 to 2019Q4, standard error {error:.3g}"
    with pytest.raises(EstimationError, match=r"toy\.rho is estimated twice"):
        fit + fit


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda d: d[["x"]], {}, "no columns for z(.|\n)*Equation: x ="),
        (lambda d: d[["x", "z", "z"]], {}, "2 columns for z"),
        (lambda d: d.x, {}, "must be a DataFrame"),
        (lambda d: d[:0], {}, "empty"),
        (lambda d: d[:4], {}, "3 quarters .* too few for 3"),
        (lambda d: d.asfreq("M"), {}, "one row per quarter"),
        (lambda d: pd.concat([d, d]), {}, "one row per quarter"),
        (lambda d: d[:2].set_axis([0, 10**12]), {}, "more than 100,000"),
        (lambda d: d.assign(z=d.z.mask(d.index == "1995Q2", np.inf)), {}, "quarter 1995Q2"),
        (lambda d: d.assign(z="n/a"), {}, "z is n/a"),
        (lambda d: d.assign(z=0.0), {}, "do not determine toy.beta:"),
        (lambda d: d.assign(z=3.0), {}, "do not determine toy.beta and the intercept"),
        (lambda d: d.assign(z=d.x.shift()), {}, "do not determine toy.rho and toy.beta"),
        (lambda d: d, {"start": "May"}, "not a quarter"),
        (lambda d: d.reset_index(), {"start": "2000Q1"}, "numbered"),
        (lambda d: d, {"method": "ols"}, "Did you mean"),
        (lambda d: d, {"parameters": ["roh"]}, "Did you mean 'rho'"),
        (lambda d: d, {"parameters": []}, "No parameter"),
        (lambda d: d, {"fill": ["z"]}, "Cannot compute z"),
        (lambda d: d, {"instruments": linear_data()[["z"]]}, "2 independent instruments"),
    ],
)
def test_bad_input_is_named(change, options, message):
    with pytest.raises(BaseModelError, match=message):
        fit_linear(change(linear_data()), **options)


def test_equations_that_cannot_be_estimated_so():
    data = linear_data()
    with pytest.raises(EstimationError, match="reads the future of x"):
        estimate(asset_price(), data, "x", ["beta"])
    pair = model_of(lambda b: [b.x == b.a * log(b.y), b.y == b.c * b.y[-1]], "x y", a=1, c=0.5)
    with pytest.raises(EstimationError, match="y from other data: it depends on itself"):
        estimate(pair, data, "x", ["a"], fill=["y"])
    with pytest.raises(EstimationError, match=r"toy\.c does not appear"):
        estimate(pair, data.assign(y=2.0), "x", ["c"])
    with pytest.raises(EstimationError, match=r"no finite value(.|\n)*quarter 1990Q1"):
        estimate(pair, data.assign(y=-2.0), "x", ["a"])
    with pytest.raises(EstimationError, match=r"S is -1(.|\n)*positive"):
        estimate(Model([Demand()]), demand_data().assign(S=-1), "S", ["speed"], fill=["target"])


def test_a_search_that_ends_where_the_equation_ends_is_no_estimate():
    model = model_of(lambda b: [b.x == -(b.beta**0.5) * b.z], exogenous="z", beta=1)
    with pytest.raises(EstimationError, match="found no minimum"):
        estimate(model, linear_data(), "x", ["beta"])
