"""A response split into parts, and its stacked-bar chart."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle, product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from base_model.files import FilePath
from base_model.results import charts, tables
from base_model.results.result import Result
from base_model.specification.specification import Names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REMAINDER = "remainder"


class Decomposition:
    """`total` as the sum of `parts` and of a remainder: what the parts do only together.

    All are tables of deviations by quarter and variable, in the units of `like`.
    """

    def __init__(
        self, total: pd.DataFrame, parts: Mapping[str, pd.DataFrame], like: Result
    ) -> None:
        names = [name for name in total if all(name in part for part in parts.values())]
        self._total = pd.DataFrame(total)[names]
        self._parts = {label: pd.DataFrame(part)[names] for label, part in parts.items()}
        self._remainder = REMAINDER
        while self._remainder in self._parts:
            self._remainder += " (nonlinear)"
        self._parts[self._remainder] = self._total - sum(self._parts.values())
        self._select, self._units = like.model.select, like.units

    @property
    def total(self) -> pd.DataFrame:
        return self._total.copy()

    def contributions(self, variable: str) -> pd.DataFrame:
        """Quarters by part, the remainder last. Each row sums to the total."""
        (name,) = self._select(variable)
        columns = {label: part[name] for label, part in self._parts.items()}
        return pd.DataFrame(columns).rename_axis(columns="part")

    def yearly(self, variable: str) -> pd.DataFrame:
        return tables.yearly_means(self.contributions(variable))

    def to_frame(self, variables: Names = None) -> pd.DataFrame:
        """Tidy contributions: `part`, `variable`, `quarter`, `value`, `unit`."""
        frames = (
            self.contributions(name).unstack().rename("value").reset_index().assign(variable=name)
            for name in self._select(variables)
        )
        tidy = pd.concat(frames, ignore_index=True)[["part", "variable", "quarter", "value"]]
        return tidy.assign(unit=tidy["variable"].map(self._units))

    def plot(
        self, variables: Names = None, *, title: str = "", file: FilePath | None = None
    ) -> Figure:
        """Stacked bars, with the total as a line."""
        names = self._select(variables)
        panels = [
            charts.Panel(name, self._units[name], dict(self.contributions(name).items()))
            for name in names
        ]
        figure, axes = charts.grid(panels, on_screen=file is None)
        fills = cycle(product(("", "////", "...."), charts.COLOURS))
        styles: dict[str, dict[str, Any]] = {
            label: {"color": colour, "hatch": hatch}
            for label, (hatch, colour) in zip(self._parts, fills, strict=False)
        } | {self._remainder: {"color": "#BBBBBB"}}
        at = np.asarray(charts.positions(self._total.index), dtype=float)
        width = 0.85 * (at[1] - at[0] if len(at) > 1 else 1)
        handles: dict[str, Any] = {}
        for name, panel, axis in zip(names, panels, axes, strict=True):
            above, below = np.zeros((2, len(at)))
            axis.use_sticky_edges = False
            for label, series in panel.series.items():
                values = series.to_numpy()
                bottom = np.where(values >= 0, above, below)
                handles[label] = axis.bar(at, values, width, bottom, linewidth=0, **styles[label])
                above, below = above + values.clip(min=0), below + values.clip(max=0)
            (line,) = axis.plot(at, self._total[name], color="black", linewidth=1.3)
        return charts.finish(figure, {**handles, "all together": line}, title, file)

    def _summary(self) -> pd.DataFrame:
        parts = {
            f"{n} ({self._units[n]})": self.yearly(n).head(10).T for n in self._select(None)[:4]
        }
        return pd.concat(parts)

    def __repr__(self) -> str:
        return self._summary().to_string(float_format="{:z.2f}".format)

    def _repr_html_(self) -> str:
        return self._summary().to_html(float_format="{:z.2f}".format)
