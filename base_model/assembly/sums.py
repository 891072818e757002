"""Formulas as weighted sums of unknowns and of nonlinear parts.

Most of a macroeconomic model is linear in logs. A sparse product evaluates that share, so only
the rest has to be differentiated and compiled.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from base_model.assembly.translation import ONE, Translator
from base_model.language.nodes import Node

_MINUS_ONE = -ONE
# The symbols of coefficients, each with its power: 1 or -1.
Factors = tuple[tuple[Any, int], ...]


class Term(NamedTuple):
    """Formula `row` holds `number` times the `factors` times `part`.

    The part is an unknown's symbol, `ONE`, or any other expression.
    """

    row: int
    part: Any
    factors: Factors
    number: float


def terms_of(formulas: Sequence[Node], translator: Translator) -> list[Term]:
    """In the order of the formulas, with like terms merged and those that cancel left out."""
    terms = []
    for row, formula in enumerate(formulas):
        total = _Sum(translator)
        total.add(formula, 1.0, ())
        terms += [Term(row, *key, number) for key, number in total.numbers.items() if number]
    return terms


class _Sum:
    def __init__(self, translator: Translator) -> None:
        self._translator = translator
        self.numbers: dict[tuple[Any, Factors], float] = {}

    def add(self, node: Node, number: float, factors: Factors) -> None:
        translator = self._translator
        op, args, name, value = node
        if op == "variable" and name not in translator.in_logs:
            self._enter(translator.unknown(node), number, factors)
        elif op == "number":
            self._enter(ONE, number * value, factors)
        elif translator.is_coefficient(node):
            self._enter(ONE, number, (*factors, (translator.coefficient(node), 1)))
        elif op == "add":
            for arg in args:
                self.add(arg, number, factors)
        elif op == "neg":
            self.add(args[0], -number, factors)
        elif op == "log" and not args[0].args and args[0].name in translator.in_logs:
            self._enter(translator.unknown(args[0]), number, factors)
        elif op == "mul" and translator.is_coefficient(args[0]):
            self._add_scaled(args[1], args[0], 1, number, factors)
        elif op in ("mul", "div") and translator.is_coefficient(args[1]):
            self._add_scaled(args[0], args[1], 1 if op == "mul" else -1, number, factors)
        else:
            self._add_expression(translator.translate(node), number, factors)

    def _add_scaled(
        self, node: Node, scale: Node, power: int, number: float, factors: Factors
    ) -> None:
        if scale.op == "number" and scale.value:
            self.add(node, number * scale.value if power > 0 else number / scale.value, factors)
        else:
            self.add(node, number, (*factors, (self._translator.coefficient(scale), power)))

    def _add_expression(self, expression: Any, number: float, factors: Factors) -> None:
        """The log of a product has turned into a sum, some of it linear."""
        for part in expression.args if expression.is_Add else (expression,):
            if part.is_Mul and len(pair := part.args) == 2 and pair[0] == _MINUS_ONE:
                self._enter(pair[1], -number, factors)
            else:
                self._enter(part, number, factors)

    def _enter(self, part: Any, number: float, factors: Factors) -> None:
        key = part, factors
        self.numbers[key] = self.numbers.get(key, 0.0) + number
