"""Which figures are fitted, which only set a scale, and what is assumed about the rest."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model.errors import BaselineError
from calibration.forecast import verdict
from calibration.forecast.made_up_past import YEARS
from calibration.forecast.rows import SCALES, Row
from calibration.history import History

_MOST_YEARS = 30
_EURO_GDP = "nominal_gdp_eur_bn"
# By how much a level's growth may differ from that of two rows rounded to 0.1, in points.
_ROUNDING = 0.2
_NOTABLE_DIFFERENCE = 0.25
_STARTING_LEVELS = ("unemployment_rate", "short_rate", "long_rate", "debt_ratio")


@dataclass(frozen=True, eq=False)
class Plan:
    """Of the `table` as read, `figures` are fitted from `start` on.

    `anchors` and `implied` are as `Targets` takes them.
    """

    table: pd.DataFrame
    figures: pd.DataFrame
    start: pd.Period
    anchors: dict[str, tuple[int | None, float]]
    implied: list[str]
    history: History | None

    @property
    def end(self) -> pd.Period:
        return pd.Period(f"{self.figures.index[-1]}Q4")

    def scale(self, row: str, annual: pd.DataFrame) -> float:
        """What a level row is, per unit of the model's `annual` figure."""
        year, figure = self.anchors[row]
        return float(figure if year is None else figure / annual.at[year, row])

    def scales(self, annual: pd.DataFrame) -> dict[str, float]:
        inherited = {} if self.history is None else dict(self.history.scales)
        return inherited | {SCALES[r]: self.scale(r, annual) for r in self.anchors if r in SCALES}

    def check_implied(self, annual: pd.DataFrame) -> None:
        """Refuse nominal GDP in euro that grows otherwise than the growth rows say."""
        for row in self.implied:
            distance = 100 * np.log(self.table[row] / annual[row]).dropna()
            years = distance.index.to_series().diff()
            steps = (distance.diff().abs() / years).loc[self.figures.index[0] :].dropna()
            if (steps > _ROUNDING).any():
                others = [name for name in _NOMINAL_GROWTH if name in self.figures]
                raise verdict.contradiction([row, *others], steps.idxmax(), steps.max())

    def assumptions(self, annual: pd.DataFrame, loose: list[str]) -> list[str]:
        found = self._about_the_past(annual)
        if loose:
            verb = "grow" if len(loose) > 1 else "grows"
            found.append(
                f"Where the table has no figure, {', '.join(loose)} {verb} roughly as GDP does."
            )
        found += self._about_prices_abroad()
        if _EURO_GDP in self.anchors:
            year, figure = self.anchors[_EURO_GDP]
            found.append(f"Euro amounts rest on nominal GDP of {figure:,.0f} billion in {year}.")
            if self.implied and self.figures[_EURO_GDP].drop(year, errors="ignore").notna().any():
                found[-1] += " Other years follow the growth rows, so rounding may move them."
        elif "eur_bn" in self.scales(annual):
            found.append("Euro amounts rest on the data's nominal GDP.")
        else:
            found.append(f"There are no euro amounts: they need one figure of {_EURO_GDP}.")
        found.append(
            f"All else follows the model. After {self.figures.index[-1]} its residuals fade, and "
            "the economy slowly returns to a growth path."
        )
        return found

    def _about_the_past(self, annual: pd.DataFrame) -> list[str]:
        first = self.figures.index[0]
        if self.history is None:
            found = [f"With no data, the {YEARS} years before {first} are made up to resemble it."]
            if absent := [row for row in _STARTING_LEVELS if row not in self.figures]:
                levels = ", ".join(f"{row} is {annual.at[first, row]:z.1f}" for row in absent)
                found.append(
                    "Levels with no row start from the model's long run, not from today's: "
                    f"in {first}, {levels}."
                )
            return found
        found = [f"The data run to {self.history.end}, and the fit starts in {self.start}."]
        if len(
            covered := self.table.loc[annual.index[0] : min(self.start.year, first - 1)].dropna(
                how="all"
            )
        ):
            last = covered.index[-1]
            rates = covered.loc[last].drop(list(self.anchors), errors="ignore").dropna()
            gaps = (annual.loc[last, rates.index] - rates).abs().nlargest(3)
            examples = ", ".join(
                f"{row} is {annual.at[last, row]:z.1f} and not {rates[row]:g}"
                for row in gaps.index[gaps > _NOTABLE_DIFFERENCE]
            )
            found.append(
                f"Years up to {last} come from the history, not from the table."
                + f" In {last}, {examples}." * bool(examples)
            )
        return found

    def _about_prices_abroad(self) -> list[str]:
        rows, found = self.figures.columns, []
        if "usd_per_eur" in rows:
            found.append("The effective exchange rate moves half as much as the dollar rate.")
        elif "usd_per_eur" in self.table and "effective_exchange_rate" in rows:
            found.append("The euro follows the effective rate; the dollar rate only converts oil.")
        if self.history is None:
            return found
        found += [
            f"{row} moves from its figure for {year}, which stands for the data of that year."
            for row, (year, _) in self.anchors.items()
            if row in rows and row != _EURO_GDP and year is not None and year < self.start.year
        ]
        return found


_NOMINAL_GROWTH = ("gdp", "gdp_deflator", "nominal_gdp")


def plan_fit(table: pd.DataFrame, rows: Mapping[str, Row], history: History | None) -> Plan:
    start = pd.Period(f"{table.index[0]}Q1") if history is None else history.end + 1
    # One free quarter could meet a year's figures only by a leap.
    first = max(table.index[0], start.year + (start.quarter == 4))
    if table.index[-1] < first:
        raise BaselineError(
            f"The table ends in {table.index[-1]}, and the data run to {start - 1}.",
            hint="Leave out the history, or end it earlier with load_history(folder, end=...).",
        )
    if table.index[-1] - start.year >= _MOST_YEARS:
        raise BaselineError(
            f"From {start.year} to {table.index[-1]} is more than the {_MOST_YEARS} years that "
            "can be fitted.",
            hint="Leave out past years with since=, or drop the last ones.",
        )
    verdict.check_interest(table.loc[first:])
    table, unfitted = _with_one_exchange_rate(table)
    figures = table.loc[first:].drop(columns=unfitted).dropna(axis=1, how="all")
    anchors = {
        name: _anchor(name, table[name].dropna(), first, history, name in figures)
        for name in table
        if rows[name].kind == "level"
    }
    is_implied = "nominal_gdp" in figures or {"gdp", "gdp_deflator"} <= set(figures)
    implied = [_EURO_GDP] if is_implied and _EURO_GDP in figures else []
    return Plan(table, figures, start, anchors, implied, history)


def _with_one_exchange_rate(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The table, and the rows that an effective rate displaces: the model has only that rate."""
    if not {"effective_exchange_rate", "usd_per_eur"} <= set(table):
        return table, []
    if "oil_usd" not in table:
        return table, ["usd_per_eur"]
    in_euro = table["oil_usd"] / table["usd_per_eur"].ffill().bfill()
    return table.assign(oil_eur=table.get("oil_eur", in_euro)), ["usd_per_eur", "oil_usd"]


def _anchor(
    name: str, given: pd.Series, first: int, history: History | None, is_fitted: bool
) -> tuple[int | None, float]:
    """A year that the data cover ties a row to them; failing that, the data's own scale does.

    A made-up past has the first figure of each price.
    """
    if history is None and is_fitted and name != _EURO_GDP:
        return first - 1, float(given.iloc[0])
    if history is not None and (is_fitted or given.index[-1] < first):
        if len(covered := given.loc[history.start.year + 1 : first - 1]):
            return int(covered.index[-1]), float(covered.iloc[-1])
        if name != _EURO_GDP and SCALES.get(name) in history.scales:
            return None, history.scales[SCALES[name]]
    return int(given.index[-1]), float(given.iloc[-1])
