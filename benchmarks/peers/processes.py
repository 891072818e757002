"""Runs a command in a new process, on one thread, and measures it."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_METER = Path(__file__).resolve().with_name("meter.py")


class BenchmarkError(Exception):
    """A run that failed, or whose answer is wrong."""


@dataclass(frozen=True)
class Finished:
    """`megabytes` is the peak of the largest single process, children included."""

    output: str
    seconds: float
    megabytes: float


def run(*command: str | Path, folder: Path = ROOT) -> Finished:
    with tempfile.TemporaryDirectory() as scratch:
        readings = Path(scratch, "readings")
        done = subprocess.run(
            [sys.executable, "-I", "-S", _METER, readings, *command],
            cwd=folder,
            env=os.environ | _ONE_THREAD,
            capture_output=True,
            errors="replace",
            check=False,
        )
        if done.returncode:
            said = f"{done.stdout[-1000:]}\n{done.stderr[-2000:]}".strip()
            raise BenchmarkError(f"{Path(command[0]).name} ended with {done.returncode}:\n{said}")
        seconds, megabytes = map(float, readings.read_text().split())
    return Finished(done.stdout, seconds, megabytes)
