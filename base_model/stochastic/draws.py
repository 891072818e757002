"""Simulates a scenario many times, with each quarter's residuals as a surprise."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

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
from base_model.results.annual_targets import by_quarter
from base_model.results.tables import Span
from base_model.simulation.posing import pose
from base_model.solver.solution import Doubt, largest_doubts
from base_model.specification.plain_names import equations_of
from base_model.specification.specification import Names, Specification
from base_model.stochastic.fan import Fan
from base_model.stochastic.sampling import Sampler, sampler
from base_model.stochastic.surprises import Surprised, check_news, most_news

MOST_DRAWS = 1_000_000
_VALUES_AT_ONCE = 5_000_000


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
    """Add random residuals to a scenario many times.

    Forward-looking agents plan afresh each quarter and expect no further residuals.

    Args:
        model: The model, under any setting.
        residuals: A table of past residuals, by quarter and equation; or a standard deviation for
            each equation, in the units of a `Shock`.
        scenario: What the draws are added to; by default the baseline.
        draws: How many paths to solve.
        quarters: How long each path is.
        method: For a table, "bootstrap" draws its rows in blocks, and "normal" draws with the same
            covariance.
        block_length: The quarters in a block of the bootstrap.
        seed: The draws depend on it alone, and not on the executor.
        variables: The variables whose levels are kept; by default the headline ones.
        executor: A `concurrent.futures` executor that shares out the draws.

    Returns:
        The levels in each draw, with their quantiles, probabilities and chart.

    Examples:
        >>> from base_model import simulate_draws
        >>> from calibration import euro_area, residual_sizes
        >>> fan = simulate_draws(euro_area(), residual_sizes(), draws=10, quarters=4)
        >>> fan.paths("gdp").shape
        (4, 10)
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
    system = specification.system
    with one_thread():
        paths = by_quarter(specification, Scenario(scenario), quarters)
        if quarters > most_news(system, quarters):
            check_news(pose(specification, paths, quarters), quarters)
    central = model.simulate(scenario, quarters)

    size = max(
        1, min(_VALUES_AT_ONCE // (quarters * system.size), 16 if system.timing.leads else 250)
    )
    job = _Job(specification, paths, source, names, quarters, seed, draws, size)
    # A worker sets the scenario up once per task, so its tasks have several batches.
    size *= 1 if executor is None else 4
    tasks = [range(first, min(first + size, draws)) for first in range(0, draws, size)]
    values = np.empty((draws, quarters, len(names)))
    failures: dict[int, str] = {}
    doubts: list[Doubt] = []
    outcomes = run_tasks(job.run, tasks, executor=executor, description="Draws", progress=progress)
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
    draws: int
    batch: int

    def run(self, numbers: range) -> tuple[Floats, dict[int, str], list[Doubt]]:
        """Batches go by the draws' numbers, so that not even rounding depends on the workers."""
        structure = self.specification.structure
        kept = [structure.position(name) for name in self.variables]
        rows = [
            (column, structure.position(name))
            for column, drawn_for in enumerate(self.sampler.variables)
            for name in equations_of(structure, drawn_for)
        ]
        values = []
        failures: dict[int, str] = {}
        doubts: list[Doubt] = []
        with one_thread():
            surprised, span, size = self._prepared
            for first in range(0, len(numbers), self.batch):
                batch = numbers[first : first + self.batch]
                drawn = np.array([self.sampler.draw(self.seed, n, self.quarters) for n in batch])
                shocks = np.zeros((len(batch), self.quarters, size))
                for column, row in rows:
                    shocks[..., row] += drawn[..., column]
                outcomes = surprised.by(shocks)
                stored = span.values[:, kept] + span.scales[:, kept] * outcomes.paths[..., kept]
                values.append(np.exp(stored, out=stored, where=span.structure.in_logs[kept]))
                failures |= {batch[i]: outcomes.failures[i] for i in sorted(outcomes.failures)}
                doubts += [d for own in outcomes.doubts.values() for d in largest_doubts(own)]
        return np.concatenate(values), failures, doubts

    @cached_property
    def _prepared(self) -> tuple[Surprised, Span, int]:
        posed = pose(self.specification, self.scenario, self.quarters)
        span = Span.of(posed.shown, self.quarters)
        return Surprised(posed, self.quarters, self.draws), span, posed.system.size
