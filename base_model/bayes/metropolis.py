"""Metropolis-Hastings chains, advanced in short stretches so that they can stop and resume.

A proposal shrinks the current point toward the centre of the normal approximation and adds
noise, in a way that leaves a Student t around that centre unchanged. A small `step` makes this a
random walk and a step of one an independence sampler; the warm-up finds the longest step that is
still accepted often enough.
"""

from __future__ import annotations

import time
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from base_model.arrays import Floats
from base_model.bayes import archives
from base_model.bayes.mode import Mode
from base_model.files import FilePath
from base_model.linear.predictions import generator
from base_model.parallel import run_tasks
from base_model.progress import progress_bar
from base_model.solver.threads import one_thread

_STRETCH = 100
_ACCEPTANCE, _FIRST_STEP = 0.25, 0.5
_LEAST_FREEDOM = 8
_SECONDS_BETWEEN_SAVES = 10
# A record is one iteration: the point, and then these.
LOG_DENSITY, ACCEPTED, STEP = -3, -2, -1


class _Stretch(NamedTuple):
    mode: Mode
    seed: int
    chain: int
    warmup: int
    iterations: range
    last: Floats | None


def run_chains(
    mode: Mode,
    chains: int,
    warmup: int,
    draws: int,
    seed: int,
    executor: Executor | None,
    file: FilePath | None,
    progress: bool | None,
) -> Floats:
    """Records by (chain, draw). They depend neither on the executor nor on interruptions."""
    total, width = warmup + draws, len(mode._centre) + 3
    fingerprint = mode._density.fingerprint(*mode._centre.tolist(), chains, warmup, seed)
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

    with progress_bar("Chains", total, progress) as bar:
        bar.update(min(done, total))
        try:
            while done < total:
                iterations = range(done, min(total, (done // _STRETCH + 1) * _STRETCH))
                tasks = [
                    _Stretch(
                        mode, seed, chain, warmup, iterations, rows[done - 1] if done else None
                    )
                    for chain, rows in enumerate(records)
                ]
                outcomes = run_tasks(_advance, tasks, executor=executor, progress=False)
                records[:, done : iterations.stop] = list(outcomes)
                done = iterations.stop
                bar.update(len(iterations))
                if time.monotonic() - last_save > _SECONDS_BETWEEN_SAVES:
                    save()
        finally:
            save()
    return records[:, warmup:total]


def _advance(task: _Stretch) -> Floats:
    density, centre = task.mode._density, task.mode._centre
    axes, size = np.linalg.cholesky(task.mode._covariance), len(centre)
    freedom = max(_LEAST_FREEDOM, size)
    random = generator(task.seed, task.chain, 1 + task.iterations.start // _STRETCH)
    noise = random.standard_normal((_STRETCH, size))
    mixing, uniform = random.chisquare(freedom + size, _STRETCH), random.random(_STRETCH)

    def log_reference(x: Floats) -> float:
        return -(freedom + size) / 2 * float(np.log1p(x @ x / freedom))

    records = np.empty((len(task.iterations), size + 3))
    with one_thread():
        last = _first_record(task, axes) if task.last is None else task.last
        z, level, step = last[:size], last[LOG_DENSITY], last[STEP]
        for record, iteration in zip(records, task.iterations, strict=True):
            k, x = iteration % _STRETCH, np.linalg.solve(axes, z - centre)
            spread = np.sqrt((freedom + x @ x) / mixing[k])
            trial = np.sqrt(1 - step**2) * x + step * spread * noise[k]
            proposal = centre + axes @ trial
            proposed = density(proposal)
            log_ratio = proposed - log_reference(trial) - level + log_reference(x)
            chance = np.exp(min(0.0, log_ratio))
            if is_accepted := uniform[k] < chance:
                z, level = proposal, proposed
            if iteration < task.warmup:
                step = min(1.0, step * np.exp((chance - _ACCEPTANCE) / (10 + iteration) ** 0.6))
            record[:] = *z, level, is_accepted, step
    return records


def _first_record(task: _Stretch, axes: Floats) -> Floats:
    """A start spread wider than the posterior, so that diagnostics can tell chains apart."""
    random = generator(task.seed, task.chain, 0)
    for spread in np.linspace(1.5, 0, 100):
        z = task.mode._centre + spread * axes @ random.standard_normal(len(axes))
        if np.isfinite(level := task.mode._density(z)):
            break
    return np.array([*z, level, True, _FIRST_STEP])
