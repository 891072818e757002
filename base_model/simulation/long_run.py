"""The first-order roots where a scenario leaves the model."""

from __future__ import annotations

from base_model.planning.events import NEVER
from base_model.planning.items import Move
from base_model.simulation.posing import Posed
from base_model.simulation.run import simulate
from base_model.solver.endings import ending_at
from base_model.solver.problem import Ending
from base_model.solver.roots import Roots


def final_roots(posed: Posed) -> Roots:
    """Raises if no path is unique from there."""
    system = posed.system
    lasting = [event for event in posed.events if event.end == event.cancelled == NEVER]
    is_moved = any(isinstance(e.item, Move) and e.item.permanent for e in lasting)
    if is_moved or len(posed.systems) > 1:
        solution = simulate(posed, max(posed.news(NEVER - 1))).latest
        assert solution is not None
        return ending_at(solution.problem, solution.point, True).first_order.roots
    held = (e for e in lasting if not e.is_shock and not system.structure.exogenous[e.variable])
    holds = tuple(sorted({(event.row, event.variable) for event in held}))
    return Ending.of_baseline(system, holds).first_order.roots
