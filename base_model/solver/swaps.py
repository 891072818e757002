"""Solves the first-order system when some rows differ in some quarters, by Woodbury's formula."""

from __future__ import annotations

import numpy as np
from scipy import linalg

from base_model.arrays import Floats, Integers
from base_model.solver.first_order import FirstOrder
from base_model.solver.roots import is_singular

# Beyond this many response entries, factoring the stacked Jacobian is cheaper.
_MOST_RESPONSES = 2500**2


class TooManySwapsError(Exception):
    """The correction would cost more than the stacked Jacobian."""


class PowerlessError(Exception):
    """The freed residuals cannot deliver the holds; the hold at (quarter, row) is most at fault."""

    def __init__(self, quarter: int, row: int) -> None:
        super().__init__()
        self.quarter, self.row = quarter, row


class SwappedRows:
    """The first-order solution under temporary holds and binding bounds.

    Each swapped row gets a free residual in the unswapped model, set so that the row that takes
    its place holds.
    """

    def __init__(self, first_order: FirstOrder, held: Integers) -> None:
        self._first_order = first_order
        self._cells = quarters, rows = np.nonzero(held != first_order.held)
        if not len(rows):
            return
        pairs, self._pair = np.unique(
            np.column_stack([rows, held[self._cells]]), axis=0, return_inverse=True
        )
        self._pair, count = self._pair.ravel(), quarters.max() + 1
        if (len(pairs) * count) ** 2 > _MOST_RESPONSES:
            raise TooManySwapsError
        self._observed = first_order.rows(*pairs.T)
        responses = first_order.responses(self._observed, pairs[:, 0], count)
        effects = responses[self._pair[:, None], self._pair, quarters[:, None], quarters]
        # Rounding noise in a row of zero responses must not pass for an effect.
        effects[np.abs(effects) < 1e-14] = 0
        if is_singular(effects):
            worst = np.abs(linalg.svd(effects)[0][:, -1]).argmax()
            raise PowerlessError(int(quarters[worst]), int(rows[worst]))
        self._factors = linalg.lu_factor(effects, check_finite=False)

    def solve(self, forcing: Floats) -> Floats:
        first_order, quarters = self._first_order, self._cells[0]
        y = first_order.solve(forcing)
        if len(quarters):
            misses = forcing[self._cells] - (y @ self._observed.T)[quarters, self._pair]
            forcing = forcing.copy()
            forcing[self._cells] += linalg.lu_solve(self._factors, misses, check_finite=False)
            y = first_order.solve(forcing)
        return y[:, first_order.timing.current]
