"""Residuals and their analytic derivatives as native code. SymEngine stays inside this file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import symengine

from base_model.arrays import Floats
from base_model.assembly.entries import Relation
from base_model.assembly.structure import Structure
from base_model.language.collector import collector_paused
from base_model.language.nodes import TIE, Node, variable

# From inputs, and optionally an array to fill, to outputs; each has a row per quarter.
Function = Callable[..., Floats]
_WORTH_COMPILING = 600


@dataclass(frozen=True)
class _Layout:
    """The unknowns that formulas may read, and which of them are stored as logs."""

    variables: tuple[str, ...]
    constants: tuple[str, ...]
    in_logs: frozenset[str]


def compile_relations(structure: Structure, relations: Sequence[Relation]) -> Kernel:
    """The kernel of some relations; models with the same algebra share one."""
    known = _BY_STRUCTURE.setdefault(structure, {})
    # Hashing the trees is slow, so look for these very relations first.
    key = tuple(map(id, relations))
    if key not in known:
        known[key] = (tuple(relations), _compile_new(structure, relations))
    return known[key][1]


_BY_STRUCTURE: WeakKeyDictionary[Structure, dict[tuple[int, ...], tuple[object, Kernel]]]
_BY_STRUCTURE = WeakKeyDictionary()


def _compile_new(structure: Structure, relations: Sequence[Relation]) -> Kernel:
    in_logs = [name for name, log in zip(structure.names, structure.in_logs, strict=True) if log]
    in_logs += [name for name, constant in structure.constants.items() if constant.positive]
    layout = _Layout(tuple(structure.names), tuple(structure.constants), frozenset(in_logs))
    return _compile(tuple(relation.residual for relation in relations), layout)


@lru_cache(maxsize=64)
@collector_paused()
def _compile(formulas: tuple[Node, ...], layout: _Layout) -> Kernel:
    return Kernel(formulas, layout)


class Kernel:
    """Evaluates formulas in many quarters at once.

    Each row of its input is a quarter: first the references, variable `variables[k]` at offset
    `offsets[k]`; then the backed-out constants; then the values of `coefficients`. Those are
    the parts made of parameters alone, so new parameter values need no new code. Derivative `k`
    is that of formula `rows[k]` by input `columns[k]`. A whole model's references begin with
    every variable's current value.
    """

    def __init__(self, formulas: Sequence[Node], layout: _Layout) -> None:
        # As many formulas as variables are a model, which is evaluated in every quarter.
        self._is_hot = len(formulas) == len(layout.variables)
        self._quarters_asked = 0
        translator = _Translator(layout)
        self._formulas = [translator.translate(formula) for formula in formulas]
        if self._is_hot:
            current = {
                node: _symbol(translator.references, node, "v")
                for node in map(variable, layout.variables)
            }
            translator.references = current | translator.references
        references = translator.references
        position = {name: i for i, name in enumerate(layout.variables)}
        self.variables = np.array([position[node.name] for node in references], dtype=int)
        self.offsets = np.array([node.offset for node in references], dtype=int)
        self.coefficients = list(translator.coefficients)
        unknowns = [*references.values(), *translator.constants.values()]
        self._inputs = [*unknowns, *translator.coefficients.values()]

        column = {symbol: k for k, symbol in enumerate(unknowns)}
        pairs = sorted(
            (row, column[symbol])
            for row, formula in enumerate(self._formulas)
            for symbol in formula.free_symbols
            if symbol in column
        )
        self.rows, self.columns = np.array(pairs, dtype=int).reshape(-1, 2).T
        self._derivatives = [self._formulas[row].diff(unknowns[k]) for row, k in pairs]

    @cached_property
    def residuals(self) -> Function:
        return _function(self._inputs, self._formulas, level=0 if self._is_hot else None)

    def specialised(self, fixed: Floats) -> Function:
        """The residuals from the references alone, for one set of the other inputs.

        This is three times as fast as `residuals`, for four times the compiling.
        """
        count = len(self.variables)
        numbers = dict(zip(self._inputs[count:], map(symengine.RealDouble, fixed), strict=True))
        formulas = symengine.DenseMatrix(self._formulas).xreplace(numbers)
        return _function(self._inputs[:count], list(formulas), level=1)

    @cached_property
    def derivatives(self) -> Function:
        return _function(self._inputs, self._derivatives, level=None)

    def derivatives_for(self, quarters: int) -> Function:
        """The same numbers, compiled once enough quarters have been asked for to pay for that."""
        self._quarters_asked += quarters
        return (
            self._compiled_derivatives
            if self._quarters_asked > _WORTH_COMPILING
            else self.derivatives
        )

    @cached_property
    def _compiled_derivatives(self) -> Function:
        return _function(self._inputs, self._derivatives, level=0)


def _function(inputs: list[Any], formulas: list[Any], level: int | None) -> Function:
    """Machine code at this `level` of optimisation, or with None, interpreted."""
    is_compiled = symengine.have_llvm and level is not None
    options = {"backend": "llvm", "opt_level": level} if is_compiled else {"backend": "lambda"}
    if formulas:
        compiled = symengine.Lambdify(inputs, formulas, real=True, cse=False, **options)

    def evaluate(inputs: Floats, outputs: Floats | None = None) -> Floats:
        outputs = np.empty((len(inputs), len(formulas))) if outputs is None else outputs
        if formulas:
            compiled(inputs, out=outputs)
        return outputs

    return evaluate


class _Translator:
    """From our trees to SymEngine's, with levels as the exponentials of their symbols."""

    def __init__(self, layout: _Layout) -> None:
        self._in_logs = layout.in_logs
        self.references: dict[Node, Any] = {}
        self.coefficients: dict[Node, Any] = {}
        self.constants = {
            name: symengine.Symbol(f"k{i}") for i, name in enumerate(layout.constants)
        }

    def translate(self, node: Node) -> Any:
        if node.op == "number":
            whole = node.value.is_integer() and abs(node.value) < 2**31
            return symengine.Integer(int(node.value)) if whole else symengine.RealDouble(node.value)
        if self._is_coefficient(node):
            return _symbol(self.coefficients, node, "c")
        if not node.args:
            symbol = self._unknown(node)
            return symengine.exp(symbol) if node.name in self._in_logs else symbol
        if node.op == "log":
            return self._log(node.args[0])
        if node.op == "where":
            condition, *branches = node.args
            terms = map(self.translate, (*condition.args, *branches))
            return _choice(condition.op == "less", *terms)
        return _OPERATIONS[node.op](*[self.translate(arg) for arg in node.args])

    def _is_coefficient(self, node: Node) -> bool:
        pending = [node]
        while pending:
            op, args, name, _ = pending.pop()
            if op == "variable" or (op == "parameter" and name in self.constants):
                return False
            pending += args
        return True

    def _unknown(self, node: Node) -> Any:
        if node.op == "parameter":
            return self.constants[node.name]
        return _symbol(self.references, node, "v")

    def _log(self, node: Node) -> Any:
        """Take the log of positive factors one by one, which keeps most equations linear."""
        logs, rest = self._split(node)
        return logs if rest == 1 else logs + symengine.log(rest)

    def _split(self, node: Node) -> tuple[Any, Any]:
        """Write a term as exp(logs) * rest."""
        if not node.args and node.name in self._in_logs:
            return self._unknown(node), symengine.Integer(1)
        if self._is_coefficient(node):
            # As a symbol, a number that is not positive gives NaN and not a complex log.
            return symengine.Integer(0), _symbol(self.coefficients, node, "c")
        if node.op in ("mul", "div"):
            (logs, rest), (other_logs, other_rest) = map(self._split, node.args)
            if node.op == "mul":
                return logs + other_logs, rest * other_rest
            return logs - other_logs, rest / other_rest
        if node.op == "exp":
            return self.translate(node.args[0]), symengine.Integer(1)
        if node.op == "pow":
            (logs, rest), exponent = self._split(node.args[0]), self.translate(node.args[1])
            return exponent * logs, rest if rest == 1 else rest**exponent
        return symengine.Integer(0), self.translate(node)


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
