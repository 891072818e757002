"""Solves the first-order system when some rows differ in some quarters, by Woodbury's formula."""

from __future__ import annotations

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.solver.first_order import OWN_EQUATION, FirstOrder
from base_model.solver.roots import inverse

# Beyond this many response entries, factoring the stacked Jacobian is cheaper.
_MOST_RESPONSES = 2500**2
_DELICATE = 300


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

    def __init__(
        self, first_order: FirstOrder, held: Integers, has_fixed_end: bool = False
    ) -> None:
        self._first_order, size = first_order, held.shape[1]
        self._cells = quarters, rows = np.divmod(np.flatnonzero(held != first_order.held), size)
        # The swapped rows read no further than this many quarters.
        self.reach = int(quarters.max(initial=0)) + first_order.timing.leads + 1
        # The responses below end on the manifold.
        self._has_fixed_end = has_fixed_end and not len(rows)
        if not len(rows):
            return
        self._held = held[self._cells]
        codes, pair = np.unique(rows * (size + 1) + self._held + 1, return_inverse=True)
        # Rounding the count up lets a moving spell at a bound reuse the same responses.
        count = -(-(quarters.max() + 1) // 16) * 16
        if (len(codes) * count) ** 2 > _MOST_RESPONSES:
            raise TooManySwapsError
        responses = first_order.responses(codes // (size + 1), codes % (size + 1) - 1, count)
        effects = responses[pair[:, None], pair, quarters[:, None], quarters]
        # Rounding noise in a row of zero responses must not pass for an effect.
        effects[np.abs(effects) < 1e-14] = 0
        remedy = inverse(effects)
        if remedy is None:
            worst = np.abs(np.linalg.svd(effects)[0][:, -1]).argmax()
            raise PowerlessError(int(quarters[worst]), int(rows[worst]))
        self._remedy = remedy
        # Large offsetting residuals would magnify single-precision errors.
        self._is_delicate = np.abs(remedy).max() * np.abs(effects).max() > _DELICATE

    def solve(self, forcing: Floats, later: Floats | None = None, exact: bool = False) -> Floats:
        first_order, is_swapped = self._first_order, bool(len(self._cells[0]))
        is_exact = exact or (is_swapped and self._is_delicate)
        paths = first_order.exact if is_exact else first_order.rough
        # In single precision, misses near the tolerance would have subnormal products.
        scale = max(forcing.max(), -forcing.min()) or 1.0
        forcing, later = forcing / scale, None if later is None else later / scale
        if is_swapped:
            early = paths.solve_early(forcing, later, self.reach)
            forcing[self._cells] += self._remedy @ (forcing[self._cells] - self._observe(early))
        path = paths.solve(forcing, None, later, self._has_fixed_end)
        return np.multiply(path, scale, dtype=float)

    def _observe(self, path: Floats) -> Floats:
        """What the rows that were swapped in make of a path."""
        (quarters, rows), first_order = self._cells, self._first_order
        seen = path[quarters, self._held].astype(float)
        own = np.flatnonzero(self._held == OWN_EQUATION)
        if len(own):
            timing, padded = first_order.timing, first_order.pad(path, 0.0, 0.0)
            y = padded[timing.lags + quarters[own, None] + timing.offsets, timing.variables]
            seen[own] = (first_order.rows(rows[own], self._held[own]) * y).sum(axis=1)
        return seen
