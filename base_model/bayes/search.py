"""Finds the peak of a posterior, and its curvature there."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy import linalg, optimize

from base_model.arrays import Floats
from base_model.bayes.density import Density
from base_model.errors import ConvergenceError

# Steps and slopes are in approximate posterior standard deviations.
_SLOPE_STEP, _CURVATURE_STEP = 1e-5, 2e-2
_FLAT, _FLAT_ENOUGH = 1e-2, 5e-2
_MOST_ROUNDS, _MOST_ITERATIONS, _MOST_STARTS = 8, 200, 500
_WALL = 1e4
# A climb on fresh axes that gains less than this, in logs, would only repeat itself.
_STALLED = 1e-9


class Search:
    """Quasi-Newton ascent with numerical slopes. `axes` A scale it: A A' is near the covariance."""

    def __init__(self, density: Density, tick: Callable[[], object] = lambda: None) -> None:
        self._density, self._tick = density, tick
        self._spreads = density.prior.spreads()

    def feasible(self, z: Floats) -> Floats:
        """The given point or, if the model has no solution there, one close by where it has."""
        random = np.random.default_rng(0)
        for distance in np.linspace(0, 2, _MOST_STARTS):
            trial = z + distance * self._spreads * random.standard_normal(len(z))
            if self._terms(trial, True) is not None:
                return trial
        self._density.filter(self._density.prior.bounded(z))
        raise ConvergenceError("The posterior is zero at every start tried.", hint="Give a start.")

    def peak(
        self, z: Floats, transformed: bool, axes: Floats | None = None
    ) -> tuple[Floats, Floats]:
        for _ in range(_MOST_ROUNDS):
            is_fresh = axes is None
            axes = self._axes_from_scores(z, transformed) if axes is None else axes
            found = self._climb(z, transformed, axes)
            z, slope = z + axes @ found.x, np.abs(found.jac).max()
            if slope < _FLAT_ENOUGH:
                roots, vectors = np.linalg.eigh(found.hess_inv)
                return z, axes @ vectors * np.sqrt(roots.clip(1e-4, 1e4))
            steepest = np.abs(axes @ found.jac / self._spreads).argmax()
            if is_fresh and found.fun > -_STALLED:
                break
            axes = None
        raise ConvergenceError(
            f"The search for the mode stopped on a slope of {slope:.2g} per standard deviation, "
            f"mostly in {self._density.prior.names[steepest]}.",
            hint="The peak may lie where the model stops having a solution. Tighten that prior, "
            "or give another start.",
        )

    def covariance(self, z: Floats, axes: Floats) -> Floats:
        """The inverse of minus the Hessian of the transformed density."""
        for step in _CURVATURE_STEP * np.array([1, 0.2, 0.04]):
            curvature = self._curvature(z, axes * step)
            if curvature is not None and np.linalg.eigvalsh(curvature).min() > 0:
                covariance = axes @ np.linalg.inv(curvature) @ axes.T * step**2
                return (covariance + covariance.T) / 2
        raise ConvergenceError(
            "The posterior does not curve down in every direction where the search ended.",
            hint="Give another start, or tighten the priors of weakly identified parameters.",
        )

    def _terms(self, z: Floats, transformed: bool) -> Floats | None:
        self._tick()
        return self._density.terms(z, transformed)

    def _slopes(self, z: Floats, here: Floats, transformed: bool, axes: Floats) -> Floats:
        """Of each term along each axis; backward where the step ahead has no solution."""
        slopes = np.zeros((len(z), len(here)))
        for slope, axis in zip(slopes, axes.T, strict=True):
            for step in (_SLOPE_STEP, -_SLOPE_STEP):
                if (there := self._terms(z + step * axis, transformed)) is not None:
                    slope[:] = (there - here) / step
                    break
        return slopes

    def _axes_from_scores(self, z: Floats, transformed: bool) -> Floats:
        """The quarters' scores estimate the information at the cost of one gradient."""
        here, prior_axes = self._terms(z, transformed), np.diag(self._spreads)
        assert here is not None
        scores = self._slopes(z, here, transformed, prior_axes)[:, :-1]
        scores -= scores.mean(axis=1, keepdims=True)
        factor = linalg.cholesky(scores @ scores.T + np.eye(len(z)))
        return prior_axes @ linalg.inv(factor)

    def _climb(self, z: Floats, transformed: bool, axes: Floats) -> optimize.OptimizeResult:
        first = self._density(z, transformed)

        def descent(x: Floats) -> tuple[float, Floats]:
            here = self._terms(z + axes @ x, transformed)
            if here is None or first - here.sum() > _WALL:
                return _WALL, np.zeros(len(x))
            slopes = self._slopes(z + axes @ x, here, transformed, axes)
            return first - here.sum(), -slopes.sum(axis=1)

        options = {"gtol": _FLAT, "maxiter": _MOST_ITERATIONS, "xrtol": 1e-9}
        return optimize.minimize(
            descent, np.zeros(len(z)), jac=True, method="BFGS", options=options
        )

    def _curvature(self, z: Floats, steps: Floats) -> Floats | None:
        top = self._density(z)

        def fall(step: Floats) -> float:
            ends = [self._terms(z + sign * step, True) for sign in (1, -1)]
            return 2 * top - sum(-np.inf if end is None else end.sum() for end in ends)

        curvature = np.diag([fall(step) for step in steps.T])
        for i, j in combinations(range(len(z)), 2):
            if not np.isfinite(curvature).all():
                return None
            together = fall(steps[:, i] + steps[:, j])
            curvature[i, j] = curvature[j, i] = (together - curvature[i, i] - curvature[j, j]) / 2
        return curvature if np.isfinite(curvature).all() else None
