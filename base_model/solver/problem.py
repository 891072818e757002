"""One perfect-foresight problem: a known plan, an initial state and a terminal condition."""

from __future__ import annotations

import copy
from dataclasses import dataclass

import numpy as np

from base_model.arrays import Flags, Floats, Integers
from base_model.errors import ScenarioError
from base_model.solver.first_order import OWN_EQUATION, FirstOrder
from base_model.solver.system import System
from base_model.solver.timing import Holds

TOLERANCE = 1e-11
ROUNDING = 1e-14
# Beyond this size of a deviation, rounding alone comes near the tolerance.
_LARGE = 1e3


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


@dataclass(frozen=True, eq=False)
class Ending:
    """The linear model that takes over after the horizon, and that guides the iteration.

    Its derivatives are `slopes`, under the plan's lasting `holds` and with each (variable, side)
    in `at_bound` staying there. Taken off the baseline, it needs the constant forcing `offset`.
    With `on_baseline`, the leads past the horizon are the baseline's whatever it says.
    """

    first_order: FirstOrder
    slopes: Floats
    holds: Holds
    at_bound: tuple[tuple[int, int], ...] = ()
    offset: Floats | None = None
    on_baseline: bool = False

    @classmethod
    def of_baseline(cls, system: System, holds: Holds, quarter: int | None = None) -> Ending:
        quarter = quarter or system.final_quarter
        taken = {position for hold in holds for position in hold}
        sides = system.baseline.bound_sides(np.array([quarter]))[0]
        at_bound = tuple((int(v), int(sides[v])) for v in np.flatnonzero(sides) if v not in taken)
        first_order = system.first_order((*holds, *((v, v) for v, _ in at_bound)), quarter)
        return cls(first_order, system.slopes(quarter), holds, at_bound)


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


@dataclass(frozen=True)
class Limit:
    """A bound by quarter: as planned, on the baseline, and where no hold overrides it."""

    variable: int
    side: int
    planned: Floats
    on_baseline: Floats
    applies: Flags


class Problem:
    """Evaluates trial paths. `history` is the deviations in the quarters before the plan's."""

    def __init__(self, system: System, plan: Plan, history: Floats, ending: Ending) -> None:
        self.system, self.plan, self.history, self.ending = system, plan, history, ending
        self.window = system.window(plan.first, len(plan.shocks))
        self.first_order = first_order = ending.first_order
        self.last = plan.first + len(plan.shocks) - 1
        self._holding = np.divmod(np.flatnonzero(plan.held != OWN_EQUATION), system.size)
        self.limits = self._limits()
        self.strictness: Floats | float = 1.0
        self._has_idle_baseline = not system.baseline.meets_bounds

        self.manifold = first_order.manifold
        self.later: Floats = np.zeros(system.timing.future_size)
        if ending.on_baseline:
            self.manifold = np.zeros_like(self.manifold)
        elif system.timing.leads:
            self.later = first_order.anticipation(self._at_bounds(plan.beyond.copy()))
            if ending.offset is not None:
                self.later = self.later + first_order.anticipation_of_lasting(ending.offset)

    @property
    def factors(self) -> Floats:
        """What turns a scaled deviation into its reported unit, or its share of a growing size."""
        structure, window = self.system.structure, self.window
        scales = window.scales[window.solved.start]
        return structure.reporting_factors * np.where(structure.signed, 1, scales)

    def stricter(self, strictness: Floats) -> Problem:
        """The same problem, in which each miss counts this many times over."""
        problem = copy.copy(self)
        problem.strictness = np.maximum(self.strictness, strictness)
        return problem

    def continued(self, point: Point, exact: bool = True) -> Floats:
        """The path of a shorter problem, carried on to this one's horizon by the ending."""
        plan, timing, count = self.plan, self.system.timing, len(point.path)
        weighted = plan.shocks[count:] * self.window.weights[count:]
        forcing = np.where(plan.held[count:] == OWN_EQUATION, weighted, plan.targets[count:])
        forcing = self._at_bounds(forcing)
        if self.ending.offset is not None:
            forcing += self.ending.offset
        state = point.padded[timing.cells(timing.state, timing.lags + count)]
        paths = self.first_order.exact if exact else self.first_order.rough
        with np.errstate(all="ignore"):
            return np.vstack([point.path, paths.solve(forcing, state, self.later)])

    def evaluate(self, path: Floats, strength: float = 1.0) -> Point:
        """`strength` scales everything that moves the model off its baseline."""
        plan, window = self.plan, self.window
        padded = self.first_order.pad(path, strength * self.history, strength * self.later)
        if self.ending.on_baseline:
            padded[window.solved.stop :] = 0
        is_idle = self._has_idle_baseline and not path[0].any() and not padded.any()
        residuals = np.zeros_like(path) if is_idle else window.residuals(padded)
        misses = residuals - (plan.shocks if strength == 1 else strength * plan.shocks)
        misses *= window.weights
        if len((cells := self._holding)[0]):
            misses[cells] = path[cells[0], plan.held[cells]] - strength * plan.targets[cells]
        held = plan.held
        for limit in self.limits:
            variable, bound = limit.variable, limit.planned
            if strength != 1:
                bound = limit.on_baseline + strength * (bound - limit.on_baseline)
            slack = path[:, variable] - bound
            binds = limit.applies & (limit.side * slack < limit.side * misses[:, variable])
            if binds.any():
                held = held.copy()
                misses[binds, variable], held[binds, variable] = slack[binds], variable
        size, length = self.norms(misses)
        if size < np.inf and (peak := np.abs(path[-1]).max()) > _LARGE and size < 1e-6 * peak:
            terms = (
                window.derivatives(padded) * self.system.timing.spans(padded)[:, self.system.cells]
            )
            is_rounding = np.abs(misses) <= ROUNDING * self.system.largest_by_equation(terms)
            misses[is_rounding & (held == OWN_EQUATION)] = 0
            size, length = self.norms(misses)
        return Point(padded, path, residuals, misses, held, size, length)

    def norms(self, misses: Floats) -> tuple[float, float]:
        is_plain = isinstance(self.strictness, float)
        flat = (misses if is_plain else misses * self.strictness).ravel()
        size, length = float(max(flat.max(), -flat.min())), float(np.sqrt(flat @ flat))
        return (size, length) if np.isfinite(length) else (np.inf, np.inf)

    def _limits(self) -> list[Limit]:
        plan, structure = self.plan, self.system.structure
        limits: list[Limit] = []
        for (*_, node), (variable, side, planned) in zip(
            structure.bounds, self.window.limits(plan.shocks), strict=True
        ):
            if node.op == "variable" and (plan.held[:, structure.position(node.name)] >= 0).any():
                raise bound_as_instrument(node.name)
            on_baseline = (
                list(self.window.limits())[len(limits)][2] if node.op == "variable" else planned
            )
            applies = plan.held[:, variable] == OWN_EQUATION
            applies[self._holding[0][plan.held[self._holding] == variable]] = False
            limits.append(Limit(variable, side, planned, on_baseline, applies))
        return limits

    def _at_bounds(self, forcing: Floats) -> Floats:
        """Forcing after the horizon, with what stays at a bound held there."""
        for limit in self.limits:
            if (limit.variable, limit.side) in self.ending.at_bound:
                forcing[:, limit.variable] = limit.planned[-1]
        return forcing


def bound_as_instrument(name: str) -> ScenarioError:
    return ScenarioError(
        f"{name} is a bound, so it cannot be an instrument.",
        hint="Impose its path, and choose another instrument.",
        variable=name,
    )
