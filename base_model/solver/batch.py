"""Solves many small departures from one solved path together, a quarter of news at a time.

This is only a short cut. A departure that does not converge, fails the last check or rests on the
far future is handed back unsolved, for the ordinary solver to take.
"""

from __future__ import annotations

import copy
from functools import lru_cache

import numpy as np

from base_model.arrays import Flags, Floats, Integers
from base_model.solver.batch_steps import Steps
from base_model.solver.departures import Departures, OneQuarter, SeveralQuarters
from base_model.solver.problem import Point, Problem
from base_model.solver.tail import Tail
from base_model.solver.verification import ACCEPTED, NUDGE, nudges

# Quarters solved exactly, and past the last hold or bound; the tail's samples stand for the rest.
_EXACT_QUARTERS = 20
# Further tries, for departures whose tail matters, cost far less than the ordinary solver.
_MORE_QUARTERS = (60, 140)
_CLEAR = 12
_MOST_STEPS = 40
# In the quarter that happens, and in those that are only expected.
_REALISED_TOLERANCE, _EXPECTED_TOLERANCE = 1e-9, 1e-6


class Batch:
    """Departures from `point`, as scaled deviations by (member, quarter, variable).

    With leads, `problem` must reach `REACH` quarters past the horizon of the solved path.
    `is_long` says that there will be enough of them to pay for faster machine code.
    """

    REACH = Tail.LENGTH + _MORE_QUARTERS[-1] - _MORE_QUARTERS[0]

    def __init__(self, problem: Problem, point: Point, is_long: bool) -> None:
        self.problem, self.point, self._timing = problem, point, problem.system.timing
        self._departures = Departures(problem, point, is_long)
        self._tail = Tail.of(problem.first_order) if self._timing.leads else None
        self._steps = lru_cache(maxsize=256)(self._find_steps)
        self._responses = lru_cache(maxsize=4)(self._find_responses)
        swapped = np.flatnonzero((point.held != problem.first_order.held).any(axis=1))
        self._last_swapped = int(swapped.max(initial=-1))

    def solve(
        self, date: int, earlier: Floats | None, history: Floats, surprises: Floats
    ) -> tuple[Floats, Flags]:
        """The departures planned in `date`, and which of them are solved.

        `earlier` is those planned a quarter before, and `surprises` this quarter's residuals.
        """
        first = date - self.problem.plan.first
        count = max(_EXACT_QUARTERS, self._last_swapped + _CLEAR - first) if self._tail else 1
        path, is_solved = self._solve_over(first, count, earlier, history, surprises)
        for more in _MORE_QUARTERS if self._tail else ():
            if count < more and len(again := np.flatnonzero(~is_solved)):
                before = None if earlier is None else earlier[again]
                longer, found = self._solve_over(
                    first, more, before, history[again], surprises[again]
                )
                path[again[found]], is_solved[again] = longer[found, :count], found
        return path, is_solved

    def _solve_over(
        self, first: int, count: int, earlier: Floats | None, history: Floats, surprises: Floats
    ) -> tuple[Floats, Flags]:
        problem, timing = self.problem, self._timing
        padded = np.zeros((len(history), timing.lags + count + timing.leads, history.shape[2]))
        padded[:, : timing.lags] = history
        path, known = padded[:, timing.lags :][:, :count], 0
        if earlier is not None:
            known = min(count, earlier.shape[1] - 1)
            path[:, :known] = earlier[:, 1 : 1 + known]
        for row in range(known, count):
            state = timing.states(padded, timing.lags + row).astype(np.float32)
            path[:, row] = state @ problem.first_order.rough.on_every_state
        steps, stepper = np.arange(first, first + count), self._steps(first, count)
        if stepper is None:
            return path, np.zeros(len(path), bool)

        with np.errstate(all="ignore"):
            pushes, rows = surprises * problem.window.weights[first], surprises.any(axis=0)
            path += (pushes[:, rows] @ self._responses(rows.tobytes(), count)).reshape(path.shape)
            if self._tail is None:
                now = OneQuarter(self._departures, padded, first, pushes)
                misses, is_solved = _iterate(copy.copy(now), stepper, padded)
            else:
                later, is_sound = self._beyond(self._tail, padded, steps)
                quarters = SeveralQuarters(self._departures, padded, steps, pushes, later)
                misses, is_solved = _iterate(quarters, stepper, padded)
                now, is_solved = (
                    OneQuarter(self._departures, padded, first, pushes),
                    is_solved & is_sound,
                )
            return path, is_solved & self._passes(now, path[:, :1], first, misses)

    def _find_steps(self, first: int, count: int) -> Steps | None:
        reaches = first + count + (Tail.LENGTH if self._tail else 0) <= len(self.point.path)
        return (
            Steps.over(self.problem, self.point, np.arange(first, first + count))
            if reaches
            else None
        )

    def _find_responses(self, rows: bytes, count: int) -> Floats:
        """The first-order path after a unit in each flagged equation."""
        units = np.eye(len(rows))[np.frombuffer(rows, bool)]
        forcing = np.zeros((len(units), count, len(rows)))
        forcing[:, 0] = units
        return self.problem.first_order.exact.solve(forcing).reshape(len(units), count * len(rows))

    def _beyond(self, tail: Tail, padded: Floats, steps: Integers) -> tuple[Floats, Flags]:
        """What the tail adds to the leads, and whether that is small and clear of the bounds."""
        sampled = steps[-1] + 1 + tail.SAMPLES
        state = self._timing.states(padded, self._timing.lags + len(steps))
        later = tail.anticipation(self._departures.misses(tail.read(state), sampled))
        is_sound = tail.is_small(later, len(steps), self.problem)
        for limit in self.problem.limits:
            level = self.point.path[sampled, limit.variable] + tail.path(state, limit.variable)
            is_within = limit.side * (level - limit.planned[sampled]) > 0
            is_sound &= (is_within | ~limit.applies[sampled]).all(axis=1)
        return later, is_sound

    def _passes(self, now: OneQuarter, path: Floats, step: int, misses: Floats) -> Flags:
        """The last check, of the quarter that happens."""
        problem, structure = self.problem, self.problem.system.structure
        fails = np.tile(~structure.exogenous & (problem.plan.held[step] < 0), (len(path), 1))
        for limit in problem.limits:
            level = self.point.path[step, limit.variable] + path[:, 0, limit.variable]
            fails[:, limit.variable] &= np.abs(level - limit.planned[step]) > _REALISED_TOLERANCE
        doubted, passes = np.arange(len(path)), np.ones(len(path), bool)
        # Nudges may cancel in an equation, so those in doubt get others.
        for nudge in nudges(structure, 3):
            now.path = path + nudge
            fails &= ~(np.abs(misses) * (NUDGE / ACCEPTED) <= np.abs(now.misses()[:, 0] - misses))
            again = np.asarray(fails.any(axis=1))
            doubted, path, misses, fails = doubted[again], path[again], misses[again], fails[again]
            if not len(doubted):
                break
            now.keep(again)
        passes[doubted] = False
        return passes


def _iterate(
    quarters: OneQuarter | SeveralQuarters, stepper: Steps, padded: Floats
) -> tuple[Floats, Flags]:
    """Leaves the solutions in `padded`. Gives the first quarter's misses, and who is solved."""
    active, is_solved = np.arange(len(padded)), np.zeros(len(padded), bool)
    realised, before = np.zeros_like(padded[:, 0]), None
    tolerance = np.full(quarters.path.shape[1], _EXPECTED_TOLERANCE)
    tolerance[0] = _REALISED_TOLERANCE
    for _ in range(_MOST_STEPS):
        misses = quarters.misses()
        gives_way = stepper.swap_in(quarters.path, misses)
        rough = misses.astype(np.float32)
        sizes = (np.abs(rough).max(axis=2) / tolerance).max(axis=1)
        if not (goes_on := (sizes > 1) & (sizes < np.inf)).all():
            done = np.flatnonzero(sizes <= 1)
            quarters.store(done, padded, active[done])
            is_solved[active[done]], realised[active[done]] = True, misses[done, 0]
            if not goes_on.any():
                break
            quarters.keep(goes_on)
            active, rough, gives_way = active[goes_on], rough[goes_on], gives_way[goes_on]
            before = before and (before[0][goes_on], before[1][goes_on])
        step = stepper.step(rough, gives_way)
        move = step if before is None else _secant(step, *before)
        quarters.path -= move
        before = step, move
    return realised, is_solved


def _secant(step: Floats, last_step: Floats, last_move: Floats) -> Floats:
    """Anderson's mix of each member's last two steps."""
    change = step - last_step
    length = np.einsum("bij,bij->b", change, change).clip(1e-35)
    weight = np.einsum("bij,bij->b", change, step) / length
    change += last_move
    change *= -weight[:, None, None]
    change += step
    return change
