"""Metropolis-Hastings chains, advanced in short stretches so that they can stop and resume.

The warm-up finds the longest step that is still accepted often enough and, for the "fitted"
proposal, fits the emulator to all the chains' trials. Nothing adapts after it.
"""

from __future__ import annotations

import time
from concurrent.futures import Executor
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from base_model.arrays import Floats
from base_model.bayes import archives
from base_model.bayes.emulator import Emulator, fit_emulator
from base_model.bayes.mode import Summit
from base_model.bayes.proposals import Hamiltonian, Shrinking
from base_model.files import FilePath
from base_model.jobs.parallel import run_tasks
from base_model.jobs.progress import progress_bar
from base_model.jobs.threads import one_thread
from base_model.linear.predictions import generator

PROPOSALS = ("laplace", "fitted")
_STRETCH = 100
_FIRST_FIT = 2 * _STRETCH
# A stretch of warm-up follows the last fit, to tune the step.
LEAST_FITTED_WARMUP = _FIRST_FIT + _STRETCH
_ACCEPTANCE, _FIRST_STEP = 0.25, 0.5
_SECONDS_BETWEEN_SAVES = 10
# A record is one iteration: the point, for "fitted" the trial and its log density, and then these.
LOG_DENSITY, ACCEPTED, STEP = -3, -2, -1
# Archives hold finite numbers only, so this stands for the log of a density of zero.
_IMPOSSIBLE = -1e300


class _Stretch(NamedTuple):
    mode: Summit
    seed: int
    chain: int
    warmup: int
    iterations: range
    last: Floats | None
    keeps_trials: bool
    emulator: Emulator | None


def record_width(parameters: int, proposal: str) -> int:
    return 2 * parameters + 4 if proposal == "fitted" else parameters + 3


def run_chains(
    mode: Summit,
    chains: int,
    warmup: int,
    draws: int,
    seed: int,
    proposal: str,
    executor: Executor | None,
    file: FilePath | None,
    progress: bool | None,
) -> Floats:
    """Records by (chain, draw), without the trials.

    They depend neither on the executor nor on interruptions.
    """
    size, is_fitted = len(mode.centre), proposal == "fitted"
    total, width = warmup + draws, record_width(size, proposal)
    settings = [chains, warmup, seed, *[PROPOSALS.index(proposal)] * is_fitted]
    fingerprint = mode.density.fingerprint(*mode.centre.tolist(), *settings)
    stored = archives.load(file, fingerprint, {"records": (chains, -1, width)})
    earlier = np.empty((chains, 0, width)) if stored is None else stored["records"]
    done = saved = earlier.shape[1]
    records = np.concatenate([earlier, np.empty((chains, max(0, total - done), width))], axis=1)
    last_save = -np.inf

    def save() -> None:
        nonlocal saved, last_save
        if file is not None and done > saved:
            archives.save(file, fingerprint, {"records": records[:, :done]})
            saved, last_save = done, time.monotonic()

    @lru_cache(maxsize=1)
    def emulator(known: int) -> Emulator | None:
        return _emulate(mode, records[:, :known]) if is_fitted and known else None

    with progress_bar("Chains", total, progress) as bar:
        bar.update(min(done, total))
        try:
            while done < total:
                iterations = range(done, min(total, (done // _STRETCH + 1) * _STRETCH))
                guide = emulator(_latest_fit(done, warmup))
                lasts = list(records[:, done - 1]) if done else [None] * chains
                tasks = [
                    _Stretch(mode, seed, chain, warmup, iterations, last, is_fitted, guide)
                    for chain, last in enumerate(lasts)
                ]
                outcomes = run_tasks(_advance, tasks, executor=executor, progress=False)
                records[:, done : iterations.stop] = list(outcomes)
                done = iterations.stop
                bar.update(len(iterations))
                if time.monotonic() - last_save > _SECONDS_BETWEEN_SAVES:
                    save()
        finally:
            save()
    return records[:, warmup:total, [*range(size), LOG_DENSITY, ACCEPTED, STEP]]


def _latest_fit(done: int, warmup: int) -> int:
    """How many iterations the emulator in force has seen; each fit sees about half as many more."""
    known = (warmup // _STRETCH - 1) * _STRETCH
    while known > done:
        known = 2 * known // 3 // _STRETCH * _STRETCH
    return known if known >= _FIRST_FIT else 0


def _emulate(mode: Summit, records: Floats) -> Emulator:
    size, axes = len(mode.centre), np.linalg.cholesky(mode.covariance)
    trials = records[..., size:LOG_DENSITY].swapaxes(0, 1).reshape(-1, size + 1)
    # Where the model has no solution the density drops off a cliff, which no smooth fit follows.
    trials = trials[trials[:, -1] > _IMPOSSIBLE]
    with one_thread():
        points = np.linalg.solve(axes, (trials[:, :-1] - mode.centre).T).T
        return fit_emulator(axes, points, trials[:, -1] - mode.density(mode.centre))


def _advance(task: _Stretch) -> Floats:
    density, centre = task.mode.density, task.mode.centre
    axes, size = np.linalg.cholesky(task.mode.covariance), len(centre)
    random = generator(task.seed, task.chain, 1 + task.iterations.start // _STRETCH)
    propose = (
        Shrinking(random, _STRETCH, size)
        if task.emulator is None
        else Hamiltonian(random, _STRETCH, task.emulator)
    )
    uniform, records = random.random(_STRETCH), []
    with one_thread():
        last = _first_record(task, axes) if task.last is None else task.last
        z, level, step = last[:size], last[LOG_DENSITY], last[STEP]
        for iteration in task.iterations:
            k = iteration % _STRETCH
            x, correction = propose(k, np.linalg.solve(axes, z - centre), step)
            trial = centre + axes @ x
            proposed = density(trial)
            chance = np.exp(min(0.0, proposed - level + correction))
            if is_accepted := uniform[k] < chance:
                z, level = trial, proposed
            if iteration < task.warmup:
                step = min(1.0, step * np.exp((chance - _ACCEPTANCE) / (10 + iteration) ** 0.6))
            tried = [*trial, max(proposed, _IMPOSSIBLE)] if task.keeps_trials else []
            records.append([*z, *tried, level, is_accepted, step])
    return np.array(records)


def _first_record(task: _Stretch, axes: Floats) -> Floats:
    """A start spread wider than the posterior, so that diagnostics can tell chains apart."""
    random = generator(task.seed, task.chain, 0)
    for spread in np.linspace(1.5, 0, 100):
        z = task.mode.centre + spread * axes @ random.standard_normal(len(axes))
        if np.isfinite(level := task.mode.density(z)):
            break
    return np.array([*z, level, True, _FIRST_STEP])
