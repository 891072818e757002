"""How a solved path would move if residuals were announced for its coming quarters."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.errors import ScenarioError, SingularError
from base_model.scenario.events import Event, resolve
from base_model.scenario.items import Hold, Item, Scenario, Switch
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.foresight import solve_events
from base_model.solver.horizon import MARGIN, Solution
from base_model.solver.impact import scale_impact_shocks
from base_model.solver.stacked import SingularJacobianError, StackedJacobian
from base_model.solver.system import System

MOST_RESPONSES = 1e8


def known_events(system: System, scenario: Scenario | Item | None) -> list[Event]:
    """The scenario's events, all of which must be known in quarter 1."""
    items, _ = scale_impact_shocks(system, Scenario(scenario))
    events = [event for item in items for event in resolve(item, system, 2)]
    late = [e.item for e in events if e.announced > 1 or e.item.cancelled is not None]
    for item in (*late, *(item for item in items if isinstance(item, Switch))):
        raise item._error(
            "it is news after quarter 1, but policy is planned once, in quarter 1.",
            hint="Announce it in quarter 1.",
        )
    return events


def instrument_rows(system: System, instruments: Sequence[str]) -> Integers:
    for name in instruments:
        next(resolve(Hold(name), system, 1))  # refuses unknown names and identities
    return np.array([system.structure.position(name) for name in instruments])


def check_size(system: System, instruments: int, dates: int, quarters: int) -> None:
    if system.size * (quarters + MARGIN) * instruments * dates > MOST_RESPONSES:
        raise ScenarioError(
            "That response matrix is too large.", hint="Ask for fewer quarters or instruments."
        )


def solve_known(
    system: System, events: Sequence[Event], quarters: int, near: Solution | None = None
) -> Solution:
    """Solve from the baseline's history; from `near`, and over its horizon, if given."""
    history = np.zeros((system.timing.lags, system.size))
    if near is None:
        return solve_events(system, events, 1, history, quarters)
    return solve_events(system, events, 1, history, quarters, len(near.point.path), near.point.path)


def responses(
    solution: Solution, rows: Integers, dates: int, variables: Integers, quarters: int
) -> Floats:
    """Exact derivatives of reported deviations, as (variable, quarter) by (row, date).

    All residuals go through one factorisation. A bound on an instrument is set aside in the
    quarters in which it is moved.
    """
    problem, point = solution.problem, solution.point
    window, structure = problem.window, problem.system.structure
    for date, k in np.argwhere(problem.plan.held[:dates, rows] != OWN_EQUATION)[:1]:
        raise ScenarioError(
            f"The scenario fixes {structure.names[rows[k]]}, so it cannot be an instrument.",
            hint="Drop that hold or path.",
            variable=structure.names[rows[k]],
            quarter=problem.system.label(int(date) + 1),
        )
    held = point.held.copy()
    held[:dates, rows] = OWN_EQUATION
    try:
        jacobian = StackedJacobian(window, problem.first_order, point.padded, held)
    except SingularJacobianError:
        raise SingularError(
            "The model's Jacobian is singular on this path.", hint="Try a smaller scenario."
        ) from None

    pushes = np.zeros((*held.shape, len(rows) * dates))
    row, date = np.repeat(rows, dates), np.tile(np.arange(dates), len(rows))
    pushes[date, row, np.arange(len(row))] = window.weights[date, row]
    moves = jacobian.solve(pushes)[:quarters, variables]
    slopes = np.where(
        structure.in_logs, np.exp(point.path.clip(max=50)), window.scales[window.solved]
    )
    slopes = slopes[:quarters, variables] * [structure.entries[i].unit.factor for i in variables]
    return (moves * slopes[..., None]).swapaxes(0, 1).reshape(len(variables) * quarters, -1)


def response_table(
    system: System,
    instruments: Sequence[str],
    variables: Sequence[str],
    quarters: int,
    scenario: Scenario | Item | None,
) -> pd.DataFrame:
    check_size(system, len(instruments), quarters, quarters)
    solution = solve_known(system, known_events(system, scenario), quarters)
    observed = np.array([system.structure.position(name) for name in variables])
    matrix = responses(solution, instrument_rows(system, instruments), quarters, observed, quarters)
    dates = system.baseline.index(quarters)
    return pd.DataFrame(
        matrix,
        pd.MultiIndex.from_product([variables, dates], names=["variable", "quarter"]),
        pd.MultiIndex.from_product([instruments, dates], names=["instrument", "shocked_in"]),
    )
