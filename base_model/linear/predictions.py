"""Forecasts of a state space: the exact mean, and random paths."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.linear.filters import Belief
from base_model.linear.state_space import StateSpace
from base_model.model import Model
from base_model.results import charts
from base_model.results.result import Names
from base_model.stochastic.fan import QUANTILES, Fan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_VALUES = 200_000_000


def check_count(what: str, value: Any, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | np.integer)
        or not least <= value <= most
    ):
        raise ScenarioError(f"{what} must be a whole number from {least} to {most}, not {value!r}.")
    return int(value)


def generator(seed: int, *stream: int) -> np.random.Generator:
    return np.random.default_rng([check_count("seed", seed, 0, 2**63 - 1), *stream])


def expected_path(space: StateSpace, belief: Belief, quarters: int) -> Floats:
    """The mean of each variable, over all paths of shocks and regimes."""
    weighted = (belief.probabilities[:, None] * belief.means)[..., None]
    path = np.empty((quarters, space.on_state.shape[1]))
    for row in path:
        weighted = np.tensordot(space.switching.T, weighted, axes=1)
        row[:] = (space.on_state @ weighted).sum(axis=(0, 2))
        weighted = space.transition @ weighted
    return path


def draw_paths(
    space: StateSpace,
    belief: Belief,
    quarters: int,
    draws: int,
    regime: int | None,
    random: np.random.Generator,
) -> tuple[Floats, Integers]:
    """Variables and regimes by (quarter, draw), from draws of today's regime and state."""
    before = random.choice(
        space.regimes, draws, p=belief.probabilities / belief.probabilities.sum()
    )
    states = random.standard_normal((draws, space.states))
    for j, (roots, vectors) in enumerate(map(np.linalg.eigh, belief.covariances)):
        states[before == j] = (
            belief.means[j] + states[before == j] * roots.clip(0) ** 0.5 @ vectors.T
        )
    regimes = space.draw_regimes(before, quarters, random)
    if regime is not None:
        regimes[:] = regime
    shocks = random.standard_normal((quarters, draws, space.shocks))
    return space.paths(states, shocks, regimes), regimes


class Prediction(Fan):
    """Random paths of the future, as deviations from the baseline. It has no `central` result."""

    def __init__(
        self,
        model: Model,
        variables: list[str],
        index: pd.Index,
        values: Floats,
        regime_shares: pd.DataFrame,
    ) -> None:
        self._model, self.variables, self._index = model, variables, index
        self._values, self._solved, self.failures = values, np.arange(len(values)), {}
        self._regime_shares = regime_shares

    @property
    def regime_probabilities(self) -> pd.DataFrame:
        """The share of the paths in each regime."""
        return self._regime_shares.copy()

    def plot(
        self, variables: Names = None, *, title: str = "", file: FilePath | None = None
    ) -> Figure:
        """The median, with the central 50, 70 and 90% of the draws."""
        units, names = self._model.variable_table()["deviation"], self._select(variables)
        panels = [charts.Panel(n, units[n], dict(self.quantiles(n).items())) for n in names]
        figure, axes = charts.grid(panels, on_screen=file is None)
        x, colour = charts.positions(self._index), charts.COLOURS[0]
        handles: dict[str, Any] = {}
        for name, axis in zip(names, axes, strict=True):
            bands = self.quantiles(name)
            for low, high in zip(QUANTILES[:3], QUANTILES[::-1], strict=False):
                handles[f"{high - low:.0%}"] = axis.fill_between(
                    x, bands[low], bands[high], color=colour, alpha=0.1 + low, linewidth=0
                )
            (handles["median"],) = axis.plot(x, bands[0.5], color=colour)
        return charts.finish(figure, handles, title, file)

    def _select(self, variables: Names) -> list[str]:
        names = self.variables if variables is None else self._model.select(variables)
        for name in set(names) - set(self.variables):
            raise unknown_name("forecast variable", name, self.variables)
        return names

    def __repr__(self) -> str:
        draws, quarters, variables = self._values.shape
        return f"<Prediction: {draws} paths of {variables} variables over {quarters} quarters>"


def pooled(predictions: Sequence[Prediction]) -> Prediction:
    first = predictions[0]
    values = np.concatenate([prediction._values for prediction in predictions])
    shares = sum(p._regime_shares * len(p._values) / len(values) for p in predictions)
    return Prediction(first._model, first.variables, first._index, values, shares)
