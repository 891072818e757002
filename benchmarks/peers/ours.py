"""base-model's entry. Its first solve also finds the growth path, which the peers are given."""

from __future__ import annotations

import sys
import time
from pathlib import Path

import networkx  # noqa: F401  (imports are not timed)
import numpy as np

from base_model import __version__
from benchmarks.peers import processes
from benchmarks.peers.task import SIZES, Run, Task, shock
from calibration import euro_area


def solve(task: Task, folder: Path) -> Run:
    file = folder / "answers.npz"
    done = processes.run(sys.executable, "-m", __name__, task.setting, str(task.quarters), file)
    with np.load(file) as answers:
        return Run(
            answers["seconds"].tolist(), list(answers["levels"]), done.megabytes, __version__
        )


def _work(setting: str, quarters: int, file: str) -> None:
    seconds, levels = [], []
    started = time.perf_counter()
    model = euro_area(setting)
    for size in SIZES:
        levels.append(model.simulate(shock(size), quarters, horizon=quarters).levels)
        seconds.append(time.perf_counter() - started)
        started = time.perf_counter()
    np.savez(file, seconds=seconds, levels=levels)


if __name__ == "__main__":
    _work(sys.argv[1], int(sys.argv[2]), sys.argv[3])
