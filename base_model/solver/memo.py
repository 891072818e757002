"""Variables that nothing else depends on in one problem, and that can so be solved last.

Their kinks would stall Newton's method for the whole model, as triggers that are switched off do.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from base_model.arrays import Floats, Integers
from base_model.assembly.structure import Structure
from base_model.language import nodes
from base_model.language.nodes import Node
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.problem import TOLERANCE, Point, Problem

_MOST_STEPS = 30


def memo_variables(problem: Problem) -> Integers:
    """With the switches that stay at zero folded in. There are none unless one has a kink."""
    system, plan, structure = problem.system, problem.plan, problem.system.structure
    if not structure.has_kinks:
        return np.zeros(0, int)
    is_held = plan.held != OWN_EQUATION
    involved = {*np.flatnonzero(is_held.any(axis=0)), *np.unique(plan.held[is_held])}
    involved |= {limit.variable for limit in problem.limits}
    is_moved = np.vstack([problem.window.values, problem.history, plan.shocks, plan.beyond]).any(0)
    is_zero = structure.exogenous & ~structure.in_logs & ~is_moved
    zeros = {structure.names[i] for i in np.flatnonzero(is_zero) if i not in involved}
    zeros |= {name for name in structure.parameters if system.values.get(name, 1) == 0}
    return np.array(_unread(structure, frozenset(zeros), frozenset(map(int, involved))), int)


@lru_cache(maxsize=16)
def _unread(structure: Structure, zeros: frozenset[str], involved: frozenset[int]) -> list[int]:
    """Peels off the equations without leads that only themselves and peeled ones read."""
    leaves = [_live_variables(entry.relation.residual, zeros) for entry in structure.entries]
    reads = [{structure.position(leaf.name) for leaf in own} - {i} for i, own in enumerate(leaves)]
    candidates = {
        i
        for i, own in enumerate(leaves)
        if nodes.variable(structure.names[i]) in own and all(leaf.offset <= 0 for leaf in own)
    }
    candidates -= {*involved, *np.flatnonzero(structure.exogenous).tolist()}
    rest = set(range(len(reads)))
    while peeled := (candidates & rest).difference(*(reads[i] for i in rest)):
        rest -= peeled
    memo = sorted(candidates - rest)
    return memo if structure.kinks.keys() & memo else []


def _live_variables(node: Node, zeros: frozenset[str]) -> set[Node]:
    if _is_zero(node, zeros):
        return set()
    if node.op == "variable":
        return {node}
    return set().union(*(_live_variables(arg, zeros) for arg in node.args))


def _is_zero(node: Node, zeros: frozenset[str]) -> bool:
    if node.op in ("mul", "neg"):
        return any(_is_zero(arg, zeros) for arg in node.args)
    return not node.args and node.name in zeros


def ignoring(problem: Problem, point: Point, memo: Integers) -> Point:
    """A fresh point, with these equations' misses struck out."""
    point.misses[:, memo] = 0
    size, length = problem.norms(point.misses)
    return replace(point, size=size, length=length)


def with_memo_solved(problem: Problem, path: Floats, memo: Integers) -> Point:
    """Newton's method on their equations alone, which are recursive. It may stop short."""
    system, count = problem.system, len(path)
    place = np.full(system.size, -1)
    place[memo] = np.arange(len(memo))
    own = np.flatnonzero((place[system.rows] >= 0) & (place[system.variables] >= 0))
    starts = len(memo) * np.arange(count)[:, None]
    rows = starts + place[system.rows[own]]
    columns = starts + len(memo) * system.offsets[own] + place[system.variables[own]]
    inside, shape = (columns >= 0) & (columns < count * len(memo)), (count * len(memo),) * 2
    point = problem.evaluate(path)
    for _ in range(_MOST_STEPS):
        misses = point.misses[:, memo]
        if not np.abs(misses).max() > TOLERANCE / 10:
            break
        slopes = np.nan_to_num(problem.window.derivatives(point.padded)[:, own], posinf=0, neginf=0)
        matrix = sparse.csc_array((slopes[inside], (rows[inside], columns[inside])), shape=shape)
        try:
            step = splu(matrix).solve(misses.ravel())
        except RuntimeError:
            break
        path = point.path.copy()
        path[:, memo] -= step.reshape(misses.shape)
        point = problem.evaluate(path)
    return point
