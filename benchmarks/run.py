"""Times base-model beside Dynare and ModelFlow, then runs every other benchmark.

A benchmark is a module in this folder with a function `cases()` that returns seconds by case.
Each runs in a new process, on one thread.
"""

from __future__ import annotations

import argparse
import ast
import contextlib
import importlib
import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
if __name__ == "__main__":
    sys.path[0] = str(FOLDER.parent)

from benchmarks.peers import processes, report  # noqa: E402
from benchmarks.peers.report import OURS, TOOLS, Timing, note  # noqa: E402

RACES = ("var", "full", "frbus_var", "frbus_full")
_SHARED = Path(os.environ.get("BASE_MODEL_SHARED", FOLDER.parents[1] / "shared"))


def discover() -> list[str]:
    """The modules that define `cases`, found without importing any."""

    def defines_cases(file: Path) -> bool:
        body = ast.parse(file.read_bytes()).body
        return any(isinstance(part, ast.FunctionDef) and part.name == "cases" for part in body)

    return [file.stem for file in sorted(FOLDER.glob("*.py")) if defines_cases(file)]


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(arguments)
    if options.worker:
        with contextlib.redirect_stdout(sys.stderr):
            seconds = importlib.import_module(f"benchmarks.{options.worker}").cases()
        print(json.dumps(seconds))
        return 0
    timings, status = [], 0
    for name in options.only:
        try:
            for timing in _measure(name, options):
                timings.append(timing)
        except processes.BenchmarkError as error:
            note(f"{name} failed: {error}")
            status = 1
    print(report.as_table(timings), file=sys.stderr if options.csv == "-" else sys.stdout)
    if options.csv == "-":
        sys.stdout.write(report.as_csv(timings))
    elif options.csv:
        from base_model.files import write_file

        write_file(options.csv, report.as_csv(timings))
    return status


def _measure(name: str, options: argparse.Namespace) -> Iterator[Timing]:
    if name.startswith("frbus_"):
        if not Path(options.frbus, "model.xml").is_file():
            note(f"Skipping {name}: give --frbus the folder of model.xml and LONGBASE.TXT.")
            return
        os.environ["BASE_MODEL_FRBUS"] = str(Path(options.frbus).resolve())
    if name in RACES:
        from benchmarks.peers.race import race
        from benchmarks.peers.task import Task

        model, _, setting = name.rpartition("_")
        task = Task(setting, frbus=os.environ["BASE_MODEL_FRBUS"] if model else "")
        yield from race(task, options.tools, options.modelflow, options.rounds)
    elif OURS in options.tools:
        note(f"{name}: {OURS}")
        done = processes.run(sys.executable, __file__, "--worker", name)
        for case, seconds in json.loads(done.output.splitlines()[-1]).items():
            yield Timing(case, OURS, seconds, done.megabytes)


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add, benchmarks = parser.add_argument, [*RACES, *discover()]
    add("--csv", metavar="FILE", help="write case,tool,seconds; - for standard output")
    for option, known in (("--only", benchmarks), ("--tools", list(TOOLS))):
        add(option, type=_some_of(known), default=known, metavar="NAME,NAME", help=", ".join(known))
    add(
        "--modelflow",
        default=os.environ.get("BASE_MODEL_MODELFLOW"),
        metavar="FOLDER",
        help="a virtual environment with modelflowib (default: $BASE_MODEL_MODELFLOW)",
    )
    add(
        "--frbus",
        default=os.environ.get("BASE_MODEL_FRBUS", _SHARED / "data" / "frbus"),
        metavar="FOLDER",
        help="holds FRB/US's model.xml and LONGBASE.TXT (default: $BASE_MODEL_FRBUS)",
    )
    add("--rounds", type=int, default=5, metavar="N", help="with the peers; the median counts (5)")
    add("--worker", help=argparse.SUPPRESS)
    options = parser.parse_args(arguments)
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    if options.csv and not Path(options.csv).parent.is_dir():
        parser.error(f"there is no folder for {options.csv}")
    return options


def _some_of(known: list[str]) -> Callable[[str], list[str]]:
    def names(text: str) -> list[str]:
        chosen = list(dict.fromkeys(name.strip().lower() for name in text.split(",")))
        if not set(chosen) <= set(known):
            raise argparse.ArgumentTypeError(f"choose from {', '.join(known)}, not {text!r}")
        return chosen

    return names


if __name__ == "__main__":
    sys.exit(main())
