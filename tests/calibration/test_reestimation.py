import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from base_model import Impose, Scenario, Shock, read_parameters
from base_model.errors import BaseModelError, BaseModelWarning
from base_model.estimation import estimate
from calibration import euro_area
from calibration.estimates import reestimate
from calibration.estimates.checks import check_settings
from calibration.estimates.plan import Plan
from calibration.history import load_history
from tests.shared_files import shared_file
from tests.toy_models import autoregression, model_of, new_keynesian

PLAN = Plan.read()
SHOCKED = {
    "world_demand": 0.01,
    "oil_price": 0.05,
    "foreign_price": 0.005,
    "trend_productivity": 0.002,
    "other_property_income": 0.02,
    "us_term_premium_gap": 0.1,
    "exchange_rate_shock": 0.005,
    "labour_income": 0.003,
    "mixed_income": 0.01,
    "inflation_anchor": 0.05,
}


@pytest.fixture(scope="module")
def simulated(models):
    """A path on which every equation in the plan holds exactly."""
    draws = np.random.default_rng(0).normal(size=(len(SHOCKED), 60))
    pairs = zip(SHOCKED.items(), draws, strict=True)
    exogenous = models["var"].variable_table()["exogenous"]
    shocks = Scenario(
        Impose(name, list(100 * size * row)) if exogenous[name] else Shock(name, list(size * row))
        for (name, size), row in pairs
    )
    levels = models["var"].simulate(shocks, quarters=60).levels
    return levels.drop(columns=PLAN.definitions).filter(regex=r"^\w+$")


@pytest.mark.parametrize("variable", PLAN.equations)
def test_each_equation_gives_back_the_figures_it_was_simulated_with(models, simulated, variable):
    model, parameters = models["var"], PLAN.equations[variable]
    block = model.variable_table().loc[variable, "block"]
    truth = {f"{block}.{name}": model.parameters[f"{block}.{name}"] for name in parameters}
    wrong = model.with_parameters({name: 0.8 * value for name, value in truth.items()})
    for method in ["nls", "iterated_ols"][: 1 + ("adjustment.a0" in parameters)]:
        fit = estimate(wrong, simulated, variable, parameters, method=method, fill=PLAN.definitions)
        assert fit.table["estimate"].to_dict() == pytest.approx(truth, rel=1e-5)


def test_missing_data_are_traced_through_formulas(models):
    model = models["var"]
    formulas = {*PLAN.definitions, *PLAN.transformations}
    others = set(model.variable_table().index) - formulas
    assert set(model.select([*formulas, *PLAN.constants])) >= formulas
    assert PLAN.lacking(model, formulas, others) == []
    assert PLAN.lacking(model, ["core_cost", "gdp"], others - {"oil_price"}) == ["oil_price"]
    assert PLAN.lacking(model, ["core_cost"], others - {"oil_price"} | {"energy_price"}) == []


@pytest.mark.parametrize(
    ("model", "verdict", "problem"),
    [
        (autoregression(0.5), [True, True], ""),
        (autoregression(1.05), [True, False], "largest root is 1.0500"),
        (new_keynesian(phi=0.5), [True, False], "stable path"),
        (model_of(lambda b: [b.x == b.x[-1] ** 2 + 1]), [False, False], "no growth path"),
    ],
)
def test_checks_tell_what_a_model_lacks(model, verdict, problem):
    *found, text = check_settings(model, ["full"]).loc["full"]
    assert found == verdict
    assert problem in text


@pytest.fixture(scope="module")
def history():
    return load_history(shared_file("data"))


def test_real_data_match_statsmodels_and_an_unstable_result_is_reported(history):
    with pytest.warns(BaseModelWarning) as cautions:
        found = reestimate(history, accept=["deposit_spread"])
    assert "no single stable path" in str(cautions[-1].message)
    assert not found.checks["determinate"].any()

    data = history.levels[:"2019Q4"]
    terms = [data.short_rate.shift(), data.consumption_inflation_yoy, data.output_gap]
    ols = sm.OLS(data.short_rate, sm.add_constant(np.transpose(terms)), missing="drop").fit()
    _, smoothing, *impacts = ols.params
    rule = found.table.query("equation == 'short_rate'")
    np.testing.assert_allclose(rule["estimate"], [smoothing, *np.divide(impacts, 1 - smoothing)])
    assert rule["standard_error"].iloc[0] == pytest.approx(ols.bse.iloc[1])
    assert rule["default"].iloc[0] == euro_area().parameters["monetary_policy.smoothing"]

    estimated = set(found.estimates.diagnostics.index)
    assert found.estimates.diagnostics.at["employment", "r_squared"] > 0.8
    employment = found.table.query("equation == 'employment'")
    assert (
        (employment["estimate"] - employment["default"]).abs() < 2 * employment["standard_error"]
    ).all()
    assert history.status["government_employment"] == "filled"
    assert found.left_out["deposit_spread"] == "no data for deposit_spread"
    assert set(PLAN.equations) <= estimated ^ set(found.left_out.index)
    assert "filled" not in set(history.status[list(estimated & set(PLAN.equations))])


@pytest.mark.filterwarnings("ignore::base_model.BaseModelWarning")
def test_what_equations_filled_in_at_the_edge_is_not_estimated_on(history):
    found = reestimate(history, start="2012Q1", end="2024Q4")
    assert found.left_out["social_benefits"] == "no data for social_benefits"
    assert found.estimates.diagnostics.at["short_rate", "end"] == pd.Period("2024Q4")


def test_a_sample_outside_the_data_is_refused(history):
    for options, message in [
        ({"start": "2040Q1", "end": "2050Q1"}, "Nothing can be estimated"),
        ({"start": "soon"}, "not a quarter"),
        ({"accept": ["mixed_incom"]}, "Did you mean"),
        ({"method": "ols"}, "Unknown method"),
    ]:
        with pytest.raises(BaseModelError, match=message):
            reestimate(history, **options)


def test_the_command_writes_a_file_that_the_model_loads(command, history, monkeypatch, tmp_path):
    monkeypatch.setattr("scenarios.cli.commands.estimate.load_history", lambda *_: history)
    options = ["--keep-stable", "--prior", "0.2", "--out", "fit.toml", "--csv", "fit.csv"]
    status, output, _ = command("estimate", "--data", shared_file("data"), *options)
    assert status == 0
    assert "business_deflator: its estimates are not adopted" in output
    assert "consumption: no data for" in output
    assert output.count("True") == 8

    figures = read_parameters(tmp_path / "fit.toml")
    table = pd.read_csv(tmp_path / "fit.csv", index_col="parameter")
    assert {figure.status for figure in figures.values()} == {"fitted"}
    assert table["method"].iloc[0] == "Minnesota prior 0.2"
    loaded = pd.Series(dict(euro_area(calibration=tmp_path / "fit.toml").parameters))
    np.testing.assert_allclose(loaded[list(figures)], table["estimate"])
    assert loaded.drop(table.index).to_dict().items() <= euro_area().parameters.items()


def test_the_command_names_a_missing_folder(command):
    status, _, errors = command("estimate", "--data", "nowhere")
    assert (status, "nowhere" in errors) == (2, True)
