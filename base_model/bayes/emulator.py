"""A cheap stand-in for a log posterior, fitted to points where the true one was computed.

It only steers proposals. They are accepted by the true density, so a poor fit costs draws and
biases nothing.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize

from base_model.arrays import Floats

_MOST_ITERATIONS, _MOST_POINTS = 400, 8000
# Skew sets in over this many standard deviations, and errors count linearly beyond this many logs.
_BEND, _OUTLIER = 2.0, 2.0


class _Weights(NamedTuple):
    """With all of them zero, the emulator is the normal approximation."""

    mixing: Floats
    shift: Floats
    skews: Floats
    tails: Floats
    curves: Floats
    level: Floats


# Ridge penalties, which keep it near that approximation while points are few.
_PENALTIES = (1000.0, 3.0, 3.0, 3.0, 50.0, 0.0)


class _Pass(NamedTuple):
    """An evaluation, with what its derivatives need."""

    log_density: Floats
    own: Floats
    bent: Floats
    skewed: Floats
    standard: Floats


@dataclass(frozen=True, eq=False)
class Emulator:
    """A normal density of coordinates that are skewed, and curved by each other.

    Points are standardised by the normal approximation: z = centre + axes x. `to_own` takes them
    to each parameter's own standard deviations, where skew is natural, and `from_own` back.
    """

    to_own: Floats
    from_own: Floats
    weights: _Weights

    def evaluate(self, x: Floats) -> _Pass:
        weights, own = self.weights, x @ self.to_own
        bent = np.sqrt(_BEND**2 + own**2) - _BEND
        skewed = own + weights.skews * bent
        standard = skewed @ (self.from_own + weights.mixing) + bent @ weights.curves + weights.shift
        rest = weights.level + bent @ weights.tails
        return _Pass(rest - (standard**2).sum(axis=-1) / 2, own, bent, skewed, standard)

    def slope(self, x: Floats) -> Floats:
        weights, at = self.weights, self.evaluate(x)
        by_skewed = -(self.from_own + weights.mixing) @ at.standard
        by_bent = by_skewed * weights.skews + weights.tails - weights.curves @ at.standard
        by_own = by_skewed + by_bent * at.own / (at.bent + _BEND)
        return self.to_own @ by_own

    def weight_slopes(self, at: _Pass, errors: Floats) -> _Weights:
        """Of the sum over the points of `errors` times the log density."""
        by_standard = -errors[:, None] * at.standard
        by_skewed = by_standard @ (self.from_own + self.weights.mixing).T
        return _Weights(
            at.skewed.T @ by_standard,
            by_standard.sum(axis=0),
            (by_skewed * at.bent).sum(axis=0),
            errors @ at.bent,
            at.bent.T @ by_standard,
            errors.sum(keepdims=True),
        )


def fit_emulator(axes: Floats, points: Floats, heights: Floats) -> Emulator:
    """`heights` are log densities above the centre's, at standardised points; the latest count."""
    points, heights, size = points[-_MOST_POINTS:], heights[-_MOST_POINTS:], len(axes)
    to_own = axes.T / np.linalg.norm(axes, axis=1)
    from_own = np.linalg.inv(to_own)
    # Chains live about size / 2 below the centre. Far below that, being low is all that matters.
    usual, floor = -size / 2 - size**0.5, -size / 2 - 4 * size**0.5 - 10
    is_low, heights = heights < floor, heights.clip(floor)
    trust = 1 / (1 + (usual - heights).clip(0) / 5)

    zero, square = np.zeros(size), np.zeros((size, size))
    first = _Weights(square, zero, zero, zero, square, np.zeros(1))
    cuts = np.cumsum([part.size for part in first])[:-1]
    penalties = np.repeat(_PENALTIES, [part.size for part in first])
    scales = 1 / np.sqrt(penalties + 3)

    def emulator(vector: Floats) -> Emulator:
        parts = zip(np.split(vector * scales, cuts), first, strict=True)
        return Emulator(to_own, from_own, _Weights(*(a.reshape(b.shape) for a, b in parts)))

    def loss(vector: Floats) -> tuple[float, Floats]:
        trial, values = emulator(vector), vector * scales
        at = trial.evaluate(points)
        errors = (at.log_density - heights) * trust
        errors[is_low & (errors < 0)] = 0
        softened = np.sqrt(1 + (errors / _OUTLIER) ** 2)
        slopes = _flat(trial.weight_slopes(at, errors / softened * trust))
        total = _OUTLIER**2 * (softened - 1).sum() + penalties @ values**2 / 2
        return total, (slopes + penalties * values) * scales

    options = {"maxiter": _MOST_ITERATIONS}
    start = _flat(first)
    return emulator(optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options=options).x)


def _flat(weights: _Weights) -> Floats:
    return np.concatenate([part.ravel() for part in weights])
