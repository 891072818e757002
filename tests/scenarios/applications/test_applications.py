from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model.errors import BaseModelError
from scenarios import Study
from scenarios.applications import (
    countercyclical_rules,
    fiscal_projection,
    neutral_stance,
    pandemic_and_surge,
    pandemic_study,
)
from scenarios.cli.commands import application as application_command
from scenarios.papers.applications import projections
from tests.calibration.history.shared_history import published_history
from tests.page_figures import sections, unprinted_rows
from tests.shared_files import ROOT


@pytest.fixture
def history():
    return published_history()


@pytest.fixture
def application(command, history, monkeypatch):
    """Runs the command on the history that is already built, and reads its CSV."""
    monkeypatch.setattr(application_command, "load_history", lambda *_: history)

    def run(*arguments):
        status, output, errors = command("application", *arguments, "--data=.", "--csv=paths.csv")
        assert status == 0, errors
        return output, pd.read_csv("paths.csv").set_index(["variable", "case", "quarter"])["value"]

    return run


@pytest.fixture(scope="module")
def episodes(models):
    return pandemic_and_surge(published_history(), models["var"])


def test_the_selected_shocks_give_the_slump_and_the_surge(episodes, history):
    gdp = episodes.path("gdp").loc["2020Q2"]
    assert gdp[["both: financial", "pandemic, rate free: financial"]].between(-16, -14).all()
    peak = 1.9 + episodes.path("hicp_inflation_yoy")["both: financial"].max()
    assert abs(peak - history.levels["hicp_inflation_yoy"].max()) < 2


def test_scarring_follows_each_quarters_shortfall_and_then_stays(history, models):
    study = pandemic_study(history, models["var"])
    dated = models["var"].with_baseline(None, start=study.start)
    shift = dated.simulate(study.scenario, 12).deviations["productivity_shift"]
    logs = 100 * np.log(history.levels[["gdp", "potential_output"]])
    trend = (logs["potential_output"]["2019Q4"] - logs["potential_output"]["2014Q4"]) / 20
    shortfall = logs["gdp"]["2019Q4"] + trend * np.arange(1, 9) - logs["gdp"]["2020Q1":"2021Q4"]
    assert_allclose(shift[:"2021Q4"], -0.45 * shortfall, atol=1e-4)
    assert_allclose(shift["2022Q1":], shift["2021Q4"])


def test_the_findings_are_reported_as_the_docs_state_them(episodes, application, monkeypatch):
    few = replace(episodes, files={"families.png": episodes.files["families_var.png"]})
    monkeypatch.setattr("scenarios.applications.pandemic_and_surge", lambda *_: few)
    output, _ = application("pandemic", "--out=.")
    assert "MISSES pandemic: consumption falls less under full: -17" in output
    assert [check.check for check in episodes.checks if not check.holds] == [
        "pandemic: consumption falls less under full",
        "pandemic, rate free: consumption falls less under full",
        "pandemic: the short rate rises in the year after it is held, under financial",
        "pandemic, rate free: GDP deflator inflation rises in 2020 under hybrid",
        "pandemic, rate free: HICP inflation is higher in 2023Q4 under hybrid",
    ]
    page = sections("applications.md")["The pandemic and the inflation surge (WP 2965, section 4)"]
    assert unprinted_rows(page, output) == [], output


def test_the_rate_is_held_and_the_surge_is_not_foreseen(episodes):
    rate, gdp = episodes.path("short_rate"), episodes.path("gdp")
    assert_allclose(rate.loc[:"2022Q2", "both: full"], 0, atol=1e-9)
    assert abs(rate.loc["2022Q3", "both: full"]) > 0.1
    assert_allclose(gdp.loc[:"2021Q2", "surge: full"], 0, atol=1e-9)
    assert_allclose(gdp.filter(like="both: full: ").sum(axis=1), gdp["both: full"], atol=1e-9)


@pytest.mark.parametrize(("name", "case"), [("pandemic", "pandemic"), ("inflation_surge", "surge")])
def test_the_shipped_scenario_files_are_the_extracted_shocks(
    episodes, models, tmp_path, name, case
):
    episodes.files[f"{name}.toml"](tmp_path / "new.toml")
    new, shipped = Study.load(tmp_path / "new.toml"), Study.load(ROOT / f"examples/{name}.toml")
    assert replace(new, scenario=shipped.scenario) == shipped
    model = models["var"].with_baseline(None, start=shipped.start)
    found = model.simulate(shipped.scenario, shipped.quarters).deviations
    for variable in ("gdp", "hicp_inflation_yoy"):
        expected = episodes.path(variable)[f"{case}: var"][found.index]
        assert_allclose(found[variable], expected, atol=0.01)


def test_countercyclical_rules_steady_the_output_gap(application, history, tmp_path):
    output, paths = application("countercyclical", "--out", "charts")
    gaps = paths["output_gap"].unstack(0)
    assert_allclose(gaps["history"], history.levels["output_gap"][:"2019Q4"], atol=1e-9)
    assert gaps.std()["rate as it was"] < gaps.std()["rate on its rule"] < gaps.std()["history"]
    assert_allclose(paths["short_rate"]["rate as it was"], paths["short_rate"]["history"])
    assert output.count("holds") == 3
    assert (tmp_path / "charts/countercyclical_rules.png").stat().st_size > 10_000


def test_rules_that_do_not_lean_and_never_did_leave_history_alone(history, models):
    acyclical = {f"spending.{x}.cyclical": 0 for x in ("benefits", "purchases", "investment")}
    model = models["var"].with_parameters(acyclical)
    gaps = countercyclical_rules(history, model, stabilisation=0).path("output_gap")
    assert_allclose(gaps["rate on its rule"], gaps["history"], atol=1e-8)


def test_the_stance_by_instrument(application, history, tmp_path):
    (tmp_path / "measures.csv").write_text("year,vat\n2011,0.5\n2012,\n2014,-0.5\n")
    output, paths = application("neutral-stance", "--revenue-measures=measures.csv", "--out=.")
    assert output.count("holds") == 2
    balance = paths["balance_ratio"].unstack(0)
    assert_allclose(balance["history"] - balance["neutral stance"], balance["effect"], atol=1e-8)
    assert_allclose(balance.filter(like="effect of").sum(axis=1), balance["effect"], atol=1e-8)
    tax = balance["effect of indirect_tax"]
    assert_allclose(tax[:"2010Q4"], 0, atol=1e-8)
    assert tax["2011Q1"] == pytest.approx(0.5, abs=0.2)
    # Purchases cost what their share of potential output has gained, less what they bring in.
    share = 100 * history.table["nominal_government_purchases"] / history.table["nominal_potential"]
    gain = share["2001Q4"] - share["1999Q4"]
    assert 0.4 * gain < -balance["effect of government_purchases"]["2001Q4"] < gain
    assert (tmp_path / "stance_by_instrument.png").exists()


def test_fiscal_projections_with_the_true_residuals_give_history(history, models, monkeypatch):
    true = history.residuals(models["var"]).loc["2015Q1":, list(projections.FISCAL_RESIDUALS)]
    seen = []

    def foresee(past, quarters, draws, _):
        seen.append(len(past))
        return true.to_numpy()[None, :quarters].repeat(draws, axis=0)

    monkeypatch.setattr(projections, "project", foresee)
    found = fiscal_projection(history, models["var"], start="2015Q1", quarters=4, draws=2)
    debt = found.path("debt_ratio").dropna()
    assert seen == [60]
    assert_allclose(debt["central"], debt["history"], atol=1e-8)
    assert (debt["zero residuals"] - debt["history"]).abs().max() > 0.1


def test_fiscal_projections_follow_the_macro_path_and_the_seed(application, history, tmp_path):
    (tmp_path / "slump.csv").write_text(
        "quarter,gdp_growth_yoy,hicp_inflation_yoy,long_rate\n2023Q4,-2,3,4\n2024Q1,-3,2,4\n"
    )
    _, paths = application(
        "fiscal-projection", "--macro-path=slump.csv", "--quarters=2", "--draws=8", "--out=."
    )
    slump = paths["debt_ratio"].unstack(0).dropna(subset="central")
    with ThreadPoolExecutor(1) as executor:
        again = fiscal_projection(
            history, macro_path=tmp_path / "slump.csv", quarters=2, draws=8, executor=executor
        )
    bands = ["p5", "p16", "p50", "p84", "p95"]
    assert_allclose(again.path("debt_ratio")[bands].dropna(), slump[bands])
    assert (slump[bands].diff(axis=1).iloc[:, 1:] > 0).all().all()
    assert slump["central"]["2024Q1"] > history.table["debt_ratio"]["2024Q1"] + 2
    assert (tmp_path / "fiscal_residuals.png").exists()


def table(period, **columns):
    return pd.DataFrame(columns, pd.PeriodIndex([pd.Period(period)]))


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (neutral_stance, {"monetary": "peg"}, "rule, fixed"),
        (neutral_stance, {"revenue_measures": table("2010", subsidies=1)}, "column for subsidies"),
        (neutral_stance, {"revenue_measures": table("2010", vta=1)}, "Did you mean 'vat'"),
        (neutral_stance, {"revenue_measures": table("1980", vat=1)}, "within 2000Q1 to 2019Q4"),
        (neutral_stance, {"revenue_measures": table("2010-01", vat=1)}, "year or quarter"),
        (fiscal_projection, {"draws": 1}, "from 2 to 100000"),
        (fiscal_projection, {"seed": -1}, "seed"),
        (fiscal_projection, {"start": "2030Q1"}, "from 2005Q1 to 2023Q4"),
        (fiscal_projection, {"macro_path": table("2024", gdp=1)}, "per calendar quarter"),
        (fiscal_projection, {"macro_path": table("2010Q1", gdp=1)}, "no value of gdp"),
    ],
)
def test_bad_requests(history, models, function, options, message):
    with pytest.raises(BaseModelError, match=message):
        function(history, models["var"], **options)


def test_applications_need_enough_history_and_backward_expectations(history, models):
    with pytest.raises(BaseModelError, match="need data from 2015Q1 to 2023Q3"):
        pandemic_study(replace(history, end=pd.Period("2019Q4")))
    with pytest.raises(BaseModelError, match="backward-looking expectations, not hybrid"):
        countercyclical_rules(history, models["hybrid"])
