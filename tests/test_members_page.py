"""Holds the figures of docs/members.md to the model."""

from numpy.testing import assert_allclose

from calibration import euro_area_members, with_blocks
from calibration.members_model.figures import ACCOUNTS, FURTHER
from scenarios import shocks, spillovers
from tests.page_figures import sections, tables

PAGE = sections("members.md")


def test_the_table_of_cases():
    model = euro_area_members("de")
    contents = {
        f"de_{block}.public_investment_content": model.parameters[f"de_{block}.investment_content"]
        for block in ("trade", "intra_trade")
    }
    cases = [model, euro_area_members("de", "full"), with_blocks(model, "wp2965_rule")]
    cases.append(model.with_parameters(contents))
    (table,) = tables(PAGE["Spillovers"])
    for case, row in zip(cases, table[1:], strict=True):
        found = spillovers(case, member="de").table.drop(columns="area", level="region")
        assert_allclose(found.iloc[0], list(map(float, row[1:])), atol=0.005)


def test_the_comparison_with_quest():
    heading, _, here = list(tables(PAGE["Checks and limits"]))[-1]
    found = spillovers(euro_area_members("all"), "government_purchases", member="de", years=1)
    assert_allclose(
        found.table["fixed"].loc["de", heading[1:]], list(map(float, here[1:])), atol=0.005
    )


def test_a_cut_in_vat_alone_and_together():
    alone, together = (
        euro_area_members("de").simulate(shocks.fiscal("vat", member=member), 12).deviations
        for member in ("de", "all")
    )
    text = " ".join(PAGE["Spillovers"].split())
    assert f"GDP by {alone['de_gdp'].mean():.2f} percent" in text
    assert f"by {together['de_gdp'].mean():.2f} when all do" in text


def test_the_limits_of_a_members_file():
    for name, (low, high) in (ACCOUNTS | FURTHER).items():
        assert f"| `{name}` | {low:g} to {high:g} |" in PAGE["Adding a member"]
