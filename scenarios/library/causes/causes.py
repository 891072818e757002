"""`Causes`: figures by quarter and by year, each as a sum of parts with nothing left over."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from base_model import Model, Result
from base_model.arrays import Floats
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.results.annual import part_year
from base_model.results.bars import stacked_bars
from base_model.results.charts import GivenAxes
from base_model.results.notebook import shown
from base_model.results.panels import named_panel
from base_model.specification.specification import Names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN = ("gdp_growth_yoy", "hicp_inflation_yoy", "unemployment_rate", "short_rate")
SHOWN_ROWS = ("gdp_growth", "hicp_inflation")
_OF_BASELINE = "baseline = 100"
TOTAL = "total"


class Figures:
    """Lays a result's levels and annual rows out as one vector, and takes vectors apart again."""

    def __init__(self, like: Result, rows: Names) -> None:
        annual = like.annual(rows)
        is_relative = annual["unit"] == _OF_BASELINE
        if rows is not None and is_relative.any():
            raise ScenarioError(
                f"{is_relative.idxmax()[0]} is measured against a baseline, so it has no causes.",
                hint="Name the variable itself, or its growth.",
            )
        # Amounts are split only on request: two baselines' scales would show as new data.
        self.annual = (
            annual[~is_relative & (annual["unit"] != "EUR bn")] if rows is None else annual
        )
        self.is_chosen, self.levels = rows is not None, pd.DataFrame(like.levels)
        self._rows = list(self.annual.index.unique("variable"))

    def __call__(self, result: Result) -> Floats:
        levels = result.levels.loc[self.levels.index].reindex(columns=self.levels.columns)
        annual = result.annual(self._rows)["scenario"].reindex(self.annual.index)
        return np.concatenate([levels.to_numpy().ravel(), annual.to_numpy()])

    def by_quarter(self, vector: Floats) -> pd.DataFrame:
        values = vector[: self.levels.size].reshape(self.levels.shape)
        return pd.DataFrame(values, self.levels.index, self.levels.columns)

    def by_year(self, vector: Floats) -> pd.Series:
        return pd.Series(vector[self.levels.size :], self.annual.index)


@dataclass(frozen=True, eq=False, repr=False)
class Causes:
    """What `title` names, split into parts that add up to it exactly."""

    title: str
    _model: Model
    _figures: Figures
    _total: Floats
    _parts: Mapping[str, Floats]
    _units: pd.Series

    @property
    def total(self) -> pd.DataFrame:
        """What is split, by quarter and variable."""
        return self._figures.by_quarter(self._total).copy()

    def contributions(self, variable: str) -> pd.DataFrame:
        """Quarters by part. Each row sums to the total."""
        name = self._model.specification.structure.find(variable)
        parts = {label: self._figures.by_quarter(v)[name] for label, v in self._parts.items()}
        return pd.DataFrame(parts).rename_axis(columns="part")

    def annual(self, row: str | None = None) -> pd.DataFrame:
        """Years by part, of a row of `Result.annual`; with no row, all by (variable, year)."""
        parts = {label: self._figures.by_year(vector) for label, vector in self._parts.items()}
        table = pd.DataFrame(parts).rename_axis(columns="part")
        if row is not None and row not in (rows := table.index.unique("variable")):
            error = unknown_name("annual row", row, rows)
            error.hint += " Others are split if they are named in annual=."
            raise error
        return table if row is None else table.loc[row]

    def to_frame(self, variables: Names = None) -> pd.DataFrame:
        """Tidy contributions by quarter: `part`, `variable`, `quarter`, `value`, `unit`."""
        parts = {name: self.contributions(name).unstack() for name in self._chosen(variables)}
        tidy = pd.concat(parts, names=["variable"]).rename("value").reset_index()
        tidy["unit"] = tidy["variable"].map(self._units)
        return tidy[["part", "variable", "quarter", "value", "unit"]]

    def plot(
        self,
        variables: Names = None,
        *,
        title: str = "",
        file: FilePath | None = None,
        ax: GivenAxes = None,
    ) -> Figure:
        """Stacked bars by quarter, with the total as a line."""
        names = self._chosen(variables)
        structure = self._model.specification.structure
        panels = [
            named_panel(structure, n, self._units[n], dict(self.contributions(n).items()))
            for n in names
        ]
        totals = [self.total[name] for name in names]
        return stacked_bars(
            panels, totals, title=title or (self.title if ax is None else ""), file=file, ax=ax
        )

    def _chosen(self, variables: Names) -> list[str]:
        usual = [name for name in _SHOWN if name in self._figures.levels]
        return self._model.select(variables or usual or None)

    def summary(self, rows: Sequence[str] | None = None) -> pd.DataFrame:
        """For reading: parts and their total by year, with a year that is cut short marked."""
        about = self._figures.annual
        known = list(about.index.unique("variable"))
        usual = [] if self._figures.is_chosen else [row for row in SHOWN_ROWS if row in known]
        tables = {}
        for row in rows or usual or known:
            table, counts = self.annual(row), about.loc[row, "quarters"]
            table = table.assign(**{TOTAL: table.sum(axis=1)}).rename_axis(columns=None)
            table.index = [f"{year} {part_year(n)}".strip() for year, n in counts.items()]
            tables[f"{row} ({about.loc[row, 'unit'].iloc[0]})"] = table.T
        return pd.concat(tables)

    def __repr__(self) -> str:
        return f"{self.title}\n{self.summary().to_string(float_format='{:z.2f}'.format)}"

    def _repr_html_(self) -> str:
        return shown(self.summary(), heading=self.title)
