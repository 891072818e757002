"""Residuals and their analytic derivatives as native code."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache, partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import symengine

from base_model.arrays import Floats
from base_model.assembly.entries import Relation
from base_model.assembly.evaluator import Evaluator, Function, Share, Weights, lambdified
from base_model.assembly.structure import Structure
from base_model.assembly.sums import terms_of
from base_model.assembly.translation import ONE, Layout, Translator
from base_model.language.collector import collector_paused
from base_model.language.nodes import Node, variable

_WORTH_COMPILING = 1500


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
    layout = Layout(tuple(structure.names), tuple(structure.constants), frozenset(in_logs))
    return _compile(tuple(relation.residual for relation in relations), layout)


@lru_cache(maxsize=64)
@collector_paused()
def _compile(formulas: tuple[Node, ...], layout: Layout) -> Kernel:
    return Kernel(formulas, layout)


class Kernel:
    """Evaluates formulas in many quarters at once.

    Each row of its input is a quarter: first the references, variable `variables[k]` at offset
    `offsets[k]`; then the backed-out constants; then the values of `coefficients`, which are the
    same in every row. Those are the parts made of parameters alone, so new parameter values need
    no new code. Derivative `k` is that of formula `rows[k]` by input `columns[k]`. A whole model's
    references begin with every variable's current value.
    """

    def __init__(self, formulas: Sequence[Node], layout: Layout) -> None:
        # As many formulas as variables are a model, which is evaluated in every quarter.
        self._is_hot = len(formulas) == len(layout.variables)
        self._count = len(formulas)
        translator = Translator(layout)
        for name in layout.variables if self._is_hot else ():
            translator.unknown(variable(name))
        self._terms = terms_of(formulas, translator)
        references = translator.references
        position = {name: i for i, name in enumerate(layout.variables)}
        self.variables = np.array([position[node.name] for node in references], dtype=int)
        self.offsets = np.array([node.value for node in references], dtype=int)
        self.coefficients = list(translator.coefficients)
        unknowns = [*references.values(), *translator.constants.values()]
        self._inputs = [*unknowns, *translator.coefficients.values()]
        self._column = {symbol: k for k, symbol in enumerate(self._inputs)}
        self._weights = Weights(self._terms, self._column, len(unknowns))

        # By part, the inputs that it reads, and its derivative by each unknown among them.
        self._reads: dict[Any, list[int]] = {}
        slopes: dict[Any, list[tuple[int, Any]]] = {s: [(k, ONE)] for k, s in enumerate(unknowns)}
        slopes[ONE] = []
        for _, part, _, _ in self._terms:
            if part not in slopes:
                read = self._reads[part] = sorted(map(self._column.__getitem__, part.free_symbols))
                slopes[part] = [(k, part.diff(unknowns[k])) for k in read if k < len(unknowns)]
        # What each term adds to a derivative: its row, the input, the term, and its part's slope.
        shares = sorted(
            (row, k, term, slope)
            for term, (row, part, _, _) in enumerate(self._terms)
            for k, slope in slopes[part]
        )
        pairs = dict.fromkeys(share[:2] for share in shares)
        self.rows, self.columns = np.array(list(pairs), dtype=int).reshape(-1, 2).T
        place = {pair: k for k, pair in enumerate(pairs)}
        self._shares = [(place[row, k], term, slope) for row, k, term, slope in shares]

    @cached_property
    def residuals(self) -> Evaluator:
        shares = [(row, term, part) for term, (row, part, _, _) in enumerate(self._terms)]
        return self._sums(shares, self._count, level=0 if self._is_hot else None)

    def specialised(self, fixed: Floats) -> Function:
        """The residuals from the references alone, for one set of the other inputs.

        This is three times as fast as `residuals`, for several times the compiling.
        """
        count = len(self.variables)
        numbers = dict(zip(self._inputs[count:], map(symengine.RealDouble, fixed), strict=True))
        parts = symengine.DenseMatrix([term.part for term in self._terms]).xreplace(numbers)
        weights = self._weights.of(fixed[len(fixed) - len(self.coefficients) :])
        sums: list[list[Any]] = [[] for _ in range(self._count)]
        for term, part, weight in zip(self._terms, parts, weights.tolist(), strict=True):
            sums[term.row].append(part * (int(weight) if abs(weight) == 1 else weight))
        return lambdified(self._inputs[:count], [symengine.Add(*row) for row in sums], level=1)

    @cached_property
    def derivatives(self) -> Evaluator:
        return self._sums(self._shares, len(self.rows), level=None)

    def derivatives_for(self, quarters: int) -> Evaluator:
        """Compiled if this many quarters pay for that.

        The two round differently, so earlier requests must not count: results would depend on them.
        """
        return self._compiled_derivatives if quarters > _WORTH_COMPILING else self.derivatives

    @cached_property
    def _compiled_derivatives(self) -> Evaluator:
        return self._sums(self._shares, len(self.rows), level=0)

    def _sums(self, shares: list[Share], count: int, level: int | None) -> Evaluator:
        read = sorted({k for own in self._reads.values() for k in own})
        compile_parts = partial(lambdified, [self._inputs[k] for k in read], level=level)
        return Evaluator(shares, count, self._column, self._weights, read, compile_parts)
