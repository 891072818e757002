"""Shares of a joint effect that add up to it, whatever the order of its causes."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from base_model.arrays import Floats

_STEP = 1e-5


def along_the_way(nodes: int) -> Iterator[tuple[float, float]]:
    """Gauss-Legendre's points between 0 and 1, each with its weight."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    return zip(((points + 1) / 2).tolist(), (weights / 2).tolist(), strict=True)


def path_shares(figure: Callable[[Floats], Floats], count: int, nodes: int = 3) -> Floats:
    """Each cause's part in `figure(ones) - figure(zeros)`, with causes along the first axis.

    `figure` takes a weight for each of `count` causes. All weights rise together, and a cause gets
    the integral of its own slope (Aumann and Shapley). `shared_out` closes the small gap left.
    """
    steps = []
    for point, weight in along_the_way(nodes):
        weights = np.full(count, point)
        here = figure(weights)
        slopes = [(figure(weights + step) - here) / _STEP for step in _STEP * np.eye(count)]
        steps.append(weight * np.array(slopes))
    return np.sum(steps, axis=0)


def shared_out(parts: Floats, total: Floats) -> Floats:
    """The parts, each with some of what they leave of `total`, by its absolute size."""
    sizes = np.abs(parts)
    sizes = np.where(sizes.sum(axis=0) > 0, sizes, 1.0)
    return parts + (total - parts.sum(axis=0)) * sizes / sizes.sum(axis=0)
