"""The exact Jacobian of all quarters together, for paths far from the baseline."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from base_model.arrays import Floats, Integers
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.problem import Problem
from base_model.solver.system import System, Window


class SingularJacobianError(Exception):
    """The stacked Jacobian cannot be factored at this path."""


class StackedJacobian:
    """Sparse LU factors, ordered quarter by quarter and by minimum degree within a quarter."""

    def __init__(self, problem: Problem, padded: Floats, held: Integers) -> None:
        window = problem.window
        matrix = _matrix(window, problem.manifold, padded, held)
        size = window.system.size
        within = _order_within_quarter(window.system)
        self._order = (within + size * np.arange(len(held))[:, None]).ravel()
        ordered = matrix[self._order][:, self._order].tocsc()
        if not np.isfinite(ordered.data).all():
            raise SingularJacobianError
        # Weak pivoting keeps the fill small; where it loses accuracy, pivot in full.
        trial = np.cos(np.arange(len(self._order)))
        for threshold in (1e-4, 1.0):
            try:
                self._factors = splu(ordered, permc_spec="NATURAL", diag_pivot_thresh=threshold)
            except RuntimeError:
                continue
            with np.errstate(all="ignore"):
                if np.abs(ordered @ self._factors.solve(trial) - trial).max() < 1e-4:
                    return
        raise SingularJacobianError

    def solve(self, forcing: Floats) -> Floats:
        """`forcing` is quarters by equations, with a third axis for several at once."""
        columns = forcing.reshape(len(self._order), -1)
        solution = np.empty_like(columns)
        solution[self._order] = self._factors.solve(columns[self._order])
        return solution.reshape(forcing.shape)


def _matrix(window: Window, manifold: Floats, padded: Floats, held: Integers) -> sparse.csr_array:
    system, timing = window.system, window.system.timing
    count, size = held.shape
    start = size * np.arange(count)[:, None]
    rows = start + system.rows
    columns = start + size * system.offsets + system.variables
    keep = (held[:, system.rows] == OWN_EQUATION) & (columns >= 0)
    holding = np.nonzero(held != OWN_EQUATION)
    with_leads = sparse.csr_array(
        (
            np.concatenate([window.derivatives(padded)[keep], np.ones(len(holding[0]))]),
            (
                np.concatenate([rows[keep], size * holding[0] + holding[1]]),
                np.concatenate([columns[keep], size * holding[0] + held[holding]]),
            ),
        ),
        shape=(count * size, (count + timing.leads) * size),
    )
    # Leads past the last quarter follow from the final state, along the stable manifold.
    lead, state = np.nonzero(manifold)
    beyond, final = (
        size * quarters + variables
        for quarters, variables in (
            timing.cells(timing.future, count - 1),
            timing.cells(timing.state, count),
        )
    )
    solved = final[state] >= 0
    terminal = sparse.csr_array(
        (manifold[lead, state][solved], (beyond[lead][solved], final[state][solved])),
        shape=with_leads.shape[::-1],
    )
    return with_leads[:, : count * size] + with_leads @ terminal


def _order_within_quarter(system: System) -> Integers:
    pattern = sparse.csc_array(
        (np.ones(len(system.rows)), (system.rows, system.variables)), shape=(system.size,) * 2
    )
    dominant = (pattern + len(system.rows) * sparse.identity(system.size)).tocsc()
    return np.argsort(splu(dominant, permc_spec="MMD_AT_PLUS_A").perm_c)
