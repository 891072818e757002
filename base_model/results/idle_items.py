"""Says why an item, or a part of it, does not act."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from base_model.checks import is_year
from base_model.planning.events import Event
from base_model.planning.items import Item, Move, Switch
from base_model.planning.masking import masked_quarters, overriding
from base_model.simulation.run import Simulation

_LONGEST_NAME = 120
_YEARS_AHEAD = 100


def idle_items(run: Simulation, scenario: Iterable[Item]) -> Iterator[str]:
    paths = [event for event in run.events if not event.is_shock]
    levels = [event for event in paths if event.sets_level]
    for event in run.events:
        item = event.item
        if not event.is_first or (isinstance(item, Move) and not _has_size(item)):
            continue
        reason = _out_of_time(run, event)
        if isinstance(item, Move):
            others = overriding(event, paths if event.is_shock else levels)
            reason = reason or _overridden(run, event, others) or _no_move(run, event)
        elif not reason:
            reason = _overruled(run, event)
        if reason := reason or _year_as_length(run, item):
            yield f"{_name(item)} {reason}"
    quarter = run.system.baseline.quarter
    for item in scenario:
        if isinstance(item, Switch) and quarter(item.start or 1) > len(run.path):
            yield f"{_name(item)} does nothing: it comes after the last reported quarter."


def _has_size(item: Move) -> bool:
    return item.unit == "level" or any(item.values)


def _name(item: Item) -> str:
    if isinstance(item, Move) and "." in item.subject and item.unit == "level":
        # A change of a parameter is solved as the path of a variable of its name.
        return f"The change of {item.subject}"
    text = repr(item)
    return text if len(text) <= _LONGEST_NAME else f"{item.kind}({item.subject!r}, ...)"


def _out_of_time(run: Simulation, event: Event) -> str:
    last, is_forward = len(run.path), bool(run.system.timing.leads)
    if event.start > last and is_year(event.start):
        return (
            f"does nothing for {event.start - 1} quarters: the baseline has no calendar, so "
            f"{event.start} is not read as a year. Date quarter 1, as with "
            'with_baseline(None, start="2026Q1"), or start = "2026Q1" in a scenario file.'
        )
    if event.announced > last:
        return "does nothing: it is not known in any reported quarter."
    if not isinstance(event.item, Move):
        return ""
    if event.cancelled <= event.start and not is_forward:
        return "does nothing: it is cancelled before it starts, and nobody looks ahead."
    if event.start > last and not (is_forward and run.path.any()):
        return "does nothing: it starts after the last reported quarter, and nobody acts ahead."
    return ""


def _overridden(run: Simulation, event: Event, others: Sequence[Event]) -> str:
    if not others:
        return ""
    quarters, masked = masked_quarters(event, others)
    masked = masked[quarters < event.cancelled]
    if len(masked) and masked.all():
        cause = "switches its equation off" if event.is_shock else "replaces it"
        return f"never takes effect: a hold or path {cause} throughout."
    # Later news may cut a move short: that is a revision.
    known = [other for other in others if other.announced <= event.announced]
    quarters, masked = masked_quarters(event, known)
    for quarter in quarters[masked & (quarters < event.cancelled)][:1]:
        return (
            "does nothing while a hold or path switches its equation off, first in quarter "
            f"{run.system.label(int(quarter))}."
        )
    return ""


def _overruled(run: Simulation, hold: Event) -> str:
    """With no equation to switch off, a hold can only replace what was announced before it."""
    if not run.system.structure.entries[hold.variable].exogenous:
        return ""
    known = [
        event.announced
        for event in run.events
        if event.variable == hold.variable
        and isinstance(event.item, Move)
        and _has_size(event.item)
        and max(event.start, hold.start) <= min(event.end, hold.end)
    ]
    if not known or min(known) < hold.announced:
        return ""
    return (
        "does nothing: a path of the same variable comes on top of it. To stop that path, "
        "shorten or cancel it."
    )


def _year_as_length(run: Simulation, item: Item) -> str:
    if not is_year(item.quarters):
        return ""
    year = getattr(run.system.baseline.index(1)[0], "year", None)
    if year is None or item.quarters not in range(year, year + _YEARS_AHEAD):
        return ""
    return f"lasts {item.quarters} quarters: quarters is a length, not the year in which it ends."


def _no_move(run: Simulation, event: Event) -> str:
    item, system = event.item, run.system
    assert isinstance(item, Move)
    whole = item.percent_of or (item.unit == "percent" and item.variable)
    # The baseline of a level is never zero.
    is_share = bool(whole) and system.structure.entry(str(whole)).unit.kind != "level"
    if not is_share and not (event.is_shock and run.binding[:, event.row].any()):
        return ""
    quarters = np.arange(event.start, min(event.last_listed, event.cancelled - 1) + 1)
    quarters = quarters[event.listed(quarters) != 0]
    for quarter in quarters[event.moves(system, quarters) == 0][:1] if is_share else ():
        return (
            f"does nothing in quarter {system.label(int(quarter))}: it is a percentage of "
            f'{item.percent_of or item.variable}, whose baseline is zero. Give unit="points".'
        )
    rows = quarters[quarters <= len(run.path)] - 1
    is_bound = event.is_shock and len(rows) and run.binding[rows, event.row].all()
    if is_bound and np.abs(run.path[rows, event.row]).max() < 1e-9:
        return "does nothing: the baseline is already at the variable's bound."
    return ""
