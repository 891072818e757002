"""`Peaks`: the local peaks of a posterior that climbs from several starts arrive at."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd
from scipy import special

from base_model.arrays import Floats
from base_model.bayes import archives
from base_model.bayes.density import Density
from base_model.bayes.mode import Mode, Summit, mode_near, summit_of
from base_model.bayes.search import Search
from base_model.errors import ConvergenceError
from base_model.files import FilePath
from base_model.jobs.parallel import run_tasks
from base_model.jobs.threads import one_thread
from base_model.linear.predictions import generator

MOST_STARTS = 1000
_CANDIDATES, _MOST_TRIES = 10, 1000
# Climbs that end within this many standard deviations of each other have found one peak.
_SAME_PEAK = 1.0


class Peaks:
    """Ordered by Laplace's marginal density, which weighs a peak's width as well as its height."""

    def __init__(self, ends: Sequence[Mode | None]) -> None:
        """`ends` has the peak that each start led to, or None if its search failed."""
        self._ends = list(ends)
        distinct = dict.fromkeys(end for end in ends if end is not None)
        self._modes = sorted(distinct, key=lambda mode: -mode.log_marginal_density)

    @property
    def modes(self) -> list[Mode]:
        """The distinct peaks, best first."""
        return list(self._modes)

    @property
    def best(self) -> Mode:
        """The peak with the highest marginal density."""
        return self._modes[0]

    @property
    def failures(self) -> int:
        """How many starts led to no peak, because the search ended on a slope or an edge."""
        return self._ends.count(None)

    def summary(self) -> pd.DataFrame:
        """Each peak's densities, its share of the mass found, and how many starts led to it."""
        marginal = [mode.log_marginal_density for mode in self._modes]
        columns = {
            "log_posterior": [mode.log_posterior for mode in self._modes],
            "log_marginal_density": marginal,
            "share": special.softmax(marginal),
            "starts": [self._ends.count(mode) for mode in self._modes],
        }
        return pd.DataFrame(columns, pd.RangeIndex(1, len(marginal) + 1, name="peak"))

    def __repr__(self) -> str:
        return f"<Peaks: {len(self._modes)} from {len(self._ends)} starts, {self.failures} failed>"


def find_peaks(
    density: Density,
    given: Mode,
    starts: int,
    seed: int,
    executor: Executor | None,
    file: FilePath | None,
    progress: bool | None,
) -> Peaks:
    """`given` counts as the first start. The file has a row for each further one."""
    first = summit_of(given, density)
    size = len(first.centre)
    fingerprint = density.fingerprint(*first.centre.tolist(), seed)
    shapes = {"peak": (-1, size), "centre": (-1, size), "covariance": (-1, size, size)}
    stored = archives.load(file, fingerprint, shapes)
    rows = [] if stored is None else list(zip(*stored.values(), strict=True))
    ends: list[Summit | None] = [first]
    for peak, centre, covariance in rows[: starts - 1]:
        if not covariance.any():
            ends.append(None)
        elif np.linalg.eigvalsh(covariance).min() > 0 and np.isfinite(density(centre)):
            ends.append(_known(ends, centre) or Summit(density, peak, centre, covariance))
        else:
            raise archives.foreign(file)

    climb, left = partial(_climb, density, first.centre, seed), range(len(ends), starts)
    for top in run_tasks(climb, left, executor=executor, description="Starts", progress=progress):
        end = None if top is None else _known(ends, top[0]) or _measured(density, *top)
        ends.append(end)
        nothing = (np.zeros(size), np.zeros(size), np.zeros((size, size)))
        rows.append(nothing if end is None else (end.peak, end.centre, end.covariance))
        if file is not None:
            columns = zip(*rows, strict=True)
            archives.save(file, fingerprint, dict(zip(shapes, columns, strict=True)))
    modes = {end: Mode(end) for end in ends if end is not None} | {first: given}
    return Peaks([None if end is None else modes[end] for end in ends])


def _climb(density: Density, first: Floats, seed: int, start: int) -> tuple[Floats, Floats] | None:
    """From the likeliest of a few candidates; from far below, a climb runs into an edge."""
    with one_thread():
        candidates = list(islice(_candidates(density, first, generator(seed, start)), _CANDIDATES))
        if not candidates:
            return None
        try:
            return Search(density).peak(max(candidates, key=density), transformed=True)
        except ConvergenceError:
            return None


def _candidates(density: Density, first: Floats, random: np.random.Generator) -> Iterator[Floats]:
    """Points with a solution, halfway from the first peak to a draw from the priors' middle 90%."""
    prior = density.prior
    for _ in range(_MOST_TRIES):
        drawn = prior.quantile(random.uniform(0.05, 0.95, len(first)))
        drawn = np.where(prior.contains(drawn), drawn, prior.bounded(first))
        if np.isfinite(density(z := (first + prior.unbounded(drawn)) / 2)):
            yield z


def _known(ends: Sequence[Summit | None], centre: Floats) -> Summit | None:
    for mode in filter(None, ends):
        apart = centre - mode.centre
        if apart @ np.linalg.solve(mode.covariance, apart) < _SAME_PEAK**2:
            return mode
    return None


def _measured(density: Density, centre: Floats, axes: Floats) -> Summit | None:
    try:
        with one_thread():
            return mode_near(density, Search(density), centre, axes)
    except ConvergenceError:
        return None
