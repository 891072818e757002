"""From the text of an FRB/US equation to expression trees. The text is parsed, never executed."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Collection, Mapping

from base_model.checks import is_finite_number
from base_model.errors import FileError, unknown_name
from base_model.language import nodes
from base_model.language.nodes import Node

_LONGEST_TEXT = 10_000
_DEEPEST = 40
_LONGEST_SHIFT = 40
# Differentiating copies a kink's terms and multiplies a power out, so nesting them compounds.
_HEAVIEST = 1000
_WEIGHT_OF_KINK = 4
_FUNCTIONS = {"log": 1, "exp": 1, "max": 2, "min": 2, "abs": 1, "ind_ltezero": 1}
_OPERATORS: dict[type, str] = {ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
_ALLOWED = f"Equations may hold numbers, names, + - * / ** and {', '.join(_FUNCTIONS)}."


def parse_equation(
    text: str, owner: str, variables: Collection[str], coefficients: Mapping[str, str]
) -> tuple[Node, Node]:
    """The two sides, without the add-factor. `coefficients` gives each one's parameter."""
    text = " ".join(text.split())
    if len(text) > _LONGEST_TEXT:
        raise FileError(f"it is longer than {_LONGEST_TEXT:,} characters.")
    if text.count("=") != 1:
        raise FileError(f"it needs one =, and has {text.count('=')}.", hint=_ALLOWED)
    reader = _Reader(owner, variables, coefficients)
    left, right = (_syntax(side) for side in text.split("="))
    sides = reader.side(left, add_factor_sign=-1), reader.side(right, add_factor_sign=1)
    if not any(nodes.variable(owner) in nodes.walk(side) for side in sides):
        raise FileError(f"it does not hold this quarter's {owner}.")
    return sides


def _syntax(text: str) -> ast.expr:
    if not text.isascii() or "#" in text:
        odd = next(sign for sign in text if sign == "#" or not sign.isascii())
        raise FileError(f"it holds the character {odd!r}.", hint=_ALLOWED)
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError) as error:
        reason = getattr(error, "msg", error)
        raise FileError(f"{text.strip()!r:.80} is no formula ({reason}).", hint=_ALLOWED) from None
    except (RecursionError, MemoryError):
        raise _too_deep() from None


def _too_deep() -> FileError:
    return FileError("it is nested too deeply.", hint="Give parts of it variables of their own.")


def _terms(tree: ast.expr) -> list[tuple[int, ast.expr]]:
    """A sum's terms with their signs, without recursion: sums are long."""
    terms = []
    while isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Add | ast.Sub):
        terms.append((1 if isinstance(tree.op, ast.Add) else -1, tree.right))
        tree = tree.left
    return [(1, tree), *reversed(terms)]


def _literal(tree: ast.expr) -> float | None:
    sign = 1
    if isinstance(tree, ast.UnaryOp) and isinstance(tree.op, ast.UAdd | ast.USub):
        sign, tree = 1 if isinstance(tree.op, ast.UAdd) else -1, tree.operand
    if not isinstance(tree, ast.Constant):
        return None
    value = tree.value
    if not isinstance(value, int | float) or not is_finite_number(value):
        raise FileError("it holds a constant that is no finite number.", hint=_ALLOWED)
    return sign * float(value)


class _Reader:
    def __init__(
        self, owner: str, variables: Collection[str], coefficients: Mapping[str, str]
    ) -> None:
        self._add_factor = f"{owner}_aerr"
        self._variables, self._coefficients = variables, coefficients

    def side(self, tree: ast.expr, add_factor_sign: int) -> Node:
        """A shock takes the add-factor's place, so that must add to the right side."""
        terms = [
            (sign, term)
            for sign, term in _terms(tree)
            if (sign, getattr(term, "id", None)) != (add_factor_sign, self._add_factor)
        ]
        return self._sum(terms, 0, 1)

    def _sum(self, terms: list[tuple[int, ast.expr]], depth: int, weight: float) -> Node:
        parts = ((sign, self._read(term, depth + 1, weight)) for sign, term in terms)
        return nodes.add(*(part if sign > 0 else nodes.negate(part) for sign, part in parts))

    def _read(self, tree: ast.expr, depth: int, weight: float) -> Node:
        if depth > _DEEPEST or weight > _HEAVIEST:
            raise _too_deep()
        if isinstance(tree, ast.Name):
            return self._name(tree.id)
        if isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Add | ast.Sub):
            return self._sum(_terms(tree), depth, weight)
        if isinstance(tree, ast.BinOp) and (op := _OPERATORS.get(type(tree.op))):
            if op == "pow":
                weight *= max(1, abs(_literal(tree.right) or 1))
                if weight > _HEAVIEST:
                    raise FileError(f"it takes a power above {_HEAVIEST}.")
            left, right = (self._read(side, depth + 1, weight) for side in (tree.left, tree.right))
            return Node(op, (left, right))
        if isinstance(tree, ast.Call) and isinstance(tree.func, ast.Name) and not tree.keywords:
            return self._call(tree.func.id, tree.args, depth, weight)
        if (value := _literal(tree)) is not None:
            return nodes.number(value)
        if isinstance(tree, ast.UnaryOp) and isinstance(tree.op, ast.UAdd | ast.USub):
            sign = 1 if isinstance(tree.op, ast.UAdd) else -1
            return self._sum([(sign, tree.operand)], depth, weight)
        kind = type(getattr(tree, "op", tree)).__name__
        raise FileError(f"it holds something that is not arithmetic ({kind}).", hint=_ALLOWED)

    def _name(self, name: str) -> Node:
        if name in self._variables:
            return nodes.variable(name)
        if name in self._coefficients:
            return nodes.parameter(self._coefficients[name])
        if name == self._add_factor:
            raise FileError(f"{name} must be taken off the left side or added to the right.")
        error = unknown_name("name", name[:60], [*self._variables, *self._coefficients])
        raise FileError(f"{name:.60} is no variable, nor a coefficient of it.", hint=error.hint)

    def _call(self, name: str, arguments: list[ast.expr], depth: int, weight: float) -> Node:
        if name in self._variables:
            shift = _literal(arguments[0]) if len(arguments) == 1 else None
            if shift is None or not shift.is_integer() or abs(shift) > _LONGEST_SHIFT:
                raise FileError(
                    f"a lag or lead of {name} is no whole number up to {_LONGEST_SHIFT}.",
                    hint=f"Write {name}(-1) for a lag, and {name}(1) for a lead.",
                )
            return nodes.variable(name, int(shift))
        if name not in _FUNCTIONS:
            raise FileError(f"{name:.60} is no variable or function.", hint=_ALLOWED)
        if len(arguments) != _FUNCTIONS[name]:
            raise FileError(f"{name} takes {_FUNCTIONS[name]}, not {len(arguments)} arguments.")
        weight *= 1 if name in ("log", "exp") else _WEIGHT_OF_KINK
        terms = tuple(self._read(argument, depth + 1, weight) for argument in arguments)
        if name == "ind_ltezero":
            return Node("where", (Node("less_equal", (*terms, nodes.ZERO)), nodes.ONE, nodes.ZERO))
        return Node(name, terms)
