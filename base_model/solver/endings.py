"""Linearises the model again where a path ends, if that is not where the baseline does."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from base_model.arrays import Floats
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.problem import Ending, Point, Problem
from base_model.solver.roots import LARGEST_DOUBTFUL_ROOT
from base_model.solver.solution import Doubt, Solution
from base_model.solver.system import System
from base_model.solver.verdicts import names

# A change in a weighted slope that calls for a new linearisation in any case.
LARGE_MOVE = 0.05
# The same after a passing shock to a large model, where stocks such as debt take long to return.
_PASSING_MOVE = 0.25
# Up to this many values, lags and leads, a linearisation costs too little to be worth saving.
_SMALL_MODEL = 120
SAME_SLOPES = 1e-4


def is_small(system: System) -> bool:
    return system.timing.width <= _SMALL_MODEL


def something_lasts(problem: Problem, *, briefly: bool = False) -> bool:
    """Whether the plan still pushes the model after the horizon: in the end, or even `briefly`."""
    plan = problem.plan
    final = np.abs(plan.beyond if briefly else plan.beyond[-1]).max()
    if not final:
        return False
    peak = max(np.abs(plan.shocks * problem.window.weights).max(), np.abs(plan.targets).max())
    return bool(final > 1e-3 * peak)


def slopes_at(problem: Problem, point: Point, step: int) -> Floats:
    """The weighted derivatives in one quarter of a path, counted from its first or its last."""
    system, step = problem.system, step % len(point.path)
    padded = point.padded[step : step + system.timing.lags + system.timing.leads + 1]
    with np.errstate(all="ignore"):
        return system.window(problem.plan.first + step, 1).derivatives(padded)[0]


def bounds_at(problem: Problem, point: Point, step: int) -> tuple[tuple[int, int], ...]:
    """The (variable, side) of each bound that binds in one quarter."""
    binding: dict[int, tuple[float, int]] = {}
    for limit in problem.limits:
        variable = limit.variable
        if point.held[step, variable] != problem.plan.held[step, variable]:
            nearness = abs(point.path[step, variable] - limit.planned[step]), limit.side
            binding[variable] = min(nearness, binding.get(variable, nearness))
    return tuple((variable, side) for variable, (_, side) in sorted(binding.items()))


def has_moved(problem: Problem, point: Point, is_thorough: bool, step: int = -1) -> bool:
    """Whether the problem's ending misrepresents the equations in a quarter of the path."""
    ending, enough = problem.ending, _PASSING_MOVE
    if is_thorough:
        room = ending.first_order.smallest_unstable_root - 1
        enough = min(LARGE_MOVE, room / (10 if is_small(problem.system) else 2))
    in_force = ending.first_order.held[problem.system.rows] == OWN_EQUATION
    move = np.abs(slopes_at(problem, point, step) - ending.slopes)[in_force].max(initial=0)
    return bool(move > enough) or bounds_at(problem, point, step) != ending.at_bound


def ending_at(problem: Problem, point: Point, is_thorough: bool, step: int = -1) -> Ending:
    """An ending that fits one quarter of the path. Raises if no path is unique from there."""
    system, step = problem.system, step % len(point.path)
    slopes = slopes_at(problem, point, step)
    if not has_moved(problem, point, is_thorough, step) or not np.isfinite(slopes).all():
        return problem.ending
    holds, at_bound = problem.plan.holds, bounds_at(problem, point, step)
    all_holds = (*holds, *((variable, variable) for variable, _ in at_bound))
    first_order = system.linearised(slopes, all_holds, LARGEST_DOUBTFUL_ROOT)
    deviations = system.timing.spans(point.padded)[step, system.cells]
    linear = np.bincount(system.rows, slopes * deviations, system.size)
    offset = linear - point.residuals[step] * problem.window.weights[step]
    offset[first_order.held != OWN_EQUATION] = 0
    return Ending(first_order, slopes, holds, at_bound, offset)


def explosions(solution: Solution, ending: Ending) -> Iterator[Doubt]:
    problem, system = solution.problem, solution.problem.system
    if ending.offset is not None and ending.first_order.explosion is not None:
        # On a path that is still drifting, its own growth shows as a root.
        early, late = (slopes_at(problem, solution.point, step) for step in (-30, -20))
        if np.abs(late - early).max() > SAME_SLOPES:
            return
    if (explosion := ending.first_order.explosion) is not None:
        root, variables = explosion
        text = (
            f"The model is explosive in {names(system.structure, variables)} (largest root "
            f"{root:.4f}): deviations will not die out."
        )
        if not system.is_balanced and root <= LARGEST_DOUBTFUL_ROOT:
            text += " That may only reflect the baseline's growth where it ends."
        yield Doubt("explosive", text + system.hint_on_unit(variables[0]), root)
