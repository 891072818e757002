"""Holds the figures of docs/members.md to the model."""

from numpy.testing import assert_allclose

from calibration import euro_area_members, with_blocks
from scenarios import spillovers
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
