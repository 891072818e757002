"""Finds the residual that gives an `on_impact` shock its size."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from base_model.arrays import Floats
from base_model.scenario.events import NEVER, resolve
from base_model.scenario.items import Hold, Impose, Item, Scenario, Shock
from base_model.solver.foresight import solve_events
from base_model.solver.system import System


def scale_impact_shocks(system: System, scenario: Scenario) -> tuple[list[Item], Floats | None]:
    """Give each `on_impact` shock its residual. A lone one's trial run is the answer itself."""
    regime = [item for item in scenario if _is_regime(item, system)]
    items, trial = list(scenario), None
    for position, item in enumerate(items):
        if not (isinstance(item, Shock) and item.on_impact):
            continue
        row = next(resolve(replace(item, surprises=False), system, 1)).row
        size = next((value for value in item.values if value), 0.0)
        move = Impose(item.variable, size, unit=item.unit, percent_of=item.percent_of, per=item.per)
        events = [event for part in (move, *regime) for event in resolve(part, system, 1)]
        history = np.zeros((system.timing.lags, system.size))
        trial = solve_events(system, events, 1, history, 1, bounded=False).point
        scale = trial.residuals[0, row] / size if size else 0.0
        items[position] = replace(
            item,
            size=[scale * value for value in item.values],
            on_impact=False,
            unit=None,
            percent_of=None,
            per=None,
        )
    is_lone = trial is not None and len(items) == len(regime) + 1
    return items, trial.path if trial is not None and is_lone else None


def _is_regime(item: Item, system: System) -> bool:
    """Whether an item holds something throughout, and so sets the terms for all the others."""
    if not isinstance(item, Hold):
        return False
    event = next(resolve(item, system, 1))
    return event.start == 1 and event.end == event.cancelled == NEVER
