"""A Bayesian unobserved-components model, to project residuals.

A residual is a random walk, its systematic part, plus an AR(1). The prior is flat in the first
level and in the log of the scale, and even over a grid of the other two parameters. The
posterior is then known exactly, so draws are independent and need no Markov chain.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import linalg

from base_model.arrays import Floats

PERSISTENCES = tuple(np.linspace(-0.6, 0.9, 11))
# The standard deviation of the random walk's steps over that of the AR(1)'s.
DRIFTS = tuple(np.geomspace(0.01, 3, 10))


@dataclass(frozen=True)
class Conditional:
    """What a series implies at one point of the grid, with the level and scale integrated out.

    The future is `mean + scale * factor @ z` for standard normal z. The square of the scale is
    `innovations @ innovations` over a chi-square with `len(innovations)` degrees of freedom.
    """

    log_likelihood: float
    innovations: Floats
    mean: Floats
    factor: Floats


def condition(values: Floats, quarters: int, persistence: float, drift: float) -> Conditional:
    """Work with changes, which do not depend on the first level."""
    changes = np.diff(values)
    count = len(changes)
    cycle = persistence ** np.arange(count + quarters + 1) / (1 - persistence**2)
    covariances = 2 * cycle[:-1] - cycle[1:] - np.append(cycle[1], cycle[:-2])
    covariances[0] += drift**2
    root = linalg.cholesky(linalg.toeplitz(covariances), lower=True)
    innovations = linalg.solve_triangular(root[:count, :count], changes, lower=True)
    likelihood = -np.log(root.diagonal()[:count]).sum() - count / 2 * np.log(
        innovations @ innovations
    )
    mean = values[-1] + np.cumsum(root[count:, :count] @ innovations)
    return Conditional(likelihood, innovations, mean, np.cumsum(root[count:, count:], axis=0))


def project(residuals: Floats, quarters: int, draws: int, rng: np.random.Generator) -> Floats:
    """Draws by quarter by series, from a table of past quarters by series.

    The series' future innovations are correlated as their past ones were.
    """
    paths = np.tile(residuals[-1], (draws, quarters, 1))
    moving = np.flatnonzero(np.ptp(residuals, axis=0) > 1e-9)
    if not len(moving):
        return paths
    grids = [
        [condition(residuals[:, k], quarters, *point) for point in product(PERSISTENCES, DRIFTS)]
        for k in moving
    ]
    modes = np.array([max(grid, key=lambda c: c.log_likelihood).innovations for grid in grids])
    modes /= np.linalg.norm(modes, axis=1, keepdims=True)
    # Normal weights on the past innovations have their correlation, even if it is singular.
    weights = linalg.qr(modes.T, mode="economic")[1]
    weights *= np.where(weights.diagonal() < 0, -1, 1)[:, None]
    noise = rng.standard_normal((draws, quarters, len(weights))) @ weights
    for column, (k, grid) in enumerate(zip(moving, grids, strict=True)):
        likelihoods = np.array([point.log_likelihood for point in grid])
        posterior = np.exp(likelihoods - likelihoods.max())
        for draw, choice in enumerate(rng.choice(len(grid), draws, p=posterior / posterior.sum())):
            point = grid[choice]
            past = point.innovations
            scale = np.sqrt(past @ past / rng.chisquare(len(past)))
            paths[draw, :, k] = point.mean + scale * point.factor @ noise[draw, :, column]
    return paths
