import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import Impose, Scenario, Shock
from base_model.errors import BaseModelError
from calibration import euro_area, euro_area_members, load_forecast, with_blocks
from calibration.history import load_history
from scenarios import shocks
from tests.calibration.history.shared_history import published_history


@pytest.fixture
def history():
    return published_history()


def identities(model):
    return [e.name for e in model.specification.structure.entries if e.relation.written.is_identity]


def test_every_variable_has_a_path_and_a_status(history, models):
    declared = [name for name in models["var"].variable_table().index if "." not in name]
    assert list(history.levels) == list(history.status.index) == declared
    assert (str(history.start), str(history.end)) == ("2000Q1", "2025Q1")
    assert np.isfinite(history.table).all().all()
    marks = history.status[["gdp", "term_premium", "potential_output", "capital"]]
    assert marks.tolist() == ["observed", "derived", "derived", "filled"]


def test_known_facts(history):
    levels = history.levels
    years = levels.groupby(levels.index.year).sum()
    assert 100 * levels["gdp"].pct_change()["2020Q2"] == pytest.approx(-11.1, abs=0.1)
    assert str(levels["hicp_inflation_yoy"].idxmax()) == "2022Q4"
    assert levels["hicp_inflation_yoy"].max() == pytest.approx(10.0, abs=0.1)
    balance = 100 * years["budget_balance"] / years["nominal_gdp"]
    assert_allclose(balance[[2009, 2019, 2020]], [-6.0, -0.5, -7.0], atol=0.1)
    assert years["output_gap"][2009] / 4 == pytest.approx(-3.6, abs=0.1)
    assert_allclose(years.loc[2015, ["gdp", "nominal_gdp", "hicp"]], 4)


def test_the_accounts_add_up_in_the_table(history, models):
    t = history.table
    demand = t.consumption + t.government_consumption + t.investment + t.exports - t.imports
    assert_allclose((demand + t.inventory_stock.diff())[1:], t.gdp[1:], rtol=1e-9)
    revenue = t.direct_taxes + t.indirect_taxes + t.contributions + t.other_revenue
    assert_allclose(revenue - t.government_spending, t.budget_balance, atol=1e-9)
    # With nothing filled in, the residuals test the table itself.
    residuals = models["var"].with_baseline(t).baseline_residuals(400)
    assert residuals[identities(models["var"])].abs().max().max() < 1e-8


def test_residuals_are_in_each_equation_s_units(history):
    growth = np.log(history.table[["consumption_deflator", "hicp"]]).diff().loc[: history.end]
    expected = (growth["consumption_deflator"] - growth["hicp"])[history.start :]
    assert_allclose(history.residuals()["consumption_deflator"], expected, atol=1e-12)


@pytest.mark.filterwarnings("ignore:.* reaches no headline variable")
def test_the_inverted_residuals_lead_back_to_history(history, model):
    # Euribor fell below the default bound.
    model = model.with_parameters({"monetary_policy.lower_bound": -5})
    on_history, count = history.model(model), 120
    inverted, truth = on_history.baseline_residuals(count), on_history.baseline(count)
    given = history.status.index[history.status != "filled"]
    assert_allclose(truth[given].loc[: history.end], history.levels[given], rtol=1e-12, atol=1e-12)
    assert inverted.drop(columns=given).abs().max().max() < 1e-8

    # Start from another economy, in which every variable is off by about 1% in every quarter.
    early = history.model(model, start=history.start - 3).baseline(400)[history.table.columns]
    table = early.combine_first(history.table)[history.table.columns]
    noise = np.random.default_rng(0).normal(1, 0.01, history.levels.shape)
    table.loc[history.start : history.end] *= noise
    other = model.with_baseline(table, start="2000Q1", fill=identities(model))
    extra = inverted - other.baseline_residuals(count)
    exogenous = model.variable_table()["exogenous"]
    scenario = Scenario(
        Impose(name, truth[name], unit="level") if exogenous[name] else Shock(name, extra[name])
        for name in history.table.columns.difference(identities(model))
    )
    result = other.simulate(scenario, count, horizon=count + 10)
    assert (result.baseline["gdp"] / truth["gdp"] - 1).abs().max() > 0.01
    assert_allclose(result.levels, truth, rtol=0, atol=1e-8)


def test_expectations_follow_the_setting_and_scenarios_take_dates(history, models):
    backward = history.model(models["var"], start="2010Q1")
    forward = backward.with_expectations("full")
    levels = forward.baseline(40)
    coming = levels["wage_inflation"].shift(-1)[:-1]
    assert_allclose(levels["expected_wage_growth"][:-1], coming, atol=1e-8)
    assert (backward.baseline(39)["expected_wage_growth"] - coming).abs().max() > 0.5

    found = forward.simulate(shocks.policy_rate(start="2011Q1"), 24).deviations["gdp"]
    on_path = models["full"].simulate(shocks.policy_rate(), 20).deviations["gdp"]
    assert_allclose(found[:"2010Q4"], 0, atol=1e-9)
    assert_allclose(found["2011Q1":], on_path, atol=0.05)


def test_a_variable_that_history_lacks_is_filled_whatever_the_start(history, models):
    model = with_blocks(models["var"], "price_level")
    early, late = (history.model(model, start=s).baseline(60) for s in ("2000Q1", "2010Q1"))
    miss = 100 * (np.log(early["consumption_deflator"]).diff() - np.log(1.019) / 4)
    assert_allclose(early["price_level_gap"].diff()[1:], miss[1:], atol=1e-8)
    assert_allclose(late[:20], early[40:], atol=1e-8)


def test_the_projection_returns_to_the_growth_path(history, models):
    rates = ["gdp_growth_yoy", "inflation", "short_rate", "output_gap", "unemployment_rate"]
    normal = models["var"].baseline(1).iloc[0]
    assert_allclose(history.projection[rates].iloc[-1], normal[rates], atol=0.2)
    assert history.table["output_gap"].diff()[history.end + 1 :].abs().max() < 1


@pytest.fixture
def own_files(tmp_path):
    quarters = pd.period_range("2010Q1", "2019Q4", freq="Q")
    cycle = np.sin(np.arange(40) / 4)
    table = {"output": np.exp(0.005 * np.arange(40) + 0.01 * cycle), "rate": 2 + cycle}
    pd.DataFrame(table, quarters).to_csv(tmp_path / "own.csv", index_label="period")

    def write(extra=""):
        (tmp_path / "own.toml").write_text(
            'format = 1\n[variables]\npolicy_rate = { read = "own.csv", column = "rate" }\n'
            f'gdp = [{{ read = "own.csv", column = "output" }}, {{ rebase = 2015 }}]\n{extra}'
        )
        return tmp_path / "own.toml"

    return write


def test_the_command_on_a_recipe_of_one_s_own(command, own_files, tmp_path):
    arguments = ("history", "--data", tmp_path, "--recipe", own_files())
    status, output, _ = command(*arguments, "--projection", 2, "--csv", "levels.csv")
    assert status == 0
    assert "2010Q1 to 2019Q4" in output
    assert "2 observed: short_rate, gdp" in output
    rate = pd.read_csv("levels.csv").query("variable == 'short_rate'")
    assert_allclose(rate["value"][:40], 2 + np.sin(np.arange(40) / 4))
    assert rate["status"].tolist() == ["observed"] * 40 + ["projected"] * 2

    _, output, _ = command(*arguments, "--residuals", "--csv", "-")
    largest = pd.read_csv(io.StringIO(output)).groupby("variable")["value"].agg(np.ptp)
    assert sorted(largest.index[largest > 1e-8]) == ["consumption", "short_rate"]


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ('gpd = { take = "gdp" }', "Did you mean 'gdp'"),
        ('short_rate = { take = "gdp" }', "gives short_rate twice"),
        ('debt_ratio = { take = "gdp" }', "accounting identity(.|\n)*Leave out"),
        ('debt = [{ take = "gdp" }, { since = 2018 }]', "debt starts in 2018Q1"),
        ('debt = [{ take = "gdp" }, { subtract = 1 }]', "debt.* positive"),
    ],
)
def test_data_that_cannot_serve(own_files, tmp_path, extra, message):
    with pytest.raises(BaseModelError, match=message):
        load_history(tmp_path, own_files(extra))


@pytest.mark.parametrize(("folder", "message"), [(".", "data fetch"), ("absent", "no folder")])
def test_folders_without_data(command, folder, message):
    status, _, errors = command("history", "--data", folder)
    assert status == 2
    assert message in errors


def test_the_areas_history_is_no_members(history):
    with pytest.raises(BaseModelError, match="history is the area's"):
        history.model(euro_area_members("de"))
    table = pd.DataFrame({"gdp": [0.6, 1.2]}, index=pd.Index([2026, 2027], name="year"))
    with pytest.raises(BaseModelError, match="history is the area's"):
        load_forecast(table, history=history, member="de")


def test_the_accounts_add_up_under_the_calibration_policy_too(history):
    model = euro_area(calibration="policy")
    assert history.residuals(model)[identities(model)].abs().max().max() < 1e-8
