"""Times each tool on the same task, and keeps a time only if the answer is right."""

from __future__ import annotations

import statistics
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.peers import dynare, modelflow, ours
from benchmarks.peers.processes import BenchmarkError
from benchmarks.peers.report import OURS, Timing, note
from benchmarks.peers.task import Run, Task

# In percent or points, for every variable and quarter.
AGREEMENT = 1e-6
_TOLERANCES = ("tolf", "relconv", "newton_absconv")
Solver = Callable[[Task, Path, dict[str, Any]], Run]


def race(
    task: Task, tools: list[str], modelflow_environment: str | None, rounds: int = 1
) -> list[Timing]:
    """Each tool's median round. They take turns, as a shared machine's speed comes and goes."""
    entries = {tool: _entry(tool, modelflow_environment) for tool in tools}
    timings: dict[tuple[str, str], list[Timing]] = {}
    for _ in range(rounds):
        for tool, (solver, fastest) in entries.items():
            for timing in _round(task, tool, solver, fastest) if solver else ():
                timings.setdefault((timing.case, tool), []).append(timing)
    return [sorted(found, key=lambda t: t.seconds)[rounds // 2] for found in timings.values()]


def _round(
    task: Task, tool: str, solver: Solver, fastest: dict[str, dict[str, Any]]
) -> Iterator[Timing]:
    # Settings that pay off only on repeats, such as compiling, get a run of their own.
    runs: dict[str, tuple[Run, float]] = {}
    for kind in ("first", "repeat"):
        case = f"{task.name}_{kind}"
        settings = fastest.get(case, {})
        if repr(settings) not in runs:
            runs[repr(settings)] = _checked(tool, task, solver, settings)
        run, gap = runs[repr(settings)]
        seconds = run.seconds[0] if kind == "first" else statistics.median(run.seconds[1:])
        yield Timing(case, tool, seconds, run.megabytes, run.version, gap)


def _entry(tool: str, environment: str | None) -> tuple[Solver | None, dict[str, dict[str, Any]]]:
    if tool == OURS:
        return lambda task, folder, _: ours.solve(task, folder), {}
    if tool == "dynare":
        if dynare.is_installed():
            return dynare.solve, dynare.FASTEST
        note(f"Skipping Dynare: it needs octave-cli, and Dynare in {dynare.FOLDER}.")
    elif python := modelflow.interpreter(environment):
        return lambda *arguments: modelflow.solve(*arguments, python), modelflow.FASTEST
    else:
        note("Skipping ModelFlow: give --modelflow the virtual environment that holds it.")
    return None, {}


def _checked(tool: str, task: Task, solver: Solver, settings: dict[str, Any]) -> tuple[Run, float]:
    """A peer that misses, as it may once the model changes, tries a tighter tolerance."""
    tolerances = {key: value for key, value in settings.items() if key in _TOLERANCES}
    for factor in (1, 10, 100) if tolerances else (1,):
        tightened = settings | {key: value / factor for key, value in tolerances.items()}
        note(f"{task.name}: {tool} {tightened or ''}")
        with tempfile.TemporaryDirectory() as folder:
            run = solver(task, Path(folder), tightened)
        if (gap := task.largest_gap(run)) <= AGREEMENT:
            return run, gap
    raise BenchmarkError(
        f"Under {task.name}, {tool} is {gap:.1e} from base-model's answer, "
        f"and {AGREEMENT:g} is allowed."
    )
