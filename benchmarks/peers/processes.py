"""Runs a command in a new process, on one thread, and measures it."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024


class BenchmarkError(Exception):
    """A run that failed, or whose answer is wrong."""


@dataclass(frozen=True)
class Finished:
    """`megabytes` is the peak of the largest single process, children included."""

    output: str
    seconds: float
    megabytes: float


def run(*command: str | Path, folder: Path = ROOT) -> Finished:
    started = time.perf_counter()
    with tempfile.TemporaryFile() as errors:
        with subprocess.Popen(
            command, cwd=folder, env=os.environ | _ONE_THREAD, stdout=subprocess.PIPE, stderr=errors
        ) as process:
            assert process.stdout is not None
            output = process.stdout.read().decode(errors="replace")
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            errors.seek(0)
            said = f"{output[-1000:]}\n{errors.read().decode(errors='replace')[-2000:]}".strip()
            raise BenchmarkError(
                f"{Path(command[0]).name} ended with {process.returncode}:\n{said}"
            )
    return Finished(
        output, time.perf_counter() - started, usage.ru_maxrss * _BYTES_PER_UNIT / 2**20
    )
