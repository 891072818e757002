"""The immutable tree under every expression, and the passes over it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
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


# Twice as fast as calling `Node`, and a model makes tens of thousands.
_new = tuple.__new__
_SHARED_LEAVES = 4096


def operation(op: str, args: tuple[Node, ...]) -> Node:
    return _new(Node, (op, args, "", 0))


def with_args(node: Node, args: tuple[Node, ...]) -> Node:
    """The same operation on these arguments. Trees share what has not changed."""
    return node if args == node.args else _new(Node, (node.op, args, "", 0))


def number(value: float) -> Node:
    return _new(Node, ("number", (), "", float(value)))


@lru_cache(maxsize=_SHARED_LEAVES, typed=True)
def variable(name: str, offset: int = 0) -> Node:
    return _new(Node, ("variable", (), name, offset))


@lru_cache(maxsize=_SHARED_LEAVES, typed=True)
def parameter(name: str) -> Node:
    return _new(Node, ("parameter", (), name, 0))


def add(*terms: Node) -> Node:
    """Sum, kept flat so that long sums do not nest deeply."""
    flat: list[Node] = []
    for term in terms:
        flat += term.args if term.op == "add" else (term,)
    if ZERO in flat:
        flat = [part for part in flat if part != ZERO]
    return operation("add", tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO


def negate(node: Node) -> Node:
    return node if node == ZERO else operation("neg", (node,))


def subtract(left: Node, right: Node) -> Node:
    return add(left, negate(right))


def multiply(left: Node, right: Node) -> Node:
    factors = left, right
    if ZERO in factors:
        return ZERO
    if ONE in factors:
        return right if left == ONE else left
    return operation("mul", factors)


def logarithm(node: Node) -> Node:
    return operation("log", (node,))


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
_TIMED = frozenset({"shift", "named", "expectation", "growth", "change"})


def walk(node: Node) -> Iterator[Node]:
    """Every node of a tree, parents first and left to right."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending += current.args[::-1]


def parts(node: Node) -> list[Node]:
    """The same nodes, level by level, which is several times as fast."""
    found = [node]
    for part in found:
        found += part.args
    return found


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
    op, args, name, value = node
    if not args:
        return variable(name, int(value) + offset) if offset and op == "variable" else node
    if op not in _TIMED:
        simple = [simplify_timing(arg, offset) if offset or arg.args else arg for arg in args]
        return with_args(node, tuple(simple))
    if op == "shift":
        return simplify_timing(args[0], offset + int(value))
    if op == "named":
        return simplify_timing(args[0], offset)
    if op == "expectation":
        return shift(node, offset)
    level = logarithm(args[0]) if op == "growth" else args[0]
    return subtract(simplify_timing(level, offset), simplify_timing(level, offset - 1))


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
