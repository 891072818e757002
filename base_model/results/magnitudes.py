"""Sizes and responses far outside experience, by the limits that their units declare."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.assembly.entries import Entry
from base_model.errors import BaseModelError, ConvergenceError, DomainError
from base_model.planning.events import NEVER, Event, resolve
from base_model.planning.items import Impose, Initial, Item, Move, Scenario, Shock
from base_model.planning.sizes import baseline_of, own_residuals
from base_model.simulation.run import Simulation
from base_model.solver.system import System
from base_model.units import NOMINAL, PERSONS, REAL, Unit

_DOUBTFUL_RATIO = 10.0
# An index, such as the oil price, may well move by half; a quantity hardly does.
_DOUBTFUL_LOG, _DOUBTFUL_QUANTITY_LOG = 1.0, 0.4
_QUANTITIES = (REAL, NOMINAL, PERSONS)
# Nobody types a percentage this small, so a raw size below it is taken as meant.
_SMALLEST_TYPED = 0.1
_STEP = 1e-6


@contextmanager
def suspecting_sizes(system: System, items: Scenario) -> Iterator[None]:
    """If the solve inside fails, a size in the wrong unit is the first thing to suggest."""
    try:
        yield
    except (ConvergenceError, DomainError) as error:
        with suppress(BaseModelError):
            moves = [item for item in items if isinstance(item, Shock | Impose)]
            events = [event for item in moves for event in resolve(item, system, 1)]
            events += initial_events(system, items)
            error.hint = " ".join([*sorted(doubtful_sizes(system, events))[:1], error.hint]).strip()
        raise


def initial_events(system: System, items: Iterable[Item]) -> Iterator[Event]:
    """Initial values as paths that end in quarter 0, so that their sizes are judged alike."""
    for item in items:
        if isinstance(item, Initial):
            variable, first = system.structure.position(item.variable), 1 - len(item.values)
            yield Event(item, variable, variable, first, 0, first, NEVER, first, 0)


def doubtful_sizes(system: System, events: Iterable[Event]) -> Iterator[str]:
    for event in events:
        item, entry = event.item, system.structure.entries[event.variable]
        if not (isinstance(item, Move) and event.is_first):
            continue
        size = max(item.values, key=abs)
        if event.is_raw:
            # A path of unrounded figures is residuals that a model worked out.
            if len(set(item.values)) == 1 or size == float(f"{size:.4g}"):
                yield from _raw(system, event, entry, size)
        elif item.unit == "level":
            yield from _levels(system, event, entry)
        elif item.percent_of:
            yield from _share(entry, system.structure.entry(item.percent_of), item, size)
        elif item.unit == "percent" or item.scale or not entry.unit.in_points:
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
    doubtful = _DOUBTFUL_QUANTITY_LOG if entry.unit in _QUANTITIES else _DOUBTFUL_LOG
    # The slope is numerical, so a size on the limit may come out just under it.
    if is_level and abs(move) >= 0.999 * doubtful:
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


def _levels(system: System, event: Event, entry: Entry) -> Iterator[str]:
    quarters = np.arange(event.first_listed, event.last_listed + 1)
    levels, baseline = event.listed(quarters), baseline_of(system, event.variable, quarters)
    unit = entry.unit
    for step in np.flatnonzero(_is_doubtful(entry, levels, baseline))[:1]:
        level = levels[step]
        if unit.kind == "level":
            advice = 'For a change from the baseline, give unit="percent".'
        elif unit.factor != 1:
            advice = f"For {level:g}%, give {level / unit.factor:g}."
        elif abs(level) > abs(baseline[step]):
            advice = f"For basis points, give {level / 100:g}."
        else:
            advice = f"For {100 * level:g}%, give {100 * level:g}."
        yield (
            f"{entry.name} is set to {level:g}, but its baseline is {baseline[step]:.3g}. Is that "
            f"level in the model's units ({unit.label})? {advice}"
        )


def _is_doubtful(entry: Entry, levels: Floats, baseline: Floats) -> Flags:
    unit = entry.unit
    if unit.kind == "level":
        limits = np.full(len(levels), _DOUBTFUL_RATIO)
        # Nothing in the model keeps an exogenous variable from jumping.
        if unit.largest_jump and not entry.exogenous:
            limits[0] = 1 + unit.largest_jump / 100
        return (levels > 0) & ((levels > limits * baseline) | (limits * levels < baseline))
    if not unit.in_points:
        return np.zeros(len(levels), bool)
    # A path may pass through zero, but hardly stays at a hundredth of its baseline.
    is_fraction = (baseline >= 1) & (baseline / 2 < 100 * levels) & (100 * levels < 2 * baseline)
    is_far = np.abs(levels - baseline) * unit.factor > (unit.largest_move or np.inf)
    return is_far | (unit.factor == 1 and is_fraction.all())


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
    structure = run.system.structure
    entries = [structure.entry(name) for name in headline if name in structure.positions]
    limits = {structure.positions[e.name]: _stored_limit(e.unit) for e in entries}
    if not limits:
        return
    columns, window = list(limits), run.system.window(1, len(run.path))
    moves = run.path[:, columns] * window.scales[window.solved, columns]
    excess = np.abs(moves) / list(limits.values())
    peak, column = divmod(int(excess.argmax()), len(columns))
    if excess[peak, column] > 1:
        entry, move = structure.entries[columns[column]], moves[peak, column]
        shown = entry.unit.factor * (np.expm1(move) if entry.unit.kind == "level" else move)
        yield (
            f"{entry.name} moves by {shown:.3g} {entry.unit.deviation} by quarter "
            f"{run.system.label(peak + 1)}, far outside experience. Check the units of the sizes: "
            "percent or points, not money or basis points."
        )


def _stored_limit(unit: Unit) -> float:
    limit = (unit.largest_move or math.inf) / unit.factor
    return math.log1p(limit) if unit.kind == "level" else limit
