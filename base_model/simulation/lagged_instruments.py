"""Targets whose instrument acts with a lag: it is then set that many quarters earlier."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.errors import SingularError, SolveError
from base_model.planning.events import NEVER, Event, OnTop
from base_model.planning.items import Item, Move
from base_model.simulation.widening import lead_name
from base_model.solver.roots import inverse
from base_model.solver.system import System
from base_model.solver.verdicts import place

_LONGEST_LAG = 13
# An instrument that can deliver this many quarters of a path can deliver all of it.
_TRIED = 3
_NO_EFFECT = 1e-13

# By (target, instrument).
Lags = Mapping[tuple[int, int], int]


@dataclass(frozen=True)
class _Ahead(Event):
    """Holds the lead of `target`'s variable, in the quarters in which the instrument is set."""

    target: Event
    lag: int

    def moves(self, system: System, quarters: Integers) -> Floats:
        return self.target.moves(system, quarters + self.lag)


def instrument_lags(system: System, items: Iterable[Item]) -> Lags:
    """The quarters that each instrument takes to reach its target, where it takes any."""
    position, lags = system.structure.position, {}
    lengths: dict[tuple[int, int], int] = {}
    for item in items:
        if by := getattr(item, "by", None):
            length = item.quarters
            if isinstance(item, Move):
                length = None if item.permanent or item.decay else len(item.values)
            pair = position(item.subject), position(by)
            lengths[pair] = max(lengths.get(pair, 1), min(length or _TRIED, _TRIED))
    for (variable, row), length in lengths.items():
        try:
            first_order = system.first_order()
        except SolveError:
            break
        cells = np.array([row]), np.array([variable])
        effects = first_order.responses(*cells, _LONGEST_LAG + _TRIED)[0, 0]
        effects = np.where(np.abs(effects) > _NO_EFFECT, effects, 0)
        able = (
            n for n in range(_LONGEST_LAG) if inverse(effects[n : n + length, :length]) is not None
        )
        if lag := next(able, 0):
            lags[variable, row] = lag
    return lags


def moved_ahead(event: Event, system: System, lags: Lags) -> Event:
    lag, item, structure = lags.get((event.variable, event.row)), event.item, system.structure
    if lag is None:
        return event
    target, instrument = structure.names[event.variable], structure.names[event.row]
    is_foreseen = item.announced is None and not getattr(item, "surprises", False)
    announced = max(1, event.announced - lag) if is_foreseen else event.announced
    if event.start - lag < announced:
        raise SingularError(
            f"The residual of {instrument} cannot deliver the path of {target}: it has no effect "
            f"on it for {lag} quarter{'s' * (lag > 1)}.",
            hint=f"Start the path in quarter {system.label(announced + lag)} or later, and not as "
            "surprises; or free another residual with by=.",
            quarter=system.label(event.start),
            **place(structure, event.row),
        )
    dates = {name: getattr(event, name) - lag for name in ("start", "first_listed", "last_listed")}
    dates["end"] = NEVER if event.end == NEVER else event.end - lag
    dates |= {"announced": announced, "variable": structure.position(lead_name(target, lag))}
    return _Ahead(**vars(event) | dates, target=event, lag=lag)


def check_rivals(system: System, events: Sequence[Event]) -> None:
    """Refuse a second way of setting a target, which the planner would take for another variable.

    News that comes after the instrument is set may still replace the target, or add to it.
    """
    ahead = [event for event in events if isinstance(event, _Ahead)]
    for event, other in ((event, other) for event in ahead for other in events):
        own, rival = event.target, other.target if isinstance(other, _Ahead) else other
        is_on_top = isinstance(rival, OnTop)
        if rival.variable != own.variable or (rival.is_shock and not is_on_top):
            continue
        if rival.row == own.row:
            continue
        first = max(own.start, rival.start)
        if other is rival and (is_on_top or rival.sets_level):
            first = max(first, rival.announced + event.lag)
        end = rival.last_moved if isinstance(rival, OnTop) else rival.end
        if first <= min(own.end, end, own.cancelled - 1, rival.cancelled - 1):
            raise own.item.error(
                "in one quarter it is delivered by two different residuals.",
                hint="Give both items the same by= and no on_top, or different quarters.",
                quarter=system.label(first),
            )
