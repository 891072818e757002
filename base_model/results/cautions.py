"""What a user should know about a simulation that did solve."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from base_model.results.solver_cautions import solver_cautions
from base_model.scenario.events import NEVER
from base_model.scenario.items import Move
from base_model.solver.simulation import Simulation

_DOUBTFUL_RISE = 9.0
_DOUBTFUL_LOG = 1.0


def cautions(run: Simulation, headline: Sequence[str]) -> list[str]:
    checks = (solver_cautions, _long_holds, _broken_bounds, _unheard, _doubtful_units)
    texts = [text for check in checks for text in check(run)]
    return list(dict.fromkeys([*texts, *_disconnected(run, headline)]))


def _disconnected(run: Simulation, headline: Sequence[str]) -> Iterator[str]:
    structure = run.system.structure
    for position in sorted({event.variable for event in run.events}):
        entry = structure.entries[position]
        if headline and entry.exogenous and not structure.wiring.reaches(entry.name, headline):
            yield f"{entry.name} reaches no headline variable under these expectations."


def _long_holds(run: Simulation) -> Iterator[str]:
    system = run.system
    for position, entry in enumerate(system.structure.entries):
        if entry.longest_hold is None or not system.timing.leads:
            continue
        longest = system.values.of(entry.longest_hold)
        holds = [e for e in run.events if e.variable == position and not e.is_shock]
        for date in run.expected:
            believed = [e for e in holds if e.is_believed(date) and e.end != NEVER]
            quarters = {q for e in believed for q in range(max(e.start, date), e.end + 1)}
            if len(quarters) > longest:
                yield (
                    f"{entry.name} is pegged for {len(quarters)} quarters. Beyond {longest:g}, "
                    "forward-looking responses can grow very large or change sign."
                )
                break


def _broken_bounds(run: Simulation) -> Iterator[str]:
    system = run.system
    window = system.window(1, len(run.path))
    for variable, side, bound in system.bounds:
        baseline = window.values[window.solved, variable]
        move = window.scales[window.solved, variable] * run.path[:, variable]
        beyond = (side * (baseline + move - bound) < -1e-8) & (side * move < -1e-8)
        if beyond.any():
            yield (
                f"The scenario takes {system.structure.names[variable]} beyond its bound, first "
                f"in quarter {system.label(int(np.argmax(beyond)) + 1)}."
            )


def _doubtful_units(run: Simulation) -> Iterator[str]:
    for event in run.events:
        item, entry = event.item, run.system.structure.entries[event.variable]
        if entry.unit.kind != "level" or not isinstance(item, Move):
            continue
        first = np.array([event.start])
        if item.unit == "level" and event.moves(run.system, first)[0] > _DOUBTFUL_RISE:
            baseline = np.exp(run.system.baseline.values(first)[0, event.variable])
            yield (
                f"{entry.name} is set to {item.values[0]:g}, but its baseline is {baseline:.3g}. "
                "Is that level in the model's units?"
            )
        is_raw = event.is_shock and not (item.unit or item.percent_of)
        if is_raw and (largest := max(item.values, key=abs)) and abs(largest) >= _DOUBTFUL_LOG:
            yield (
                f"The shock of {largest:g} to {entry.name} is in logs, where 0.01 is 1%. For "
                'percent, give unit="percent".'
            )


def _unheard(run: Simulation) -> Iterator[str]:
    for event in run.events:
        if event.announced > len(run.path):
            yield f"{event.item!r} does nothing: it is not known in any reported quarter."
