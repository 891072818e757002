"""Annual figures from quarterly levels, as statisticians define them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.annual_rows import Row, annual_rows
from base_model.assembly.structure import Structure
from base_model.language.arrays import evaluate_arrays
from base_model.language.nodes import Node


class Years:
    """Quarterly levels by calendar year, or by years 1, 2, ... on a baseline without dates.

    `levels` has `before` rows that precede quarter 1, and `moves` none. A last year that is cut
    short is set against the same quarters of earlier years.
    """

    def __init__(
        self,
        structure: Structure,
        parameters: Mapping[str, float],
        first_period: pd.Period | None,
        before: int,
        levels: Floats,
        moves: Floats | None = None,
    ) -> None:
        self._structure, self._parameters = structure, parameters
        self._levels, self._moves, self._before = levels, moves, before
        earlier = 0 if first_period is None else first_period.quarter - 1
        count, first_year = len(levels) - before, 1 if first_period is None else first_period.year
        quarters = np.arange(-earlier, count + -(count + earlier) % 4).reshape(-1, 4)
        self.years = pd.RangeIndex(first_year, first_year + len(quarters), name="year")
        self._rows, self._covered = quarters + before, quarters < count
        self.counts = self._covered.sum(axis=1)

    def figures(self, row: Row) -> Floats:
        """One for each year, in the model's units; NaN where it reads more past than is known."""
        if row.quarters:
            by_quarter = evaluate_arrays(row.formula, self._by_quarter)
            return self._aggregated(np.broadcast_to(by_quarter, self._rows.shape), row.quarters)
        return np.broadcast_to(evaluate_arrays(row.formula, self._by_year), len(self.years))

    def _by_quarter(self, leaf: Node, lag: int | None = None) -> Any:
        if leaf.op == "parameter":
            return self._parameters[leaf.name]
        if leaf.op == "own_move":
            if self._moves is None:
                return 0.0
            moves = self._moves[:, self._structure.position(leaf.args[0].name)]
            return np.pad(moves, (self._before, 3))[self._rows]
        rows = self._rows + (leaf.offset if lag is None else -lag)
        column = self._levels[:, self._structure.position(leaf.name)]
        return np.where(rows >= 0, column.take(rows, mode="clip"), np.nan)

    def _by_year(self, leaf: Node) -> Any:
        if leaf.op == "parameter":
            return self._parameters[leaf.name]
        if leaf.op == "own_move":
            return self._aggregated(self._by_quarter(leaf) + np.zeros(self._rows.shape), "mean")
        how = annual_rows(self._structure).aggregation(leaf.name)
        figure = self._aggregated(self._by_quarter(leaf, -4 * leaf.offset), how)
        # At an annual rate, so that a stock over a flow keeps its size in a part year.
        return figure * 4 / self.counts if how == "sum" else figure

    def _aggregated(self, quarters: Floats, how: str) -> Floats:
        if how == "end":
            return quarters[np.arange(len(quarters)), self.counts - 1]
        total = np.where(self._covered, quarters, 0).sum(axis=1)
        return total if how == "sum" else total / self.counts


def annual_table(
    rows: Sequence[Row], scales: Mapping[str, float], baseline: Years, scenario: Years, ante: Years
) -> tuple[pd.DataFrame, list[str]]:
    """The table, and a caution if figures are left out. `ante` is the baseline with own moves."""
    parts = {}
    for row in rows:
        before, after = (
            years.figures(row) * row.factor(scales)
            for years in (baseline, ante if row.moved else scenario)
        )
        if row.indexed:
            before, after = 100 * before / before, 100 * after / before
        figures = {"baseline": before, "scenario": after, "difference": after - before}
        about = {"unit": row.unit, "quarters": baseline.counts}
        parts[row.name] = pd.DataFrame(figures | about, baseline.years)
    table = pd.concat(parts, names=["variable"])
    is_known = np.isfinite(table["difference"])
    cautions = [
        f"{name} has no figure for year {year}, and is left out there: it is undefined, or reads "
        "quarters that the baseline table lacks."
        for name, year in table.index[~is_known]
    ]
    return table[is_known], cautions


def part_year(quarters: int) -> str:
    """The mark of a year that is cut short; none for a whole one."""
    return {1: "Q1", 4: ""}.get(quarters, f"Q1-Q{quarters}")


def tidy(table: pd.DataFrame) -> pd.DataFrame:
    """An annual table for a file, where a part year is marked in the unit."""
    marks = [f" ({mark} only)" if (mark := part_year(n)) else "" for n in table["quarters"]]
    return table.assign(unit=table["unit"] + marks).drop(columns="quarters").reset_index()


def by_year(table: pd.DataFrame) -> pd.DataFrame:
    """An annual table for reading: a column for each year, with part years marked."""
    rows: dict[tuple[str, str], dict[str, float]] = {}
    flat = table.reset_index()
    if "case" in flat and flat["case"].nunique() == 1:
        del flat["case"]
    for line in flat.sort_values("variable", key=_as_listed, kind="stable").itertuples():
        year = f"{line.year} {part_year(line.quarters)}".strip()
        name, case = f"{line.variable} ({line.unit})", getattr(line, "case", None)
        shown = {"baseline": line.baseline, "scenario": line.scenario}
        shown["difference"] = line.difference
        if case is not None:
            # Cases share one line for their baseline, unless it differs.
            shared = rows.setdefault((name, "baseline"), {}).setdefault(year, line.baseline)
            own = {} if np.isclose(shared, line.baseline) else {f"{case}: baseline": line.baseline}
            shown = own | {str(case): line.scenario, f"{case}: difference": line.difference}
        for label, value in shown.items():
            rows.setdefault((name, label), {})[year] = value
    wide = pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(list(rows)))
    return wide[sorted(wide, key=lambda label: int(label.split()[0]))]


def _as_listed(names: pd.Series) -> pd.Series:
    return pd.Series(pd.factorize(names)[0], names.index)
