"""Scenario items resolved against a model: positions, quarter numbers and solver units."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.errors import DomainError
from base_model.planning.items import (
    ANNUAL_UNITS,
    BaselinePath,
    Hold,
    Impose,
    Item,
    Move,
    PartialPath,
    ScaledShock,
    Shock,
    Switch,
)
from base_model.planning.sizes import as_moves, as_stored, own_residuals
from base_model.solver.system import System

NEVER = 10**9


@dataclass(frozen=True)
class Event:
    """An item in quarters `start` to `end`, believed from `announced` until before `cancelled`.

    It acts on the equation in `row`. Up to `last_listed` its sizes are listed; then they fade.
    """

    item: Item
    variable: int
    row: int
    start: int
    end: int
    announced: int
    cancelled: int
    first_listed: int
    last_listed: int

    @property
    def is_shock(self) -> bool:
        return isinstance(self.item, Shock)

    @property
    def sets_level(self) -> bool:
        """Whether it says where the variable is, and not how far it moves."""
        item = self.item
        return not isinstance(item, Move) or item.unit == "level" or isinstance(item, BaselinePath)

    @property
    def is_first(self) -> bool:
        """False for the later events of a run of surprises."""
        return self.start == self.first_listed

    @property
    def last_of_item(self) -> int:
        """The last quarter in which the item acts, with all its surprises and if not cancelled."""
        item = self.item
        if not (isinstance(item, Move) and item.surprises):
            return self.end
        return NEVER if item.permanent or item.decay else self.last_listed

    def is_believed(self, date: int) -> bool:
        """Whether agents count on it in this quarter."""
        return self.announced <= date < self.cancelled and date <= self.end

    def covers(self, quarters: Integers) -> Integers:
        return np.flatnonzero((quarters >= self.start) & (quarters <= self.end))

    def moves(self, system: System, quarters: Integers) -> Floats:
        """The variable's move in quarters it covers: relative for a level, else a difference."""
        item = self.item
        if not isinstance(item, Move):
            return np.zeros(len(quarters))
        if item.unit == "level":
            share = self.fading(quarters) * (item.share if isinstance(item, PartialPath) else 1)
            return as_moves(item, self.listed(quarters), system, quarters) * share
        return as_moves(item, self.listed(quarters) * self.fading(quarters), system, quarters)

    def stored_moves(self, system: System, quarters: Integers) -> Floats:
        return as_stored(system, self.variable, self.moves(system, quarters), quarters)

    def own_residuals(self, system: System, quarters: Integers) -> Floats:
        """The residuals that make its moves, in consecutive quarters, while nothing reacts."""
        residuals = own_residuals(system, self.row, self.stored_moves(system, quarters), quarters)
        for quarter in quarters[~np.isfinite(residuals)][:1]:
            entry = system.structure.entries[self.row]
            raise DomainError(
                f"The equation of {entry.name} is undefined after a move of that size.",
                hint="Make the shock smaller.",
                block=entry.block,
                equation=entry.relation.text,
                variable=entry.name,
                quarter=system.label(int(quarter)),
            )
        return residuals

    @property
    def is_raw(self) -> bool:
        """Whether it is a shock in its equation's own units."""
        item = self.item
        return isinstance(item, Shock) and not (
            item.unit or item.percent_of or item.scale or item.on_impact
        )

    def residuals(self, system: System, quarters: Integers) -> Floats:
        """What a shock adds to its equation in consecutive quarters that it covers."""
        if self.is_raw:
            return self.listed(quarters) * self.fading(quarters)
        gain = self.item.gain if isinstance(self.item, ScaledShock) else 1.0
        return gain * self.own_residuals(system, quarters)

    def listed(self, quarters: Integers) -> Floats:
        assert isinstance(self.item, Move)
        positions = np.minimum(quarters, self.last_listed) - self.first_listed
        return np.array(self.item.values)[positions]

    def fading(self, quarters: Integers) -> Floats:
        assert isinstance(self.item, Move)
        decay = 1.0 if self.item.decay is None else float(self.item.decay)
        return decay ** np.maximum(quarters - self.last_listed, 0)


@dataclass(frozen=True)
class OnTop(Event):
    """A move on top of its equation, up to `last_moved`. It ends once no lag looks back to it."""

    last_moved: int

    @property
    def is_shock(self) -> bool:
        return True

    @property
    def last_of_item(self) -> int:
        is_run = isinstance(self.item, Move) and self.item.surprises
        return super().last_of_item if is_run else self.last_moved


def resolve(item: Item, system: System, reported: int) -> Iterator[Event]:
    """The item as one event, or as one per reported quarter if it is a run of surprises."""
    if isinstance(item, Switch):
        return
    if isinstance(item, Move) and item.unit in ANNUAL_UNITS:
        raise item.error(
            "an annual target cannot be met while other paths are still being chosen.",
            hint="Simulate it alone, and impose that result's path by quarter.",
        )
    structure, quarter = system.structure, system.baseline.quarter
    variable = structure.position(item.subject)
    row = structure.position(getattr(item, "by", None) or item.subject)
    _check_kind(item, system, variable, row)

    start = quarter(item.start or 1)
    announced = start if item.announced is None else quarter(item.announced)
    cancelled = NEVER if item.cancelled is None else quarter(item.cancelled)
    if announced > start:
        raise item.error(
            f"it is announced in quarter {item.announced}, after it starts in {item.start}.",
            hint="Announce it no later than its start.",
        )
    if cancelled <= announced:
        raise item.error(f"it is cancelled in quarter {item.cancelled}, before anyone knows of it.")

    if isinstance(item, Move):
        last_listed = start + len(item.values) - 1
        end = NEVER if item.permanent or item.decay else last_listed
    else:
        last_listed = start + (item.quarters or 1) - 1
        end = last_listed if item.quarters else NEVER
    event = Event(item, variable, row, start, end, announced, cancelled, start, last_listed)
    if isinstance(item, Impose) and item.on_top and not structure.entries[variable].exogenous:
        yield from _on_top(event, item, system.timing.lags, reported)
    elif isinstance(item, Move) and item.surprises:
        yield from (
            replace(event, start=date, end=date, announced=date, cancelled=NEVER)
            for date in _surprise_dates(event, reported)
        )
    else:
        yield event
    if isinstance(item, Impose) and item.settle and not structure.entries[variable].exogenous:
        yield from _settling(event, item, reported)


def _surprise_dates(event: Event, reported: int) -> range:
    # The first is there even if it comes too late, so that it is reported and not lost.
    return range(event.start, min(event.end, max(event.start, reported), event.cancelled - 1) + 1)


def _on_top(event: Event, item: Impose, lags: int, reported: int) -> Iterator[OnTop]:
    def part(start: int, last: int, announced: int, cancelled: int) -> OnTop:
        end = min(last + lags, NEVER)
        dated = replace(event, start=start, end=end, announced=announced, cancelled=cancelled)
        return OnTop(**vars(dated), last_moved=last)

    if item.surprises:
        yield from (part(q, q, q, NEVER) for q in _surprise_dates(event, reported))
        return
    yield part(event.start, event.end, event.announced, event.cancelled)
    if event.start < event.cancelled <= min(event.end + lags, reported):
        # What was done before the cancellation is still in the lags.
        yield part(event.start, min(event.end, event.cancelled - 1), event.cancelled, NEVER)


def _settling(event: Event, item: Impose, reported: int) -> Iterator[Event]:
    """Quarters on the baseline after the path's end, and after its cancellation."""
    still = Impose(item.variable, 0, quarters=item.settle, by=item.by, label=item.label)

    def from_quarter(start: int, announced: int, cancelled: int) -> Iterator[Event]:
        end = start + item.settle - 1
        if announced <= reported and announced < cancelled:
            yield Event(
                still, event.variable, event.row, start, end, announced, cancelled, start, end
            )

    if event.end != NEVER:
        known = event.end + 1 if item.surprises else event.announced
        yield from from_quarter(event.end + 1, known, event.cancelled)
    if event.start < event.cancelled <= min(event.end + item.settle, reported):
        yield from from_quarter(event.cancelled, event.cancelled, NEVER)


def _check_kind(item: Item, system: System, variable: int, row: int) -> None:
    structure = system.structure
    entry, freed = structure.entries[variable], structure.entries[row]
    for name in (getattr(item, "percent_of", None), getattr(item, "per", None)):
        if name is not None:
            structure.position(name)
    if entry.exogenous and isinstance(item, Shock):
        raise item.error("it is exogenous, so it has no residual.", hint="Use Impose.")
    if entry.exogenous and row != variable:
        raise item.error("it is exogenous, so no residual can move it.", hint="Leave out by.")
    if freed.relation.written.is_identity:
        free_another = "Name the residual or instrument that should deliver it, with by=."
        raise item.error(
            f"{freed.name} is set by an accounting identity, {freed.relation.text}.",
            hint=free_another
            if isinstance(item, Impose | Hold) and row == variable
            else "Choose one of its components.",
        )
    if getattr(item, "unit", None) == "points" and entry.unit.kind == "level":
        raise item.error("it is a level, which does not move in points.", hint='Use "percent".')
