"""The stable manifold of a linear model, and the check that it exists and is unique."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import maximum_bipartite_matching
from scipy.sparse.linalg import splu

from base_model.arrays import Floats
from base_model.solver.doubling import CENTRE, doubled_manifold
from base_model.solver.timing import Timing

# Roots are chosen by count, not by modulus: unit roots and very slow cycles just outside the
# unit circle still belong to the stable block.
LARGEST_STABLE_ROOT = 1.003
# Off a growth path, unit roots come out somewhat above one.
LARGEST_DOUBTFUL_ROOT = 1.05
SMALLEST_UNSTABLE_ROOT = 1 + 1e-6
# Repeated infinite roots come back from rounding as merely large ones.
INFINITE_ROOT = 1e3
_WORST_CONDITION = 1e12
# Any number that is not a root will do; these are far from the usual ones.
_SHIFTS = (-0.9871, -1.0419, 0.9137)
_LARGEST_ENTRY = 1e9
_LARGE_STATE = 900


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

    @property
    def is_stable(self) -> bool:
        """False if something explodes although the path is unique, as a memo item may."""
        return self.largest_stable <= LARGEST_STABLE_ROOT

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


class DependentEquationsError(Exception):
    """Every number is a root."""


def stable_manifold(jacobian: Floats, timing: Timing, largest: float) -> tuple[Floats, Roots]:
    """K such that, free of shocks, a quarter's leads are K times the next quarter's state."""
    shift, matrix = _shifted_inverse(jacobian, timing, _SHIFTS)
    form, _, real, imaginary, vectors, _, _ = linalg.lapack.dgees(
        lambda *_: None, matrix, lwork=64 * len(matrix), overwrite_a=True
    )
    inverses, count = real + 1j * imaginary, timing.state_size
    values = shift + 1 / np.where(np.abs(inverses) > 1e-100, inverses, 1e-100)
    order = np.argsort(np.abs(values))
    moduli = np.abs(values)[order].tolist()
    roots = Roots(tuple(moduli[:count]), tuple(m for m in moduli[count:] if m < INFINITE_ROOT))
    if roots.smallest_unstable <= SMALLEST_UNSTABLE_ROOT:
        raise NoManifoldError(True, _misplaced(shift, vectors @ form @ vectors.T, count, None))
    inseparable = roots.smallest_unstable - roots.largest_stable < 1e-9
    if inseparable or roots.largest_stable > largest:
        least = roots.largest_stable * (1 - 1e-6)
        raise NoManifoldError(False, _misplaced(shift, vectors @ form @ vectors.T, count, least))
    if count == 0:
        return np.zeros((len(matrix), 0)), roots

    is_stable = np.isin(np.arange(len(matrix)), order[:count])
    _, vectors, *_, failed = linalg.lapack.dtrsen(is_stable, form, vectors, job="N")
    # The leads follow from having no part in the last columns, which span the rest.
    on_state, on_leads = vectors[:count, count:], vectors[count:, count:]
    if failed or linalg.svdvals(on_leads)[-1] < 1 / _WORST_CONDITION:
        # An explosive backward root is matched in number by a stable forward one.
        raise NoManifoldError(False, values[order[count]])
    return -np.linalg.solve(on_leads.T, on_state.T), roots


def quick_manifold(jacobian: Floats, timing: Timing) -> Floats | None:
    """The same K without the roots, if the model is large and nothing in it explodes."""
    if timing.state_size < _LARGE_STATE:
        return None
    try:
        _, matrix = _shifted_inverse(jacobian, timing, [1 / CENTRE])
    except DependentEquationsError:
        return None
    with np.errstate(all="ignore"):
        return doubled_manifold(matrix, timing.state_size)


def _misplaced(shift: float, matrix: Floats, states: int, least: float | None) -> complex:
    """The root from `least` up that is most the state's; or the stable one that is most the leads'.

    Sorting alone cannot tell, since a root may be of any size on the wrong side of one.
    """
    inverses, left, right = linalg.eig(matrix, left=True)
    values = shift + 1 / np.where(np.abs(inverses) > 1e-100, inverses, 1e-100)
    parts, moduli = np.abs(left * right), np.abs(values)
    own = parts[states:] if least is None else parts[:states]
    shares = own.sum(axis=0) / np.maximum(parts.sum(axis=0), 1e-300)
    is_wrong = moduli <= SMALLEST_UNSTABLE_ROOT + 1e-9 if least is None else moduli >= least
    # The vectors of a repeated root, as at zero and infinity, are mostly rounding error.
    is_sound = parts.sum(axis=0) > 1e-8
    return values[np.argmax(is_wrong * (1 + shares * is_sound))]


def core_only(jacobian: Floats, timing: Timing) -> Floats | None:
    """The equations with leads and all that they read, the rest trivial; None if there is no rest.

    The rest are memo items: whatever they do, they cannot change how many paths there are.
    """
    rows, columns = np.nonzero(jacobian)
    size, variables = len(jacobian), timing.variables[columns]
    # Older SciPy matches only matrices with 32-bit indices.
    cells = rows.astype(np.int32), variables.astype(np.int32)
    reads = sparse.csr_array((np.ones(len(rows)), cells), shape=(size, size))
    determined = maximum_bipartite_matching(reads, perm_type="column")
    if (determined < 0).any():
        return None
    needs, in_core = reads[:, determined].T, np.asarray(jacobian[:, timing.future].any(axis=1))
    while (added := (needs @ in_core > 0) & ~in_core).any():
        in_core |= added
    if in_core.all():
        return None
    core, memo = jacobian * in_core[:, None], np.flatnonzero(~in_core)
    core[memo, timing.current.start + determined[memo]] = 1
    return core


def inverse(matrix: Floats) -> Floats | None:
    """The inverse, or None if the matrix is singular to working precision."""
    factors, pivots, _ = linalg.lapack.dgetrf(matrix)
    reciprocal, _ = linalg.lapack.dgecon(factors, np.abs(matrix).sum(axis=0).max())
    if not reciprocal > 1 / _WORST_CONDITION:
        return None
    return linalg.lapack.dgetri(factors, pivots, lwork=64 * len(matrix), overwrite_lu=True)[0]


def _shifted_inverse(
    jacobian: Floats, timing: Timing, shifts: Sequence[float]
) -> tuple[float, Floats]:
    """A matrix whose eigenvalues are 1 / (root - shift), over z = (state, last quarter's leads).

    With tomorrow z[+1] = today z, it is (today - shift tomorrow)^-1 tomorrow. Its Schur form costs
    a fraction of the pencil's QZ form, and the current values drop out in one sparse solve.
    """
    size, states, futures = len(jacobian), timing.state_size, timing.future_size
    equations, columns = np.nonzero(jacobian)
    defined = size + np.arange(states + futures)
    rows = np.concatenate([equations, defined])
    columns_of_y = np.concatenate([columns, timing.next_state, timing.last_future])
    entries = np.concatenate([jacobian[equations, columns], -np.ones(len(defined))])
    # Unknowns are laid out like y; a lead's column holds last quarter's lead in `today`.
    in_z = np.r_[timing.state, timing.future]
    rows, columns_of_y = np.concatenate([rows, defined]), np.concatenate([columns_of_y, in_z])
    entries = np.concatenate([entries, np.ones(len(defined))])
    is_tomorrow = columns_of_y >= timing.future.start
    is_tomorrow[-len(defined) :] ^= True

    tomorrow = np.zeros((timing.width, timing.width), order="F")
    tomorrow[rows[is_tomorrow], columns_of_y[is_tomorrow]] = entries[is_tomorrow]
    tomorrow = tomorrow[:, in_z]
    for shift in shifts:
        shifted = -entries * np.where(is_tomorrow, shift, 1)
        pencil = sparse.csc_array((shifted, (rows, columns_of_y)), shape=(timing.width,) * 2)
        try:
            matrix = splu(pencil).solve(tomorrow)[in_z]
        except RuntimeError:
            continue
        if np.abs(matrix).max() < _LARGEST_ENTRY:
            return shift, matrix
    raise DependentEquationsError
