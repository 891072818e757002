"""Times the main jobs, each in a new process: python benchmarks/run.py [--csv FILE]."""

from __future__ import annotations

import argparse
import csv
import json
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

SETTINGS = ("var", "financial", "hybrid", "full")


def solves(setting: str) -> dict[str, float]:
    """200 quarters: from declared equations to the answer, then further shocks."""
    import networkx  # noqa: F401  (imports are not timed)

    from calibration import euro_area
    from scenarios import shocks

    started = time.perf_counter()
    model = euro_area(setting)
    model.simulate(shocks.policy_rate(100), 200)
    first, repeats = time.perf_counter() - started, []
    for size in range(20, 200, 20):
        started = time.perf_counter()
        model.simulate(shocks.policy_rate(size), 200)
        repeats.append(time.perf_counter() - started)
    return {f"{setting}_first": first, f"{setting}_repeat": statistics.median(repeats)}


def in_new_process(*arguments: str) -> tuple[str, float]:
    started = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)
    return done.stdout, time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--csv", metavar="FILE", help="- for standard output")
    parser.add_argument("--worker", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.worker:
        print(json.dumps(solves(options.worker)))
        return
    seconds: dict[str, float] = {}
    for setting in SETTINGS:
        seconds |= json.loads(in_new_process(__file__, "--worker", setting)[0])
    seconds["multipliers_process"] = in_new_process("-m", "scenarios", "multipliers")[1]
    rows = [(case, "base-model", f"{value:.4f}") for case, value in seconds.items()]
    if options.csv != "-":
        for case, _, value in rows:
            print(f"{case:24}{value:>9} s")
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"{'peak memory':24}{peak:9.0f} MB")
    if options.csv:
        with sys.stdout if options.csv == "-" else Path(options.csv).open("w") as stream:
            csv.writer(stream, lineterminator="\n").writerows([("case", "tool", "seconds"), *rows])


if __name__ == "__main__":
    main()
