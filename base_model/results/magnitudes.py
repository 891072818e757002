"""Sizes and responses far outside experience, by the limits that their units declare."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from base_model.assembly.structure import Entry
from base_model.scenario.events import Event
from base_model.scenario.items import Move
from base_model.scenario.sizes import baseline_of, own_residuals
from base_model.solver.simulation import Simulation
from base_model.solver.system import System

_DOUBTFUL_RATIO = 10.0
_DOUBTFUL_LOG = 0.4
# Nobody types a percentage this small, so a raw size below it is taken as meant.
_SMALLEST_TYPED = 0.1
_STEP = 1e-6


def doubtful_sizes(run: Simulation) -> Iterator[str]:
    system = run.system
    for event in run.events:
        item, entry = event.item, system.structure.entries[event.variable]
        if not (isinstance(item, Move) and event.is_first):
            continue
        size = max(item.values, key=abs)
        if event.is_raw:
            yield from _raw(system, event, entry, size)
        elif item.unit == "level":
            yield from _level(system, event, entry, item.values[0])
        elif item.percent_of:
            yield from _share(entry, system.structure.entry(item.percent_of), item, size)
        elif item.unit == "percent" or not entry.unit.in_points:
            continue
        elif abs(size) > (entry.unit.largest_move or np.inf):
            yield (
                f"A move of {size:g} points in {entry.name} is far outside experience. "
                f"For basis points, give {size / 100:g}."
            )


def _raw(system: System, event: Event, entry: Entry, size: float) -> Iterator[str]:
    is_level, limit = entry.unit.kind == "level", entry.unit.largest_move
    if abs(size) < _SMALLEST_TYPED or not (is_level or limit):
        return
    (residual,) = own_residuals(system, event.row, np.array([_STEP]), np.array([event.start]))
    move = size * _STEP / residual if residual else 0.0
    if is_level and abs(move) >= _DOUBTFUL_LOG:
        unit = "logs, where 0.01 is 1%" if np.isclose(move, size) else "its equation's own units"
        yield (
            f'The shock of {size:g} to {entry.name} is in {unit}. For percent, give unit="percent".'
        )
    elif not is_level and abs(move * entry.unit.factor) > (limit or np.inf):
        meant = 'points, give unit="points"'
        if np.isclose(move * entry.unit.factor, size):
            meant = f"basis points, give {size / 100:g}"
        yield (
            f"The shock of {size:g} to {entry.name} is in its equation's own units, and moves it "
            f"by {move * entry.unit.factor:.3g} points. For {meant}."
        )


def _level(system: System, event: Event, entry: Entry, level: float) -> Iterator[str]:
    unit, advice = entry.unit, ""
    (baseline,) = baseline_of(system, event.variable, np.array([event.start]))
    if unit.kind == "level" and level > 0:
        # Nothing in the model keeps an exogenous variable from jumping.
        jump = None if entry.exogenous else unit.largest_jump
        if max(level / baseline, baseline / level) > (1 + jump / 100 if jump else _DOUBTFUL_RATIO):
            advice = 'For a change from the baseline, give unit="percent".'
    elif unit.in_points:
        is_far = abs(level - baseline) * unit.factor > (unit.largest_move or np.inf)
        is_free = unit.factor == 1 and entry.bounds == (None, None)
        if is_far:
            advice = f"For {level:g}%, give {level / unit.factor:g}." if unit.factor != 1 else ""
            advice = advice or f"For basis points, give {level / 100:g}."
        elif is_free and abs(baseline) >= 1 and 0.5 < 100 * level / baseline < 2:
            advice = f"For {100 * level:g}%, give {100 * level:g}."
    if advice:
        yield (
            f"{entry.name} is set to {level:g}, but its baseline is {baseline:.3g}. Is that level "
            f"in the model's units ({unit.label})? {advice}"
        )


def _share(entry: Entry, whole: Entry, item: Move, size: float) -> Iterator[str]:
    if entry.unit.in_points and whole.unit.kind != "rate" and not item.per:
        yield (
            f"{entry.name} is a rate, but moves by a share of the amount {whole.name}. Give "
            'unit="points", or name the amount that the rate applies to with per=.'
        )
    elif whole is not entry and abs(size) > (whole.unit.largest_share or np.inf):
        yield (
            f"The move of {entry.name} is {size:g}% of {whole.name}, far outside experience. If "
            f"that is an amount of money, such as billions, give it in percent of {whole.name}."
        )


def doubtful_responses(run: Simulation, headline: Sequence[str]) -> Iterator[str]:
    """The headline variable that is furthest beyond its unit's limit, if any is."""
    structure, found = run.system.structure, []
    scales = run.system.baseline.scales(np.arange(1, len(run.path) + 1))
    for position in (structure.positions[name] for name in headline if name in structure.positions):
        entry, moves = structure.entries[position], run.path[:, position] * scales[:, position]
        if entry.unit.largest_move is None:
            continue
        peak, limit = int(np.abs(moves).argmax()), entry.unit.largest_move / entry.unit.factor
        is_level = entry.unit.kind == "level"
        excess = abs(moves[peak]) / (np.log1p(limit) if is_level else limit)
        if excess > 1:
            shown = entry.unit.factor * (np.expm1(moves[peak]) if is_level else moves[peak])
            found.append(
                (excess, f"{entry.name} moves by {shown:.3g} {entry.unit.deviation}", peak)
            )
    if found:
        _, text, peak = max(found)
        yield (
            f"{text} by quarter {run.system.label(peak + 1)}, far outside experience. Check the "
            "units of the sizes: percent or points, not money or basis points."
        )
