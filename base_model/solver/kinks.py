"""Where a limit that is written with `maximum` or `minimum` binds."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.assembly.structure import Structure
from base_model.language import nodes
from base_model.language.arrays import evaluate_arrays
from base_model.language.nodes import TIE, Node
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.problem import Point, Problem
from base_model.solver.system import System


def binding_kinks(problem: Problem, point: Point, count: int) -> Flags:
    """In a path's first quarters, the equations that would not hold without their limits.

    A limit is the term that holds no endogenous variable. Where both hold one, it is the term
    that does not prevail on the baseline. One that is switched off changes nothing, so never binds.
    """
    system, window, structure = problem.system, problem.window, problem.system.structure
    binding = np.zeros((count, system.size), bool)
    if not structure.limited:
        return binding
    on_path, on_baseline = (
        partial(_value, system, window.spans(padded, slice(count)))
        for padded in (point.padded, np.zeros_like(point.padded))
    )

    def without_limit(leaf: Node) -> Any:
        if leaf.op != "limited":
            return on_path(leaf)
        kink = leaf.args[0]
        first, second = (evaluate_arrays(_marked(term), without_limit) for term in kink.args)
        moves = [_is_endogenous(structure, term) for term in kink.args]
        if not any(moves):
            return evaluate_arrays(kink, on_path)
        if not all(moves):
            return first if moves[0] else second
        lead = evaluate_arrays(nodes.subtract(*kink.args), on_baseline)
        return np.where((lead if kink.op == "max" else -lead) >= -TIE, first, second)

    for row in structure.limited:
        residual = structure.entries[row].relation.residual
        gap = evaluate_arrays(residual, on_path) - evaluate_arrays(_marked(residual), without_limit)
        # Without its limit an equation may have no value at all, as under a logarithm.
        binding[:, row] = ~(np.abs(gap * window.weights[:count, row]) <= TIE)
    return binding & (problem.plan.held[:count] == OWN_EQUATION)


def written_limit(
    problem: Problem, point: Point, row: int, count: int
) -> tuple[int, Floats] | None:
    """The side and scaled deviations of the limit in `x = maximum(rule, limit)` and its like.

    None unless, with every outermost kink at its limit, the equation gives x from given series.
    """
    system, window, structure = problem.system, problem.window, problem.system.structure
    own, residual = nodes.variable(structure.names[row]), structure.entries[row].relation.residual
    kinds = set()

    def at_limit(node: Node) -> Node | None:
        if node.op not in ("max", "min"):
            return None
        kinds.add(node.op)
        return next((term for term in node.args if not _is_endogenous(structure, term)), node)

    limited = nodes.rewritten(residual, at_limit)
    moving = [term for term in limited.args if _is_endogenous(structure, term)]
    if len(kinds) != 1 or limited.op != "add" or moving != [own] or structure.in_logs[row]:
        return None
    on_path = partial(_value, system, window.spans(point.padded, slice(count)))
    side, misses = 1 if "max" in kinds else -1, evaluate_arrays(limited, on_path)
    if (side * (misses - evaluate_arrays(residual, on_path)) < -TIE).any():
        return None  # the kink has a negative weight
    room = misses - window.baseline_residuals[:count, row]
    return side, point.path[:count, row] - room / window.scales[window.solved][:count, row]


def _marked(formula: Node) -> Node:
    """With its outermost kinks wrapped, so that evaluation hands them back."""
    return nodes.rewritten(
        formula, lambda n: Node("limited", (n,)) if n.op in ("max", "min") else None
    )


def _is_endogenous(structure: Structure, term: Node) -> bool:
    return any(not structure.entry(name).exogenous for name in nodes.names(term, "variable"))


def _value(system: System, spans: Floats, leaf: Node) -> Any:
    structure = system.structure
    if leaf.op == "variable":
        position = structure.position(leaf.name)
        stored = spans[:, (system.timing.lags + leaf.offset) * system.size + position]
        return np.exp(stored) if structure.in_logs[position] else stored
    if leaf.name not in structure.constants:
        return system.values[leaf.name]
    stored = system.baseline.constants[list(structure.constants).index(leaf.name)]
    return np.exp(stored) if structure.constants[leaf.name].positive else stored
