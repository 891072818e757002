"""A response split into parts, and its stacked-bar chart."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from base_model.assembly.annual_rows import annual_rows
from base_model.assembly.structure import Structure
from base_model.files import FilePath
from base_model.results import charts, tables
from base_model.results.annual_parts import AnnualParts
from base_model.results.bars import stacked_bars
from base_model.results.notebook import shown
from base_model.results.panels import deviation_panel, titled
from base_model.results.result import Result
from base_model.specification.specification import Names, Specification

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REMAINDER = "remainder"


class Decomposition:
    """`total` as the sum of `parts` and of a remainder: what the parts do only together.

    All are tables of deviations by quarter and variable, in the units of `like`. That is the
    result that `total` leads to from the baseline, or with `like_is_origin`, the one it starts at.
    The part named `background` is the setting in which the others were measured.
    """

    def __init__(
        self,
        total: pd.DataFrame,
        parts: Mapping[str, pd.DataFrame],
        like: Result,
        *,
        like_is_origin: bool = False,
        background: str = "",
    ) -> None:
        names = [name for name in total if all(name in part for part in parts.values())]
        self._total = pd.DataFrame(total)[names]
        self._parts = {label: pd.DataFrame(part)[names] for label, part in parts.items()}
        self._remainder = REMAINDER
        while self._remainder in self._parts:
            self._remainder += " (nonlinear)"
        self._parts[self._remainder] = self._total - sum(self._parts.values())
        self._select, self._units = like.model.select, like.units
        self._specification = like.model.specification
        self._structure = self._specification.structure
        self._annual = AnnualParts(like.outcome, self._parts, like_is_origin, background)

    @property
    def total(self) -> pd.DataFrame:
        """The deviations that the parts add up to, by quarter and variable."""
        return self._total.copy()

    def contributions(self, variable: str) -> pd.DataFrame:
        """Quarters by part, the remainder last. Each row sums to the total."""
        name = self._structure.find(variable)
        columns = {label: part[name] for label, part in self._parts.items()}
        return pd.DataFrame(columns).rename_axis(columns="part")

    def yearly(self, variable: str) -> pd.DataFrame:
        """The mean of each part's quarterly contributions in each complete year."""
        return tables.yearly_means(self.contributions(variable))

    def annual(self, row: str) -> pd.DataFrame:
        """Years by part, for a row of `Result.annual`. Each year sums to that row's difference."""
        return self._annual.table(annual_rows(self._structure).row(row))

    def to_frame(self, variables: Names = None) -> pd.DataFrame:
        """Tidy contributions: `part`, `variable`, `quarter`, `value`, `unit`."""
        frames = (
            self.contributions(name).unstack().rename("value").reset_index().assign(variable=name)
            for name in self._select(variables)
        )
        tidy = pd.concat(frames, ignore_index=True)[["part", "variable", "quarter", "value"]]
        return tidy.assign(unit=tidy["variable"].map(self._units))

    @property
    def remainder(self) -> str:
        """The label of the last part."""
        return self._remainder

    def plot(
        self,
        variables: Names = None,
        *,
        title: str = "",
        file: FilePath | None = None,
        ax: charts.GivenAxes = None,
    ) -> Figure:
        """Stacked bars, with the total as a line. Of many parts, the small ones are gathered."""
        panels, totals = contribution_panels(self, self._structure, self._select(variables))
        return stacked_bars(panels, totals, grey=self._remainder, title=title, file=file, ax=ax)

    def _summary(self, heading: Callable[[str], str]) -> pd.DataFrame:
        table = self.yearly if len(self.yearly(self._total.columns[0])) else self.contributions
        return pd.concat({heading(n): table(n).head(10).T for n in self._select(None)[:4]})

    def _specification_to_complete_(self) -> Specification:
        return self._specification

    def __repr__(self) -> str:
        table = self._summary(lambda name: f"{name} ({self._units[name]})")
        return table.to_string(float_format="{:z.2f}".format)

    def _repr_html_(self) -> str:
        table = self._summary(lambda name: titled(self._structure, name))
        return shown(table, heading="Contributions to the deviation from the baseline")


def contribution_panels(
    split: Decomposition, structure: Structure, variables: Sequence[str]
) -> tuple[list[charts.Panel], list[pd.Series]]:
    """A panel of parts for each variable, and its total."""
    parts = {name: dict(split.contributions(name).items()) for name in variables}
    panels = [deviation_panel(structure, name, series) for name, series in parts.items()]
    return panels, [split.total[name] for name in variables]
