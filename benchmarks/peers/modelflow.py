"""ModelFlow's entry: the exported equations, each solved for its own variable."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from base_model.export.dynare import ModFile
from base_model.language import nodes
from base_model.language.nodes import Node
from benchmarks.peers import processes
from benchmarks.peers.folding import folded
from benchmarks.peers.task import Run, Task

_GAUSS_SEIDEL = {"relconv": 1e-6, "absconv": 1e-6, "first_test": 1}
_NUMBA = {"ljit": True, "stringjit": True}
# Tolerances are about the loosest that give the agreement asked for.
FASTEST: dict[str, dict[str, Any]] = {
    "var_first": {"solver": "sim1d", **_GAUSS_SEIDEL},
    "var_repeat": {"solver": "sim", **_GAUSS_SEIDEL, **_NUMBA},
    "full_first": {
        "solver": "newtonstack_ng",
        "factorizer": "umfpack",
        "newton_absconv": 1e-5,
        "relconv": 1,
    },
    "full_repeat": {"solver": "newtonstack", "newton_absconv": 1e-6, **_NUMBA},
}


def interpreter(environment: str | None) -> Path | None:
    """The Python of the virtual environment that holds ModelFlow, if there is one."""
    python = Path(environment or "").absolute() / "bin" / "python"
    return python if environment and python.exists() else None


def solve(task: Task, folder: Path, settings: dict[str, Any], python: Path) -> Run:
    export = task.exports[0]
    names = columns(export)
    solved = export.experiment.solved
    job = {
        "equations": "\n".join(formulas(export)),
        "columns": names,
        "variables": names[: len(task.model.specification.structure.names)],
        "rows": [solved.start, solved.stop - 1],
        "solver": settings,
    }
    (folder / "job.json").write_text(json.dumps(job))
    np.save(folder / "data.npy", [data(export) for export in task.exports])
    # -P keeps this folder's modules from hiding ModelFlow's.
    worker = Path(__file__).with_name("modelflow_worker.py")
    done = processes.run(python, "-P", worker, folder=folder)
    with np.load(folder / "answers.npz") as answers:
        seconds, levels = answers["seconds"].tolist(), list(answers["levels"])
        return Run(seconds, levels, done.megabytes, str(answers["version"]))


def formulas(export: ModFile) -> list[str]:
    lines = []
    for statement in export.equations.statements:
        own = nodes.variable(statement.entry.name)
        head, *others = statement.left.args if statement.left.op == "add" else [statement.left]
        right = nodes.subtract(statement.right, nodes.add(*others))
        if head == nodes.logarithm(own):
            # exp(log(a) + e) would waste a logarithm.
            terms = right.args if right.op == "add" else [right]
            factors = [term.args[0] for term in terms[:1] if term.op == "log"]
            rest = nodes.add(*terms[len(factors) :])
            right = nodes.ONE if rest == nodes.ZERO else Node("exp", (rest,))
            right = nodes.multiply(factors[0], right) if factors else right
        elif head.op == "log" and head.args[0].op == "div" and head.args[0].args[0] == own:
            right = nodes.multiply(head.args[0].args[1], Node("exp", (right,)))
        elif head != own:
            raise processes.BenchmarkError(f"Cannot solve the equation of {own.name} for it.")
        sides = (export.names.formula(folded(side, export.parameters)) for side in (own, right))
        lines.append("FRML <> {} = {} $".format(*sides).replace("^", "**").upper())
    return lines


def columns(export: ModFile) -> list[str]:
    names = (*export.experiment.model.specification.structure.names, *export.equations.added)
    return [export.names.variable(name).upper() for name in names]


def data(export: ModFile) -> np.ndarray:
    experiment = export.experiment
    added = np.zeros((len(experiment.quarters), len(export.equations.added)))
    added[experiment.solved] = np.transpose([s.scenario for s in export.equations.added.values()])
    return np.hstack([experiment.given, added])
