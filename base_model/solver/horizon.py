"""Solves for the events known at one date, over a horizon long enough not to matter."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from base_model.arrays import Floats
from base_model.solver.iteration import Iteration
from base_model.solver.problem import Point, Problem
from base_model.solver.swaps import PowerlessError, SwappedRows, TooManySwapsError

# A longer horizon may move no reported deviation by more than this, in its reported unit
# (percent or points), or by more than this share of the variable's peak if that is larger.
HORIZON_TOLERANCE = 5e-4
MARGIN = 60
LONGEST_HORIZON = 6000
_LOOK_AHEAD = 120
_MOST_EXTENSIONS = 4


@dataclass(frozen=True)
class Solution:
    """A solved problem and what it took. `horizon_error` is None where it was not estimated."""

    problem: Problem
    point: Point
    steps: int
    factorisations: int
    horizon_error: float | None


def solve_once(problem: Problem, guess: Floats | None = None) -> Solution:
    start = np.zeros_like(problem.plan.shocks)
    if guess is not None:
        start[: len(guess)] = guess[: len(start)]
    iteration = Iteration(problem)
    point = iteration.solve(start)
    return Solution(problem, point, iteration.steps, iteration.factorisations, None)


def solve_far_enough(
    pose: Callable[[int], Problem], last: int, limit: int, reported: int, guess: Floats | None
) -> Solution:
    """Solve `pose(last)`, lengthening the horizon while that would move the reported quarters."""
    steps = factorisations = 0
    error = None
    for extensions in range(_MOST_EXTENSIONS + 1):
        solution = solve_once(pose(last), guess)
        steps, factorisations = steps + solution.steps, factorisations + solution.factorisations
        if last >= limit:
            break
        last = min(limit, last + _LOOK_AHEAD * 2**extensions)
        guess, error = _look_further(solution, pose(last), reported)
        if error <= HORIZON_TOLERANCE:
            break
    else:
        return Solution(solution.problem, solution.point, steps, factorisations, error)
    verified = error if error is not None and error <= HORIZON_TOLERANCE else None
    return Solution(solution.problem, solution.point, steps, factorisations, verified)


def _look_further(solution: Solution, longer: Problem, reported: int) -> tuple[Floats, float]:
    """Continue the path to first order, and measure the Newton step this leaves to be taken."""
    system, point = longer.system, solution.point
    timing, count = system.timing, len(point.path)
    state = point.padded[timing.cells(timing.state, timing.lags + count)]
    tail = longer.first_order.exact.solve(longer.forcing[count:], state, longer.later)
    path = np.vstack([point.path, tail])
    with np.errstate(all="ignore"):
        extended = longer.evaluate(path)
    if not extended.is_finite:
        return point.path, np.inf
    try:
        step = SwappedRows(longer.first_order, extended.held).solve(extended.misses)
    except (TooManySwapsError, PowerlessError):
        step = path - solve_once(longer, path).point.path
    shown = slice(0, reported - longer.plan.first + 1)
    structure, window = system.structure, longer.window
    factors = np.array([0 if e.auxiliary else e.unit.factor for e in structure.entries])
    factors = factors * np.where(structure.signed, 1, window.scales[window.solved][0])
    peaks = np.abs(path[shown]).max(axis=0) * factors
    errors = np.abs(step[shown]).max(axis=0) * factors / np.maximum(1, peaks)
    return path - step, float(errors.max())
