"""Runs a scenario: at each date of news, agents plan afresh from the state they have reached."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.errors import ConvergenceError, DomainError, ScenarioError, unknown_name
from base_model.planning.events import Event
from base_model.simulation.foresight import first_horizon, question_of
from base_model.simulation.posing import Posed
from base_model.solver import terminal as terminals
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.kinks import binding_kinks
from base_model.solver.problem import Ending
from base_model.solver.solution import Doubt, Solution
from base_model.solver.system import System

_MOST_EXPECTED = 2e8


@dataclass(frozen=True)
class Record:
    """What one plan took to solve."""

    last: int
    steps: int
    factorisations: int
    miss: float
    horizon_error: float | None
    doubts: tuple[Doubt, ...]


@dataclass
class Simulation:
    """Scaled deviations in the reported quarters, and the plan made at each date of news.

    `ahead` continues each plan for as far as the equations look, and `latest` is the solution of
    the last one.
    """

    system: System
    events: list[Event]
    path: Floats
    residuals: Floats
    binding: Flags
    latest: Solution | None = None
    expected: dict[int, Floats] = field(default_factory=dict)
    ahead: dict[int, Floats] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)


def simulate(
    posed: Posed,
    quarters: int,
    horizon: int | None = None,
    terminal: str = terminals.STABLE_MANIFOLD,
) -> Simulation:
    system, dates = posed.system, posed.news(quarters)
    _check(system, len(dates), quarters, horizon, terminal)
    lags, shape = system.timing.lags, (quarters, system.size)
    padded = np.vstack([posed.history, np.zeros(shape)])
    run = Simulation(system, posed.events, padded[lags:], np.zeros(shape), np.zeros(shape, bool))
    guess, previous, reached = posed.guess, dates[0], 0
    ending: Ending | None = None
    for date in dates:
        if date in posed.systems:
            system, ending = posed.systems[date], None
        believed, history = posed.believed(date), padded[date - 1 : date - 1 + lags].copy()
        question = question_of(system, believed, date, history, quarters)
        guess = None if guess is None else guess[date - previous :]
        own = first_horizon(believed, quarters)
        settled = max(reached, own)
        try:
            solution = terminals.solve(question, settled, horizon, terminal, guess, ending)
        except (ConvergenceError, DomainError):
            if settled == own:
                raise
            solution = terminals.solve(question, own, horizon, terminal)
        _keep(run, solution)
        # What one plan needed, the next is likely to need too.
        guess, previous, ending = solution.point.path, date, solution.problem.ending
        reached = solution.problem.last if ending.offset is not None else 0
    return run


def _keep(run: Simulation, solution: Solution) -> None:
    plan, point = solution.problem.plan, solution.point
    rows = slice(plan.first - 1, None)
    count = len(run.path[rows])
    run.path[rows] = point.path[:count]
    is_free = plan.held[:count] == OWN_EQUATION
    run.residuals[rows] = np.where(is_free, plan.shocks[:count], point.residuals[:count])
    run.binding[rows] = point.held[:count] != plan.held[:count]
    run.binding[rows] |= binding_kinks(solution.problem, point, count)
    run.expected[plan.first], run.latest = run.path.copy(), solution
    timing = run.system.timing
    run.ahead[plan.first] = point.padded[timing.lags + count :][: timing.leads].copy()
    costs = solution.steps, solution.factorisations, point.size
    run.records.append(
        Record(solution.problem.last, *costs, solution.horizon_error, solution.doubts)
    )


def _check(system: System, news: int, quarters: int, horizon: int | None, terminal: str) -> None:
    if terminal not in terminals.TERMINALS:
        raise unknown_name("terminal condition", terminal, terminals.TERMINALS)
    if horizon is not None and horizon < quarters:
        raise ScenarioError(
            f"The horizon, {horizon}, is shorter than the {quarters} quarters asked."
        )
    if news * quarters * system.size > _MOST_EXPECTED:
        raise ScenarioError(
            f"{news} dates of news over {quarters} quarters are too many to keep.",
            hint="Report fewer quarters, or announce more of the scenario at once.",
        )
