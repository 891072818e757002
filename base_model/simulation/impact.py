"""Finds the residual that gives an `on_impact` shock its size."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from base_model.arrays import Floats
from base_model.planning.events import NEVER, Event, resolve
from base_model.planning.items import Hold, Impose, Item, ScaledShock, Scenario, Shock
from base_model.simulation.foresight import solve_events
from base_model.solver.system import System


def scale_impact_shocks(
    system: System, scenario: Scenario, systems: Mapping[int, System] | None = None
) -> tuple[list[Item], Floats | None]:
    """Give each `on_impact` shock its residual. A lone one's trial run is the answer itself.

    `systems` gives the equations in force from each quarter on, where they change.
    """
    items, guess, systems = list(scenario), None, {0: system, **(systems or {})}
    holds = [event for item in items if type(item) is Hold for event in resolve(item, system, 1)]
    # What is held for good sets the terms for all the other items.
    regime = [event for event in holds if event.end == event.cancelled == NEVER]
    for position, item in enumerate(items):
        if not (isinstance(item, Shock) and item.on_impact) or isinstance(item, ScaledShock):
            continue
        event, gain = next(resolve(item, system, 1)), 1.0
        for step in np.flatnonzero(item.values)[:1].tolist():
            date = event.start + step
            in_force = systems[max(start for start in systems if start <= date)]
            held = [hold for hold in regime if hold.start <= date and hold.row != event.row]
            gain, path = _trial(in_force, event, date, held)
            if len(items) == len(held) + 1 and date == 1:
                guess = path
        items[position] = ScaledShock(**item.settings(), gain=gain)
    return items, guess


def _trial(system: System, event: Event, date: int, held: Sequence[Event]) -> tuple[float, Floats]:
    """Impose the move as a surprise in its own quarter, and see what residual that takes.

    Gives that residual over the one for the same move with nothing reacting, and the path.
    """
    item = event.item
    assert isinstance(item, Shock)
    size, date = item.values[date - event.start], min(date, system.baseline.last_quarter or date)
    sized = {name: getattr(item, name) for name in ("unit", "percent_of", "per", "scale")}
    move = Impose(item.variable, size, **sized)
    dates = dict.fromkeys(("start", "end", "announced", "first_listed", "last_listed"), date)
    imposed = replace(event, item=move, cancelled=NEVER, **dates)
    history = np.zeros((system.timing.lags, system.size))
    trial = solve_events(system, [imposed, *held], date, history, date).point
    needed = trial.residuals[0, event.row]
    (direct,) = imposed.own_residuals(system, np.array([date]))
    if needed and not direct:
        raise item.error(
            "that move leaves its own equation unchanged, so the residual cannot be scaled.",
            hint="Use Impose.",
            quarter=system.label(date),
        )
    return (float(needed / direct) if direct else 1.0), trial.path
