"""Evaluates weighted sums: SymEngine's code gives the parts, and a sparse product adds them up."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import symengine
from scipy import sparse

from base_model.arrays import Floats, Integers
from base_model.assembly.sums import Term
from base_model.assembly.translation import ONE

# From inputs, and optionally an array to fill, to outputs; each has a row per quarter.
Function = Callable[..., Floats]
# An output, and what is added to it: the weight of a term, by its number, times a part.
Share = tuple[int, int, Any]
_KEPT_MATRICES = 8
# So many values of parts stay in the processor's cache.
_VALUES_AT_ONCE, _FEWEST_QUARTERS = 60_000, 32


class Weights:
    """What multiplies each term's part. `first` is where the coefficients begin in the inputs."""

    def __init__(self, terms: list[Term], column: dict[Any, int], first: int) -> None:
        self.first, count = first, len(column) - first
        self._numbers = np.array([term.number for term in terms])
        # Each term's factors are places in (coefficients, their reciprocals, 1), with a 1 first.
        places: list[int] = []
        starts = []
        for term in terms:
            starts.append(len(places))
            places.append(2 * count)
            places += [
                column[symbol] - first + count * (power < 0) for symbol, power in term.factors
            ]
        self._places: Integers = np.array(places, dtype=int)
        self._starts: Integers = np.array(starts, dtype=int)

    def of(self, coefficients: Floats) -> Floats:
        with np.errstate(all="ignore"):
            factors = np.concatenate([coefficients, 1 / coefficients, [1.0]])[self._places]
            return self._numbers * np.multiply.reduceat(factors, self._starts)


class Evaluator:
    """A `Function` of a kernel's inputs, with `count` outputs that `shares` lists in order.

    `compile_parts` turns nonlinear parts into a function of the inputs in `read`.
    """

    def __init__(
        self,
        shares: list[Share],
        count: int,
        column: dict[Any, int],
        weights: Weights,
        read: list[int],
        compile_parts: Callable[[list[Any]], Function],
    ) -> None:
        self._count, self._weights, self._read = count, weights, np.array(read, dtype=int)
        places = {part: column.get(part, weights.first) for _, _, part in shares}
        plain = sorted((p for p in places if places[p] < weights.first), key=places.__getitem__)
        rest = [part for part, k in places.items() if k >= weights.first and part != ONE]
        self._plain = np.array([places[part] for part in plain], dtype=int)
        self._nonlinear = compile_parts(rest)
        place = {part: k for k, part in enumerate([*plain, *rest, ONE])}
        self._width = len(place)
        self._terms = np.array([term for _, term, _ in shares], dtype=int)
        self._parts = np.array([place[part] for _, _, part in shares], dtype=np.int32)
        outputs = [output for output, _, _ in shares]
        self._starts = np.searchsorted(outputs, np.arange(count + 1)).astype(np.int32)
        self._matrix = lru_cache(maxsize=_KEPT_MATRICES)(self._find_matrix)

    def __call__(self, inputs: Floats, outputs: Floats | None = None) -> Floats:
        outputs = np.empty((len(inputs), self._count)) if outputs is None else outputs
        if outputs.size:
            values = np.empty((self._width, len(inputs)))
            values[: len(self._plain)] = inputs.T[self._plain]
            matrix = self._matrix(inputs[0, self._weights.first :].tobytes())
            outputs[:] = self._added(matrix, values, inputs.take(self._read, axis=1))
        return outputs

    def reading(self, cells: Integers, fixed: Floats) -> Callable[[Floats], Floats]:
        """The same function, of rows that hold the references in these `cells`.

        `fixed` gives the other inputs. This spares gathering every input for every quarter.
        """
        matrix = self._find_matrix(fixed[self._weights.first - len(cells) :].tobytes())

        def sources(inputs: Integers) -> tuple[Integers, Floats]:
            is_reference = inputs < len(cells)
            return cells[inputs[is_reference]], fixed[inputs[~is_reference] - len(cells)]

        (plain, plain_fixed), (read, read_fixed) = sources(self._plain), sources(self._read)
        most = max(_FEWEST_QUARTERS, _VALUES_AT_ONCE // self._width)

        def evaluate(rows: Floats) -> Floats:
            outputs = np.empty((len(rows), self._count))
            for first in range(0, len(rows), most):
                some = rows[first : first + most]
                values = np.empty((self._width, len(some)))
                values[: len(plain)] = some.T[plain]
                values[len(plain) : len(self._plain)] = plain_fixed[:, None]
                inputs = np.empty((len(some), len(self._read)))
                inputs[:, : len(read)], inputs[:, len(read) :] = some[:, read], read_fixed
                outputs[first : first + most] = self._added(matrix, values, inputs)
            return outputs

        return evaluate

    def _added(self, matrix: sparse.csr_array, values: Floats, read: Floats) -> Floats:
        """`values` has a row for each part, and comes with those of the unknowns filled in."""
        values[len(self._plain) : -1] = self._nonlinear(read).T
        values[-1] = 1
        return (matrix @ values).T

    def _find_matrix(self, coefficients: bytes) -> sparse.csr_array:
        weights = self._weights.of(np.frombuffer(coefficients))[self._terms]
        return sparse.csr_array((weights, self._parts, self._starts), (self._count, self._width))


def lambdified(inputs: list[Any], formulas: list[Any], level: int | None) -> Function:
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
