"""Lengthens the horizon until the answer no longer depends on it, and vouches for its end."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from base_model.arrays import Floats
from base_model.errors import (
    BaselineError,
    ConvergenceError,
    DeterminacyError,
    DomainError,
    SingularError,
    SolveError,
)
from base_model.solver.endings import (
    LARGE_MOVE,
    SAME_SLOPES,
    ending_at,
    explosions,
    is_small,
    slopes_at,
    something_lasts,
)
from base_model.solver.outlook import (
    HORIZON_TOLERANCE,
    Outlook,
    distance,
    doubts_on_continuation,
    look_further,
)
from base_model.solver.problem import Ending, Point, Problem
from base_model.solver.solution import Doubt, Question, Solution, solve_once

MARGIN = 60
LONGEST_HORIZON = 6000
LOOK_AHEAD = 120
MOST_EXTENSIONS = 4
_FAR_AHEAD = 1500
# The last quarters of a path feel a poor terminal condition; this far back they seldom do.
_CLEAR_OF_THE_END = 15
_NEGLIGIBLE = 1e-7
# If doubling the horizon moved the answer by less, it is worth having whatever comes much later.
_STEADY = 0.01
_UNCONFIRMED = "No path was found over a far longer horizon, so this one may not last. "

Refusal = DeterminacyError | SingularError


def solve_far_enough(
    question: Question, last: int, guess: Floats | None = None, ending: Ending | None = None
) -> Solution:
    """Solve to quarter `last`, and further while that would change the answer or the verdict."""
    solution: Solution | None = None
    review: _Review | None = None
    moved = np.inf
    for extensions in range(MOST_EXTENSIONS + 1):
        problem = question.pose(last, ending)
        try:
            shorter, solution = solution, solve_once(problem, guess).after(solution)
            moved = distance(shorter, solution, question.reported) if shorter else np.inf
            earlier, review = review, _Review(question, solution, extensions)
        except (ConvergenceError, DomainError) as error:
            if review is not None and review.is_nearly_content:
                return review.unconfirmed(error)
            if solution and review and moved < _STEADY and not review.is_refused:
                return _steady_so_far(solution, moved, error)
            raise (
                (review and review.refusal) or _cause_at_the_end(question, problem) or error
            ) from None
        if review.refusal and review.far_refusal and review.ends_as(earlier):
            raise review.refusal
        if review.is_content or last >= LONGEST_HORIZON:
            break
        outlook = review.outlook
        last, guess, ending = outlook.problem.last, outlook.guess(), outlook.problem.ending
    assert review is not None
    if review.refusal and review.far_refusal:
        raise review.refusal
    return review.vouched()


class _Review:
    """What lies beyond one solution.

    `refusal` says why no path is unique from where it ends, and `far_refusal` from where it is
    heading. A path that has not settled often draws one of them falsely, but not both.
    """

    def __init__(self, question: Question, solution: Solution, extensions: int) -> None:
        self._question, self.solution = question, solution
        problem, system = solution.problem, question.system
        self._is_thorough = (
            bool(extensions)
            or is_small(system)
            or problem.ending.offset is not None
            or something_lasts(problem)
        )
        self.far_refusal: Refusal | None = None
        self._ending, self.refusal = self._verdict(problem, solution.point)
        further = problem.last + LOOK_AHEAD * 2**extensions
        further = max(further, (system.baseline.last_quarter or 0) + MARGIN)
        self.outlook = self._near = self._look(further)
        self._meets_bound = False
        if self._is_thorough and (self.refusal or self._near.error <= HORIZON_TOLERANCE):
            try:
                self._look_far(further + _FAR_AHEAD)
            except (BaselineError, DomainError):
                self.outlook = self._near  # the baseline itself does not reach that far

    @property
    def is_refused(self) -> bool:
        return bool(self.refusal or self.far_refusal)

    @property
    def is_content(self) -> bool:
        return self.outlook.error <= HORIZON_TOLERANCE and not self.is_refused

    @property
    def is_nearly_content(self) -> bool:
        """Only the far look, which may be misled by a drift, asked for more."""
        is_refused = self._meets_bound or self.far_refusal
        return self._near.error <= HORIZON_TOLERANCE and not is_refused

    def ends_as(self, other: _Review | None) -> bool:
        if other is None or other.refusal is None:
            return False
        ours, theirs = (
            slopes_at(review.solution.problem, review.solution.point, -_CLEAR_OF_THE_END)
            for review in (self, other)
        )
        return bool(np.abs(ours - theirs).max() < SAME_SLOPES)

    def vouched(self) -> Solution:
        solution, error, near = self.solution, self.outlook.error, self._near
        last = self._question.system.label(solution.problem.last)
        doubts = list(explosions(solution, self._ending))
        if error > HORIZON_TOLERANCE:
            text = (
                f"The path has not settled by quarter {last}: a longer horizon would move the "
                f"results by about {error:.2g}. Give lasting shocks and holds an end."
            )
            doubts.append(Doubt("unsettled", text, error))
        if refusal := self.refusal or self.far_refusal:
            text = f"The path has not settled by quarter {last}, and may not be the only one. "
            doubts.append(Doubt("verdict", text + refusal.message))
        if near.point.is_finite:
            doubts += doubts_on_continuation(near.problem, near.point, self._question.reported)
        return replace(solution, horizon_error=error).doubting(*doubts)

    def unconfirmed(self, error: SolveError) -> Solution:
        self.outlook = self._near
        return self.vouched().doubting(Doubt("unconfirmed", _UNCONFIRMED + error.message))

    def _verdict(self, problem: Problem, point: Point) -> tuple[Ending, Refusal | None]:
        try:
            return ending_at(problem, point, self._is_thorough), None
        except (DeterminacyError, SingularError):
            pass
        try:
            return ending_at(problem, point, self._is_thorough, -_CLEAR_OF_THE_END), None
        except (DeterminacyError, SingularError) as error:
            return problem.ending, _at_the_end(error)

    def _look(self, last: int) -> Outlook:
        question = self._question
        longer = question.pose(last, self._ending)
        return look_further(self.solution.point, longer, question.reported, self._is_thorough)

    def _look_far(self, last: int) -> None:
        """Bounds that first bind late, and slow changes in the equations."""
        question, near, system = self._question, self._near, self._question.system
        is_over = near.point.is_finite and np.abs(near.point.path[-1]).max() < _NEGLIGIBLE
        if system.is_balanced and not self.refusal and (is_over or _is_at_rest(near)):
            return
        far = question.pose(last, self._ending)
        with np.errstate(all="ignore"):
            point = far.evaluate(far.continued(self.solution.point))
        usable = np.isfinite(point.misses).all(axis=1) & (np.abs(point.path).max(axis=1) < 1e30)
        count = len(usable) if usable.all() else int(usable.argmin()) - system.timing.leads - 1
        seen = len(near.point.path)
        if count <= seen:
            return
        changes = np.flatnonzero((point.held[seen:count] != far.first_order.held).any(axis=1))
        self._meets_bound = bool(len(changes))
        drift = np.abs(point.path[count - 1] - point.path[count - 2]).max()
        if is_small(system) or drift < _NEGLIGIBLE or self._meets_bound:
            try:
                ending_at(far, point, is_small(system), count - 1)
            except (DeterminacyError, SingularError) as error:
                self.far_refusal = _at_the_end(error)
        if near.error <= HORIZON_TOLERANCE and not self.refusal:
            if self._meets_bound:
                count = min(count, seen + int(changes[0]) + LOOK_AHEAD)
            if self._meets_bound or is_small(system):
                self.outlook = self._look(far.plan.first + count - 1)


def _steady_so_far(solution: Solution, moved: float, error: SolveError) -> Solution:
    last = solution.problem.system.label(solution.problem.last)
    text = f" Lengthening the horizon to quarter {last} moved the results by {moved:.1g}."
    doubt = Doubt("unconfirmed", _UNCONFIRMED + error.message + text, moved)
    doubts = explosions(solution, solution.problem.ending)
    return replace(solution, horizon_error=moved).doubting(*doubts, doubt)


def _is_at_rest(near: Outlook) -> bool:
    """Whether, at its present pace, a large model's path would change nothing that decides."""
    problem, point, times = near.problem, near.point, _FAR_AHEAD / MARGIN
    if is_small(problem.system) or not point.is_finite:
        return False
    for limit in problem.limits:
        slack = limit.side * (point.path[:, limit.variable] - limit.planned)[-MARGIN:]
        if limit.applies[-1] and slack.min() <= times * max(slack.max() - slack[-1], 0):
            return False
    early, late = (slopes_at(problem, point, step) for step in (-MARGIN, -1))
    return bool(times * np.abs(late - early).max() < LARGE_MOVE)


def _cause_at_the_end(question: Question, problem: Problem) -> Refusal | None:
    """An iteration may fail because, where the plan leads, there is no path to converge to."""
    if not something_lasts(problem):
        return None
    with np.errstate(all="ignore"):
        empty = problem.first_order.pad(problem.plan.shocks[:0], problem.history, 0.0)
        start = Point(empty, empty[:0], empty[:0], empty[:0], problem.plan.held[:0], 0, 0)
        point = problem.evaluate(problem.continued(start))
    try:
        if point.is_finite and is_small(question.system):
            ending_at(problem, point, True)
    except DeterminacyError as error:
        return _at_the_end(error)
    except SingularError:
        pass
    return None


def _at_the_end(error: Refusal) -> Refusal:
    error.message = f"Where this scenario ends, {error.message[0].lower()}{error.message[1:]}"
    error.hint = f"Give the lasting change an end, or make it smaller. {error.hint}"
    return error
