"""Runs a scenario: at each date of news, agents plan afresh from the state they have reached."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.errors import ScenarioError
from base_model.scenario.events import NEVER, Event, resolve
from base_model.scenario.items import Hold, Impose, Item, Scenario, Shock
from base_model.scenario.planning import build_plan, last_change
from base_model.solver import horizon as horizons
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.horizon import Solution
from base_model.solver.problem import Problem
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


def solve_events(
    system: System,
    events: Sequence[Event],
    first: int,
    history: Floats,
    reported: int,
    horizon: int | None = None,
    guess: Floats | None = None,
    bounded: bool = True,
) -> Solution:
    """The perfect-foresight path from quarter `first`, given the events believed then."""

    def pose(last: int) -> Problem:
        return Problem(system, build_plan(system, events, first, last), history, bounded)

    if not system.timing.leads or horizon is not None:
        return horizons.solve_once(pose(horizon or reported), guess)
    limit = system.baseline.last_quarter or horizons.LONGEST_HORIZON
    last = min(limit, max(reported, last_change(events)) + horizons.MARGIN)
    return horizons.solve_far_enough(pose, last, limit, reported, guess)


def scale_impact_shocks(system: System, scenario: Scenario) -> tuple[list[Item], Floats | None]:
    """Give each `on_impact` shock its residual. A lone one's trial run is the answer itself."""
    regime = [item for item in scenario if _is_regime(item, system)]
    items, trial = list(scenario), None
    for position, item in enumerate(items):
        if not (isinstance(item, Shock) and item.on_impact):
            continue
        row = next(resolve(replace(item, surprises=False), system, 1)).row
        size = next((value for value in item.values if value), 0.0)
        move = Impose(item.variable, size, unit=item.unit, percent_of=item.percent_of, per=item.per)
        events = [event for part in (move, *regime) for event in resolve(part, system, 1)]
        history = np.zeros((system.timing.lags, system.size))
        trial = solve_events(system, events, 1, history, 1, bounded=False).point
        scale = trial.residuals[0, row] / size if size else 0.0
        items[position] = replace(
            item,
            size=[scale * value for value in item.values],
            on_impact=False,
            unit=None,
            percent_of=None,
            per=None,
        )
    is_lone = trial is not None and len(items) == len(regime) + 1
    return items, trial.path if trial is not None and is_lone else None


def _is_regime(item: Item, system: System) -> bool:
    """Whether an item holds something throughout, and so sets the terms for all the others."""
    if not isinstance(item, Hold):
        return False
    event = next(resolve(item, system, 1))
    return event.start == 1 and event.end == event.cancelled == NEVER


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
