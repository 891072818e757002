"""The perfect-foresight path, given the events believed at one date."""

from __future__ import annotations

from collections.abc import Sequence

from base_model.arrays import Floats
from base_model.scenario.events import Event
from base_model.scenario.planning import build_plan, last_change
from base_model.solver import horizon as horizons
from base_model.solver.horizon import Solution
from base_model.solver.problem import Problem
from base_model.solver.system import System


def solve_events(
    system: System,
    events: Sequence[Event],
    first: int,
    history: Floats,
    reported: int,
    horizon: int | None = None,
    guess: Floats | None = None,
    bounded: bool = True,
) -> Solution:
    """The perfect-foresight path from quarter `first`, given the events believed then."""

    def pose(last: int) -> Problem:
        return Problem(system, build_plan(system, events, first, last), history, bounded)

    if not system.timing.leads or horizon is not None:
        return horizons.solve_once(pose(horizon or reported), guess)
    limit = system.baseline.last_quarter or horizons.LONGEST_HORIZON
    last = min(limit, max(reported, last_change(events)) + horizons.MARGIN)
    return horizons.solve_far_enough(pose, last, limit, reported, guess)
