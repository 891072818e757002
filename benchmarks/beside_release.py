"""Times this checkout beside an earlier release, taking turns, and checks that the answers agree.

python benchmarks/beside_release.py [--release COMMIT] [--rounds N] [PART_OF_A_NAME ...]
"""

from __future__ import annotations

import argparse
import compileall
import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
JOBS = Path(__file__).resolve().with_name("release_jobs.py")
PACKAGES = ("base_model", "blocks", "calibration", "scenarios")
# Of the largest figure. Corrections to the model since the release stay within this.
AGREEMENT = 0.05


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--release", default="4eb0ff2")
    parser.add_argument("--rounds", type=int, default=5)
    options, status = parser.parse_args(), 0
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        archive = subprocess.check_output(["git", "archive", options.release], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        workers = [stack.enter_context(_worker(root)) for root in (folder, ROOT)]
        print(f"{'job':28}{options.release:>10}{'now':>10}{'ratio':>8}   CPU seconds, median")
        for name in _ask(workers[1], "")[1]:
            if options.names and not any(part in name for part in options.names):
                continue
            rounds = [[_ask(worker, name) for worker in workers] for _ in range(options.rounds)]
            then, now = (statistics.median(turn[i][0] for turn in rounds) for i in (0, 1))
            ratio = statistics.median(before[0] / after[0] for before, after in rounds)
            old, new = (np.array(answer) for _, answer in rounds[0])
            if differs := not np.abs(new - old).max() <= AGREEMENT * np.abs(old).max():
                status = 1
            note = "   the answers differ" * differs
            print(f"{name:28}{then:10.4f}{now:10.4f}{ratio:8.2f}{note}", flush=True)
    return status


def _worker(root: Path) -> subprocess.Popen[str]:
    # As an installer does, so that no new process is timed translating its source.
    for package in PACKAGES:
        compileall.compile_dir(root / package, quiet=1)
    environment = os.environ | {"PYTHONPATH": str(root), "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(
        [sys.executable, "-P", JOBS], cwd=root, env=environment, text=True, **pipes
    )


def _ask(worker: subprocess.Popen[str], name: str) -> tuple[float, list]:
    print(name, file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline())


if __name__ == "__main__":
    sys.exit(main())
