"""First-order steps for many departures at once, each with its own binding bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from base_model.arrays import Flags, Floats, Integers
from base_model.solver.first_order import OWN_EQUATION, FirstOrder
from base_model.solver.problem import Point, Problem

_MOST_SWAPPED = 400


@dataclass(frozen=True)
class Steps:
    """Cells whose equation may give way to hold a variable, where it is `gaps` off the path.

    `sides` is zero for a hold, and `pressures` is what the equation misses by on the path. The
    equations in `lasting` give way throughout.
    """

    first_order: FirstOrder
    quarters: Integers
    rows: Integers
    variables: Integers
    sides: Integers
    gaps: Floats
    pressures: Floats
    lasting: Integers

    @classmethod
    def over(cls, problem: Problem, point: Point, steps: Integers) -> Steps | None:
        """None if the cells are too many, or of a kind that only the ordinary solver knows."""
        held, usual = problem.plan.held[steps], problem.first_order.held
        quarters, rows = np.nonzero(held != usual)
        nil = np.zeros(len(rows), int)
        parts = [(quarters, rows, held[quarters, rows], nil, nil, nil)]
        for limit in problem.limits:
            at, variable = np.flatnonzero(limit.applies[steps]), limit.variable
            own, same = (steps[at], variable), np.full(len(at), variable)
            gaps = limit.planned[steps[at]] - point.path[own]
            misses = point.residuals[own] - problem.plan.shocks[own]
            pressures = misses * problem.window.weights[own]
            parts.append((at, same, same, np.full(len(at), limit.side), gaps, pressures))
        columns = map(np.concatenate, zip(*parts, strict=True))
        quarters, rows, variables, sides, gaps, pressures = columns
        is_twice = len(np.unique(quarters * len(usual) + rows)) < len(rows)
        if len(rows) > _MOST_SWAPPED or is_twice or (usual[rows] != OWN_EQUATION).any():
            return None
        lasting = np.flatnonzero(usual != OWN_EQUATION)
        return cls(problem.first_order, quarters, rows, variables, sides, gaps, pressures, lasting)

    def swap_in(self, path: Floats, misses: Floats) -> Flags:
        """Puts the misses of holds and binding bounds in place, and says which cells those are."""
        if len(self.lasting):
            misses[..., self.lasting] = path[..., self.first_order.held[self.lasting]]
        cells = slice(None), self.quarters, self.rows
        own = misses[cells] + self.pressures
        slack = path[:, self.quarters, self.variables] - self.gaps
        gives_way = (self.sides == 0) | (self.sides * slack < self.sides * own)
        misses[cells] = np.where(gives_way, slack, own)
        return gives_way

    def step(self, misses: Floats, gives_way: Flags) -> Floats:
        """By Woodbury's formula, as for one path."""
        paths = self.first_order.rough
        step = paths.solve(misses)
        if not len(some := np.flatnonzero(gives_way.any(axis=1))):
            return step
        used = np.flatnonzero(gives_way.any(axis=0))
        quarters, rows, variables = self.quarters[used], self.rows[used], self.variables[used]
        codes, pair = np.unique(rows * misses.shape[2] + variables, return_inverse=True)
        responses = self.first_order.responses(*np.divmod(codes, misses.shape[2]), misses.shape[1])
        effects = responses[pair[:, None], pair, quarters[:, None], quarters]
        mask, forcing = gives_way[some][:, used], misses[some]
        effects = np.where(mask[:, :, None] & mask[:, None], effects, np.eye(len(used)))
        wanted = (forcing[:, quarters, rows] - step[some][:, quarters, variables]) * mask
        try:
            forcing[:, quarters, rows] += np.linalg.solve(effects, wanted[..., None])[..., 0]
        except np.linalg.LinAlgError:
            forcing[:] = np.nan
        step[some] = paths.solve(forcing)
        return step
