"""What a report says, in its sentences, its page and its workbook."""

import importlib.util
import re
import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from base_model import Hold, Initial, SetParameter, Shock, Switch
from base_model.errors import ScenarioError
from scenarios import Study, attribute, debt_rule, decompose, shocks
from scenarios.library.studies.assumptions import assumptions
from scenarios.library.studies.budget_parts import budget_parts
from scenarios.library.studies.exhibits import Exhibits
from tests.shared_files import ROOT, require, shared_file
from tests.toy_models import autoregression

MARKUP = '</pre><script>document.title="run"</script><img src=x> $\\x$ {{ 7 * 7 }}'
ROWS = ["gdp_growth", "gdp_level", "balance_ratio", "debt_ratio"]


@pytest.fixture(scope="module")
def costing(tmp_path_factory):
    report, folder = Study.load(ROOT / "examples/costing.toml").run(), tmp_path_factory.mktemp("a")
    report.save(folder)
    return report, folder


@pytest.fixture(scope="module")
def odd_text(tmp_path_factory):
    scenario = (
        Shock("x", 1, label=MARKUP)
        + Shock("x", 2, label="=1+1\x0b")
        + Shock("x", 1, label="w" * 300)
    )
    texts = {"title": MARKUP, "description": "=HYPERLINK(1)"}
    study = Study(
        scenario, model=autoregression(), quarters=60, decompose=True, explain="x", **texts
    )
    study.run().save(folder := tmp_path_factory.mktemp("b"))
    return folder


def test_the_costing_opens_with_what_was_written_and_the_annual_figures(costing):
    report, _ = costing
    assert report.assumptions_in_words() == [
        "Government investment: up by €40 billion in 2026, €80 billion in 2027 and €120 billion in "
        "2028. Of this, 50% is paid for through VAT and other indirect taxes and the rest is "
        "borrowed."
    ]
    cost, gdp, *_, balance, debt = report.in_brief()
    effect = report.annual().loc["hybrid", "difference"]
    assert "cost a net €120 billion from 2026 to 2028: €240 billion more spending" in cost
    peak = effect["gdp_level"]
    assert f"raises real GDP by up to {peak.max():.2f}%, in {peak.idxmax()}" in gdp
    assert f"worsens the budget balance by up to {-effect['balance_ratio'].min():.2f}" in balance
    assert f"2030, public debt is €{effect['debt_eur_bn'][2030]:.0f} billion higher" in debt


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (
            shocks.forward_guidance(),
            "Short-term interest rate: down by 25 basis points in 2025 and 2026.",
        ),
        (
            shocks.fiscal("vat", 1, start="2026Q3", quarters=3, announced=2025, cancelled=2027),
            "VAT and other indirect taxes: down by 1% of GDP from 2026Q3 to 2027Q1. Announced in "
            "2025Q1. Called off without warning in 2027Q1.",
        ),
        (
            shocks.fiscal(
                "subsidies", billions=-20, permanent=True, financed_by="vat", label="Cut"
            ),
            "Subsidies (Cut): down by €20 billion a year from 2025 on. All of this is given back "
            "through VAT and other indirect taxes.",
        ),
        (
            shocks.fiscal("subsidies", 1, quarters=4, financed_by="vat", financing="balance"),
            "Subsidies: up by 1% of GDP in 2025. The budget balance is kept on the baseline "
            "through VAT and other indirect taxes.",
        ),
        (shocks.exchange_rate(-10), "Euro exchange rate: stronger by 10% from 2025 to 2027."),
        (
            shocks.oil_price(usd_per_barrel={2026: 90}),
            "Oil price: set to 90 USD per barrel in 2026.",
        ),
        (
            shocks.asset_purchases(10, decay=0.9),
            "Central bank bond holdings: up by 10 points of GDP, reached in even steps in 2025 and "
            "2026, then fading by 10% a quarter.",
        ),
        (Initial("debt", 5), "Public debt: up by 5% before 2025Q1."),
        (
            Hold("gdp") + Hold("exports"),
            "Real GDP and extra-area exports: kept on the baseline throughout.",
        ),
        (
            SetParameter("prices.slope", 0.1, start=5),
            "Parameter prices.slope: set to 0.1 from 2026 on.",
        ),
        (
            Switch("wages", "var"),
            "Expectations in wages: become backward-looking throughout, without warning.",
        ),
    ],
)
def test_assumptions_read_as_they_were_given(costing, scenario, words):
    span = costing[0].comparison["hybrid"].outcome.span
    assert list(map(str, assumptions(Study(scenario), span))) == [words]


def test_any_shares_of_the_financing_and_the_debt_rule_come_back(costing):
    span, random = costing[0].comparison["hybrid"].outcome.span, np.random.default_rng(0)
    for _ in range(20):
        first, second = random.integers(1, 50, 2)
        paying = {"firm_direct_tax": first / 100, "subsidies": second / 100}
        measure = shocks.fiscal("government_wage", random.uniform(0.1, 2, 9), financed_by=paying)
        study = Study(measure, parameters=debt_rule("social_transfers", first / 100))
        paid, rule = assumptions(study, span)
        assert re.findall(r"(\d+)% is paid", paid.text) == [str(first), str(second)]
        np.testing.assert_allclose(paid.path, measure.items[0].values)
        assert f"social transfers, and raises the balance by {first / 100} points" in rule.text


@pytest.mark.parametrize("in_euro", [True, False])
def test_the_parts_of_deficit_and_debt_add_up_to_the_annual_table(costing, models, in_euro):
    short = Study(shocks.fiscal("subsidies", 1), model=models["var"], quarters=6)
    report = costing[0] if in_euro else short.run()
    ((case, result),) = report.comparison.items()
    balance, debt = budget_parts(Exhibits(report), case).sections
    for section, row in (
        (balance, "balance_eur_bn" if in_euro else "balance_ratio"),
        (debt, "debt_ratio"),
    ):
        total = sum(line.values for line in section.lines[:-1])
        np.testing.assert_allclose(total, result.annual(row).difference, atol=1e-8)
    expected = [0, -40, -80, -120, 0, 0] if in_euro else [-1, -1]
    np.testing.assert_allclose(balance.lines[0].values, expected, rtol=0.01, atol=1e-8)


def test_annual_contributions_are_differences_between_annual_tables(models):
    model, slump = models["var"], Shock("consumption", -0.03, quarters=4, label="slump")
    stimulus = shocks.fiscal("subsidies", 1, on_top=True)
    alone, both = (model.simulate(s, 10).annual(ROWS).difference for s in (slump, slump + stimulus))
    plain = decompose(model, slump + stimulus, quarters=10)
    on_top = decompose(model, slump + stimulus, quarters=10, background="slump")
    by_block = attribute(model, slump, expectations=["var", "financial"], quarters=10)
    other = models["financial"].simulate(slump, 10).annual(ROWS).difference
    for row in ROWS:
        np.testing.assert_allclose(plain.annual(row)["slump"], alone[row], atol=1e-6)
        np.testing.assert_allclose(plain.annual(row).sum(axis=1), both[row], atol=1e-9)
        np.testing.assert_allclose(on_top.annual(row)["subsidies"], (both - alone)[row], atol=1e-6)
        np.testing.assert_allclose(
            by_block.annual(row).sum(axis=1), (other - alone)[row], atol=1e-6
        )
    with pytest.raises(ScenarioError, match="has no parts"):
        plain.annual("ex_ante_cost_eur_bn")


def test_sentences_give_the_closed_form_and_the_range_of_a_sweep():
    study = Study(Shock("x", -8), model=autoregression(), quarters=4, variables="x")
    assert study.run().in_brief() == [
        "Against the baseline, the scenario lowers x by up to 3.75, in year 1."
    ]
    (swept,) = replace(study, parameters={"toy.rho": np.linspace(0, 0.5, 14)}).run().in_brief()
    assert swept.endswith("ranges from −3.75 (toy.rho=0.5) to −2.00 (toy.rho=0.0).")


def test_cases_whose_peaks_differ_in_sign_are_compared_in_the_same_years():
    swing = Shock("x", [2, 2, 2, 2, -3, -3, -3, -3])
    sweep = {"toy.rho": [0, 0.9]}
    study = Study(swing, model=autoregression(), quarters=8, variables="x", parameters=sweep)
    (sentence,) = study.run().in_brief()
    first_year = np.mean(2 * np.cumsum(0.9 ** np.arange(4)))
    assert f"+2.00 (toy.rho=0) and {first_year:+.2f} (toy.rho=0.9) in year 1" in sentence
    assert ", and then −3.00 and " in sentence


def test_a_members_report_is_about_the_member_and_keeps_the_caveat():
    measure = shocks.fiscal("government_investment", 1, quarters=4, member="de")
    report = Study(measure, members="de", quarters=4, variables="de_gdp").run()
    (result,) = report.comparison.values()
    own, whole = result.annual(["de_gdp_level", "gdp_level"]).difference
    assert report.assumptions_in_words()[0].startswith("Government investment in Germany: up by 1%")
    assert f"real GDP in Germany by up to {own:.2f}%" in report.in_brief()[0]
    assert f"real GDP in the euro area by up to {whole:.2f}%" in report.in_brief()[-1]
    page = report.to_html()
    assert page.index("the trade pattern is of") < page.index('id="annual"')
    assert "Germany: Budget balance" in page


def test_frbus_is_reported_in_words():
    folder = shared_file("data/frbus/model.xml").parent
    report = Study(Shock("rffintay", 1), model="frbus", data=folder, quarters=8).run()
    fall = -report.comparison["var"].annual("xgdp_level").difference.min()
    assert f"lowers real GDP by up to {fall:.2f}%, in 2041" in report.in_brief()[0]
    assert "up is a stronger dollar" in report._repr_html_()


def test_the_workbook_keeps_its_tidy_sheets_and_charts_the_wide_ones(costing):
    report, folder = costing
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert book.sheetnames[:3] == ["quarterly", "yearly", "assumptions"]
    assert book.active.title == "Summary"
    tidy = pd.read_excel(folder / "results.xlsx")
    assert list(tidy) == ["expectations", "variable", "quarter", "value", "unit"]
    (growth,) = (row for row in book["Summary"] if row[0].value == "Real GDP growth")
    expected = report.annual().loc[("hybrid", "gdp_growth"), "difference"]
    assert [cell.value for cell in growth[2:]] == pytest.approx(list(expected))
    assert growth[2].number_format == "#,##0.00"
    deviations = report.comparison["hybrid"].deviations
    for chart, name in zip(book["Charts"]._charts, report.variables, strict=True):
        sheet, cells = chart.series[0].val.numRef.f.replace("$", "").split("!")
        (drawn,) = book[sheet.strip("'")][cells]
        assert [cell.value for cell in drawn] == pytest.approx(list(deviations[name]))
    assert len(book["Deficit and debt"]._charts) == 2


def test_text_is_no_formula_in_any_sheet(odd_text):
    cells = [c for s in openpyxl.load_workbook(odd_text / "results.xlsx") for row in s for c in row]
    assert {"=HYPERLINK(1)", "=1+1 ", MARKUP} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


def test_pages_fit_a_phone_and_paper_and_text_stays_text(costing, odd_text):
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    require(chromium and importlib.util.find_spec("playwright"), "needs Chromium and playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver, driver.chromium.launch(executable_path=chromium) as browser:
        page = browser.new_page()
        for folder in (odd_text, costing[1]):
            page.goto((folder / "report.html").as_uri())
            # A phone, and the width between the margins of an A4 sheet.
            for width, media in ((360, "screen"), (672, "print")):
                page.set_viewport_size({"width": width, "height": 800})
                page.emulate_media(media=media)
                assert page.evaluate("document.documentElement.scrollWidth") == width
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            assert page.locator("script").count() == 0
            assert folder != odd_text or page.title() == page.inner_text("h1") == MARKUP
        assert page.locator("figure").count() == len(costing[0].variables)
        row = page.locator("#annual tr", has_text="Net cost").locator("td")
        assert row.all_inner_texts() == ["0.0", "20.0", "40.0", "60.0", "0.0", "0.0"]
        assert 2 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 4
