"""Our trees as SymEngine's expressions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import symengine

from base_model.language.nodes import TIE, Node

_ZERO, ONE = symengine.Integer(0), symengine.Integer(1)


@dataclass(frozen=True)
class Layout:
    """The unknowns that formulas may read, and which of them are stored as logs."""

    variables: tuple[str, ...]
    constants: tuple[str, ...]
    in_logs: frozenset[str]


class Translator:
    """From our trees to SymEngine's, with levels as the exponentials of their symbols."""

    def __init__(self, layout: Layout) -> None:
        self.in_logs = layout.in_logs
        self.references: dict[Node, Any] = {}
        self.coefficients: dict[Node, Any] = {}
        self.constants = {
            name: symengine.Symbol(f"k{i}") for i, name in enumerate(layout.constants)
        }

    def translate(self, node: Node) -> Any:
        if node.op == "number":
            whole = node.value.is_integer() and abs(node.value) < 2**31
            return symengine.Integer(int(node.value)) if whole else symengine.RealDouble(node.value)
        if self.is_coefficient(node):
            return self.coefficient(node)
        if not node.args:
            symbol = self.unknown(node)
            return symengine.exp(symbol) if node.name in self.in_logs else symbol
        if node.op == "log":
            return self._log(node.args[0])
        if node.op == "where":
            condition, *branches = node.args
            terms = map(self.translate, (*condition.args, *branches))
            return _choice(condition.op == "less", *terms)
        return _OPERATIONS[node.op](*[self.translate(arg) for arg in node.args])

    def is_coefficient(self, node: Node) -> bool:
        """Whether it is made of numbers and given parameters alone."""
        pending = [node]
        for op, args, name, _ in pending:
            if op == "variable" or (op == "parameter" and name in self.constants):
                return False
            pending += args
        return True

    def unknown(self, node: Node) -> Any:
        if node.op == "parameter":
            return self.constants[node.name]
        return _symbol(self.references, node, "v")

    def coefficient(self, node: Node) -> Any:
        return _symbol(self.coefficients, node, "c")

    def _log(self, node: Node) -> Any:
        """Take the log of positive factors one by one, which keeps most equations linear."""
        logs, rest = self._split(node)
        return logs if rest == ONE else logs + symengine.log(rest)

    def _split(self, node: Node) -> tuple[Any, Any]:
        """Write a term as exp(logs) * rest."""
        if not node.args and node.name in self.in_logs:
            return self.unknown(node), ONE
        if self.is_coefficient(node):
            # As a symbol, a number that is not positive gives NaN and not a complex log.
            return _ZERO, self.coefficient(node)
        if node.op in ("mul", "div"):
            (logs, rest), (other_logs, other_rest) = map(self._split, node.args)
            if node.op == "mul":
                return logs + other_logs, rest * other_rest
            return logs - other_logs, rest / other_rest
        if node.op == "exp":
            return self.translate(node.args[0]), ONE
        if node.op == "pow":
            (logs, rest), exponent = self._split(node.args[0]), self.translate(node.args[1])
            return exponent * logs, rest if rest == ONE else rest**exponent
        return _ZERO, self.translate(node)


def _symbol(symbols: dict[Node, Any], node: Node, prefix: str) -> Any:
    if (symbol := symbols.get(node)) is None:
        symbol = symbols[node] = symengine.Symbol(f"{prefix}{len(symbols)}")
    return symbol


def _larger(a: Any, b: Any) -> Any:
    # The last branch is reached only by a NaN, and passes it on.
    return a if a == b else symengine.Piecewise((a, b <= a), (b, a < b), (a + b, True))


def _choice(is_strict: bool, left: Any, right: Any, a: Any, b: Any) -> Any:
    if left == right:
        return b if is_strict else a
    right += -TIE if is_strict else TIE
    holds, fails = (left < right, right <= left) if is_strict else (left <= right, right < left)
    return symengine.Piecewise((a, holds), (b, fails), (left + right, True))


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": symengine.Add,
    "neg": lambda a: -a,
    "mul": lambda a, b: a * b,
    "div": lambda a, b: a / b,
    "pow": lambda a, b: a**b,
    "exp": symengine.exp,
    "abs": lambda a: symengine.Piecewise((a, a >= 0), (-a, True)),
    "max": _larger,
    "min": lambda a, b: -_larger(-a, -b),
}
