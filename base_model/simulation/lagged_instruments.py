"""Targets whose instrument acts with a lag: it is then set that many quarters earlier."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.errors import SingularError, SolveError
from base_model.planning.events import NEVER, Event
from base_model.planning.items import Item
from base_model.simulation.widening import lead_name
from base_model.solver.system import System
from base_model.solver.verdicts import place

_LONGEST_LAG = 16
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
    pairs = {(position(i.subject), position(by)) for i in items if (by := getattr(i, "by", None))}
    for variable, row in pairs:
        try:
            first_order = system.first_order()
        except SolveError:
            break
        pair = np.array([row]), np.array([variable])
        effects = first_order.responses(*pair, _LONGEST_LAG)[0, 0, :_LONGEST_LAG, :_LONGEST_LAG]
        is_felt = np.abs(effects) > _NO_EFFECT
        if is_felt[:, 0].any() and not is_felt[0].any():
            lags[variable, row] = int(is_felt[:, 0].argmax())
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
