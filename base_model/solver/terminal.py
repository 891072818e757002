"""Solves a question over a given or an automatic horizon, under either terminal condition."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

from base_model.arrays import Floats
from base_model.errors import ConvergenceError, DeterminacyError, DomainError, SingularError
from base_model.solver.endings import ending_at, explosions, has_moved, is_small, something_lasts
from base_model.solver.horizon import LOOK_AHEAD, MARGIN, MOST_EXTENSIONS, solve_far_enough
from base_model.solver.outlook import (
    HORIZON_TOLERANCE,
    NOTICEABLE,
    distance,
    doubts_on_continuation,
)
from base_model.solver.problem import Ending
from base_model.solver.solution import Doubt, Question, Solution, solve_once

STABLE_MANIFOLD, BASELINE = TERMINALS = ("manifold", "baseline")


def solve(
    question: Question,
    settled: int,
    horizon: int | None = None,
    terminal: str = STABLE_MANIFOLD,
    guess: Floats | None = None,
    ending: Ending | None = None,
) -> Solution:
    """`settled` is where an automatic horizon starts, and `ending` a related solution's."""
    if not question.system.timing.leads:
        return _backward(_remembering(question), horizon or question.reported, guess)
    if terminal == BASELINE:
        return _to_baseline(question, horizon or settled, horizon is None, guess)
    if horizon is None:
        return solve_far_enough(question, settled, guess, ending)
    return _to_horizon(_remembering(question), horizon, settled, guess)


def _backward(question: Question, last: int, guess: Floats | None) -> Solution:
    """The baseline's final quarter says what explodes. On a table, a nearer one guides better."""
    system = question.system
    guide = final = _first_ending(question, last, True)
    if (end := system.baseline.last_quarter) is not None and end > 2 * last:
        with suppress(SingularError):
            halfway = Ending.of_baseline(system, final.holds, (last + 1) // 2)
            guide = halfway if halfway.at_bound == final.at_bound else final
    solution = solve_once(question.pose(last, guide), guess)
    return solution.doubting(*explosions(solution, final))


def _remembering(question: Question) -> Question:
    """Choosing an ending takes the plan too."""
    return replace(question, plan=cache(question.plan))


def _first_ending(question: Question, last: int, prefers_final: bool = False) -> Ending:
    """The baseline's at the horizon or in its final quarter: either may do."""
    system = question.system
    holds, final = question.plan(last).holds, system.final_quarter
    own = final if system.is_balanced else min(last, system.baseline.last_quarter or last)
    first, second = (final, own) if prefers_final else (own, final)
    try:
        return Ending.of_baseline(system, holds, first)
    except (DeterminacyError, SingularError):
        if first == second:
            raise
    return Ending.of_baseline(system, holds, second)


def _to_horizon(question: Question, last: int, settled: int, guess: Floats | None) -> Solution:
    """If the path is still away from the baseline at `last`, a longer one shows where it ends."""
    solution = solve_once(question.pose(last, _first_ending(question, last)), guess)
    problem, point, system = solution.problem, solution.point, question.system
    doubts = list(explosions(solution, problem.ending))
    lasts = something_lasts(problem)
    comes_later = lasts and settled - MARGIN > last
    if comes_later or has_moved(problem, point, is_small(system) or lasts):
        try:
            longer = solve_far_enough(question, max(settled, last), point.path, problem.ending)
            if longer.problem.ending is not problem.ending:
                problem = question.pose(last, longer.problem.ending)
                solution = solve_once(problem, longer.point.path).after(solution)
        except (ConvergenceError, DomainError) as error:
            text = "No path was found over a longer horizon, so this one may not last. "
            doubts.append(Doubt("unconfirmed", text + error.message))
        else:
            doubts = [*longer.doubts, *_horizon_matters(solution, longer, question, NOTICEABLE)]
    doubts += doubts_on_continuation(solution.problem, solution.point, question.reported)
    return solution.doubting(*doubts)


def _to_baseline(question: Question, last: int, may_grow: bool, guess: Floats | None) -> Solution:
    """Fixed ends always pick one path, so what would otherwise be refused draws a warning."""
    system, doubts = question.system, []
    try:
        ending = _first_ending(question, last)
    except DeterminacyError as error:
        holds, slopes = question.plan(last).holds, system.slopes(system.final_quarter)
        ending = Ending(system.linearised(slopes, holds, None), slopes, holds)
        doubts.append(Doubt("verdict", f"The answer rests on the horizon. {error.message}"))
    ending = replace(ending, on_baseline=True)
    solution = solve_once(question.pose(last, ending), guess)
    if not doubts:
        doubts += explosions(solution, ending)
    for extensions in range(MOST_EXTENSIONS + 1 if may_grow else 0):
        last += LOOK_AHEAD * 2**extensions
        longer = solve_once(question.pose(last, ending), solution.point.path).after(solution)
        unsettled = list(_horizon_matters(solution, longer, question, HORIZON_TOLERANCE))
        solution = replace(longer, horizon_error=distance(solution, longer, question.reported))
        if not unsettled:
            break
    else:
        if may_grow:
            doubts += unsettled
        elif something_lasts(solution.problem, briefly=bool(system.timing.leads)):
            text = (
                f"The scenario lasts beyond quarter {system.label(last)}, after which "
                'terminal="baseline" has agents expect the baseline.'
            )
            doubts.append(Doubt("cut off", text))
    if may_grow and not doubts and something_lasts(solution.problem):
        try:
            # The fixed end bends the last quarters.
            ending_at(solution.problem, solution.point, is_small(system), -MARGIN)
        except (DeterminacyError, SingularError) as error:
            text = "The answer rests on the horizon, given where this scenario ends. "
            doubts.append(Doubt("verdict", text + error.message))
    return solution.doubting(*doubts)


def _horizon_matters(
    solution: Solution, longer: Solution, question: Question, tolerance: float
) -> Iterator[Doubt]:
    if (error := distance(solution, longer, question.reported)) > tolerance:
        last = question.system.label(solution.problem.last)
        text = (
            f"The path has not settled by quarter {last}: a longer horizon would move the results "
            f"by about {error:.2g}. Leave out horizon= and terminal=."
        )
        yield Doubt("unsettled", text, error)
