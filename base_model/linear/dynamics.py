"""A solved linear model: what its moments, its filter and its forecasts share."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.errors import (
    BaseModelWarning,
    DeterminacyError,
    ScenarioError,
    unknown_name,
)
from base_model.jobs.threads import one_thread
from base_model.linear import covariances
from base_model.linear.covariances import MOST_UNKNOWNS, Propagation, StablePart
from base_model.linear.filters import Belief
from base_model.linear.linearise import Shocks, linearise, shock_sizes
from base_model.linear.observations import Observations
from base_model.linear.state_space import StateSpace
from base_model.linear.switching import SwitchingModel, regimes_of
from base_model.model import Model
from base_model.solver.roots import LARGEST_STABLE_ROOT
from base_model.specification.specification import Names


class Dynamics:
    def __init__(self, model: Model | SwitchingModel, shocks: Shocks = None) -> None:
        models, switching = regimes_of(model)
        self.regimes, self.specification = list(models), next(iter(models.values())).specification
        self.structure = self.specification.structure
        self.shocks = shock_sizes(self.structure, shocks)
        with one_thread():
            systems = [regime.specification.system for regime in models.values()]
            self.space, self.foresight = linearise(systems, switching, self.shocks)

    @cached_property
    def mean_square_radius(self) -> float:
        if self.space.regimes == 1:
            return float(self.largest_roots[0] ** 2)
        with one_thread():
            return Propagation(self.space.transition, self.space.switching).radius()

    @cached_property
    def is_determinate(self) -> bool:
        if self.foresight is None:
            return True
        forward = Propagation(self.foresight, self.space.switching.T)
        if forward.unknowns > MOST_UNKNOWNS:
            return forward.radius() < 1
        return forward.limits(np.zeros((0, *self.foresight.shape))) is not None

    @property
    def stationary(self) -> list[str]:
        _ = self.state_moments
        return np.array(self.structure.names)[self.stable.is_stationary].tolist()

    def check_stability(self) -> None:
        space = self.space
        if space.regimes == 1:
            if (root := self.largest_roots[0]) > LARGEST_STABLE_ROOT:
                raise DeterminacyError(
                    f"The model is explosive: its largest root is {root:.4f}.",
                    hint="Pass require_stability=False to see its responses all the same.",
                )
            return
        if self.mean_square_radius > 1 + 1e-6:
            raise DeterminacyError(
                f"The switching model is not mean-square stable: its radius is "
                f"{self.mean_square_radius:.6f}, and the largest root is in regime "
                f"{self.regimes[self.largest_roots.argmax()]!r}.",
                hint="Shorten the stay in that regime, or pass require_stability=False.",
            )
        if not self.is_determinate:
            warnings.warn(
                "The switching model may have other stable solutions than this one.",
                BaseModelWarning,
                stacklevel=3,
            )

    def long_run_belief(self, data: Observations) -> Belief:
        """The stationary distribution; what follows a unit root starts on the baseline."""
        self.check_stationary(data.names)
        basis, ergodic = self.stable.basis, self.space.ergodic
        within = self.state_moments[0] / ergodic.clip(1e-300)[:, None, None]
        return Belief(ergodic, np.zeros((len(ergodic), len(basis))), basis @ within @ basis.T)

    def select(
        self, variables: Names, default: Sequence[str] | None = None
    ) -> tuple[pd.Index, Integers]:
        names = self.specification.select(default if variables is None else variables)
        if not names:
            raise ScenarioError("No variable is chosen.")
        positions = np.array([self.structure.position(name) for name in names])
        return pd.Index(names, name="variable"), positions

    def stationary_part(self, variables: Names) -> tuple[pd.Index, StateSpace]:
        """By default, those of the headline variables that have moments."""
        stationary = self.stationary
        headline = [name for name in self.specification.select() if name in stationary]
        names, positions = self.select(variables, headline or None)
        self.check_stationary(list(names))
        return names, self.stable.space.only(positions)

    def check_stationary(self, names: list[str]) -> None:
        flags, position = self.stable.is_stationary, self.structure.position
        if drifting := [name for name in names if not flags[position(name)]]:
            raise DeterminacyError(
                f"Shocks move {', '.join(drifting)} for good (the largest root is "
                f"{self.largest_roots.max():.4f}), so there is no long-run variance.",
                hint="Choose growth rates or ratios; `stationary` lists what qualifies.",
                variable=drifting[0],
            )

    def regime(self, name: str | None) -> int:
        if name is None and len(self.regimes) == 1:
            return 0
        if name is None:
            raise ScenarioError("Name a regime.", hint=f"Choose from {', '.join(self.regimes)}.")
        if name not in self.regimes:
            raise unknown_name("regime", name, self.regimes)
        return self.regimes.index(name)

    def random(self) -> StateSpace:
        if not self.shocks:
            raise ScenarioError(
                "The model declares no Innovation, so nothing in it is random.",
                hint='Name the shocks: first_order(model, {"variable": standard deviation}).',
            )
        return self.space

    @cached_property
    def largest_roots(self) -> Floats:
        if self.space.regimes == 1:
            return np.array([self.specification.system.first_order(()).roots.largest_stable])
        return np.abs(np.linalg.eigvals(self.space.transition)).max(axis=1, initial=0)

    @cached_property
    def stable(self) -> StablePart:
        can_split = self.space.regimes == 1 and self.largest_roots[0] >= covariances.UNIT_ROOT
        with one_thread():
            return covariances.stable_part(self.random(), can_split)

    @cached_property
    def state_moments(self) -> Floats:
        with one_thread():
            return covariances.state_moments(self.stable.space)
