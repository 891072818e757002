"""The nonlinear iteration, with its fallbacks and a bound on the effort spent.

Steps come from the first-order solution, with Anderson acceleration. If they stall, the exact
Jacobian takes over with damping; if that fails too, the shock is built up in stages.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from base_model.arrays import Floats
from base_model.solver import diagnosis
from base_model.solver.anderson import Anderson
from base_model.solver.problem import TOLERANCE, Point, Problem
from base_model.solver.stacked import SingularJacobianError, StackedJacobian
from base_model.solver.swaps import PowerlessError, SwappedRows, TooManySwapsError
from base_model.solver.verification import strictness_needed

_STEPS_TO_HALVE = 6
_MOST_BOUND_CHANGES = 40
_MOST_HALVINGS = 12
_MOST_TIGHTENINGS = 4
_SMALLEST_STAGE = 1 / 128
# Effort is counted in unknowns times evaluations; factoring costs about as much as this many.
_FACTORING_COST = 80
_EFFORT = 1.5e8
_SMALLEST_PROBLEM = 1e4

LinearSolve = Callable[[Floats], Floats]


class Iteration:
    """Solves one problem; `steps` and `factorisations` record what it took."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._unknowns = max(problem.plan.shocks.size, _SMALLEST_PROBLEM)
        self._strength = 1.0
        self._undefined: Point | None = None
        self._evaluations = self.steps = self.factorisations = 0

    def solve(self, guess: Floats) -> Point:
        """The solution, or a `SolveError` that says why there is none."""
        for _ in range(_MOST_TIGHTENINGS):
            point = self._solve_in_stages(guess)
            strictness = strictness_needed(self._problem, point)
            if strictness is None:
                return point
            self._problem, guess = self._problem.stricter(strictness), point.path
        raise diagnosis.unsolved(self._problem, self._evaluate(guess), None, 0, None)

    def _solve_in_stages(self, guess: Floats) -> Point:
        reached, stage, path = 0.0, 1.0, guess
        solved = None
        with np.errstate(all="ignore"):
            while stage >= _SMALLEST_STAGE and not self._exhausted:
                self._strength = min(1.0, reached + stage)
                point = self._converge(path * (self._strength / reached) if reached else path)
                if not _has_converged(point):
                    stage /= 2
                    path = path if reached else np.zeros_like(path)
                elif self._strength == 1:
                    return point
                else:
                    solved, reached, path = point, self._strength, point.path
                    stage = min(2 * stage, 1 - reached)
            raise diagnosis.unsolved(self._problem, point, solved, reached, self._undefined)

    @property
    def _exhausted(self) -> bool:
        spent = self._evaluations + _FACTORING_COST * self.factorisations
        return spent * self._unknowns > max(_EFFORT, 600 * self._unknowns)

    def _evaluate(self, path: Floats) -> Point:
        self._evaluations += 1
        point = self._problem.evaluate(path, self._strength)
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
        while not _has_converged(best) and not self._exhausted:
            before, best = best, self._descend(best, exact=True)
            if best.length > 0.8 * before.length:
                break
        return best

    def _descend(self, point: Point, exact: bool) -> Point:
        """Take steps while they pay, and return the best point met."""
        best, held, solve, anderson = point, None, None, Anderson()
        mark, waited, changes = point.size, 0, 0
        while not _has_converged(point) and waited < _STEPS_TO_HALVE and not self._exhausted:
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
        return point if _has_converged(point) else best

    def _damp(self, point: Point, move: Floats, must_improve: bool) -> Point:
        for halvings in range(_MOST_HALVINGS):
            trial = self._evaluate(point.path - (move / 2**halvings if halvings else move))
            # A step that changes where a bound binds may well raise the misses at first.
            improves = trial.length < point.length or not trial.holds_as(point.held)
            if trial.is_finite and (improves or not must_improve):
                break
        return trial

    def _linear_solve(self, point: Point, exact: bool) -> LinearSolve | None:
        problem = self._problem
        try:
            if not exact:
                return SwappedRows(problem.first_order, point.held).solve
            self.factorisations += 1
            jacobian = StackedJacobian(problem, point.padded, point.held)
        except PowerlessError as fault:
            if point.holds_as(problem.plan.held):
                raise diagnosis.powerless(problem, fault.quarter, fault.row) from None
            return None
        except (TooManySwapsError, SingularJacobianError):
            return None
        return jacobian.solve


def _has_converged(point: Point) -> bool:
    return point.size <= TOLERANCE
