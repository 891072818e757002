"""What a scenario itself does to variables, with the rest of the economy on its baseline."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from base_model.arrays import Floats
from base_model.planning.events import Event, OnTop
from base_model.solver.system import System

_STEP, _MOST_STEPS, _SOLVED = 1e-6, 20, 1e-13


def own_moves(
    system: System, events: Collection[Event], variables: Collection[str], quarters: int
) -> Floats:
    """By quarter and variable: relative for a level, and otherwise differences.

    Paths count as they come to pass. A shock counts with what its own equation carries forward.
    """
    moves, numbers = np.zeros((quarters, system.size)), np.arange(1, quarters + 1)
    wanted = {system.structure.position(name) for name in variables}
    shocks: dict[int, Floats] = {}
    own = (event for event in events if event.variable in wanted)
    for event in sorted(own, key=lambda e: (e.is_shock, e.announced, not e.sets_level)):
        last = event.last_moved if isinstance(event, OnTop) else event.end
        first = max(event.start, event.announced)
        at = numbers[(numbers >= first) & (numbers <= last) & (numbers < event.cancelled)]
        if not len(at):
            continue
        if event.is_shock and not isinstance(event, OnTop):
            residuals = shocks.setdefault(event.variable, np.zeros(quarters))
            residuals[at - 1] += event.residuals(system, at)
            continue
        if event.sets_level:
            moves[at - 1, event.variable] = 0
        moves[at - 1, event.variable] += event.moves(system, at)
    for variable, residuals in shocks.items():
        moves[:, variable] += _carried(system, variable, residuals)
    return moves


def _carried(system: System, variable: int, residuals: Floats) -> Floats:
    lags, leads = system.timing.lags, system.timing.leads
    baseline = system.baseline.values(np.arange(1 - lags, len(residuals) + leads + 1))
    wanted, moved = system.residuals_of(variable, baseline) + residuals, baseline.copy()
    for step, target in enumerate(wanted):
        around = moved[step : step + lags + leads + 1]
        for _ in range(_MOST_STEPS):
            miss = system.residuals_of(variable, around)[0] - target
            if abs(miss) < _SOLVED:
                break
            around[lags, variable] += _STEP
            slope = (system.residuals_of(variable, around)[0] - target - miss) / _STEP
            around[lags, variable] -= _STEP + miss / slope
    stored = (moved - baseline)[lags : lags + len(residuals), variable]
    return np.expm1(stored) if system.structure.in_logs[variable] else stored
