"""Makes a growth path respect bounds, and chooses among the paths that a kink allows."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from base_model.assembly.entries import Relation
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.growth_path import GrowthPath
from base_model.baselines.growth_search import Search
from base_model.errors import BaselineError
from base_model.language import nodes
from base_model.language.expressions import Equation
from base_model.language.nodes import Node

Bound = tuple[int, int, Node]
_SLACK = 1e-9
_MOST_TRIED = 8


def within_bounds(path: GrowthPath, values: Values) -> GrowthPath:
    """The path itself, or the one on which what would pass a bound stays at it."""
    structure, first = path.structure, _broken(path, values)
    held: list[Bound] = []
    with suppress(BaselineError):
        found = path
        for _ in range(2 * len(structure.bounds) + 1):
            kept = [bound for bound in held if _is_pressed(found, values, bound)]
            broken = _broken(found, values)
            if kept == held and not broken:
                return found
            # One at a time: holding one variable may bring another back.
            held = kept + broken[:1]
            found = _held_at(structure, values, held, path)
    variable, _, node = first[0]
    entry, level = structure.entries[variable], nodes.variable(structure.names[variable])
    raise BaselineError(
        f"The growth path of {entry.name} is beyond its bound: {_value(path, values, level):.4g} "
        f"against {_value(path, values, node):.4g}. On no such path does it stay at the bound.",
        hint="Move the bound, or the parameters that set the variable's long run.",
        block=entry.block,
        variable=entry.name,
    )


def at_any_bound(structure: Structure, values: Values) -> GrowthPath | None:
    """A path that exists only because a bound stops a drift."""
    for bound in structure.bounds[:_MOST_TRIED]:
        with suppress(BaselineError):
            path = _held_at(structure, values, [bound], None)
            if _is_pressed(path, values, bound) and not _broken(path, values):
                return path
    return None


def off_floors(path: GrowthPath, values: Values) -> GrowthPath:
    """Prefer a path on which no `maximum` or `minimum` is at its constant, as with bounds.

    A `guess` on a variable that the equation reads keeps the path that it leads to.
    """
    structure = path.structure
    if not structure.has_kinks:
        return path

    def lifted(node: Node) -> Node | None:
        moving = [arg for arg in node.args if nodes.names(arg, "variable")]
        if node.op in ("max", "min") and len(moving) == 1:
            free = nodes.rewritten(moving[0], lifted)
            with suppress(nodes.UndefinedError):
                return free if _value(path, values, node) != _value(path, values, free) else None
        return None

    instead = {}
    for position, entry in enumerate(structure.entries):
        residual = nodes.rewritten(entry.relation.residual, lifted)
        read = map(structure.entry, nodes.names(residual, "variable"))
        is_guided = any(other.guess is not None and not other.exogenous for other in read)
        if residual != entry.relation.residual and not is_guided:
            instead[position] = replace(entry.relation, residual=residual)
    with suppress(BaselineError):
        if instead:
            other = Search(structure, values, instead=instead).run(path)
            return other if Search(structure, values).accepts(other) else path
    return path


def _held_at(
    structure: Structure, values: Values, held: list[Bound], near: GrowthPath | None
) -> GrowthPath:
    sides, instead = np.zeros(len(structure.entries), int), {}
    for variable, side, node in held:
        entry, own = structure.entries[variable], nodes.variable(structure.names[variable])
        sides[variable] = side
        instead[variable] = Relation(entry.block, Equation(own, node), nodes.subtract(own, node))
    path = Search(structure, values, instead=instead).run(near)
    start = path.start.copy()
    for variable, _, node in held:
        if structure.entries[variable].unit.kind == "rate" and node.op != "variable":
            start[variable] = values.of(node)  # exactly, so that it never shows beyond the bound
    return replace(path, start=start, sides=sides)


def _broken(path: GrowthPath, values: Values) -> list[Bound]:
    def is_broken(variable: int, side: int, node: Node) -> bool:
        limit = _value(path, values, node)
        level = _value(path, values, nodes.variable(path.structure.names[variable]))
        return side * (level - limit) < -_SLACK * max(1, abs(limit))

    return [bound for bound in path.structure.bounds if is_broken(*bound)]


def _is_pressed(path: GrowthPath, values: Values, bound: Bound) -> bool:
    """Whether the variable's own equation would take it beyond the bound that it is at."""
    entry = path.structure.entries[bound[0]]
    own, residual = nodes.variable(entry.name), entry.relation.residual
    nudged = nodes.add(own, nodes.number(1e-6 * max(1, abs(_value(path, values, own)))))
    miss = _value(path, values, residual)
    moved = _value(path, values, nodes.rewritten(residual, lambda n: nudged if n == own else None))
    return bound[1] * miss * (-1 if moved < miss else 1) >= -_SLACK


def _value(path: GrowthPath, values: Values, node: Node) -> float:
    """A formula in quarter 1."""
    structure = path.structure
    constants = dict(zip(structure.constants, path.constants, strict=True))

    def lookup(leaf: Node) -> float:
        if leaf.op == "variable":
            position = structure.position(leaf.name)
            stored = path.values(np.array([1 + leaf.offset]))[0, position]
            return float(np.exp(stored) if structure.in_logs[position] else stored)
        if leaf.name in constants:
            stored = constants[leaf.name]
            return float(np.exp(stored) if structure.constants[leaf.name].positive else stored)
        return values[leaf.name]

    return nodes.evaluate(node, lookup)
