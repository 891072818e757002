"""WP 2802: every cell of tables 6 and D.5, and the panels of section 4."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from base_model import Model
from calibration import euro_area
from scenarios import shocks
from scenarios.comparisons import compare
from scenarios.fiscal_multipliers import multipliers
from scenarios.instruments import INSTRUMENTS
from scenarios.replications.findings import Check, Replication

_TOLERANCE = 0.10
_TABLES = {"6": "rule", "D.5": "fixed"}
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


def replicate(calibration: str | None = None) -> Replication:
    calibration = calibration or "wp2802"
    model, paper = euro_area(calibration=calibration), published_tables()
    checks, notes = [], []
    for table, monetary in _TABLES.items():
        found = multipliers(model, monetary=monetary)
        for variable, cells in paper.loc[table].groupby("variable", sort=False):
            block = [
                _cell(f"table {table}, {variable}, {name}, year {year}", printed, value)
                for (_, name), row in cells.iterrows()
                for year, printed in row.items()
                for value in [found.loc[name, (variable, year)]]
            ]
            errors = np.abs([float(check.value) - float(check.paper) for check in block])
            notes.append(
                f"Table {table}, {variable}: mean absolute error {errors.mean():.3f}, "
                f"largest {errors.max():.3f}."
            )
            checks += block
    notes.append(
        f"A cell holds within {_TOLERANCE}. This is an in-sample fit: the policy rule and seven "
        "long-run figures were chosen with these tables in view."
    )
    figures = {f"figure_{number:02}": partial(_draw, model, number) for number in _PANELS}
    return Replication(f"ECB WP 2802, calibration {calibration}", checks, notes, figures)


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
