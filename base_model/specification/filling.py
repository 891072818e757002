"""Lets the model's own equations supply what a baseline table leaves out."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from base_model.arrays import Flags, Floats
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.table import Table, typical_sizes
from base_model.solver.endings import has_moved, is_small
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.horizon import MARGIN, solve_far_enough
from base_model.solver.outlook import OTHER_CONTINUATION, other_continuation
from base_model.solver.problem import Plan
from base_model.solver.solution import Question, Solution, solve_once
from base_model.solver.system import System

_ADDED_QUARTERS = 200
# In a level of the baseline, in percent or points.
_NOTICEABLE = 0.05


def filled_in(
    structure: Structure, values: Values, table: Table, filled: Flags, guesses: Floats | None
) -> Table:
    """Hold the given variables, and solve the others' equations with residuals of zero.

    Blank cells start from `guesses`, or else from the declared ones.
    """
    stored = _started(structure, table.stored, guesses)
    table = _within_bounds(structure, values, replace(table, stored=stored), filled)
    last = table.last_quarter
    if not _looks_ahead(structure, filled):
        return _taken(
            table, filled, solve_once(_question(structure, values, table, filled).pose(last))
        )

    def solved(on: Table) -> Solution:
        question = replace(_question(structure, values, on, filled), reported=last)
        solution = solve_once(question.pose(on.last_quarter + MARGIN))
        problem, point = solution.problem, solution.point
        if is_small(question.system) or has_moved(problem, point, False):
            return solve_far_enough(question, problem.last, point.path)
        return solution

    if guesses is not None:
        solution = solved(table)
        step = other_continuation(solution.problem, solution.point)
        change = np.full_like(stored, np.inf) if step is None else step * table.sizes[-1]
        return _doubted(structure, _taken(table, filled, solution), change[:last])
    # Without a growth path the guesses do not grow, so no quarter of them can be repeated.
    usual, other = (_extended(structure, table, back) for back in (0, OTHER_CONTINUATION))
    found = _taken(table, filled, solved(usual))
    if np.allclose(usual.stored[:, ~filled], other.stored[:, ~filled], 1e-9, 1e-9):
        return found
    change = _taken(table, filled, solved(other)).stored - found.stored
    return _doubted(structure, found, change[table.lags :][:last])


def _doubted(structure: Structure, table: Table, change: Floats) -> Table:
    """`change` is what another continuation of the table would make of each quarter."""
    sizes = np.where(structure.signed, table.sizes[-1], 1)
    errors = np.abs(change) * structure.reporting_factors / sizes
    for row in np.flatnonzero(errors.max(axis=1) > _NOTICEABLE)[:1].tolist():
        text = (
            f"From quarter {table.label(row + 1)}, the filled-in "
            f"{structure.names[errors[row].argmax()]} depends on what follows the baseline table, "
            "which was continued as in its last quarter. Extend the table."
        )
        return replace(table, doubts=(*table.doubts, (row + 1, text)))
    return table


def _started(structure: Structure, stored: Floats, guesses: Floats | None) -> Floats:
    if guesses is None:
        declared = [np.nan if e.guess is None else e.guess for e in structure.entries]
        guesses = np.tile(np.array(declared, float), (len(stored), 1))
        np.log(guesses, out=guesses, where=structure.in_logs)
        # With no guess, the nearest given value is a better start than none.
        nearest = pd.DataFrame(stored).ffill().fillna(0).to_numpy()
        guesses = np.where(np.isnan(guesses), np.where(structure.exogenous, 0, nearest), guesses)
    return np.where(np.isnan(stored), guesses, stored)


def _within_bounds(structure: Structure, values: Values, table: Table, filled: Flags) -> Table:
    """A start beyond a bound would move the bound."""
    stored, system = table.stored.copy(), System(structure, values, table)
    for variable, side, node in structure.bounds:
        if filled[variable]:
            limit = system.stored_bound(variable, node, stored)[table.lags :]
            own = stored[table.lags :, variable]
            np.copyto(own, limit, where=side * (own - limit) < 0)
    return replace(table, stored=stored, sizes=typical_sizes(structure, stored))


def _looks_ahead(structure: Structure, filled: Flags) -> bool:
    """Whether a variable that the user named depends on the future of something filled in."""
    graph = structure.wiring.graph
    pending = [e.name for i, e in enumerate(structure.entries) if filled[i] and not e.auxiliary]
    seen = set(pending)
    while pending:
        for source, _, offsets in graph.in_edges(pending.pop(), data="offsets"):
            if filled[structure.position(source)]:
                if max(offsets) > 0:
                    return True
                pending += {source} - seen
                seen.add(source)
    return False


def _extended(structure: Structure, table: Table, back: int) -> Table:
    """Goes on at the growth rates, and with the rates, of `back` rows before the last."""
    stored = table.stored
    row = max(len(stored) - 1 - back, min(1, len(stored) - 1))
    before, then, steps = stored[max(row - 1, 0)], stored[row], np.arange(1, _ADDED_QUARTERS + 1)
    changes = np.diff(stored[max(row - 4, 0) : row + 1], axis=0)
    is_trend = len(changes) > 1 and np.ptp(changes, axis=0) <= 1e-9 * np.abs(then - before)
    drifting = stored[-1] + np.outer(steps, then - before)
    added = np.where(structure.in_logs | is_trend, drifting, then)
    with np.errstate(all="ignore"):
        factors = np.where(np.abs(then / before - 1) < 0.05, then / before, 1)
    added = np.where(structure.signed, stored[-1] * factors ** steps[:, None], added)
    stored = np.vstack([stored, added])
    sizes, sides = typical_sizes(structure, stored), np.zeros(stored.shape, np.int8)
    last = table.last_quarter + _ADDED_QUARTERS
    return replace(table, stored=stored, sizes=sizes, sides=sides, last_quarter=last)


def _question(structure: Structure, values: Values, table: Table, filled: Flags) -> Question:
    system, free = System(structure, values, table), filled & ~structure.exogenous
    held = np.where(filled, OWN_EQUATION, np.arange(system.size))
    holds = tuple((int(i), int(i)) for i in np.flatnonzero(~filled))

    def plan(last: int) -> Plan:
        window = system.window(1, last)
        shocks = np.where(free, -window.baseline_residuals, 0)
        beyond = np.tile(shocks[-1] * window.weights[-1], (2, 1))
        return Plan(1, shocks, np.tile(held, (last, 1)), np.zeros_like(shocks), beyond, holds)

    return Question(system, plan, np.zeros((table.lags, system.size)), table.last_quarter)


def _taken(table: Table, filled: Flags, solution: Solution) -> Table:
    """The table with the solution in its filled columns."""
    problem, point, sides = solution.problem, solution.point, table.sides.copy()
    stored = problem.window.stored(point.padded)[: len(table.stored)]
    for limit in problem.limits:
        own, is_held = point.path[:, limit.variable], point.held[:, limit.variable] >= 0
        binds = limit.applies & is_held & (np.abs(own - limit.planned) < 1e-9)
        sides[table.lags + np.flatnonzero(binds[: table.last_quarter]), limit.variable] = limit.side
    texts = (
        doubt.text for doubt in solution.doubts if doubt.kind not in ("explosive", "continued")
    )
    doubts = tuple((1, f"In filling the baseline: {text}") for text in texts)
    return replace(table, stored=np.where(filled, stored, table.stored), sides=sides, doubts=doubts)
