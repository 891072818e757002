"""Runs a scenario: at each date of news, agents plan afresh from the state they have reached."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.errors import ScenarioError
from base_model.scenario.events import Event, resolve
from base_model.scenario.items import Scenario
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.foresight import solve_events
from base_model.solver.horizon import Solution
from base_model.solver.impact import scale_impact_shocks
from base_model.solver.system import System

_MOST_EXPECTED = 2e8


@dataclass
class Simulation:
    """Scaled deviations in the reported quarters, and the plan made at each date of news."""

    system: System
    events: list[Event]
    path: Floats
    residuals: Floats
    binding: Flags
    expected: dict[int, Floats] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)


@dataclass(frozen=True)
class Record:
    """What one plan took to solve."""

    last: int
    explosive_root: float | None
    steps: int
    factorisations: int
    miss: float
    horizon_error: float | None


def simulate(
    systems: Mapping[int, System], scenario: Scenario, quarters: int, horizon: int | None = None
) -> Simulation:
    """`systems` gives the equations in force from quarter 0 on, and from any later quarter."""
    system = systems[0]
    _check_span(system, quarters, horizon)
    items, guess = scale_impact_shocks(system, scenario)
    events = [event for item in items for event in resolve(item, system, quarters)]
    lags, shape = system.timing.lags, (quarters, system.size)
    padded = np.zeros((lags + quarters, system.size))
    run = Simulation(system, events, padded[lags:], np.zeros(shape), np.zeros(shape, bool))
    news = (date for event in events for date in (event.announced, event.cancelled))
    dates = {date for date in (*news, *systems) if 1 <= date <= quarters}
    if len(dates) * run.path.size > _MOST_EXPECTED:
        raise ScenarioError(
            f"{len(dates)} dates of news over {quarters} quarters are too many to keep.",
            hint="Report fewer quarters, or announce more of the scenario at once.",
        )
    previous = min(dates, default=1)
    for date in sorted(dates) or [1]:
        system = systems.get(date, system)
        believed = [event for event in events if event.is_believed(date)]
        history = padded[date - 1 : date - 1 + lags].copy()
        guess = None if guess is None else guess[date - previous :]
        solution = solve_events(system, believed, date, history, quarters, horizon, guess)
        _keep(run, solution)
        guess, previous = solution.point.path, date
    return run


def _keep(run: Simulation, solution: Solution) -> None:
    plan, point = solution.problem.plan, solution.point
    rows = slice(plan.first - 1, None)
    count = len(run.path[rows])
    run.path[rows] = point.path[:count]
    run.residuals[rows] = np.where(plan.held == OWN_EQUATION, plan.shocks, point.residuals)[:count]
    run.binding[rows] = (point.held != plan.held)[:count]
    run.expected[plan.first] = run.path.copy()
    last = plan.first + len(point.path) - 1
    costs = (solution.steps, solution.factorisations, point.size, solution.horizon_error)
    run.records.append(Record(last, solution.problem.first_order.explosive_root, *costs))


def _check_span(system: System, quarters: int, horizon: int | None) -> None:
    if horizon is not None and horizon < quarters:
        raise ScenarioError(
            f"The horizon, {horizon}, is shorter than the {quarters} quarters asked."
        )
    available = system.baseline.last_quarter
    if available is not None and (horizon or quarters) > available:
        raise ScenarioError(
            f"The baseline table allows {available} quarters, to {system.label(available)}, "
            f"not {horizon or quarters}.",
            hint=f"Ask for fewer, or extend the table; the model reads {system.timing.leads} "
            "quarters ahead.",
        )
