"""A solved problem, with what it took and what the solver could not vouch for."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from base_model.arrays import Floats
from base_model.solver.iteration import Iteration
from base_model.solver.problem import Ending, Plan, Point, Problem
from base_model.solver.system import System

_FOLD = "fold"


@dataclass(frozen=True)
class Doubt:
    """A warning. Of several of one `kind`, the user hears of the largest."""

    kind: str
    text: str
    size: float = 0.0


def largest_doubts(doubts: Iterable[Doubt]) -> list[Doubt]:
    by_size = sorted(doubts, key=lambda doubt: doubt.size)
    return [doubt for _, doubt in sorted({doubt.kind: doubt for doubt in by_size}.items())]


@dataclass(frozen=True)
class Solution:
    """`horizon_error` is None where it was not estimated."""

    problem: Problem
    point: Point
    steps: int
    factorisations: int
    horizon_error: float | None = None
    doubts: tuple[Doubt, ...] = ()

    def doubting(self, *doubts: Doubt) -> Solution:
        return replace(self, doubts=(*self.doubts, *doubts))

    def after(self, earlier: Solution | None) -> Solution:
        """Counting the work that went into an earlier solution too."""
        if earlier is None:
            return self
        factorisations = self.factorisations + earlier.factorisations
        total = replace(self, steps=self.steps + earlier.steps, factorisations=factorisations)
        # Starting from the earlier path, this one did not meet the fold again.
        return total.doubting(*(doubt for doubt in earlier.doubts if doubt.kind == _FOLD))


@dataclass(frozen=True)
class Question:
    """A problem whose horizon is still open. `plan` gives the plan up to any last quarter.

    The answer is wanted up to quarter `reported`.
    """

    system: System
    plan: Callable[[int], Plan]
    history: Floats
    reported: int

    def pose(self, last: int, ending: Ending | None = None) -> Problem:
        """With the baseline's own ending, unless one is given that has the plan's holds."""
        plan = self.plan(last)
        if ending is None or ending.holds != plan.holds:
            ending = Ending.of_baseline(self.system, plan.holds)
        return Problem(self.system, plan, self.history, ending)


def solve_once(problem: Problem, guess: Floats | None = None) -> Solution:
    start = np.zeros_like(problem.plan.shocks)
    if guess is not None:
        start[: len(guess)] = guess[: len(start)]
    iteration = Iteration(problem)
    point = iteration.solve(start)
    solution = Solution(problem, point, iteration.steps, iteration.factorisations)
    if iteration.fold is None:
        return solution
    text = (
        f"Near {iteration.fold:.0%} of the scenario's size the response jumps: several paths solve "
        "the model there, and this one lies beyond the jump. Try a smaller size beside it."
    )
    return solution.doubting(Doubt(_FOLD, text, iteration.fold))
