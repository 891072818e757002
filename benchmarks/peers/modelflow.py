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
_FOR_FRBUS = {"var": {"relconv": 2e-8}, "full": {"newton_absconv": 1e-3}}
FASTEST |= {
    f"frbus_{case}": settings | _FOR_FRBUS[case.partition("_")[0]]
    for case, settings in FASTEST.items()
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
        right = _solved_for(own, statement.left, statement.right)
        sides = (export.names.formula(folded(side, export.parameters)) for side in (own, right))
        lines.append("FRML <> {} = {} $".format(*sides).replace("^", "**").upper())
    return lines


def _solved_for(own: Node, left: Node, right: Node) -> Node:
    """Undoes, from the outside in, what the left side does to its variable."""
    if left.op == right.op == "div" and left.args[1] == right.args[1]:
        left, right = left.args[0], right.args[0]
    while left != own:
        holding = [part for part in left.args if own in nodes.walk(part)]
        if len(holding) != 1:
            raise processes.BenchmarkError(f"Cannot solve the equation of {own.name} for it.")
        others = [part for part in left.args if part is not holding[0]]
        if left.op == "add":
            right = nodes.add(
                *(part.args[0] if part.op == "neg" else nodes.negate(part) for part in others),
                right,
            )
        elif left.op == "log":
            # exp(log(a) + e) would waste a logarithm.
            terms = right.args if right.op == "add" else [right]
            factors = [term.args[0] for term in terms[:1] if term.op == "log"]
            rest = nodes.add(*terms[len(factors) :])
            right = nodes.ONE if rest == nodes.ZERO else Node("exp", (rest,))
            right = nodes.multiply(factors[0], right) if factors else right
        elif left.op == "div" and left.args[0] is holding[0]:
            right = nodes.multiply(others[0], right)
        else:
            raise processes.BenchmarkError(f"Cannot solve the equation of {own.name} for it.")
        left = holding[0]
    return right


def columns(export: ModFile) -> list[str]:
    names = (*export.experiment.specification.structure.names, *export.equations.added)
    return [export.names.variable(name).upper() for name in names]


def data(export: ModFile) -> np.ndarray:
    experiment = export.experiment
    added = np.zeros((len(experiment.quarters), len(export.equations.added)))
    added[experiment.solved] = np.transpose([s.scenario for s in export.equations.added.values()])
    return np.hstack([experiment.given, added])
