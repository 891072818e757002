"""Runs a command and writes its seconds and peak memory to a file: `meter.py FILE COMMAND...`.

A process inherits its parent's peak memory, so the parent has to be as small as this one.
Only POSIX systems report the peak; elsewhere it is NaN.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

_BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024


def main(file: str, *command: str) -> int:
    started = time.perf_counter()
    if hasattr(os, "wait4") and hasattr(os, "posix_spawnp"):
        _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
        code, peak = os.waitstatus_to_exitcode(status), usage.ru_maxrss * _BYTES_PER_UNIT / 2**20
    else:
        code, peak = subprocess.call(command), float("nan")
    Path(file).write_text(f"{time.perf_counter() - started} {peak}")
    # As in a shell, 128 plus the number of the signal that ended it.
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
