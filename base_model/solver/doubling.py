"""The stable manifold of a large model, by matrix products instead of a Schur form.

Each step joins two spans of quarters into one twice as long. It vouches only for clear cases.
"""

from __future__ import annotations

import numpy as np

from base_model.arrays import Floats
from base_model.solver.recurrence import without_specks

# Mapping roots by (z - c) / (1 - c z) keeps the unit circle, and widens the gaps around one.
CENTRE = 0.7371
_MOST_STEPS = 12
_NEGLIGIBLE, _SINGLE_PRECISION = 1e-14, 1e-6
_POWER_STEPS = 24
# A unit root that repeats grows a little; over the longest span, a root of 1.0005 grows more.
_LARGEST_GROWTH = 1.5


def doubled_manifold(shifted_inverse: Floats, states: int) -> Floats | None:
    """From the matrix with eigenvalues 1 / (root - 1 / CENTRE). None if there is any doubt."""
    mapped = (1 - CENTRE**-2) * shifted_inverse
    mapped[np.diag_indices_from(mapped)] -= 1 / CENTRE
    own, leads = slice(0, states), slice(states, None)
    try:
        # Over a span: leads = manifold @ state + discount @ later leads, and
        # later state = transition @ state + feedback @ later leads.
        discount = np.linalg.inv(mapped[leads, leads])
        manifold, feedback = -discount @ mapped[leads, own], mapped[own, leads] @ discount
        transition = mapped[own, own] + mapped[own, leads] @ manifold
        for _ in range(_MOST_STEPS):
            kind = transition.dtype
            joint = np.linalg.inv(np.eye(len(manifold)) - manifold @ feedback)
            halfway = (joint @ manifold).astype(kind) @ transition
            manifold, passed = manifold + discount @ halfway, joint @ discount
            discount = without_specks(discount @ passed)
            if not (left := np.abs(discount).max()) > _NEGLIGIBLE:
                return manifold if left <= _NEGLIGIBLE and _is_bounded(transition) else None
            if left < _SINGLE_PRECISION:
                transition, kind = transition.astype(np.float32), np.dtype(np.float32)
            middle = transition + feedback.astype(kind) @ halfway.astype(kind)
            feedback = feedback + transition @ (feedback @ passed).astype(kind)
            transition = without_specks(transition @ middle)
    except np.linalg.LinAlgError:
        pass
    return None


def _is_bounded(transition: Floats) -> bool:
    vectors = np.random.default_rng(0).standard_normal((len(transition), 4))
    vectors, growth = vectors.astype(transition.dtype), 0.0
    for _ in range(_POWER_STEPS):
        vectors = transition @ vectors
        vectors /= (growth := float(np.linalg.norm(vectors))) or 1
    return growth < _LARGEST_GROWTH
