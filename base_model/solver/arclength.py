"""Follows the paths of ever larger shares of a scenario, through places where they turn back.

Near such a fold a slightly larger share moves the path a great deal, so raising the share stalls.
Here each step moves the path on by a set distance instead, and the share is an unknown.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from base_model.arrays import Floats
from base_model.solver.anderson import Anderson
from base_model.solver.problem import Point

# Points on the way only guide the next one.
_ROUGH = 1e-6
_NUDGE = 1e-6
_STEPS_TO_HALVE = 5
_MOST_FACTORISATIONS = 3
_MOST_POINTS = 60
# As shares of the path's own length.
_FIRST_STRIDE, _LONGEST_STRIDE, _SHORTEST_STRIDE = 0.1, 0.4, 0.005
# A branch that has gone back this far is not followed further.
_RETREAT = 0.75

LinearSolve = Callable[[Floats], Floats]


class Workbench(Protocol):
    """The problem at any share of its size, within a bound on the effort."""

    @property
    def is_exhausted(self) -> bool: ...

    def at(self, path: Floats, share: float) -> Point: ...

    def factored(self, point: Point) -> LinearSolve | None: ...


@dataclass(frozen=True)
class Solved:
    point: Point
    share: float


class Branch:
    """`furthest` has the largest share met, and `fold` the first at which paths turned back."""

    def __init__(self, bench: Workbench, earlier: Solved, latest: Solved) -> None:
        self._bench, self._earlier, self._latest = bench, earlier, latest
        self._solve: LinearSolve | None = None
        self.furthest = latest
        self.fold: float | None = None

    @property
    def has_turned_back(self) -> bool:
        return self._latest.share < self.furthest.share

    @property
    def turn(self) -> Floats:
        """The direction in which the path was last moving."""
        return self._latest.point.path - self._earlier.point.path

    def path_at_full_size(self) -> Floats | None:
        """A close guess of it, or None if the branch does not get there."""
        stride = _FIRST_STRIDE
        for _ in range(_MOST_POINTS):
            if stride < _SHORTEST_STRIDE or self._bench.is_exhausted:
                break
            found = self._next(stride)
            if found is None:
                stride, self._solve = stride / 3, None
                continue
            before, stride = self._latest, min(1.5 * stride, _LONGEST_STRIDE)
            if found.share >= 1:
                weight = (1 - before.share) / (found.share - before.share)
                return before.point.path + weight * (found.point.path - before.point.path)
            self._earlier, self._latest = before, found
            self.furthest = max(self.furthest, found, key=lambda solved: solved.share)
            if self.has_turned_back:
                self.fold = self.fold or self.furthest.share
            if found.share < _RETREAT * self.furthest.share:
                break
        return None

    def _next(self, stride: float) -> Solved | None:
        """The solution on the plane across the branch, this far on."""
        earlier, latest = self._earlier, self._latest
        direction = latest.point.path - earlier.point.path
        ahead = stride * np.linalg.norm(latest.point.path) / np.linalg.norm(direction)
        share = latest.share + ahead * (latest.share - earlier.share)
        best = Solved(self._bench.at(latest.point.path + ahead * direction, share), share)
        for _ in range(_MOST_FACTORISATIONS + (self._solve is not None)):
            if not best.point.is_finite or self._bench.is_exhausted:
                return None
            if (solve := self._solve or self._bench.factored(best.point)) is None:
                return None
            best = self._correct(best, direction, solve)
            self._solve = solve if best.point.size <= _ROUGH else None
            if self._solve is not None:
                return best
        return None

    def _correct(self, start: Solved, direction: Floats, solve: LinearSolve) -> Solved:
        """Steps within the plane while they pay."""
        bench, point, share, anderson = self._bench, start.point, start.share, Anderson()
        per_share = solve((bench.at(point.path, share + _NUDGE).misses - point.misses) / _NUDGE)
        along = np.vdot(direction, per_share)
        best, mark, waited = None, np.inf, 0
        while point.size > _ROUGH and waited < _STEPS_TO_HALVE and not bench.is_exhausted:
            step = solve(point.misses)
            fall = np.vdot(direction, step) / along
            step = np.append(step - fall * per_share, fall)
            move = anderson.move(np.append(point.path, share), step)
            share = float(share - move[-1])
            point = bench.at(point.path - move[:-1].reshape(point.path.shape), share)
            if not point.is_finite:
                break
            if best is None or point.length < best.point.length or point.size <= _ROUGH:
                best = Solved(point, share)
            mark, waited = (point.size, 0) if point.size < mark / 2 else (mark, waited + 1)
        return best or start
