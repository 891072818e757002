"""The paths of a stochastic simulation: quantiles, probabilities and fan charts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.results import charts
from base_model.results.result import Result
from base_model.specification.specification import Names, Specification

if TYPE_CHECKING:
    from matplotlib.figure import Figure

QUANTILES = (0.05, 0.15, 0.25, 0.5, 0.75, 0.85, 0.95)


class Paths:
    """Random paths of `variables`, given by (draw, quarter, variable)."""

    # The field of a variable's unit that says what the values are in.
    _UNIT = "label"

    def __init__(
        self, specification: Specification, variables: list[str], index: pd.Index, values: Floats
    ) -> None:
        self._specification, self.variables = specification, variables
        self._index, self._values = index, values
        self._solved: Integers = np.arange(len(values))

    def paths(self, variable: str) -> pd.DataFrame:
        """Quarters by draw."""
        (name,) = self._select(variable)
        values = self._values[self._solved, :, self.variables.index(name)]
        return pd.DataFrame(values.T, self._index, pd.Index(self._solved, name="draw"))

    def quantiles(self, variable: str, quantiles: Sequence[float] = QUANTILES) -> pd.DataFrame:
        if not all(0 <= quantile <= 1 for quantile in quantiles):
            raise ScenarioError(f"Quantiles lie between 0 and 1, unlike {list(quantiles)}.")
        found = np.quantile(self.paths(variable), quantiles, axis=1).T
        return pd.DataFrame(found, self._index, pd.Index(quantiles, name="quantile"))

    def probability(
        self,
        variable: str,
        *,
        above: float | None = None,
        below: float | None = None,
        change_over: int | None = None,
    ) -> pd.Series:
        """By quarter, the share of draws in which a variable is above and below the given values.

        With `change_over`, it is the change over that many quarters that counts; `above=0` is
        then the probability that it has risen.
        """
        if above is None and below is None:
            raise ScenarioError("An event needs a value to be above or below.")
        paths = self.paths(variable)
        if change_over is not None:
            paths = paths.diff(change_over).dropna()
        occurs = (paths > (-np.inf if above is None else above)) & (
            paths < (np.inf if below is None else below)
        )
        return occurs.mean(axis=1).rename("probability")

    def to_frame(self, variables: Names = None) -> pd.DataFrame:
        """Tidy quantiles: `variable`, `quantile`, `quarter`, `value`."""
        parts = {name: self.quantiles(name).unstack() for name in self._select(variables)}
        return pd.concat(parts, names=["variable"]).rename("value").reset_index()

    def plot(
        self, variables: Names = None, *, title: str = "", file: FilePath | None = None
    ) -> Figure:
        """The median, with the central 50, 70 and 90% of the draws."""
        entry = self._specification.structure.entry
        panels = [
            charts.Panel(
                name, getattr(entry(name).unit, self._UNIT), dict(self.quantiles(name).items())
            )
            for name in self._select(variables)
        ]
        figure, axes = charts.grid(
            panels, on_screen=file is None, zero_line=self._UNIT == "deviation"
        )
        at, colour = charts.positions(self._index), charts.COLOURS[0]
        handles: dict[str, Any] = {}
        for panel, axis in zip(panels, axes, strict=True):
            bands = list(panel.series.values())
            for rank, shade in enumerate(("#D6E8F3", "#ADD2E6", "#80B8D8")):
                band = axis.fill_between(
                    at, bands[rank], bands[-1 - rank], color=shade, linewidth=0
                )
                handles[f"{1 - 2 * QUANTILES[rank]:.0%}"] = band
            handles["median"] = axis.plot(at, bands[len(bands) // 2], color=colour)[0]
            for label, line in self._lines(panel.title).items():
                handles[label] = axis.plot(at, line, "--", color="black", linewidth=1)[0]
        return charts.finish(figure, handles, title, file)

    def _lines(self, variable: str) -> dict[str, pd.Series]:
        return {}

    def _select(self, variables: Names) -> list[str]:
        names = self.variables if variables is None else self._specification.select(variables)
        for name in names:
            if name not in self.variables:
                error = unknown_name("kept variable", name, self.variables)
                error.hint += " Otherwise list it in `variables` when drawing."
                raise error
        return names


class Fan(Paths):
    """Levels in each draw that was solved.

    `central` is the scenario with no residuals drawn, and `failures` gives the reason for each
    draw left out.
    """

    def __init__(
        self, central: Result, variables: list[str], values: Floats, failures: Mapping[int, str]
    ) -> None:
        super().__init__(central.model.specification, variables, central.levels.index, values)
        self.central, self.failures = central, dict(failures)
        self._solved = np.setdiff1d(self._solved, list(failures))

    def _lines(self, variable: str) -> dict[str, pd.Series]:
        return {"no residuals": self.central.levels[variable]}

    def __repr__(self) -> str:
        last = {name: self.quantiles(name).iloc[-1] for name in self.variables}
        return (
            f"{len(self._solved)} draws solved, {len(self.failures)} failed. Quantiles of the "
            f"levels in quarter {self._index[-1]}:\n"
            + pd.DataFrame(last).T.to_string(float_format="{:z.2f}".format)
        )
