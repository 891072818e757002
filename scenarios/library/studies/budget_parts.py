"""From the cost of the measures to the deficit and the debt ratio, by accounting identities."""

from __future__ import annotations

import pandas as pd

from base_model.arrays import Floats
from scenarios.library.studies.exhibits import Exhibit, Exhibits
from scenarios.library.studies.phrases import EURO, POINTS_OF_GDP

_AMOUNTS = ("balance", "debt", "interest", "revenue", "nominal_gdp")
_EX_ANTE = ("ex_ante_spending", "ex_ante_revenue")
_OF_GDP = "Change in nominal GDP"
_NOTE = (
    "A negative figure for the balance adds to the deficit. Other changes come from activity, "
    "prices and the model's budget rules. A higher nominal GDP lowers the debt ratio by itself."
)


def budget_parts(exhibits: Exhibits, case: str) -> Exhibit | None:
    """None if the model has no budget. The balance is in euro if the baseline is."""
    declared = exhibits.catalogue.declared
    names = {name: f"{exhibits.prefix}{name}_eur_bn" for name in (*_AMOUNTS, *_EX_ANTE)}
    if not declared.keys() >= set(names.values()):
        return None
    rows, outcome = {k: declared[name] for k, name in names.items()}, exhibits.cases[case].outcome
    baseline, scenario = outcome.baseline_years(), outcome.years()
    before = {name: baseline.figures(rows[name]) for name in _AMOUNTS}
    change = {name: scenario.figures(rows[name]) - before[name] for name in _AMOUNTS}
    ante = outcome.baseline_years(with_moves=True)
    spent, raised = (ante.figures(rows[name]) for name in _EX_ANTE)
    gdp = before["nominal_gdp"] + change["nominal_gdp"]

    def through_gdp(name: str) -> Floats:
        return 100 * before[name] * (1 / gdp - 1 / before["nominal_gdp"])

    parts = {
        "Spending measures": -spent,
        "Revenue measures": raised,
        "Other changes in revenue": change["revenue"] - raised,
        "Other changes in spending": change["balance"]
        - change["revenue"]
        + change["interest"]
        + spent,
        "Interest payments": -change["interest"],
    }
    scales = outcome.span.real_units
    if in_euro := rows["balance"].has_scale(scales):
        parts = {label: part * rows["balance"].factor(scales) for label, part in parts.items()}
    else:
        parts = {label: 100 * part / gdp for label, part in parts.items()}
        parts[_OF_GDP] = through_gdp("balance")
    # In a year that is cut short, debt is set against GDP at an annual rate.
    share_of_year = baseline.counts / 4
    debt = {
        "Borrowing since the start": 100 * change["debt"] / gdp * share_of_year,
        _OF_GDP: through_gdp("debt") * share_of_year,
    }
    tables = (
        ("Budget balance", EURO if in_euro else POINTS_OF_GDP, parts),
        ("Public debt at the end of the year", POINTS_OF_GDP, debt),
    )
    sections = [
        exhibits.summed(
            exhibits.words.placed(exhibits.prefix, title),
            unit,
            pd.DataFrame(own, baseline.years),
            minor=own,
        )
        for title, unit, own in tables
    ]
    title = "What moves the deficit and the debt" + f": {case}" * (len(exhibits.cases) > 1)
    return Exhibit(title, _NOTE, sections)
