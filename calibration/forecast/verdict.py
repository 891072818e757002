"""Judges a fit: refuses what was not met, and names the rows to look at."""

from __future__ import annotations

import numpy as np
import pandas as pd

from base_model.errors import BaselineError, BaseModelError
from calibration.forecast.fitting import Fit
from calibration.forecast.rows import BALANCING, ROWS

# In points. Figures rounded to 0.1 can disagree by the first, but hardly by the second.
NOTABLE_MISS, LARGEST_MISS = 0.05, 0.1
# Multiples of the usual. A recession like that of 2009 stays below the second; 2020 does not.
_USUAL_STRAIN, _MOST_ROUGHNESS = 3, 15
_MOST_NAMED = 4
_CHECKED = ("unemployment_rate", "output_gap", "long_rate", "balance_ratio", "debt_ratio")


def check_met(fit: Fit, implied: list[str]) -> pd.DataFrame:
    """The fitted table, unless the figures contradict each other or are too abrupt."""
    misses = fit.misses.drop(implied, level="variable", errors="ignore").abs()
    is_smooth = fit.roughness.max() <= _MOST_ROUGHNESS
    if fit.table is not None and is_smooth and (misses <= LARGEST_MISS).all():
        return fit.table
    conflicts = fit.conflicts[misses.index].abs()
    if conflicts.max() > NOTABLE_MISS:
        row, year = conflicts.idxmax()
        same_year = conflicts.xs(year, level="year")
        rows = same_year.index[same_year > same_year.max() / 10]
        raise contradiction(list(rows), year, same_year.sum())
    pull = fit.pull[misses.index].abs()
    row, year = pull.idxmax()
    raise BaselineError(
        f"No smooth path meets the table. Hardest to meet: {_listed(pull[pull > pull.max() / 2])}.",
        hint="Check these figures for typing errors. A crisis is not smooth: leave such years out "
        "with since=, or take them from data with history=.",
        variable=row,
    )


def beyond_the_model(error: BaseModelError) -> BaselineError:
    """The solver's own advice is about scenarios, and the user gave none."""
    return BaselineError(
        "The model has no path through figures as far from its usual ones as this table's.",
        hint="Check them for typing errors and units, those of the first year above all. If that "
        "year was a crisis, leave it out with since=, or take it from data with history=.",
        block=error.block,
        variable=error.variable,
        quarter=error.quarter,
    )


def check_interest(figures: pd.DataFrame) -> None:
    """The primary balance is the balance before interest, so it is the higher."""
    for row, sign in (("balance_ratio", 1), ("deficit_ratio", -1)):
        if {row, "primary_balance_ratio"} <= set(figures):
            excess = sign * figures[row] - figures["primary_balance_ratio"]
            if excess.max() > 0:
                raise contradiction([row, "primary_balance_ratio"], excess.idxmax(), excess.max())


def contradiction(rows: list[str], year: int, size: float) -> BaselineError:
    return BaselineError(
        f"In {year}, the rows {', '.join(rows)} contradict each other, by about {size:.1f} points.",
        hint="Correct one of them, or leave one out.",
        variable=rows[0],
    )


def cautions(fit: Fit, implied: list[str], annual: pd.DataFrame) -> list[str]:
    found = []
    misses = fit.misses.drop(implied, level="variable", errors="ignore").abs()
    if (misses > NOTABLE_MISS).any():
        found.append(
            f"The baseline misses the table by up to {misses.max():.2f} points: "
            f"{_listed(misses[misses > NOTABLE_MISS])}."
        )
    if len(strained := fit.strain[fit.strain > _USUAL_STRAIN].sort_values(ascending=False)):
        found.append(
            f"The table is unusual for the model: it moves {', '.join(strained.index[:3])} by up "
            f"to {strained.max():.1f} times the usual. Hardest to meet: {_listed(misses)}."
        )
    for name in annual.columns.intersection(_CHECKED).difference(fit.misses.index.levels[0]):
        if (outside := ~annual[name].between(*ROWS[name].limits)).any():
            year = outside.idxmax()
            found.append(
                f"The table leaves {name} to the model, which makes it "
                f"{annual.at[year, name]:.1f} in {year}. Give it a row."
            )
    for name, values in annual[list(BALANCING)].items():
        low, high = BALANCING[name].limits
        if (excess := np.maximum(low - values, values - high)).max() > 0:
            year = excess.idxmax()
            rows = "GDP with its components" if name == "inventories" else "debt with the balance"
            found.append(
                f"The {BALANCING[name].description.partition(',')[0].lower()} is "
                f"{values[year]:.1f}% of GDP in {year}. Compare {rows}."
            )
    return found


def below_bound(rate: pd.Series, bound: float) -> list[str]:
    if rate.min() >= bound:
        return []
    return [
        f"The baseline's short rate falls to {rate.min():.2f} in {rate.idxmin()}, below the lower "
        f"bound of {bound:g}. Give the rate a row, or lower monetary_policy.lower_bound."
    ]


def _listed(sizes: pd.Series) -> str:
    return ", ".join(f"{row} in {year}" for row, year in sizes.nlargest(_MOST_NAMED).index)
