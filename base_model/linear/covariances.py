"""Second moments of a state space: their long-run values, and whether they have any."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs

from base_model.arrays import Flags, Floats, Integers
from base_model.errors import ConvergenceError, DeterminacyError, SolveError
from base_model.linear.state_space import StateSpace

UNIT_ROOT = 1 - 1e-6
# The long-run covariances of several regimes are one dense system of this many unknowns.
MOST_UNKNOWNS = 6000
_MOST_DENSE_ROOTS = 1000
# The shortcut for two regimes divides by a transition probability.
_LEAST_LINK = 1e-3


def transposed(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


class FixedPoint:
    """Solves x = matrix x + b, using up the matrix: copies would cost more than the solve."""

    def __init__(self, matrix: Floats) -> None:
        matrix.flat[:: len(matrix) + 1] -= 1
        self._factors, self._pivots, _ = linalg.lapack.dgetrf(matrix.T, overwrite_a=True)

    def __call__(self, addition: Floats) -> Any:
        """Not finite if there is no unique solution."""
        return -linalg.lapack.dgetrs(self._factors, self._pivots, addition, trans=1)[0]


class Propagation:
    """The map X[j] <- A[j] (sum over i of weights[i, j] X[i]) A[j]' on symmetric matrices."""

    def __init__(self, matrices: Floats, weights: Floats) -> None:
        self._matrices, self._weights = matrices, weights
        self.unknowns = len(matrices) * math.comb(matrices.shape[-1] + 1, 2)

    def inherited(self, moments: Floats) -> Floats:
        return np.einsum("ij,...iab->...jab", self._weights, moments)

    def __call__(self, moments: Floats) -> Floats:
        return self._matrices @ self.inherited(moments) @ transposed(self._matrices)

    def limits(self, additions: Floats) -> Floats | None:
        """X = map(X) + addition for each addition, or None if the map does not contract.

        It contracts exactly when adding the identity leads to positive definite matrices.
        """
        if self.unknowns > MOST_UNKNOWNS:
            raise SolveError(
                f"The regimes' covariances have {self.unknowns} unknowns; the limit is "
                f"{MOST_UNKNOWNS}.",
                hint="Use fewer regimes or lags, or take moments from simulate().",
            )
        if not self.unknowns:
            return additions
        identity = np.broadcast_to(np.eye(self._matrices.shape[-1]), self._matrices.shape)
        given = np.concatenate([additions, identity[None]])
        is_pair = len(self._weights) == 2 and self._weights[[0, 1], [1, 0]].max() > _LEAST_LINK
        with np.errstate(over="ignore", invalid="ignore"):
            solved = self._solve_pair(given) if is_pair else _solve(self._dense(), given)
        if not np.isfinite(solved).all():
            return None
        roots = np.linalg.eigvalsh(solved[-1])
        return solved[:-1] if roots.min() > 0.5 and roots.max() < 1e12 else None

    def radius(self) -> float:
        if not self.unknowns:
            return 0.0
        if self.unknowns <= _MOST_DENSE_ROOTS:
            return float(np.abs(np.linalg.eigvals(self._dense())).max())
        shape, size = self._matrices.shape, self._matrices.size
        operator = LinearOperator(
            (size, size), lambda x: self(x.reshape(shape)).ravel(), dtype=float
        )
        start = np.broadcast_to(np.eye(shape[-1]), shape).ravel()
        try:
            # The map keeps matrices positive, so its radius is its rightmost root.
            root = eigs(operator, 1, which="LR", v0=start, ncv=60, maxiter=60, tol=1e-7)[0][0]
        except ArpackNoConvergence:
            raise ConvergenceError(
                "The mean-square radius was not found; too many roots lie near the largest.",
                hint="With require_stability=False, responses and simulations need no radius.",
            ) from None
        return float(abs(root))

    def _dense(self) -> Floats:
        blocks = np.array([_on_triangles(matrix[None], np.ones(1)) for matrix in self._matrices])
        stacked = np.multiply(blocks[:, :, None], self._weights.T[:, None, :, None], order="C")
        return stacked.reshape(self.unknowns, self.unknowns)

    def _solve_pair(self, additions: Floats) -> Floats:
        """With two regimes, what one of them inherits solves a system of half the size."""
        order = [0, 1] if self._weights[1, 0] >= self._weights[0, 1] else [1, 0]
        (stay, leave), (enter, other_stay) = self._weights[order][:, order]
        (own, other), determinant = self._matrices[order], stay * other_stay - leave * enter
        added, other_added = additions[:, order].swapaxes(0, 1)
        matrix = _on_triangles(
            np.array([own, other, other @ own]), np.array([stay, other_stay, -determinant])
        )
        given = stay * added + enter * other_added - determinant * other @ added @ other.T
        inherited = _solve(matrix, given)
        moments = own @ inherited @ own.T + added
        return np.stack([moments, (inherited - stay * moments) / enter], axis=1)[:, order]


def _on_triangles(matrices: Floats, weights: Floats) -> Floats:
    """The matrix of X -> sum of weight A X A', acting on upper triangles."""
    flat = matrices.reshape(len(matrices), -1)
    products = flat.T * weights @ flat
    straight, crossed, is_apart = _triangle_cells(matrices.shape[-1])
    matrix = products.take(crossed)
    matrix *= is_apart
    matrix += products.take(straight)
    return matrix


@lru_cache(maxsize=2)
def _triangle_cells(size: int) -> tuple[Integers, Integers, Flags]:
    a, b = np.triu_indices(size)
    rows = (a * size**3 + b * size)[:, None]
    return rows + a * size**2 + b, rows + b * size**2 + a, a != b


def _solve(matrix: Floats, additions: Floats) -> Floats:
    """X = matrix X + addition, for symmetric X of which the matrix sees the upper triangles."""
    a, b = np.triu_indices(additions.shape[-1])
    upper = additions[..., a, b]
    solved, limits = FixedPoint(matrix)(upper.reshape(len(upper), -1).T), np.empty_like(additions)
    limits[..., a, b] = limits[..., b, a] = solved.T.reshape(upper.shape)
    return limits


def shock_covariances(space: StateSpace, loadings: Floats, by_shock: bool) -> Floats:
    """What a quarter's shocks add, by (shock or all together, regime)."""
    weighted = loadings * np.sqrt(space.ergodic)[:, None, None]
    if by_shock:
        return np.einsum("jak,jbk->kjab", weighted, weighted)
    return (weighted @ transposed(weighted))[None]


def state_moments(space: StateSpace, by_shock: bool = False) -> Floats:
    """E[s[+1] s[+1]' 1(regime j now)] in the long run, by (shock or all together, regime)."""
    additions = shock_covariances(space, space.impact, by_shock)
    if space.regimes == 1 and space.states:
        return np.array(
            [[linalg.solve_discrete_lyapunov(space.transition[0], q[0])] for q in additions]
        )
    moments = Propagation(space.transition, space.switching).limits(additions)
    if moments is None:
        raise DeterminacyError(
            "The switching model is not mean-square stable, so its variances grow without limit.",
            hint="Shorten the stay in an explosive regime, or ask for a finite number of quarters.",
        )
    return moments


def variable_covariances(space: StateSpace, moments: Floats, by_shock: bool = False) -> Floats:
    """Covariances of the variables in the quarter after the one that `moments` belong to."""
    inherited = Propagation(space.transition, space.switching).inherited(moments)
    through_state = space.on_state @ inherited @ transposed(space.on_state)
    return (through_state + shock_covariances(space, space.on_shock, by_shock)).sum(axis=1)


def first_autocovariances(space: StateSpace, moments: Floats) -> Floats:
    inherited = Propagation(space.transition, space.switching).inherited(moments)
    with_next_state = space.transition @ inherited @ transposed(space.on_state)
    with_next_state += space.ergodic[:, None, None] * space.impact @ transposed(space.on_shock)
    return np.einsum("jk,kva,jav->v", space.switching, space.on_state, with_next_state)


@dataclass(frozen=True, eq=False)
class StablePart:
    """The part of a state space that dies out; `basis` maps its state to the full one."""

    space: StateSpace
    basis: Floats
    is_stationary: Flags


def stable_part(space: StateSpace, has_lasting_roots: bool) -> StablePart:
    """Splits off unit and explosive roots, and finds the variables that shocks move along them."""
    if not has_lasting_roots:
        return StablePart(space, np.eye(space.states), np.ones(space.on_state.shape[1], bool))

    def is_lasting(real: float, imaginary: float) -> Any:
        return np.hypot(real, imaginary) >= UNIT_ROOT

    form, vectors, count = linalg.schur(space.transition[0], sort=is_lasting)
    lasting, fading = slice(count), slice(count, None)
    coupling = np.zeros((count, space.states - count))
    if coupling.size:
        coupling = linalg.solve_sylvester(
            form[lasting, lasting], -form[fading, fading], -form[lasting, fading]
        )
    basis = vectors[:, fading] + vectors[:, lasting] @ coupling
    impact = vectors.T @ space.impact[0]
    stable = replace(
        space,
        transition=form[None, fading, fading],
        impact=impact[None, fading],
        on_state=space.on_state @ basis,
    )
    push = impact[lasting] - coupling @ impact[fading]
    loadings = space.on_state[0] @ vectors[:, lasting]
    drift = np.zeros(len(loadings))
    for _ in range(count):
        drift += ((loadings @ push) ** 2).sum(axis=1)
        push = form[lasting, lasting] @ push
    variances = variable_covariances(stable, state_moments(stable))[0].diagonal()
    return StablePart(stable, basis, drift <= 1e-12 * variances + 1e-18 * (impact**2).sum())
