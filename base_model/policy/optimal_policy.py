"""Optimal policy projections under commitment."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from base_model.arrays import Floats
from base_model.checks import check_quarters
from base_model.errors import ConvergenceError, ScenarioError, SolveError
from base_model.policy.least_squares import constrained_least_squares
from base_model.policy.loss import Loss
from base_model.policy.responses import (
    check_size,
    instrument_rows,
    known_events,
    responses,
    solve_known,
)
from base_model.results import tables
from base_model.scenario.items import Impose, Item, Scenario, Shock
from base_model.solver.horizon import Solution
from base_model.solver.system import System
from base_model.solver.threads import one_thread

if TYPE_CHECKING:
    from base_model.model import Model
    from base_model.results.result import Result

LABEL = "optimal policy"
_MOST_ROUNDS = 40
_MOST_HALVINGS = 12
_TOLERANCE = 1e-9
_LIMIT_TOLERANCE = 1e-7


@dataclass(frozen=True)
class OptimalPolicy:
    """The paths of `instruments` over `quarters` quarters that minimise `loss`.

    Policy commits to them in quarter 1, and returns to its rules afterwards. They respect each
    instrument's own bounds, and `limits`: a lowest and a highest deviation, in its reported unit.
    """

    instruments: str | Sequence[str]
    loss: Loss
    _: KW_ONLY
    limits: Mapping[str, Sequence[float]] = field(default_factory=dict)
    quarters: int = 40

    def __post_init__(self) -> None:
        names = [self.instruments] if isinstance(self.instruments, str) else self.instruments
        object.__setattr__(self, "instruments", tuple(dict.fromkeys(names)))
        if not self.instruments or not isinstance(self.loss, Loss):
            raise ScenarioError("Optimal policy needs one or more instruments, and a Loss.")
        if check_quarters("The policy's quarters", self.quarters) > self.loss.quarters:
            raise ScenarioError(
                f"Policy is chosen for {self.quarters} quarters, but the loss counts only "
                f"{self.loss.quarters}.",
                hint="Give the loss at least as many; twice as many is safer.",
            )
        for name, pair in self.limits.items():
            is_pair = (
                isinstance(pair, Sequence) and [isinstance(x, Real) for x in pair] == [True] * 2
            )
            if name not in self.instruments or not is_pair or not pair[0] < pair[1]:
                raise ScenarioError(
                    f"The limits {pair!r} on {name!r} are not valid.",
                    hint="Give one of the instruments a lowest deviation and a higher highest one.",
                )
        object.__setattr__(self, "limits", {name: tuple(p) for name, p in self.limits.items()})

    def solve(self, model: Model, scenario: Scenario | Item, quarters: int = 40) -> Result:
        """The scenario under this policy, whose residuals join the result's scenario."""
        with one_thread():
            search = _Search(self, model._system, Scenario(scenario))
            residuals, solution = search.run()
        result = model.simulate(search.scenario(residuals), quarters)
        count = min(quarters, self.quarters)
        found = tables.deviations(model._system, solution.point.path[:count])[:, search.rows]
        if not np.allclose(result.deviations.to_numpy()[:count, search.rows], found, atol=0.01):
            raise ConvergenceError(
                "The optimal residuals admit more than one path.",
                hint="Put weight on changes in the instruments.",
            )
        return result


class _Search:
    """Gauss-Newton on the instruments' residuals, which span every path of the instruments.

    Residuals keep the rules in the model, and so keep it well conditioned where a long peg is not.
    """

    def __init__(self, policy: OptimalPolicy, system: System, scenario: Scenario) -> None:
        self._policy, self._system, self._given = policy, system, scenario
        self.rows = instrument_rows(system, policy.instruments)
        check_size(system, len(self.rows), policy.quarters, policy.loss.quarters)
        self._events = known_events(system, scenario)
        for event in self._events:
            if event.variable in self.rows and system.structure.entries[event.variable].exogenous:
                raise event.item._error("it is an instrument too.", hint="Drop it from one.")
        self._lowest, self._highest = self._limits()

    def scenario(self, residuals: Floats) -> Scenario:
        return self._given + self._items(residuals)

    def run(self) -> tuple[Floats, Solution]:
        policy, loss, system = self._policy, self._policy.loss, self._system
        solution = solve_known(system, self._events, loss.quarters)
        shocks = solution.problem.plan.shocks[: policy.quarters, self.rows].T.ravel()
        positions = [system.structure.position(name) for name in loss.variables]
        observed = np.array([*positions, *self.rows])
        for _ in range(_MOST_ROUNDS):
            # Where a bound binds, the residual that just reaches it is the one to move from.
            residuals = solution.point.residuals[: policy.quarters, self.rows].T.ravel() - shocks
            matrix = responses(solution, self.rows, policy.quarters, observed, loss.quarters)
            on_loss, on_path = np.split(matrix, [len(positions) * loss.quarters])
            on_path = on_path.reshape(len(self.rows), loss.quarters, -1)[:, : policy.quarters]
            slopes, misses = loss._weighted(on_loss), loss._misses(system, solution.point.path)
            path = self._path(solution)
            room = (self._lowest - path, self._highest - path)
            step = constrained_least_squares(slopes, misses, on_path.reshape(len(path), -1), *room)
            if step is None:
                raise ScenarioError("No policy keeps the instruments within their limits.")
            gain = -(slopes @ step) @ (2 * misses + slopes @ step)
            is_within = max(room[0].max(), -room[1].min()) <= _LIMIT_TOLERANCE
            if is_within and gain <= _TOLERANCE * (misses @ misses) + 1e-20:
                return residuals, solution
            # A path beyond its limits has to come back, whatever that does to the loss.
            ceiling = float(misses @ misses) if is_within else np.inf
            moved = self._step(solution, residuals, step, ceiling)
            if moved is None:
                break
            solution = moved
        raise ConvergenceError(
            f"The optimal path of {', '.join(policy.instruments)} was not found; the loss could "
            f"still fall by {gain:.2g} from {misses @ misses:.4g}.",
            hint="Put more weight on changes in the instruments, or give them limits.",
        )

    def _step(self, near: Solution, start: Floats, step: Floats, ceiling: float) -> Solution | None:
        loss, system = self._policy.loss, self._system
        for halvings in range(_MOST_HALVINGS):
            added = known_events(system, self._items(start + step / 2**halvings))
            try:
                trial = solve_known(system, [*self._events, *added], loss.quarters, near)
            except SolveError:
                continue
            if (loss._misses(system, trial.point.path) ** 2).sum() < ceiling * (1 + 1e-12):
                return trial
        return None

    def _items(self, residuals: Floats) -> Scenario:
        items: list[Item] = []
        for row, path in zip(self.rows, residuals.reshape(len(self.rows), -1), strict=True):
            entry = self._system.structure.entries[row]
            if entry.exogenous:
                moves = entry.unit.factor * (np.expm1(path) if entry.unit.kind == "level" else path)
                items.append(Impose(entry.name, moves.tolist(), label=LABEL))
            else:
                items.append(Shock(entry.name, path.tolist(), label=LABEL))
        return Scenario(items)

    def _path(self, solution: Solution) -> Floats:
        path = solution.point.path[: self._policy.quarters]
        return tables.deviations(self._system, path)[:, self.rows].T.ravel()

    def _limits(self) -> tuple[Floats, Floats]:
        """The tighter of the user's limits and the variables' own bounds, as deviations."""
        policy, system = self._policy, self._system
        given = [policy.limits.get(name, (-np.inf, np.inf)) for name in policy.instruments]
        lowest, highest = np.repeat(np.array(given, float).T[..., None], policy.quarters, axis=2)
        for variable, side, limit in system.window(1, policy.quarters).limits():
            path = np.zeros((policy.quarters, system.size))
            path[:, variable] = limit
            bound, tighter = tables.deviations(system, path)[:, variable], self.rows == variable
            if side > 0:
                lowest[tighter] = np.maximum(lowest[tighter], bound)
            else:
                highest[tighter] = np.minimum(highest[tighter], bound)
        if (lowest >= highest).any():
            raise ScenarioError("An instrument's limits leave it no room within its own bounds.")
        return lowest.ravel(), highest.ravel()
