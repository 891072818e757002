"""The paths of a stochastic simulation: quantiles, probabilities and fan charts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.assembly.vocabulary import vocabulary
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.results import charts, panels
from base_model.results.fans import CENTRAL, HISTORY, MEDIAN, QUANTILES, fan_chart
from base_model.results.notebook import shown
from base_model.results.result import Result
from base_model.specification.specification import Names, Specification

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_VIEWS = ("levels", "growth")


class Paths:
    """Random paths of `variables`, given by (draw, quarter, variable)."""

    def __init__(
        self, specification: Specification, variables: list[str], index: pd.Index, values: Floats
    ) -> None:
        self._specification, self.variables = specification, variables
        self._index, self._values = index, values
        self._solved: Integers = np.arange(len(values))

    def paths(self, variable: str) -> pd.DataFrame:
        """Quarters by draw."""
        (name,) = self._select(self._specification.structure.find(variable))
        values = self._values[self._solved, :, self.variables.index(name)]
        return pd.DataFrame(values.T, self._index, pd.Index(self._solved, name="draw"))

    def quantiles(self, variable: str, quantiles: Sequence[float] = QUANTILES) -> pd.DataFrame:
        """Quarters by quantile, where each quantile lies between 0 and 1."""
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
        self,
        variables: Names = None,
        *,
        title: str = "",
        file: FilePath | None = None,
        ax: charts.GivenAxes = None,
    ) -> Figure:
        """The median, with the central 50, 70 and 90% of the draws."""
        structure = self._specification.structure
        bands = {name: self.quantiles(name) for name in self._select(variables)}
        drawn = [panels.deviation_panel(structure, n, {MEDIAN: b[0.5]}) for n, b in bands.items()]
        return fan_chart(drawn, list(bands.values()), title, file, ax)

    def _specification_to_complete_(self) -> Specification:
        return self._specification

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

    def plot(
        self,
        variables: Names = None,
        *,
        title: str = "",
        file: FilePath | None = None,
        ax: charts.GivenAxes = None,
        show: str = "levels",
        history: int | None = None,
    ) -> Figure:
        """The median, with the central 50, 70 and 90% of the draws, after `history` quarters (8).

        With `show="growth"`, a level is in percent over a year earlier, draw by draw.
        """
        if show not in _VIEWS:
            raise unknown_name("kind of fan chart", show, _VIEWS)
        count = panels.past_quarters(history)
        pairs = [self._panel(name, show, count) for name in self._select(variables)]
        return fan_chart([p for p, _ in pairs], [bands for _, bands in pairs], title, file, ax)

    def _panel(self, name: str, show: str, history: int) -> tuple[charts.Panel, pd.DataFrame]:
        outcome, structure = self.central.outcome, self._specification.structure
        span, levels, paths = outcome.span, outcome.levels(), self.paths(name).to_numpy()
        if grows := panels.is_growth(structure, name, show):
            year = levels[len(span.past) - 4 : len(span.past), structure.position(name)]
            earlier = np.vstack([np.tile(year[:, None], paths.shape[1]), paths])[: len(paths)]
            paths = 100 * (paths / earlier - 1)
        bands = pd.DataFrame(np.quantile(paths, QUANTILES, axis=1).T, self._index, QUANTILES)
        central = panels.level_series(span, levels, name, grows, history)
        past = central[central.index < self._index[0]]
        series = {MEDIAN: bands[0.5], CENTRAL: central.drop(past.index)}
        if len(past):
            series[HISTORY] = past
        words, unit = vocabulary(structure), panels.level_unit(structure, name, show)
        start = float(charts.positions(past.index[-1:] if len(past) else self._index)[0])
        bounds = panels.bound_spells({CENTRAL: outcome})
        bounds = {f"{wording}, with no shocks drawn": spells for wording, spells in bounds.items()}
        return charts.Panel(words.title(name), unit, series, start, bounds), bands

    def _summary(self) -> tuple[str, pd.DataFrame]:
        last = {name: self.quantiles(name).iloc[-1] for name in self.variables}
        heading = (
            f"{len(self._solved)} draws solved, {len(self.failures)} failed. Quantiles of the "
            f"levels in quarter {self._index[-1]}:"
        )
        return heading, pd.DataFrame(last).T

    def __repr__(self) -> str:
        heading, table = self._summary()
        return f"{heading}\n" + table.to_string(float_format="{:z.2f}".format)

    def _repr_html_(self) -> str:
        (heading, table), words = self._summary(), vocabulary(self._specification.structure)
        titles = {n: f"{words.title(n)} ({n}), {words.level_unit(n)}" for n in self.variables}
        return shown(table.rename(index=titles, columns="{:.0%}".format), [heading])
