"""The immutable tree under every expression, and the passes over it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple


class Node(NamedTuple):
    """One operation. Trees compare and hash by structure.

    A "number" keeps its value in `value`, and a "variable" or "shift" its offset in quarters.
    """

    op: str
    args: tuple[Node, ...] = ()
    name: str = ""
    value: float = 0

    @property
    def offset(self) -> int:
        return int(self.value)


def number(value: float) -> Node:
    return Node("number", value=float(value))


def variable(name: str, offset: int = 0) -> Node:
    return Node("variable", name=name, value=offset)


def parameter(name: str) -> Node:
    return Node("parameter", name=name)


def add(*terms: Node) -> Node:
    """Sum, kept flat so that long sums do not nest deeply."""
    parts = [part for term in terms for part in (term.args if term.op == "add" else (term,))]
    parts = [part for part in parts if part != ZERO] or [ZERO]
    return parts[0] if len(parts) == 1 else Node("add", tuple(parts))


def negate(node: Node) -> Node:
    return node if node == ZERO else Node("neg", (node,))


def subtract(left: Node, right: Node) -> Node:
    return add(left, negate(right))


def multiply(left: Node, right: Node) -> Node:
    if ZERO in (left, right):
        return ZERO
    if ONE in (left, right):
        return right if left == ONE else left
    return Node("mul", (left, right))


def logarithm(node: Node) -> Node:
    return Node("log", (node,))


def shift(node: Node, quarters: int) -> Node:
    if quarters == 0 or node.op in ("number", "parameter"):
        return node
    if node.op == "variable":
        return variable(node.name, node.offset + quarters)
    if node.op == "shift":
        return shift(node.args[0], node.offset + quarters)
    return Node("shift", (node,), value=quarters)


ZERO, ONE = number(0), number(1)
# The two sides of a condition count as equal when this close, so rounding picks no branch.
TIE = 1e-9


def walk(node: Node) -> Iterator[Node]:
    """Every node of a tree, parents first and left to right."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending += current.args[::-1]


def names(node: Node, op: str) -> list[str]:
    """The distinct variables or parameters in a tree, in order of appearance."""
    return list(dict.fromkeys(part.name for part in walk(node) if part.op == op))


def rewritten(node: Node, replacement: Callable[[Node], Node | None]) -> Node:
    """The tree with each outermost part for which `replacement` gives a node replaced."""
    if (found := replacement(node)) is not None:
        return found
    return Node(node.op, tuple([rewritten(arg, replacement) for arg in node.args]), *node[2:])


def simplify_timing(node: Node, offset: int = 0) -> Node:
    """Push shifts down to the variables, and spell out growth rates and differences."""
    op, args = node.op, node.args
    if not args:
        return variable(node.name, node.offset + offset) if offset and op == "variable" else node
    if op == "shift":
        return simplify_timing(args[0], offset + node.offset)
    if op == "named":
        return simplify_timing(args[0], offset)
    if op == "expectation":
        return shift(node, offset)
    if op in ("growth", "change"):
        level = logarithm(args[0]) if op == "growth" else args[0]
        return subtract(simplify_timing(level, offset), simplify_timing(level, offset - 1))
    return Node(op, tuple([simplify_timing(arg, offset) for arg in args]))


_FUNCTIONS: dict[str, Callable[..., float]] = {
    "add": lambda *terms: sum(terms),
    "neg": lambda a: -a,
    "mul": lambda a, b: a * b,
    "div": lambda a, b: a / b,
    "pow": math.pow,
    "log": math.log,
    "exp": math.exp,
    "abs": abs,
    "max": max,
    "min": min,
    "less": lambda a, b: a < b - TIE,
    "less_equal": lambda a, b: a <= b + TIE,
}


class UndefinedError(ArithmeticError):
    """Raised by `evaluate` at the innermost operation that has no finite value."""

    def __init__(self, node: Node, arguments: list[float]) -> None:
        super().__init__(node.op)
        self.node = node
        self.arguments = arguments


def evaluate(node: Node, lookup: Callable[[Node], float]) -> float:
    """The value of a tree with simplified timing; `lookup` values its variables and parameters."""
    if node.op == "number":
        return node.value
    if not node.args:
        return lookup(node)
    if node.op == "where":
        return evaluate(node.args[1 if evaluate(node.args[0], lookup) else 2], lookup)
    arguments = [evaluate(arg, lookup) for arg in node.args]
    try:
        value = _FUNCTIONS[node.op](*arguments)
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise UndefinedError(node, arguments)
    return value
