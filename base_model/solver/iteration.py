"""The nonlinear iteration, with its fallbacks and a bound on the effort spent.

Steps come from the first-order solution, with Anderson acceleration. If they stall, the exact
Jacobian takes over with damping, and memo variables are left for last. If that fails too, the
shock is built up in stages; and where those stall, the branch of solutions is followed.
"""

from __future__ import annotations

import numpy as np

from base_model.arrays import Floats
from base_model.solver import diagnosis
from base_model.solver.anderson import Anderson
from base_model.solver.arclength import Branch, LinearSolve, Solved
from base_model.solver.memo import ignoring, memo_variables, with_memo_solved
from base_model.solver.problem import TOLERANCE, Point, Problem
from base_model.solver.stacked import SingularJacobianError, StackedJacobian
from base_model.solver.swaps import PowerlessError, SwappedRows, TooManySwapsError
from base_model.solver.verification import strictness_needed

_STEPS_TO_HALVE = 6
_MOST_BOUND_CHANGES = 40
_MOST_HALVINGS = 12
_MOST_TIGHTENINGS = 4
_SMALLEST_STAGE, _STAGE_TO_FOLLOW = 1 / 128, 1 / 4
_STAGE_TOLERANCE = 1e-7
_NO_MEMO = np.zeros(0, int)
# Effort is counted in unknowns times evaluations; factoring costs about as much as this many.
_FACTORING_COST = 80
_EFFORT, _LEAST_EFFORT = 1.5e8, 600
_SMALLEST_PROBLEM = 1e4


class Iteration:
    """Solves one problem; `steps` and `factorisations` record what it took.

    `fold` is the share of the scenario's size at which paths turned back on the way, if any did.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._unknowns = max(problem.plan.shocks.size, _SMALLEST_PROBLEM)
        self._strength = 1.0
        self._undefined: Point | None = None
        self._memo, self._has_sought_memo = _NO_MEMO, False
        self._evaluations = self.steps = self.factorisations = 0
        self._allowed = max(_EFFORT / self._unknowns, _LEAST_EFFORT)
        self.fold: float | None = None

    def solve(self, guess: Floats) -> Point:
        """The solution, or a `SolveError` that says why there is none."""
        for _ in range(_MOST_TIGHTENINGS):
            with np.errstate(all="ignore"):
                point = self._solve_in_stages(guess)
                if self._has_memo:
                    point = self._with_memo(point)
            strictness = strictness_needed(self._problem, point)
            if strictness is None:
                return point
            self._problem, guess = self._problem.stricter(strictness), point.path
        raise diagnosis.unsolved(self._problem, self._evaluate(guess), None, 0, None)

    def _with_memo(self, point: Point) -> Point:
        point, self._memo = with_memo_solved(self._problem, point.path, self._memo), _NO_MEMO
        return point if self._has_converged(point) else self._solve_in_stages(point.path)

    def _solve_in_stages(self, guess: Floats) -> Point:
        reached, stage, path = 0.0, 1.0, guess
        solved: list[Solved] = []
        may_follow = True
        while stage >= _SMALLEST_STAGE and not self.is_exhausted:
            self._strength = min(1.0, reached + stage)
            point = self._converge(path * (self._strength / reached) if reached else path)
            if self._has_converged(point):
                if self._strength == 1:
                    return point
                reached, path = self._strength, point.path
                solved, stage = [*solved[-1:], Solved(point, reached)], min(2 * stage, 1 - reached)
                continue
            stage /= 2
            path = path if reached else np.zeros_like(path)
            # Where an equation has no value, smaller stages say best which one.
            if may_follow and reached and stage < _STAGE_TO_FOLLOW and self._undefined is None:
                may_follow = False
                if (found := self._follow(solved)) is not None:
                    return found
        nearest = solved[-1].point if solved else None
        raise diagnosis.unsolved(self._problem, point, nearest, reached, self._undefined)

    def _follow(self, solved: list[Solved]) -> Point | None:
        """The solution at the end of the branch. Raises if that turns back for good."""
        self._allowed = self._spent + max(_EFFORT / self._unknowns, _LEAST_EFFORT)
        if len(solved) == 1:
            solved = [Solved(self.at(np.zeros_like(solved[0].point.path), 0.0), 0.0), *solved]
        branch = Branch(self, *solved)
        guess = branch.path_at_full_size()
        if guess is not None:
            self._strength, self._allowed = 1.0, self._spent + _LEAST_EFFORT
            if self._has_converged(point := self._converge(guess)):
                self.fold = branch.fold
                return point
        elif branch.has_turned_back:
            furthest = branch.furthest
            raise diagnosis.turned_back(self._problem, furthest.point, furthest.share, branch.turn)
        return None

    @property
    def _spent(self) -> int:
        return self._evaluations + _FACTORING_COST * self.factorisations

    @property
    def is_exhausted(self) -> bool:
        return self._spent > self._allowed

    @property
    def _has_memo(self) -> bool:
        return bool(len(self._memo))

    def _has_converged(self, point: Point) -> bool:
        return point.size <= (TOLERANCE if self._strength == 1 else _STAGE_TOLERANCE)

    def at(self, path: Floats, share: float) -> Point:
        self._evaluations += 1
        point = self._problem.evaluate(path, share)
        return ignoring(self._problem, point, self._memo) if self._has_memo else point

    def factored(self, point: Point) -> LinearSolve | None:
        return self._linear_solve(point, exact=True)

    def _evaluate(self, path: Floats) -> Point:
        point = self.at(path, self._strength)
        # An overflow on a runaway path says nothing about the model's domain.
        if not point.is_finite and np.abs(path).max() < 1e6 and not np.isfinite(point.misses).all():
            self._undefined = point
        return point

    def _converge(self, guess: Floats) -> Point:
        self._undefined = None
        best = self._evaluate(guess)
        if not best.is_finite:
            return best
        best = self._descend(best, exact=False)
        if not self._has_sought_memo and not self._has_converged(best):
            self._memo, self._has_sought_memo = memo_variables(self._problem), True
            if self._has_memo:
                best = self._descend(self._evaluate(best.path), exact=False)
        while not self._has_converged(best) and not self.is_exhausted:
            before, best = best, self._descend(best, exact=True)
            if best.length > 0.8 * before.length:
                break
        return best

    def _descend(self, point: Point, exact: bool) -> Point:
        """Take steps while they pay, and return the best point met."""
        best, held, solve, anderson = point, None, None, Anderson()
        mark, waited, changes = point.size, 0, 0
        while not self._has_converged(point) and waited < _STEPS_TO_HALVE and not self.is_exhausted:
            is_fresh = not point.holds_as(held)
            if is_fresh:
                held, anderson, changes = point.held, Anderson(), changes + 1
                mark, waited = point.size, 0
                solve = self._linear_solve(point, exact) if changes < _MOST_BOUND_CHANGES else None
            if solve is None:
                break
            move = anderson.move(point.path, solve(point.misses))
            point = self._damp(point, move, must_improve=exact and changes == 1 and is_fresh)
            self.steps += 1
            if not point.is_finite:
                break
            best = min(best, point, key=lambda trial: trial.length)
            mark, waited = (point.size, 0) if point.size < mark / 2 else (mark, waited + 1)
        return point if self._has_converged(point) else best

    def _damp(self, point: Point, move: Floats, must_improve: bool) -> Point:
        for halvings in range(_MOST_HALVINGS):
            trial = self._evaluate(point.path - (move / 2**halvings if halvings else move))
            # A step that changes where a bound binds may well raise the misses at first.
            improves = trial.length < point.length or not trial.holds_as(point.held)
            if trial.is_finite and (improves or not must_improve):
                break
        return trial

    def _linear_solve(self, point: Point, exact: bool) -> LinearSolve | None:
        problem, memo = self._problem, self._memo
        solve: LinearSolve
        try:
            if exact:
                self.factorisations += 1
                held = point.held.copy()
                held[:, memo] = memo
                return StackedJacobian(problem, point.padded, held).solve
            solve = SwappedRows(problem.first_order, point.held, problem.ending.on_baseline).solve
        except PowerlessError as fault:
            if point.holds_as(problem.plan.held):
                raise diagnosis.powerless(problem, fault.quarter, fault.row) from None
            return None
        except (TooManySwapsError, SingularJacobianError):
            return None

        def without_memo(misses: Floats) -> Floats:
            step = solve(misses)
            step[:, memo] = 0
            return step

        return without_memo if len(memo) else solve
