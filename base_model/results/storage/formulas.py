"""Formulas as nested lists, which are data and never code."""

from __future__ import annotations

from typing import Any

from base_model.language.expressions import Equation, Expression, Term, as_node
from base_model.language.nodes import Node

# How many each operation takes; None for any number.
_ARGUMENTS = {
    **dict.fromkeys(("number", "variable", "parameter"), 0),
    **dict.fromkeys(("neg", "log", "exp", "abs", "growth", "change"), 1),
    **dict.fromkeys(("shift", "named", "own_move"), 1),
    **dict.fromkeys(("mul", "div", "pow", "less", "less_equal"), 2),
    "where": 3,
    **dict.fromkeys(("add", "max", "min", "list", "expectation")),
}


def node_data(node: Node) -> list[Any]:
    """[operation, name, value, arguments...]"""
    return [node.op, node.name, node.value, *map(node_data, node.args)]


def term_data(term: Term) -> list[Any]:
    return node_data(as_node(term))


def node_from(data: list[Any]) -> Node:
    op, name, value, *args = data
    is_known = op in _ARGUMENTS and _ARGUMENTS[op] in (None, len(args))
    if not (is_known and isinstance(name, str) and type(value) in (int, float)):
        raise ValueError(f"{data!r:.60} is no formula")
    return Node(op, tuple(map(node_from, args)), name, float(value) if op == "number" else value)


def term_from(data: list[Any]) -> Expression:
    return Expression(node_from(data))


def equation_data(equation: Equation) -> dict[str, Any]:
    return vars(equation) | {"left": node_data(equation.left), "right": node_data(equation.right)}


def equation_from(data: dict[str, Any]) -> Equation:
    sides: dict[str, Any] = {side: node_from(data[side]) for side in ("left", "right")}
    return Equation(**data | sides)
