"""A solved linear model as arrays, with one set of matrices per regime."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from base_model.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class StateSpace:
    """In a quarter of regime j, with state s and independent standard normal shocks e,

        variables = on_state[j] s + on_shock[j] e        s[+1] = transition[j] s + impact[j] e

    and `switching[i, j]` is the probability that regime j follows regime i.
    """

    transition: Floats
    impact: Floats
    on_state: Floats
    on_shock: Floats
    switching: Floats

    @property
    def regimes(self) -> int:
        return len(self.switching)

    @property
    def states(self) -> int:
        return self.transition.shape[-1]

    @property
    def shocks(self) -> int:
        return self.impact.shape[-1]

    @cached_property
    def ergodic(self) -> Floats:
        """The long-run share of time in each regime."""
        balance = np.vstack([self.switching.T - np.eye(self.regimes), np.ones(self.regimes)])
        shares = np.linalg.lstsq(balance, np.eye(self.regimes + 1)[-1], rcond=None)[0].clip(0)
        return shares / shares.sum()

    def only(self, variables: Integers) -> StateSpace:
        return replace(
            self, on_state=self.on_state[:, variables], on_shock=self.on_shock[:, variables]
        )

    def paths(self, states: Floats, shocks: Floats, regimes: Integers) -> Floats:
        """Variables by (quarter, path), from each path's first state, shocks and regimes."""
        variables = np.empty((*shocks.shape[:2], self.on_state.shape[1]))
        states = states.copy()
        for now, shock, in_force in zip(variables, shocks, regimes, strict=True):
            for j in range(self.regimes):
                chosen = in_force == j
                s, e = states[chosen], shock[chosen]
                now[chosen] = s @ self.on_state[j].T + e @ self.on_shock[j].T
                states[chosen] = s @ self.transition[j].T + e @ self.impact[j].T
        return variables

    def draw_regimes(
        self, before: Integers, quarters: int, random: np.random.Generator
    ) -> Integers:
        """Regimes by (quarter, path), given each path's regime in the quarter before."""
        thresholds = self.switching.cumsum(axis=1)[:, :-1]
        regimes = np.empty((quarters, len(before)), int)
        for quarter, uniform in enumerate(random.random(regimes.shape)):
            regimes[quarter] = before = (uniform[:, None] >= thresholds[before]).sum(axis=1)
        return regimes
