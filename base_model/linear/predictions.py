"""Forecasts of a state space: the exact mean, and random paths."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.checks import check_seed
from base_model.linear.filters import Belief
from base_model.linear.state_space import StateSpace
from base_model.specification.specification import Specification
from base_model.stochastic.fan import Paths


def generator(seed: int, *stream: int) -> np.random.Generator:
    return np.random.default_rng([check_seed(seed), *stream])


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


class Prediction(Paths):
    """Random paths of the future, as deviations from the baseline."""

    def __init__(
        self,
        specification: Specification,
        variables: list[str],
        index: pd.Index,
        values: Floats,
        regime_shares: pd.DataFrame,
    ) -> None:
        super().__init__(specification, variables, index, values)
        self._regime_shares = regime_shares

    def regime_probabilities(self) -> pd.DataFrame:
        """The share of the paths in each regime."""
        return self._regime_shares.copy()

    def __repr__(self) -> str:
        draws, quarters, variables = self._values.shape
        return f"<Prediction: {draws} paths of {variables} variables over {quarters} quarters>"


def pooled(specification: Specification, predictions: Sequence[Prediction]) -> Prediction:
    names, index = predictions[0].variables, predictions[0].regime_probabilities().index
    parts = [np.stack([p.paths(name).T for name in names], axis=-1) for p in predictions]
    values = np.concatenate(parts)
    each = zip(predictions, parts, strict=True)
    shares = sum(p.regime_probabilities() * len(part) / len(values) for p, part in each)
    return Prediction(specification, names, index, values, shares)
