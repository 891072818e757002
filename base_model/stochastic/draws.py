"""Simulates a scenario many times, with each quarter's residuals as a surprise."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.checks import MOST_VALUES, check_count, check_quarters, check_seed
from base_model.errors import BaseModelWarning, ScenarioError, SolveError
from base_model.parallel import run_tasks
from base_model.results import tables
from base_model.results.result import Names
from base_model.scenario.events import resolve
from base_model.scenario.items import Hold, Item, Scenario, Switch
from base_model.scenario.planning import build_plan, last_change
from base_model.solver.horizon import MARGIN, solve_once
from base_model.solver.impact import scale_impact_shocks
from base_model.solver.problem import Plan, Problem
from base_model.solver.threads import one_thread
from base_model.stochastic.fan import Fan
from base_model.stochastic.sampling import Sampler, sampler

if TYPE_CHECKING:
    from base_model.model import Model

MOST_DRAWS = 1_000_000


def simulate_draws(
    model: Model,
    residuals: pd.DataFrame | Mapping[str, float],
    scenario: Scenario | Item | None = None,
    *,
    draws: int = 1000,
    quarters: int = 24,
    method: str | None = None,
    block_length: int = 4,
    seed: int = 0,
    variables: Names = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Fan:
    """Add random residuals to a scenario, `draws` times, keeping the levels of `variables`.

    `residuals` is a table of past ones, by quarter and equation, to draw from in blocks
    ("bootstrap") or with the same covariance ("normal"); or a standard deviation for each
    equation. Forward-looking agents plan afresh each quarter and expect no further residuals.
    The draws depend on `seed` alone, not on the executor.
    """
    names, quarters = model.select(variables), check_quarters("quarters", quarters)
    draws, seed = check_count("draws", draws, 1, MOST_DRAWS), check_seed(seed)
    if draws * quarters * len(names) > MOST_VALUES:
        raise ScenarioError(
            f"At most {MOST_VALUES:,} values can be kept.",
            hint="Ask for fewer draws, quarters or variables.",
        )
    for item in Scenario(scenario):
        if isinstance(item, Switch):
            raise item._error("draws cannot switch modality.", hint="Use with_expectations.")
    source = sampler(residuals, method, check_quarters("block_length", block_length))
    for name in source.variables:
        next(resolve(Hold(name), model._system, 1))  # refuses unknown names and identities
    central = model.simulate(scenario, quarters)

    job = _Job(model, Scenario(scenario), source, names, quarters, seed)
    # A worker sets the model up once per task, so its tasks are larger.
    size = (4 if model._system.timing.leads else 50) * (1 if executor is None else 4)
    tasks = [range(first, min(first + size, draws)) for first in range(0, draws, size)]
    values = np.empty((draws, quarters, len(names)))
    failures: dict[int, str] = {}
    outcomes = run_tasks(
        partial(_run, job), tasks, executor=executor, description="Draws", progress=progress
    )
    for task, (found, failed) in zip(tasks, outcomes, strict=True):
        values[task.start : task.stop] = found
        failures |= failed
    if len(failures) == draws:
        raise SolveError(f"None of the draws could be solved. The first: {failures[0]}")
    if failures:
        message = f"{len(failures)} of {draws} draws could not be solved and are left out, which "
        warnings.warn(message + "narrows the fan; see its `failures`.", BaseModelWarning, 2)
    return Fan(central, names, values, failures)


@dataclass(frozen=True, eq=False)
class _Job:
    model: Model
    scenario: Scenario
    sampler: Sampler
    variables: list[str]
    quarters: int
    seed: int


def _run(job: _Job, numbers: range) -> tuple[Floats, dict[int, str]]:
    system = job.model._system
    rows, kept = (
        [system.structure.position(n) for n in names]
        for names in (job.sampler.variables, job.variables)
    )
    values, failures = np.full((len(numbers), job.quarters, len(kept)), np.nan), {}
    with one_thread():
        plans = _plans(job)
        for position, number in enumerate(numbers):
            shocks = np.zeros((job.quarters, system.size))
            np.add.at(shocks.T, rows, job.sampler.draw(job.seed, number, job.quarters).T)
            try:
                values[position] = tables.levels(system, _path(job, plans, shocks))[:, kept]
            except SolveError as error:
                failures[number] = str(error)
    return values, failures


def _plans(job: _Job) -> list[Plan]:
    """The scenario as agents see it in each quarter."""
    system = job.model._system
    items, _ = scale_impact_shocks(system, job.scenario)
    events = [event for item in items for event in resolve(item, system, job.quarters)]
    plans = []
    for date in range(1, job.quarters + 1):
        believed = [event for event in events if event.is_believed(date)]
        last = max(date, last_change(believed)) + MARGIN if system.timing.leads else date
        plans.append(
            build_plan(system, believed, date, min(last, system.baseline.last_quarter or last))
        )
    if system.timing.leads:
        return plans
    # Without leads it does not matter what is foreseen, so one solve covers every quarter.
    parts = {
        name: np.vstack([getattr(p, name) for p in plans]) for name in ("shocks", "held", "targets")
    }
    return [replace(plans[0], **parts)]  # type: ignore[arg-type]


def _path(job: _Job, plans: list[Plan], shocks: Floats) -> Floats:
    system, lags = job.model._system, job.model._system.timing.lags
    padded, guess = np.zeros((lags + job.quarters, system.size)), None
    step = job.quarters // len(plans)
    for plan in plans:
        now = slice(plan.first - 1, plan.first - 1 + step)
        surprised = plan.shocks.copy()
        surprised[:step] += shocks[now]
        problem = Problem(system, replace(plan, shocks=surprised), padded[now.start :][:lags])
        path = solve_once(problem, guess).point.path
        padded[lags:][now], guess = path[:step], np.vstack([path[1:], path[-1:]])
    return padded[lags:]
