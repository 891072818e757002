"""The far future of a departure from a solved path, from a few samples of it."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.solver.first_order import OWN_EQUATION, FirstOrder
from base_model.solver.problem import Problem
from base_model.solver.recurrence import without_specks

# The samples give the tail's effect to about a twentieth, so this leaves a miss of at most 0.01, in
# percent or points.
_LARGEST_EFFECT = 0.2


class Tail:
    """First-order paths miss the equations by amounts that change slowly, and so interpolate."""

    SAMPLES = np.array([0, 3, 7, 12, 18, 26, 36, 50, 70, 100, 150, 240])
    LENGTH = int(SAMPLES[-1]) + 1

    def __init__(self, first_order: FirstOrder) -> None:
        self._first_order, timing = first_order, first_order.timing
        transition, foresight = first_order.transition, first_order.foresight
        values = np.vstack(
            [np.eye(timing.state_size), first_order.on_state, first_order.manifold @ transition]
        )
        sampled = []
        for gap in np.diff(self.SAMPLES, prepend=0):
            values = without_specks(
                values @ without_specks(np.linalg.matrix_power(transition, gap))
            )
            sampled.append(values)
        read = np.vstack([part[timing.read] for part in sampled]).T
        self._read = np.ascontiguousarray(read)
        self._current = np.array([part[timing.current] for part in sampled])

        unit = power = np.eye(timing.future_size)
        weights = np.zeros((len(self.SAMPLES), *unit.shape))
        for quarter in range(self.LENGTH):
            at = np.interp(quarter, self.SAMPLES, np.arange(len(self.SAMPLES)))
            for sample in {int(at), int(np.ceil(at))}:
                weights[sample] += (1 - abs(at - sample)) * power
            power = power @ foresight
        weights[-1] += np.linalg.solve(unit - foresight, power)
        self._news = np.hstack(list(weights @ first_order.news)).T

    @staticmethod
    @lru_cache(maxsize=2)
    def of(first_order: FirstOrder) -> Tail:
        return Tail(first_order)

    def read(self, states: Floats) -> Floats:
        """What the equations read, by member and sample."""
        return (states @ self._read).reshape(len(states), len(self.SAMPLES), -1)

    def path(self, states: Floats, variable: int) -> Floats:
        return states @ self._current[:, variable].T

    def anticipation(self, misses: Floats) -> Floats:
        """What making up for the sampled misses adds to the leads."""
        in_force = misses * (self._first_order.held == OWN_EQUATION)
        return -in_force.reshape(len(misses), -1) @ self._news

    def is_small(self, later: Floats, ahead: int, problem: Problem) -> Flags:
        """Whether that moves no variable much, `ahead` quarters earlier."""
        first_order = self._first_order
        news = later @ np.linalg.matrix_power(first_order.foresight, ahead - 1).T
        return (np.abs(news @ first_order.on_news.T) * problem.factors).max(1) <= _LARGEST_EFFECT
