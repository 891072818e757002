"""Simulates a scenario many times, with each quarter's residuals as a surprise."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.checks import MOST_VALUES, check_count, check_quarters, check_seed
from base_model.errors import ScenarioError, SolveError
from base_model.jobs.notices import announce
from base_model.jobs.parallel import run_tasks
from base_model.jobs.threads import one_thread
from base_model.model import Model
from base_model.planning.events import resolve
from base_model.planning.items import Hold, Item, Scenario, Switch
from base_model.results.tables import Span
from base_model.simulation.posing import pose
from base_model.solver.solution import Doubt, largest_doubts
from base_model.specification.plain_names import equations_of
from base_model.specification.specification import Names, Specification
from base_model.stochastic.fan import Fan
from base_model.stochastic.sampling import Sampler, sampler
from base_model.stochastic.surprises import Surprised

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
            raise item.error("draws cannot switch modality.", hint="Use with_expectations.")
    source = sampler(residuals, method, check_quarters("block_length", block_length))
    specification = model.specification
    for hold in specification.spelt_out(Scenario(map(Hold, source.variables))):
        next(resolve(hold, specification.system, 1))  # refuses unknown names and identities
    central = model.simulate(scenario, quarters)

    job = _Job(specification, Scenario(scenario), source, names, quarters, seed)
    # A worker sets the model up once per task, so its tasks are larger.
    size = (4 if specification.system.timing.leads else 50) * (1 if executor is None else 4)
    tasks = [range(first, min(first + size, draws)) for first in range(0, draws, size)]
    values = np.empty((draws, quarters, len(names)))
    failures: dict[int, str] = {}
    doubts: list[Doubt] = []
    outcomes = run_tasks(
        partial(_run, job), tasks, executor=executor, description="Draws", progress=progress
    )
    for task, (found, failed, doubted) in zip(tasks, outcomes, strict=True):
        values[task.start : task.stop] = found
        failures |= failed
        doubts += doubted
    if len(failures) == draws:
        raise SolveError(f"None of the draws could be solved. The first: {failures[0]}")
    counts = Counter(doubt.kind for doubt in doubts)
    cautions = [
        f"In {counts[doubt.kind]} of {draws} draws: {doubt.text}"
        for doubt in largest_doubts(doubts)
        if doubt.text not in central.warnings
    ]
    if failures:
        message = f"{len(failures)} of {draws} draws could not be solved and are left out, which "
        cautions.append(message + "narrows the fan; see its `failures`.")
    announce(cautions, stacklevel=2)
    return Fan(central, names, values, failures)


@dataclass(frozen=True, eq=False)
class _Job:
    specification: Specification
    scenario: Scenario
    sampler: Sampler
    variables: list[str]
    quarters: int
    seed: int


def _run(job: _Job, numbers: range) -> tuple[Floats, dict[int, str], list[Doubt]]:
    structure = job.specification.structure
    kept = [structure.position(name) for name in job.variables]
    entered = [equations_of(structure, name) for name in job.sampler.variables]
    rows = [structure.position(name) for names in entered for name in names]
    counts = [len(names) for names in entered]
    values, failures = np.full((len(numbers), job.quarters, len(kept)), np.nan), {}
    doubts: list[Doubt] = []
    with one_thread():
        posed = pose(job.specification, job.scenario, job.quarters)
        surprised, span = Surprised(posed, job.quarters), Span.of(posed.shown, job.quarters)
        for position, number in enumerate(numbers):
            shocks = np.zeros((job.quarters, posed.system.size))
            drawn = job.sampler.draw(job.seed, number, job.quarters)
            np.add.at(shocks.T, rows, drawn.T.repeat(counts, axis=0))
            try:
                path, doubted = surprised.by(shocks)
            except SolveError as error:
                failures[number] = str(error)
            else:
                values[position] = span.levels(path)[:, kept]
                doubts += largest_doubts(doubted)
    return values, failures, doubts
