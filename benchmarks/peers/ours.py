"""base-model's entry. Its first solve also finds the growth path, which the peers are given."""

from __future__ import annotations

import sys
import time
from pathlib import Path

import networkx  # noqa: F401  (imports are not timed)
import numpy as np

from base_model import __version__
from benchmarks.peers import processes
from benchmarks.peers.task import SIZES, Run, Task


def solve(task: Task, folder: Path) -> Run:
    file = folder / "answers.npz"
    arguments = task.setting, str(task.quarters), task.frbus, file
    done = processes.run(sys.executable, "-m", __name__, *arguments)
    with np.load(file) as answers:
        return Run(
            answers["seconds"].tolist(), list(answers["levels"]), done.megabytes, __version__
        )


def _work(task: Task, file: str) -> None:
    seconds, levels, data = [], [], task.data()
    started = time.process_time()
    model = task.build(data)
    for size in SIZES:
        levels.append(task.solve(model, size).levels)
        seconds.append(time.process_time() - started)
        started = time.process_time()
    np.savez(file, seconds=seconds, levels=levels)


if __name__ == "__main__":
    _work(Task(sys.argv[1], int(sys.argv[2]), sys.argv[3]), sys.argv[4])
