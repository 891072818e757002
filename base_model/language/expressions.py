"""Expressions and equations, built with ordinary arithmetic. `x[-1]` is a lag, `x[+1]` a lead."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import NoReturn

from base_model.errors import DefinitionError
from base_model.language import nodes
from base_model.language.nodes import Node
from base_model.language.printing import algebra

MAX_OFFSET = 400
MAX_DEPTH = 100
_MAX_TERMS = 100_000
# The concrete types come first, because testing against an abstract one is slow.
_WHOLE, _NUMBER = (int, Integral), (int, float, Real)
_USE_OURS = (
    "Use base_model's log, exp, maximum and minimum in place of math functions, max and min, "
    "and its where in place of if."
)


class Expression:
    """A formula of variables and parameters. `==` between two of them makes an `Equation`."""

    __slots__ = ("node",)
    __array_ufunc__ = None  # a NumPy number on the left defers to this class
    __iter__ = None  # indexing shifts time; it does not make a sequence

    def __init__(self, node: Node) -> None:
        self.node = node

    def __getitem__(self, quarters: int) -> Expression:
        if not isinstance(quarters, _WHOLE) or abs(quarters) > MAX_OFFSET:
            raise DefinitionError(
                f"Cannot shift {self} by {quarters!r}.",
                hint=f"Use a whole number of quarters up to {MAX_OFFSET}: x[-1] or x[+1].",
            )
        return Expression(nodes.shift(self.node, int(quarters)))

    def __add__(self, other: Term) -> Expression:
        return Expression(nodes.add(self.node, as_node(other)))

    def __radd__(self, other: Term) -> Expression:
        return Expression(nodes.add(as_node(other), self.node))

    def __sub__(self, other: Term) -> Expression:
        return Expression(nodes.subtract(self.node, as_node(other)))

    def __rsub__(self, other: Term) -> Expression:
        return Expression(nodes.subtract(as_node(other), self.node))

    def __mul__(self, other: Term) -> Expression:
        return Expression(nodes.multiply(self.node, as_node(other)))

    def __rmul__(self, other: Term) -> Expression:
        return Expression(nodes.multiply(as_node(other), self.node))

    def __truediv__(self, other: Term) -> Expression:
        return _apply("div", self, other)

    def __rtruediv__(self, other: Term) -> Expression:
        return _apply("div", other, self)

    def __pow__(self, other: Term) -> Expression:
        return _apply("pow", self, other)

    def __rpow__(self, other: Term) -> Expression:
        return _apply("pow", other, self)

    def __neg__(self) -> Expression:
        return Expression(nodes.negate(self.node))

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return _apply("abs", self)

    def __eq__(self, other: Term) -> Equation:  # type: ignore[override]
        return Equation(self.node, as_node(other))

    def named(self, name: str) -> Expression:
        """The same formula, printed as `name`; `describe` spells it out once, below."""
        return Expression(Node("named", (self.node,), name))

    def _has_no_value(self, *_: object) -> NoReturn:
        raise DefinitionError(
            f"{self} is a formula, so Python cannot compare it or turn it into a number.",
            hint=_USE_OURS,
        )

    __bool__ = __float__ = _has_no_value

    def __lt__(self, other: Term) -> Condition:
        return Condition(_apply("less", self, other).node)

    def __le__(self, other: Term) -> Condition:
        return Condition(_apply("less_equal", self, other).node)

    def __gt__(self, other: Term) -> Condition:
        return Condition(_apply("less", other, self).node)

    def __ge__(self, other: Term) -> Condition:
        return Condition(_apply("less_equal", other, self).node)

    def __repr__(self) -> str:
        return algebra(self.node)


Term = Expression | float


@dataclass(frozen=True)
class Condition:
    """A comparison of two terms, for `where`. Conditions combine with `&`, `|` and `~`."""

    node: Node

    def __and__(self, other: Condition) -> Condition:
        return where(self, where(other, 1, 0), 0) > 0.5

    def __or__(self, other: Condition) -> Condition:
        return where(self, 1, where(other, 1, 0)) > 0.5

    def __invert__(self) -> Condition:
        opposite = "less_equal" if self.node.op == "less" else "less"
        return Condition(Node(opposite, self.node.args[::-1]))

    def __bool__(self) -> NoReturn:
        raise DefinitionError(
            f"{self} is a formula, so Python cannot compare it or turn it into a number.",
            hint=f"{_USE_OURS} Join conditions with & and |.",
        )

    def __repr__(self) -> str:
        return algebra(self.node)


@dataclass(frozen=True)
class Equation:
    """`left == right`. A shock adds to the right side, or to its log if the left is a level."""

    left: Node
    right: Node
    determined: str | None = None
    is_identity: bool = False
    base_quarter_only: bool = False

    def __post_init__(self) -> None:
        level = [self.left, self.right]
        for _ in range(MAX_DEPTH):
            level = [arg for node in level for arg in node.args]
            if not level or len(level) > _MAX_TERMS:
                break
        if level:
            raise DefinitionError(
                f"An equation may have {MAX_DEPTH} levels of up to {_MAX_TERMS:,} terms each.",
                hint="Give parts of it variables of their own.",
            )

    def determines(self, variable: Expression) -> Equation:
        """Name the variable this equation owns, where the left side does not make it plain."""
        node = as_node(variable)
        if node.op != "variable":
            raise DefinitionError(f"An equation determines a variable, not {variable}.")
        return replace(self, determined=node.name)

    def text(self, block: str = "") -> str:
        return f"{algebra(self.left, block)} = {algebra(self.right, block)}"

    def __bool__(self) -> NoReturn:
        raise DefinitionError(
            f"The equation {self} has no truth value.",
            hint="Yield each equation on its own; `a == b == c` and `if a == b` do not work.",
        )

    def __repr__(self) -> str:
        return self.text()


def as_node(term: Term) -> Node:
    if isinstance(term, Expression):
        return term.node
    if isinstance(term, _NUMBER) and not isinstance(term, bool) and math.isfinite(term):
        return nodes.number(float(term))
    raise DefinitionError(
        f"{term!r} cannot stand in an equation.",
        hint="Write where(condition, 1, 0)."
        if isinstance(term, Condition)
        else "Equations hold the block's declarations (self.name) and finite numbers.",
    )


def _apply(op: str, *terms: Term) -> Expression:
    return Expression(nodes.operation(op, tuple(map(as_node, terms))))


def log(x: Term) -> Expression:
    """The natural logarithm of a formula. Use it in equations in place of `math.log`."""
    return _apply("log", x)


def exp(x: Term) -> Expression:
    """The exponential of a formula. Use it in equations in place of `math.exp`."""
    return _apply("exp", x)


def maximum(a: Term, b: Term) -> Expression:
    """The larger of two terms. A plain floor is solved faster as `Variable.bounds`."""
    return _apply("max", a, b)


def minimum(a: Term, b: Term) -> Expression:
    """The smaller of two terms."""
    return _apply("min", a, b)


def where(condition: Condition, a: Term, b: Term) -> Expression:
    """`a` in the quarters in which a condition such as `x < 0` holds, and `b` in the others.

    Conditions are joined with `&` and `|`, and negated with `~`. Two sides that are within 1e-9 of
    each other count as equal.
    """
    if not isinstance(condition, Condition):
        raise DefinitionError(
            f"where() needs a condition first, not {condition!r}.",
            hint="Compare a formula with <, <=, > or >=, as in where(self.gap < 0, a, b).",
        )
    return Expression(Node("where", (condition.node, as_node(a), as_node(b))))


def growth(x: Term) -> Expression:
    """Quarterly growth as a fraction: `log(x) - log(x[-1])`."""
    return _apply("growth", x)


def diff(x: Term) -> Expression:
    """Quarterly change: `x - x[-1]`."""
    return _apply("change", x)


def amend(
    equations: Iterable[Equation], variable: Expression, *, plus: Term = 0.0, times: Term = 1.0
) -> list[Equation]:
    """The equations, with the right side of the one for `variable` times and plus these terms.

    Args:
        equations: A block's equations, usually `super().equations()`.
        variable: The variable whose equation changes.
        plus: A term to add to its right side.
        times: A factor by which its right side is first multiplied.
    """
    node, amended = as_node(variable), list(equations)
    for position, equation in enumerate(amended):
        on_left = node in nodes.walk(nodes.simplify_timing(equation.left))
        if equation.determined == node.name or (on_left and not equation.determined):
            amended[position] = replace(
                equation, right=(Expression(equation.right) * times + plus).node
            )
            return amended
    raise DefinitionError(f"None of the equations has {variable} on its left.")


def identity(equation: Equation) -> Equation:
    """Mark an accounting identity, which no scenario may shock or switch off."""
    return replace(equation, is_identity=True)


def in_base_quarter(equation: Equation) -> Equation:
    """Mark a growth-path condition that fixes a level in quarter 0 only."""
    return replace(equation, base_quarter_only=True)
