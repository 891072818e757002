"""One perfect-foresight problem: a known plan, an initial state and a terminal condition."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.solver.first_order import OWN_EQUATION, Holds
from base_model.solver.system import System


@dataclass(frozen=True)
class Plan:
    """What agents know, by quarter (rows) and equation (columns).

    `shocks` are residuals in each equation's units. Where `held` names a variable, the
    equation gives way and that variable's scaled deviation is `targets`. `beyond` is the
    weighted forcing after the horizon, two quarters of it at least, when `holds` apply for good.
    """

    first: int
    shocks: Floats
    held: Integers
    targets: Floats
    beyond: Floats
    holds: Holds


@dataclass(frozen=True)
class Point:
    """A trial path with its lags and leads, and how far it is from solving the problem.

    `held` adds the binding bounds to the plan's holds; `residuals` are in the equations' units.
    `size` is the largest miss and `length` their Euclidean norm.
    """

    padded: Floats
    path: Floats
    residuals: Floats
    misses: Floats
    held: Integers
    size: float
    length: float

    @property
    def is_finite(self) -> bool:
        return self.size < np.inf

    def holds_as(self, other: Integers | None) -> bool:
        return other is not None and (other is self.held or np.array_equal(other, self.held))


class Problem:
    """Evaluates trial paths. `history` is the deviations in the quarters before the plan's."""

    def __init__(self, system: System, plan: Plan, history: Floats, bounded: bool = True) -> None:
        self.system, self.plan, self.history, self.bounded = system, plan, history, bounded
        self.window = window = system.window(plan.first, len(plan.shocks))
        self.first_order = system.first_order(plan.holds)
        self.later = self.first_order.anticipation(plan.beyond)
        self._holding = np.divmod(np.flatnonzero(plan.held != OWN_EQUATION), system.size)
        self.limits = []
        for variable, side, limit in window.limits() if bounded else ():
            applies = plan.held[:, variable] == OWN_EQUATION
            applies[self._holding[0][plan.held[self._holding] == variable]] = False
            self.limits.append((variable, side, limit, applies))

    @property
    def forcing(self) -> Floats:
        plan = self.plan
        return np.where(plan.held == OWN_EQUATION, plan.shocks * self.window.weights, plan.targets)

    def evaluate(self, path: Floats, strength: float = 1.0) -> Point:
        """`strength` scales everything that moves the model off its baseline."""
        plan, window = self.plan, self.window
        padded = self.first_order.pad(path, strength * self.history, strength * self.later)
        is_baseline = not padded[0].any() and not padded.any()
        residuals = np.zeros_like(path) if is_baseline else window.residuals(padded)
        misses = residuals - (plan.shocks if strength == 1 else strength * plan.shocks)
        misses *= window.weights
        if len((cells := self._holding)[0]):
            misses[cells] = path[cells[0], plan.held[cells]] - strength * plan.targets[cells]
        held = plan.held
        for variable, side, limit, applies in self.limits:
            slack = path[:, variable] - limit
            binds = applies & (side * slack < side * misses[:, variable])
            if binds.any():
                held = held.copy()
                misses[binds, variable], held[binds, variable] = slack[binds], variable
        flat = misses.ravel()
        size, length = float(max(flat.max(), -flat.min())), float(np.sqrt(flat @ flat))
        if not np.isfinite(length):
            size = length = np.inf
        return Point(padded, path, residuals, misses, held, size, length)
