"""The stable manifold of a linear model, and the check that it exists and is unique."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from base_model.arrays import Flags, Floats
from base_model.solver.timing import Timing

# Roots are chosen by count, not by modulus: unit roots and very slow cycles just outside the
# unit circle still belong to the stable block.
LARGEST_STABLE_ROOT = 1.003
SMALLEST_UNSTABLE_ROOT = 1 + 1e-6
# Repeated infinite roots come back from rounding as merely large ones.
_INFINITE_ROOT = 1e3
_WORST_CONDITION = 1e12


@dataclass(frozen=True)
class Roots:
    """The moduli of a model's first-order roots; there is one stable root per lagged value."""

    stable: tuple[float, ...]
    unstable: tuple[float, ...]

    @property
    def largest_stable(self) -> float:
        return max(self.stable, default=0.0)

    @property
    def smallest_unstable(self) -> float:
        return min(self.unstable, default=np.inf)

    def __repr__(self) -> str:
        return (
            f"Roots({len(self.stable)} stable, up to {self.largest_stable:.4f}; "
            f"{len(self.unstable)} finite unstable, from {self.smallest_unstable:.4f})"
        )


class NoManifoldError(Exception):
    """Carries the offending root."""

    def __init__(self, indeterminate: bool, root: complex) -> None:
        super().__init__()
        self.indeterminate, self.root = indeterminate, root


def stable_manifold(jacobian: Floats, timing: Timing) -> tuple[Floats, Roots]:
    """K such that, free of shocks, a quarter's leads are K times the next quarter's state."""
    today, tomorrow = _pencil(jacobian, timing)
    count = timing.state_size
    found = []

    def smallest(alpha: Floats, beta: Floats) -> Flags:
        with np.errstate(divide="ignore", invalid="ignore"):
            moduli = np.abs(alpha) / np.abs(beta)
            order = np.argsort(moduli)
            values = (alpha / beta)[order]
        unstable = tuple(root for root in moduli[order][count:].tolist() if root < _INFINITE_ROOT)
        roots = Roots(tuple(moduli[order][:count].tolist()), unstable)
        if roots.smallest_unstable <= SMALLEST_UNSTABLE_ROOT:
            raise NoManifoldError(True, values[count])
        inseparable = roots.smallest_unstable - roots.largest_stable < 1e-9
        if inseparable or roots.largest_stable > LARGEST_STABLE_ROOT:
            raise NoManifoldError(False, values[count - 1])
        found.append((roots, values[count]))
        return moduli < (roots.largest_stable + min(roots.smallest_unstable, 2)) / 2

    vectors = linalg.ordqz(today, tomorrow, sort=smallest, check_finite=False)[-1]
    on_state, on_leads = vectors[:count, :count], vectors[count:, :count]
    roots, first_unstable = found[0]
    if count == 0:
        return on_leads, roots
    if is_singular(on_state):
        # An explosive backward root is matched in number by a stable forward one.
        raise NoManifoldError(False, first_unstable)
    return linalg.solve(on_state.T, on_leads.T).T, roots


def is_singular(matrix: Floats) -> bool:
    factor, condition = linalg.get_lapack_funcs(("getrf", "gecon"), (matrix,))
    reciprocal, _ = condition(factor(matrix)[0], np.abs(matrix).sum(axis=0).max())
    return not reciprocal > 1 / _WORST_CONDITION


def _pencil(jacobian: Floats, timing: Timing) -> tuple[Floats, Floats]:
    """Matrices with tomorrow z[+1] = today z, for z = (state, last quarter's leads)."""
    size, states, futures = len(jacobian), timing.state_size, timing.future_size
    unit = np.eye(timing.width)
    rows = np.vstack([jacobian, -unit[timing.next_state], -unit[timing.last_future]])
    defined = np.eye(len(rows))[:, size:]
    today = -np.hstack([rows[:, timing.state], defined[:, states : states + futures]])
    tomorrow = np.hstack([defined[:, :states], rows[:, timing.future]])
    without_current = linalg.qr(rows[:, timing.current], check_finite=False)[0][:, size:].T
    return without_current @ today, without_current @ tomorrow
