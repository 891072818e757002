"""WP 2802: every cell of tables 6 and D.5, and the panels of section 4."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from base_model import Model
from calibration import euro_area, with_blocks
from scenarios.library import shocks
from scenarios.library.comparisons import compare
from scenarios.library.fiscal_multipliers import multipliers
from scenarios.library.instruments import INSTRUMENTS
from scenarios.papers.replications.findings import Check, Replication

_TOLERANCE = 0.10
_TABLES = {"6": "rule", "D.5": "fixed"}
# These move the budget and nothing else, in the paper and here, so matching them proves nothing.
_INERT = ("other_revenue", "other_spending")
ERRORS_NOTE = (
    "Mean errors leave out other revenue and other spending, whose multipliers are zero by "
    "construction, unless they are headed 'all cells'. 'No response' predicts zero everywhere."
)
_COMMON = [
    "gdp",
    "consumption",
    "business_investment",
    "employment",
    "consumption_inflation_yoy",
    "wage_inflation",
    "short_rate",
    "balance_ratio",
    "debt_ratio",
]
_INCOMES = ["real_disposable_income", "permanent_labour", "permanent_transfer"]
_PRICES = ["gdp_deflator", "consumption_deflator", "real_disposable_income"]
_SUPPLY = ["potential_output", "imports", "exports"]
_REVENUE = [name for name, instrument in INSTRUMENTS.items() if instrument.sign < 0]
# By figure: the instruments it compares, and the variables particular to them.
_PANELS = {
    6: (["household_direct_tax", "household_social_contribution", "social_transfers"], _INCOMES),
    7: (
        ["firm_social_contribution", "household_social_contribution"],
        ["compensation_per_head", "wage", "real_disposable_income"],
    ),
    8: (["firm_direct_tax", "household_direct_tax"], ["user_cost", "capital", "potential_output"]),
    9: (["indirect_tax", "subsidies"], _PRICES),
    10: (["government_purchases", "government_investment"], _SUPPLY),
    11: (
        ["government_wage", "government_employment"],
        ["government_wage", "government_employment", "real_disposable_income"],
    ),
    12: (["other_revenue", "other_spending"], []),
    13: (_REVENUE, []),
    14: ([name for name in INSTRUMENTS if name not in _REVENUE], []),
}


def replicate(calibration: str | None = None, blocks: Sequence[str] = ()) -> Replication:
    calibration = calibration or "wp2802"
    model = with_blocks(euro_area(calibration=calibration), *blocks)
    table = cells(model)
    checks = [
        _cell(f"table {number}, {variable}, {name}, year {year}", printed, value)
        for (number, variable, name, year), printed, value in table.itertuples()
    ]
    unearned = (table["paper"].abs() <= _TOLERANCE).sum()
    notes = [
        f"A cell holds within {_TOLERANCE}; {unearned} of the {len(table)} would hold with no "
        "response at all.",
        ERRORS_NOTE,
        "The fit is in sample: long-run figures of every named calibration, the rules of default "
        "and joint, and wp2802_rule were chosen with these tables in view.",
    ]
    figures = {f"figure_{number:02}": partial(_draw, model, number) for number in _PANELS}
    title = f"ECB WP 2802, calibration {' + '.join([str(calibration), *blocks])}"
    return Replication(title, checks, notes, figures, tables={"Absolute errors": errors(table)})


def cells(model: Model) -> pd.DataFrame:
    """The paper's multiplier and the model's, by table, variable, instrument and year."""
    found = {number: multipliers(model, monetary=rule) for number, rule in _TABLES.items()}
    table = published_tables().rename_axis(columns="year").stack().to_frame("paper")
    table["value"] = [
        found[number].loc[name, (variable, year)] for number, variable, name, year in table.index
    ]
    return table


def errors(table: pd.DataFrame) -> pd.DataFrame:
    """Absolute errors of `cells`, by table and variable, beside those of predicting no response."""
    error = (table["value"] - table["paper"]).abs()
    counted = ~table.index.isin(_INERT, level="instrument")
    columns = {
        "mean": (error[counted], "mean"),
        "no response": (table["paper"][counted].abs(), "mean"),
        "largest": (error, "max"),
        "mean, all cells": (error, "mean"),
        "no response, all cells": (table["paper"].abs(), "mean"),
    }
    return pd.DataFrame(
        {
            heading: sizes.groupby(level=["table", "variable"], sort=False).agg(statistic)
            for heading, (sizes, statistic) in columns.items()
        }
    )


def published_tables() -> pd.DataFrame:
    """The paper's multipliers: (table, variable, instrument) by year."""
    file = Path(__file__).with_name("wp2802_tables.csv")
    tables = pd.read_csv(file, comment="#", dtype={"table": str}, index_col=[0, 1, 2])
    return tables.rename(columns=int)


def _cell(name: str, printed: float, value: float) -> Check:
    return Check(name, printed, float(value), bool(abs(value - printed) <= _TOLERANCE))


def _draw(model: Model, number: int, file: Path) -> None:
    instruments, particular = _PANELS[number]
    transitory = {name: shocks.fiscal(name, 1, decay=0.9) for name in instruments}
    title = f"After WP 2802, figure {number}: expansions of 1% of GDP that fade by 0.9 a quarter"
    compare(model, transitory).plot(_COMMON + particular, title=title, file=file)
