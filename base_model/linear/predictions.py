"""Forecasts of a state space: the exact mean, and random paths."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.linear.filters import Belief
from base_model.linear.state_space import StateSpace
from base_model.results import charts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_VALUES = 200_000_000
_BANDS = {"90%": (0.05, 0.95), "68%": (0.16, 0.84)}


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


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """Random paths of the future, as deviations from the baseline."""

    _paths: Floats
    _regimes: Integers
    _index: pd.Index
    _units: Mapping[str, str]
    _regime_names: Sequence[str]

    @property
    def mean(self) -> pd.DataFrame:
        return self._table(self._paths.mean(axis=1))

    @property
    def regime_probabilities(self) -> pd.DataFrame:
        shares = {
            name: (self._regimes == j).mean(axis=1) for j, name in enumerate(self._regime_names)
        }
        return pd.DataFrame(shares, self._index).rename_axis(columns="regime")

    def quantile(self, probability: float) -> pd.DataFrame:
        if not isinstance(probability, int | float) or not 0 <= probability <= 1:
            raise ScenarioError(f"A quantile is a fraction from 0 to 1, not {probability!r}.")
        return self._table(np.quantile(self._paths, probability, axis=1))

    def draws(self, variable: str) -> pd.DataFrame:
        """One variable's paths, a column each."""
        if variable not in self._units:
            raise unknown_name("forecast variable", variable, self._units)
        paths = self._paths[:, :, list(self._units).index(variable)]
        return pd.DataFrame(paths, self._index, copy=True).rename_axis(columns="draw")

    def plot(self, *, title: str = "", file: FilePath | None = None) -> Figure:
        """The median, with 68% and 90% bands."""
        median, x = self.quantile(0.5), charts.positions(self._index)
        bands = {label: [self.quantile(p) for p in edges] for label, edges in _BANDS.items()}
        panels = [
            charts.Panel(name, unit, {"upper": bands["90%"][1][name]})
            for name, unit in self._units.items()
        ]
        figure, axes = charts.grid(panels, on_screen=file is None)
        handles: dict[str, Any] = {}
        for name, axis in zip(self._units, axes, strict=True):
            (handles["median"],) = axis.plot(x, median[name], color=charts.COLOURS[0])
            for alpha, (label, (low, high)) in zip((0.15, 0.3), bands.items(), strict=True):
                handles[label] = axis.fill_between(
                    x, low[name], high[name], color=charts.COLOURS[0], alpha=alpha, linewidth=0
                )
        return charts.finish(figure, handles, title, file)

    def _table(self, values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values, self._index, pd.Index(self._units, name="variable"))

    def __repr__(self) -> str:
        quarters, draws, variables = self._paths.shape
        return f"<Prediction: {draws} paths of {variables} variables over {quarters} quarters>"


def pooled(predictions: Sequence[Prediction]) -> Prediction:
    first = predictions[0]
    paths = np.concatenate([prediction._paths for prediction in predictions], axis=1)
    regimes = np.concatenate([prediction._regimes for prediction in predictions], axis=1)
    return Prediction(paths, regimes, first._index, first._units, first._regime_names)
