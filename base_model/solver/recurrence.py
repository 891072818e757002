"""x[t] = A x[t-1] + b[t] for all t, in a few matrix products instead of a loop over quarters."""

from __future__ import annotations

import numpy as np

from base_model.arrays import Floats, Integers

# Below this, one product per row is quicker than another level of pairing.
_FEW_ROWS = 13


class Recurrence:
    """Pairs of quarters obey the same recurrence with A squared, and so on down.

    The last rows of A may only copy earlier values: those at `copied`.
    """

    def __init__(self, matrix: Floats, copied: Integers | None = None) -> None:
        self._powers = [np.ascontiguousarray(matrix.T)]
        self._copied = np.zeros(0, int) if copied is None else copied
        self._own = np.ascontiguousarray(self._powers[0][:, : len(matrix) - len(self._copied)])

    def accumulate(self, rows: Floats, level: int = 0) -> None:
        """Turn the b's in `rows` into the x's, in place. Several tables go side by side."""
        if not rows.size:
            return
        step = self._power(level)
        if rows.ndim > 2 or len(rows) <= _FEW_ROWS:
            rows = rows.swapaxes(0, -2)
            for t in range(1, len(rows)):
                rows[t] += rows[t - 1] @ step
            return
        even, odd = rows[::2], rows[1::2]
        self._add_step(odd, even[: len(odd)], level)
        self.accumulate(odd, level + 1)
        self._add_step(even[1:], odd[: len(even) - 1], level)

    def last(self, rows: Floats) -> Floats:
        """Only the last x, at half the cost."""
        level = 0
        while len(rows) > 1:
            odd = len(rows) % 2
            paired = rows[1 - odd :: 2].copy()
            paired[odd:] += rows[odd::2] @ self._power(level)
            rows, level = paired, level + 1
        return rows[0]

    def _add_step(self, later: Floats, earlier: Floats, level: int) -> None:
        if level or not len(self._copied):
            later += earlier @ self._power(level)
            return
        own = self._own.shape[1]
        # Before any step is added, the copies are usually all zero.
        has_copies = earlier[-1, own:].any() or earlier[:, own:].any()
        read = slice(None if has_copies else own)
        later[:, :own] += earlier[:, read] @ self._own[read]
        later[:, own:] += earlier.take(self._copied, axis=1, mode="clip")

    def _power(self, level: int) -> Floats:
        powers = self._powers
        while len(powers) <= level:
            with np.errstate(over="ignore", invalid="ignore"):
                powers = [*powers, without_specks(powers[-1] @ powers[-1])]
        self._powers = powers
        return powers[level]


def without_specks(matrix: Floats) -> Floats:
    """Zero what is far below rounding: products of such entries are subnormal, and very slow."""
    return matrix * (np.abs(matrix) >= np.finfo(matrix.dtype).eps ** 2)
