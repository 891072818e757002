"""Estimates what the quarters after a solution's horizon would do to the reported ones."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from base_model.arrays import Floats
from base_model.solver.problem import Point, Problem
from base_model.solver.solution import Doubt, Solution, solve_once
from base_model.solver.swaps import PowerlessError, SwappedRows, TooManySwapsError
from base_model.solver.verdicts import names

# A longer horizon may move no reported deviation by more than this, in its reported unit
# (percent or points), or by more than this share of the variable's peak if that is larger.
HORIZON_TOLERANCE = 5e-4
# An assumption is worth a warning once it shows in the second decimal.
NOTICEABLE = 5e-3
OTHER_CONTINUATION = 7


@dataclass(frozen=True)
class Outlook:
    """A path continued to first order over a longer problem.

    `error` is how far one Newton step would move the reported quarters, and `guess` gives the
    path after that step.
    """

    problem: Problem
    point: Point
    guess: Callable[[], Floats]
    error: float


def look_further(point: Point, longer: Problem, reported: int, is_thorough: bool) -> Outlook:
    with np.errstate(all="ignore"):
        extended = longer.evaluate(longer.continued(point, exact=is_thorough))
    if not extended.is_finite:
        return Outlook(longer, extended, lambda: point.path, np.inf)
    step = _step(longer, extended, extended.misses, is_thorough, reported - longer.plan.first + 1)
    if step is None:
        solved = solve_once(longer, extended.path).point.path
        error = reported_change(longer, extended.path, extended.path - solved, reported)
        return Outlook(longer, extended, lambda: solved, error)

    def guess() -> Floats:
        whole = _step(longer, extended, extended.misses, is_thorough)
        return extended.path if whole is None else extended.path - whole

    return Outlook(longer, extended, guess, reported_change(longer, extended.path, step, reported))


def reported_change(problem: Problem, path: Floats, change: Floats, reported: int) -> float:
    """The largest change in a reported deviation, as `HORIZON_TOLERANCE` measures it."""
    shown = slice(0, reported - problem.plan.first + 1)
    factors = problem.factors
    peaks = np.abs(path[shown]).max(axis=0) * factors
    errors = np.abs(change[shown]).max(axis=0) * factors / np.maximum(1, peaks)
    return float(np.nan_to_num(errors, nan=np.inf).max())


def distance(solution: Solution, longer: Solution, reported: int) -> float:
    path = solution.point.path
    return reported_change(solution.problem, path, longer.point.path[: len(path)] - path, reported)


def doubts_on_continuation(problem: Problem, point: Point, reported: int) -> list[Doubt]:
    """Whether it matters that a table goes on as in its last quarter, and not in an earlier one."""
    system, end = problem.system, problem.system.baseline.last_quarter
    if end is None or problem.last <= end:
        return []
    past = slice(max(0, end - problem.plan.first + 1), None)
    opening = f"The baseline table allows quarters up to {system.label(end)}, which was repeated"
    binding = np.flatnonzero((point.held[past] != problem.plan.held[past]).any(axis=0))
    binding = binding[system.baseline.bound_sides(np.array([end]))[0, binding] == 0]
    if len(binding):
        text = f"{opening}, with {names(system.structure, binding)} at its bound. Extend the table."
        return [Doubt("continued", text, np.inf)]
    step = other_continuation(problem, point)
    error = np.inf if step is None else reported_change(problem, point.path, step, reported)
    if error <= NOTICEABLE:
        return []
    text = (
        f"{opening}. That is an assumption, and it matters: continuing as in an earlier quarter "
        f"would move the results by about {error:.2g}. Extend the table."
    )
    return [Doubt("continued", text, error)]


def other_continuation(problem: Problem, point: Point) -> Floats | None:
    """How the path would move, to first order, if an earlier quarter of the table repeated."""
    system, other = problem.system, copy.copy(problem)
    repeating = max(1, system.final_quarter - OTHER_CONTINUATION)
    other.window = system.window(problem.plan.first, len(point.path), repeating)
    with np.errstate(all="ignore"):
        misses = np.nan_to_num(other.evaluate(point.path).misses - point.misses)
    return 0 * misses if np.abs(misses).max() < 1e-9 else _step(problem, point, misses, True)


def _step(
    problem: Problem, point: Point, misses: Floats, is_lasting: bool, wanted: int | None = None
) -> Floats | None:
    """The Newton step to first order, in `wanted` quarters at least.

    If `is_lasting`, the last misses go on past the horizon.
    """
    later = None
    before, last = np.linalg.norm(misses[-2:], axis=1)[[0, -1]]
    if is_lasting and last:
        ratio = last / max(before, last)
        later = problem.first_order.anticipation_of_lasting(ratio * misses[-1], ratio)
    try:
        with np.errstate(all="ignore"):
            rows = SwappedRows(problem.first_order, point.held)
            if wanted and (count := max(wanted, rows.reach)) < len(misses):
                later = problem.first_order.exact.anticipate(misses[count:], later)[0]
                misses = misses[:count]
            return rows.solve(misses, later, exact=is_lasting)
    except (TooManySwapsError, PowerlessError):
        return None
