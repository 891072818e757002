"""The minimum-state-variable solution of a model whose coefficients follow a Markov chain."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from base_model.arrays import Floats
from base_model.errors import ConvergenceError, SolveError
from base_model.linear.covariances import FixedPoint
from base_model.solver.roots import inverse
from base_model.solver.system import System

_TOLERANCE = 1e-13
# Rounding can keep a large model's steps above the tolerance; then they must stall below this.
_ACCEPTED, _STALLED = 1e-10, 10
_MOST_ITERATIONS, _STEPS_BETWEEN_CHECKS = 20_000, 5
# Newton's method could find another solution, so it only finishes what the iteration has begun.
_NEWTON_FROM = 3e-3
_MOST_NEWTON_UNKNOWNS = 1000


class MinimumState(NamedTuple):
    """By regime, in the solver's units; the names are those of `FirstOrder`."""

    transition: Floats
    on_state: Floats
    on_shock: Floats
    state_of_impulse: Floats
    foresight: Floats


def minimum_state_solution(systems: Sequence[System], switching: Floats) -> MinimumState:
    """Iterates backward from a last quarter after which nothing is expected.

    No regime needs to be stable or determinate on its own.
    """
    try:
        return _Regimes(systems, switching, 0.0).solve()
    except np.linalg.LinAlgError:
        pass
    # Some equations have no solution without expectations; begin from one regime's own.
    faults = []
    for system in systems:
        try:
            return _Regimes(systems, switching, system.first_order(()).manifold).solve()
        except SolveError as fault:
            faults.append(fault)
        except np.linalg.LinAlgError:
            faults.append(_no_solution("a regime's equations became singular"))
    raise faults[0]


class _Regimes:
    """In regime i, leads are `start + gap[i]` times next quarter's state.

    Current values are eliminated once, so that each step solves for the leads alone.
    """

    def __init__(self, systems: Sequence[System], switching: Floats, start: Floats | float):
        timing = self._timing = systems[0].timing
        self._switching = switching
        self._start = np.broadcast_to(start, (timing.future_size, timing.state_size))
        jacobians = np.array([system.jacobian for system in systems])
        layout = np.eye(timing.width)
        layout[timing.future] += self._start @ layout[timing.next_state]
        jacobians = jacobians @ layout
        inverses = [inverse(matrix) for matrix in jacobians[:, :, timing.current]]
        if any(matrix is None for matrix in inverses):
            raise np.linalg.LinAlgError
        # All of y, as a function of the state, of the leads' gap and of the residuals.
        solved = layout[:, timing.current] @ np.array(inverses)
        self._y_of_state, self._y_of_gap = (
            layout[:, part] - solved @ jacobians[:, :, part]
            for part in (timing.state, timing.future)
        )
        self._y_of_shock = solved
        parts = (self._y_of_state, self._y_of_gap)
        self._state_of_state, self._state_of_gap = (y[:, timing.next_state] for y in parts)
        self._lead_of_state, self._lead_of_gap = (y[:, timing.last_future] for y in parts)
        self._lead_of_state = self._lead_of_state - self._start
        self._unit = np.eye(timing.future_size)

    def solve(self) -> MinimumState:
        timing, gap = self._timing, self._iterate()
        feedback = self._feedback(gap)
        y_of_state, y_of_shock = (
            y + self._y_of_gap @ feedback @ gap @ y[:, timing.next_state]
            for y in (self._y_of_state, self._y_of_shock)
        )
        state_of_impulse = np.eye(timing.width)[timing.next_state, timing.current]
        return MinimumState(
            y_of_state[:, timing.next_state],
            y_of_state[:, timing.current],
            y_of_shock[:, timing.current],
            state_of_impulse[None],
            self._lead_of_gap @ feedback,
        )

    def _iterate(self) -> Floats:
        gap: Floats = np.zeros_like(self._lead_of_state)
        newton_from = _NEWTON_FROM if gap.size <= _MOST_NEWTON_UNKNOWNS else 0
        best, stalled = np.inf, 0
        with np.errstate(over="ignore", invalid="ignore"):
            for _ in range(_MOST_ITERATIONS // _STEPS_BETWEEN_CHECKS):
                for _ in range(_STEPS_BETWEEN_CHECKS - 1):
                    gap = self._step(gap)
                change = self._step(gap) - gap
                size = np.abs(change).max(initial=0) / np.abs(gap).max(initial=1)
                best, stalled = (size, 0) if size < best else (best, stalled + 1)
                if size <= _TOLERANCE or (size <= _ACCEPTED and stalled > _STALLED):
                    return gap + change
                if not np.isfinite(size):
                    raise _no_solution("the iteration diverged")
                gap = gap + change
                if size < newton_from:
                    gap, newton_from = self._newton(gap), size / 10
        raise _no_solution(f"after {_MOST_ITERATIONS} iterations a step is still {size:.1e}")

    def _feedback(self, gap: Floats) -> Floats:
        return np.linalg.inv(self._unit - gap @ self._state_of_gap)

    def _step(self, gap: Floats) -> Floats:
        """The expectations of one quarter earlier."""
        leads = self._lead_of_state + self._lead_of_gap @ (
            self._feedback(gap) @ gap @ self._state_of_state
        )
        return (self._switching @ leads.reshape(len(gap), -1)).reshape(gap.shape)

    def _newton(self, gap: Floats) -> Floats:
        """The solution, if steps with one factorisation shrink quickly to it; else `gap`."""
        feedback = self._feedback(gap)
        transition = self._state_of_state + self._state_of_gap @ (
            feedback @ gap @ self._state_of_state
        )
        foresight = self._switching[:, None, :, None] * (self._lead_of_gap @ feedback).swapaxes(
            0, 1
        )
        later = np.ascontiguousarray(transition.transpose(2, 0, 1))
        slopes = np.multiply(foresight[:, :, None, :, :, None], later[:, :, None], order="C")
        solve = FixedPoint(slopes.reshape(gap.size, gap.size))
        trial, last = gap, np.inf
        while True:
            error = (self._step(trial) - trial).ravel()
            step = solve(error).reshape(gap.shape)
            size = np.abs(step).max() / np.abs(gap).max(initial=1)
            if size < _TOLERANCE:
                return trial + step
            if not size < last / 2:
                return trial if last < _ACCEPTED else gap
            trial, last = trial + step, size


def _no_solution(reason: str) -> ConvergenceError:
    return ConvergenceError(
        f"The switching model has no minimum-state solution that iteration finds: {reason}.",
        hint="Check each regime with model.roots(), and shorten the stay in an unstable one.",
    )
