"""A solved scenario restated as one problem with fixed ends, which other tools can take."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from base_model.arrays import Flags, Floats, Integers
from base_model.errors import ScenarioError
from base_model.planning.items import Hold, Impose, Initial, Item, Scenario, SetParameter, Shock
from base_model.planning.plan import plan_as_it_unfolds
from base_model.results.annual_targets import by_quarter
from base_model.simulation import posing
from base_model.simulation.run import simulate
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.system import System
from base_model.solver.terminal import STABLE_MANIFOLD
from base_model.specification.specification import Specification

# A weighted baseline residual below this is rounding error.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Experiment:
    """Columns are variables, or the equations that own them, and values are in their own units.

    `baseline` and `given` have a row for each of `quarters`, which adds lags and leads to the
    `solved` rows that the other tables cover. `given` is the baseline with the scenario's exogenous
    paths and the initial and terminal values. Where `held` names a variable, the equation gives way
    and that variable is at `targets`. `weights` make each equation's largest derivative one, and
    its own variable's positive. `deepest_fall` is the most that the log of a level falls.

    `system` may have more variables than the model, such as a parameter that changes.
    """

    specification: Specification
    system: System
    scenario: Scenario
    quarters: Integers
    solved: slice
    baseline: Floats
    given: Floats
    add_factors: Floats
    shocks: Floats
    held: Integers
    targets: Floats
    weights: Floats
    deepest_fall: float

    @property
    def periods(self) -> int:
        return len(self.shocks)


def pose(
    specification: Specification,
    scenario: Scenario | Item | None,
    quarters: int,
    horizon: int | None,
    terminal: str = STABLE_MANIFOLD,
) -> Experiment:
    """The problem that `Model.simulate` solves with the same arguments."""
    scenario = by_quarter(specification, Scenario(scenario), quarters, horizon, terminal)
    for item in scenario:
        if not isinstance(item, Shock | Impose | Hold | Initial | SetParameter):
            raise ScenarioError(
                f"{item!r} changes the equations on the way, which cannot be exported.",
                hint="Export the model under each modality by itself.",
            )
    posed = posing.pose(specification, scenario, quarters)
    run = simulate(posed, quarters, horizon, terminal)
    last = max(record.last for record in run.records)
    system, news, timing = posed.system, posed.news(quarters), posed.system.timing
    # What the solver adds after a table's end reaches Dynare through the terminal values.
    last = min(last, system.baseline.last_quarter or last)
    if timing.leads and len(news) > 1:
        raise ScenarioError(
            f"Agents learn something new in {len(news)} quarters, the first two being "
            f"{system.label(news[0])} and {system.label(news[1])}, but an exported model with "
            "leads is solved once, with perfect foresight.",
            hint="Give every item the same `announced`, without `cancelled` or `surprises`.",
            quarter=system.label(news[1]),
        )
    first = news[0] if timing.leads else 1
    window = system.window(first, last - first + 1)
    moved = np.zeros_like(window.values)
    moved[: timing.lags] = posed.history
    if timing.leads:
        solution = run.latest
        assert solution is not None
        plan, own, end = solution.problem.plan, slice(0, last - first + 1), window.solved.stop
        plan = replace(
            plan, shocks=plan.shocks[own], held=plan.held[own], targets=plan.targets[own]
        )
        moved[end:] = solution.point.padded[end : len(moved)]
    else:
        plan = plan_as_it_unfolds(system, posed.events, news, last)

    exogenous = np.array([entry.exogenous for entry in system.structure.entries])
    given = window.stored(moved)
    given[window.solved] += np.where(exogenous, plan.shocks, 0)
    cells = np.arange(len(plan.held))[:, None], np.maximum(plan.held, 0)
    targets = (
        window.values[window.solved][cells] + window.scales[window.solved][cells] * plan.targets
    )
    residuals, in_logs = window.baseline_residuals, system.structure.in_logs
    is_rounding = np.abs(residuals * window.weights).max(axis=0) < _ROUNDING
    return Experiment(
        specification=specification,
        system=system,
        scenario=scenario,
        quarters=np.arange(first - timing.lags, last + timing.leads + 1),
        solved=window.solved,
        baseline=_levels(window.values, in_logs),
        given=_levels(given, in_logs),
        add_factors=np.where(exogenous | is_rounding, 0, residuals),
        shocks=np.where(exogenous, 0, plan.shocks),
        held=plan.held,
        targets=_levels(targets, in_logs[cells[1]] & (plan.held != OWN_EQUATION)),
        weights=window.weights,
        deepest_fall=-float(run.path[:, in_logs].min(initial=0)),
    )


def _levels(stored: Floats, in_logs: Flags) -> Floats:
    return np.exp(stored, out=stored.copy(), where=in_logs)
