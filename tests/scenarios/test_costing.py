"""Measures in euro and prices in dollars, on an annual forecast."""

import hashlib
import io
import re
import shutil
import tomllib
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from base_model import Impose, Result
from base_model.errors import BaselineError, ScenarioError
from calibration import dollars, load_forecast
from scenarios import Study, compare, multipliers, shocks
from scenarios.library.instruments import INSTRUMENTS
from tests.shared_files import ROOT, shared_file

PLAN = {2026: 40, 2027: 80, 2028: 120}


@cache
def forecast():
    return load_forecast(ROOT / "examples/invented_forecast.csv")


@cache
def on_forecast(model):
    return forecast().model(model)


def by_year(quarters):
    return quarters.groupby(quarters.index.year)


def test_the_costing_matches_a_calculation_by_hand(model):
    measure = shocks.fiscal(
        "government_investment", billions=PLAN, financed_by={"vat": 0.5}, announced=2025
    )
    result = on_forecast(model).simulate(measure, 20)
    annual, euro = result.annual(), forecast().scales["eur_bn"]
    for column, path in (("baseline", result.baseline), ("scenario", result.levels)):
        years = by_year(pd.concat([forecast().table.loc["2024Q1":"2024Q4"], path]))
        sums = years.sum()
        expected = {
            "gdp_growth": 100 * sums.gdp.pct_change(),
            "hicp_inflation": 100 * years.hicp.mean().pct_change(),
            "unemployment_rate": years.unemployment_rate.mean(),
            "balance_ratio": 100 * sums.budget_balance / sums.nominal_gdp,
            "debt_ratio": 100 * years.debt.last() / sums.nominal_gdp,
            "nominal_gdp_eur_bn": euro * sums.nominal_gdp,
            "balance_eur_bn": euro * sums.budget_balance,
        }
        for name, figures in expected.items():
            np.testing.assert_allclose(annual.loc[name, column], figures.loc[2025:], 1e-10)
    for name, share in (("spending", 1), ("revenue", 0.5), ("cost", 0.5)):
        figures = annual.loc[f"ex_ante_{name}_eur_bn", "difference"]
        np.testing.assert_allclose(figures, share * np.array([0, 40, 80, 120, 0]), atol=1e-9)
    rate = result.levels.indirect_tax_rate - result.baseline.indirect_tax_rate
    paid = by_year(euro * rate * result.baseline.indirect_tax_base).sum()
    assert paid[2026] == pytest.approx(20, abs=3)  # its rule also answers the cycle


def test_the_baseline_column_is_the_forecast(models):
    names = {"gdp": "gdp_growth", "hicp": "hicp_inflation", "gdp_deflator": "gdp_deflator_growth"}
    names |= {n: n for n in ("debt_ratio", "balance_ratio", "oil_usd", "usd_per_eur", "long_rate")}
    annual = on_forecast(models["var"]).simulate(quarters=24).annual(list(names.values()))
    for row, name in names.items():
        np.testing.assert_allclose(annual.baseline[name], forecast().fitted[row], 1e-9)


@pytest.mark.parametrize("name", INSTRUMENTS)
def test_forty_billion_cost_forty(name, models):
    result = on_forecast(models["var"]).simulate(shocks.fiscal(name, billions={2026: 40}), 12)
    assert list(result.annual("ex_ante_cost_eur_bn").scenario) == pytest.approx([0, 40, 0])
    entry, baseline = INSTRUMENTS[name], result.baseline
    move = result.levels[entry.variable] - baseline[entry.variable]
    if not name.endswith(("_tax", "_contribution")):
        move /= baseline[entry.variable]
    cost = entry.sign * move * baseline[entry.amount or entry.variable]
    assert by_year(cost).sum()[2026] * forecast().scales["eur_bn"] == pytest.approx(40)


@pytest.mark.parametrize(
    ("options", "costs"),
    [
        ({"billions": {"2025Q4": 5, "2026Q1": 7}}, [5, 7, 0]),
        ({"billions": [5, 7], "start": "2026Q4"}, [0, 5, 7]),
        ({"billions": 40, "start": "2025Q3", "quarters": 6}, [20, 40, 0]),
        ({"billions": -40, "quarters": 20, "on_top": True}, [-40, -40, -40]),
        ({"billions": PLAN, "announced": 1, "cancelled": "2027Q3"}, [0, 40, 40]),
        ({"billions": PLAN, "surprises": True, "on_top": True}, [0, 40, 80]),
    ],
)
def test_billions_take_every_shape(options, costs, models):
    result = on_forecast(models["hybrid"]).simulate(shocks.fiscal("subsidies", **options), 12)
    assert list(result.annual("ex_ante_cost_eur_bn").scenario) == pytest.approx(costs)


def test_billions_with_the_balance_held_in_a_comparison(models):
    paid = shocks.fiscal("subsidies", billions=PLAN, financed_by="vat", financing="balance")
    cases = compare(on_forecast(models["var"]), {"paid": paid}, quarters=16).annual().loc["paid"]
    np.testing.assert_allclose(cases.difference["balance_ratio"], 0, atol=1e-3)
    assert list(cases.difference["ex_ante_spending_eur_bn"]) == pytest.approx([0, 40, 80, 120])


def test_prices_in_dollars_hold_together(model):
    scenario = (
        shocks.oil_price(usd_per_barrel={2026: 90, 2027: 80}, announced=2025)
        + shocks.exchange_rate(usd_per_eur={2026: 1.25})
        + shocks.policy_rate(50, start="2027Q2")
    )
    levels, scales = on_forecast(model).simulate(scenario, 12).levels, forecast().scales
    oil = scales["oil_usd"] * dollars.oil_in_dollars(levels.oil_price, levels.exchange_rate)
    euro = scales["usd_per_eur"] * dollars.usd_per_eur(levels.exchange_rate)
    np.testing.assert_allclose(oil["2026Q1":], [90] * 4 + [80] * 4)
    np.testing.assert_allclose(euro["2026Q1":"2026Q4"], 1.25)


def test_a_dollar_rate_leaves_the_dollar_price_of_oil_alone(models):
    result = on_forecast(models["var"]).simulate(shocks.exchange_rate(usd_per_eur=1.3), 12)
    annual = result.annual()
    np.testing.assert_allclose(annual.difference["oil_usd"], 0, atol=1e-8)
    assert -1 < annual.difference["hicp_inflation", 2025] < -0.2


def test_without_a_scale_the_error_gives_advice_that_works(models):
    model, measure = models["var"], shocks.fiscal("vat", billions=40, quarters=4)
    with pytest.raises(BaselineError, match="nominal_gdp_eur_bn") as caught:
        model.simulate(measure)
    scaled = eval(caught.value.hint.rpartition("yourself: ")[2].rstrip("."))
    annual = scaled.simulate(measure, 4).annual().xs(2026, level="year")
    assert annual.baseline["nominal_gdp_eur_bn"] == pytest.approx(16000)
    assert annual.difference["ex_ante_cost_eur_bn"] == pytest.approx(40)
    with pytest.raises(BaselineError, match="the row oil_usd"):
        model.simulate(shocks.oil_price(usd_per_barrel=90))


def test_two_sizes_are_refused():
    with pytest.raises(ScenarioError, match="both percent_of_gdp and billions"):
        shocks.fiscal("vat", 1, billions=40)
    with pytest.raises(ScenarioError, match="finite numbers"):
        shocks.fiscal("vat", billions={2026: "40"})


def test_the_growth_and_debt_of_given_years_are_met_together(models):
    scenario = Impose("gdp", {2026: 1.8, 2027: 2}, unit="annual_growth", by="consumption")
    scenario += Impose("debt_ratio", {2026: 88, 2027: 87}, unit="annual", by="other_revenue")
    result = on_forecast(models["financial"]).simulate(scenario + shocks.oil_price(20), 12)
    figures = result.annual().scenario
    assert list(figures["gdp_growth"].loc[2026:]) == pytest.approx([1.8, 2], abs=1e-5)
    assert list(figures["debt_ratio"].loc[2026:]) == pytest.approx([88, 87], abs=1e-5)
    assert result.deviations.gdp.diff().diff().abs().max() < 0.4


def moved_and_rerun(command, folder):
    """The report in `folder`/out, after it is moved and rerun, and before."""
    (folder / "out").rename(folder / "handed over")
    for file in (folder / "handed over").rglob("*.*"):
        assert str(folder).encode() not in file.read_bytes(), file
    assert command("run", "handed over/scenario_as_run.toml", "--out", "again")[0] == 0
    before, after = (pd.read_csv(folder / n / "annual.csv") for n in ("handed over", "again"))
    pd.testing.assert_frame_equal(after, before, rtol=0, atol=1e-7)
    return before, tomllib.loads((folder / "handed over/manifest.toml").read_text())


def test_the_shipped_costing_is_ten_lines_and_its_folder_reruns_anywhere(command, tmp_path):
    text = (ROOT / "examples/costing.toml").read_text()
    assert len(text.splitlines()) <= 10
    work = tmp_path / "work"
    work.mkdir()
    table = shutil.copy(ROOT / "examples/invented_forecast.csv", work)
    digest = hashlib.sha256((work / table).read_bytes()).hexdigest()
    (work / "own.toml").write_text(
        'format = 1\nstatus = "assumed"\nsource = "me"\n[prices]\nslope = 0.1'
    )
    more = 'calibration = "own.toml"\nexplain = "gdp"\nquarters = 14'
    (work / "costing.toml").write_text(text.replace("quarters = 24", more).replace("hybrid", "var"))
    status, shown, _ = command("run", work / "costing.toml", "--out", "out", "--save", "run.zip")
    assert status == 0
    assert shown.index("gdp_growth") < shown.index("ex_ante_cost_eur_bn")
    shutil.rmtree(work)

    annual, manifest = moved_and_rerun(command, tmp_path)
    assert ",".join(annual) == "case,variable,year,baseline,scenario,difference,unit"
    spent = annual[annual.variable == "ex_ante_spending_eur_bn"]
    assert list(spent.difference) == pytest.approx([0, 40, 80, 60])
    assert list(spent.unit[-2:]) == ["EUR bn", "EUR bn (Q1-Q2 only)"]
    assert manifest["sha256"]["inputs/invented_forecast.csv"] == digest
    assert manifest["changed_parameters"] == {"var": {"prices.slope": 0.1}}
    assert pd.ExcelFile(tmp_path / "again/results.xlsx").sheet_names[0] == "quarterly"

    saved = Result.load(tmp_path / "run.zip")
    np.testing.assert_allclose(saved.annual().difference, annual.difference, atol=1e-9)
    assert command("run", "run.zip")[1].strip() in shown
    terms = pd.read_csv(io.StringIO(command("explain", "run.zip", "gdp", "--csv", "-")[1]))
    in_report = pd.read_csv(tmp_path / "again/terms.csv").drop(columns="case")
    pd.testing.assert_frame_equal(terms, in_report, atol=1e-7)
    assert "government_investment" in command("explain", "run.zip", "gdp", "investment")[1]
    status, _, error = command("explain", "run.zip", "gdp", "investmnt")
    assert (status, "'investment'" in error) == (2, True)


def test_the_manual_prints_the_figures_of_the_shipped_costing(models):
    text = (ROOT / "examples/costing.toml").read_text().replace('"invented', '"examples/invented')
    page = (ROOT / "docs/costing.md").read_text(encoding="utf-8")
    assert text in page
    assert (ROOT / "examples/costing.toml").read_text() in (ROOT / "README.md").read_text("utf-8")
    scenario = Study.load(ROOT / "examples/costing.toml").scenario
    differences = on_forecast(models["hybrid"]).simulate(scenario, 24).annual().difference
    rows = re.findall(r"^\| `(\w+)` \|(.*)\|$", page, re.MULTILINE)
    assert len(rows) == 6
    for name, cells in rows:
        printed = [float(cell) for cell in cells.split("|")]
        np.testing.assert_allclose(differences[name].loc[2026:], printed, 0, 0.0051, err_msg=name)


def test_a_report_on_history_reruns_without_the_data(command, tmp_path):
    data = shared_file("data/README.md").parent
    measure = shocks.fiscal("subsidies", billions={2026: 40})
    Study(measure, data=data, calibration=["default", "policy"], quarters=7).run().save("out")
    annual, manifest = moved_and_rerun(command, tmp_path)
    assert annual.query("variable == 'ex_ante_cost_eur_bn'").difference.sum() == pytest.approx(80)
    assert any(name.startswith("data/ea_macro/") for name in manifest["sha256"])
    assert str(data) not in (tmp_path / "handed over/report.html").read_text()


def test_the_command_takes_billions_and_shows_years(command, models, monkeypatch):
    fitted = forecast()
    monkeypatch.setattr("calibration.load_forecast", lambda file, **_: fitted)
    flags = "--forecast f.csv --annual --quarters 12 --csv - --financed-by vat=0.5"
    shown = command("irf", "subsidies", "--billions", "2026=40,2027=80", *flags.split())[1]
    measure = shocks.fiscal("subsidies", billions={2026: 40, 2027: 80}, financed_by={"vat": 0.5})
    expected = on_forecast(models["var"]).simulate(measure, 12).annual().scenario
    np.testing.assert_allclose(pd.read_csv(io.StringIO(shown)).scenario, expected, atol=1e-8)
    for arguments, message in (
        ("vat --billions 40", "no scale eur_bn"),
        ("vat --billions 40,80", "2026=40,2027=80"),
        ("vat --billions 40 --size 1", "Keep one"),
        ("oil_price --billions 40", "usd_per_barrel"),
    ):
        status, _, error = command("irf", *arguments.split())
        assert (status, message in error) == (2, True), error


def test_a_year_that_has_begun_is_asked_for_by_quarter():
    with pytest.raises(ScenarioError, match="for 2026 by quarter, from 2026Q2"):
        forecast().model(start="2026Q2").simulate(shocks.fiscal("vat", billions=PLAN))


def test_a_file_takes_dollars_targets_and_its_own_rows(tmp_path):
    (tmp_path / "oil.csv").write_text("year,oil\n2026,90\n")
    (tmp_path / "s.toml").write_text(
        """format = 1
        annual = ["oil_usd", "exports_growth"]
        shock = [{ name = "oil_price", usd_per_barrel = { file = "oil.csv" } }]
        impose = [{ variable = "exports", size = { 2026 = 3 }, unit = "annual_growth" }]"""
    )
    study = Study.load(tmp_path / "s.toml")
    target = Impose("exports", {2026: 3}, unit="annual_growth")
    assert study.scenario == shocks.oil_price(usd_per_barrel={2026: 90}) + target
    assert Study.load(study.save(tmp_path / "again.toml")) == study
    report = replace(study, model=forecast().model(), quarters=8).run()
    assert list(report.annual().xs(2026, level="year").scenario) == pytest.approx([90, 3])


def test_multipliers_take_a_background_in_dollars():
    model, options = forecast().model(), {"instruments": ["government_purchases"], "years": 1}
    dearer = shocks.oil_price(usd_per_barrel={2025: 70})
    plain, found = (multipliers(model, background=b, **options) for b in (None, dearer))
    assert found["gdp"].to_numpy() == pytest.approx(plain["gdp"].to_numpy(), abs=0.02)
