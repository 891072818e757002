"""Least squares under linear inequalities, reduced to SciPy's non-negative least squares."""

from __future__ import annotations

import numpy as np

from base_model.arrays import Floats

# Keeps steps finite along directions that the loss does not care about.
_RIDGE = 1e-7


def constrained_least_squares(
    slopes: Floats, misses: Floats, limited: Floats, lowest: Floats, highest: Floats
) -> Floats | None:
    """The x that minimises |misses + slopes x| with lowest <= limited x <= highest, if any.

    Lawson and Hanson, Solving Least Squares Problems, chapter 23.
    """
    from scipy.linalg import solve_triangular
    from scipy.optimize import nnls

    size = slopes.shape[1]
    ridge = _RIDGE * np.linalg.norm(slopes, axis=0).clip(min=_RIDGE)
    q, r = np.linalg.qr(np.vstack([slopes, np.diag(ridge)]))
    free = -solve_triangular(r, q[: len(misses)].T @ misses)
    rows, floors = np.vstack([limited, -limited]), np.concatenate([lowest, -highest])
    rows, floors = rows[np.isfinite(floors)], floors[np.isfinite(floors)]
    shortfalls = floors - rows @ free
    if (shortfalls <= 0).all():
        return free
    # The nearest feasible point to `free`, in the metric of the loss.
    dual = np.vstack([solve_triangular(r, rows.T, trans="T"), shortfalls])
    dual /= np.linalg.norm(dual, axis=0).clip(min=1e-300)
    last = np.eye(size + 1)[-1]
    gap = dual @ nnls(dual, last, maxiter=50 * len(floors))[0] - last
    return free - solve_triangular(r, gap[:-1] / gap[-1]) if gap[-1] < -1e-14 else None
