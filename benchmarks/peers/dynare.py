"""Dynare's entry. Loading the data and Dynare's own start-up are not timed."""

from __future__ import annotations

import copy
import os
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from base_model.export.dynare import ModFile
from benchmarks.peers import processes
from benchmarks.peers.folding import folded
from benchmarks.peers.task import SIZES, Run, Task

_BYTECODE = {"model": "no_static, block, bytecode, mfs=2", "tolf": 1e-10}
_FRBUS = {"model": "no_static, block, bytecode", "tolf": 1e-10, "stack_solve_algo": 0}
FASTEST: dict[str, dict[str, Any]] = {
    **dict.fromkeys(("var_first", "var_repeat"), _BYTECODE | {"stack_solve_algo": 0}),
    **dict.fromkeys(("full_first", "full_repeat"), _BYTECODE | {"stack_solve_algo": 5}),
    **dict.fromkeys(
        ("frbus_var_first", "frbus_var_repeat"), _FRBUS | {"model": "no_static, block"}
    ),
    **dict.fromkeys(("frbus_full_first", "frbus_full_repeat"), _FRBUS),
}
FOLDER = Path(os.environ.get("BASE_MODEL_DYNARE", "/usr/lib/dynare/matlab"))

# CPU time, like the others'. The preprocessor is a child process: only Linux says what it took.
_START = """\
function seconds = cpu_()
    seconds = cputime();
    if exist('/proc/self/stat', 'file')
        seconds += sum(str2double(strsplit(fileread('/proc/self/stat'))(16:17))) / 100;
    end
end
dynare_config();
timer_ = cpu_(); dynare_config(); start_up_ = cpu_() - timer_;
seconds_ = []; answers_ = []; timer_ = cpu_();
dynare race nolog noclearall
seconds_(1) += declared_ - start_up_;
version_ = dynare_version();
"""
_DECLARED = "verbatim;\ndeclared_ = cpu_() - timer_;\nend;\n"
# The solver's core alone, without the tables of results that its command also makes.
_SOLVE = """\
verbatim;
options_.dynatol.f = {tolf}; options_.solve_tolf = {tolf};
options_.stack_solve_algo = {stack_solve_algo};
options_.verbosity = 0;
timer_ = cputime();
oo_ = perfect_foresight_solver_core(M_, options_, oo_);
seconds_ = [seconds_, cputime() - timer_];
if ~oo_.deterministic_simulation.status, error('Dynare found no solution.'), end
solution = [oo_.endo_simul(1:M_.orig_endo_nbr, :)', oo_.exo_simul];
answers_ = [answers_; solution(M_.maximum_lag + (1:options_.periods), :)];
end;
"""
_FINISH = """\
save -ascii -double seconds.txt seconds_
save -ascii -double answers.txt answers_
printf('\\n%s', version_);
"""


def is_installed() -> bool:
    return shutil.which("octave-cli") is not None and (FOLDER / "dynare.m").exists()


def octave(script: str, folder: Path) -> processes.Finished:
    """Run Octave code in `folder`, with Dynare on the path."""
    return processes.run("octave-cli", "-q", "--path", FOLDER, "--eval", script, folder=folder)


def solve(task: Task, folder: Path, settings: dict[str, Any]) -> Run:
    first = task.exports[0]
    parts = [_with_numbers(first).model_text(settings["model"]), _DECLARED]
    for export in task.exports:
        parts += [export.scenario_text(), _SOLVE.format_map(settings)]
    (folder / "race.mod").write_text("\n".join(parts), encoding="utf-8")
    done = octave(_START + _FINISH, folder)
    declared = [*(s.entry.name for s in first.equations.statements), *first.equations.exogenous]
    columns = [declared.index(name) for name in task.model.specification.structure.names]
    levels = np.split(np.loadtxt(folder / "answers.txt")[:, columns], len(SIZES))
    seconds = np.loadtxt(folder / "seconds.txt").tolist()
    return Run(seconds, levels, done.megabytes, done.output.split()[-1])


def _with_numbers(export: ModFile) -> ModFile:
    plain, values = copy.copy(export), export.parameters
    plain.equations, plain.parameters = copy.copy(export.equations), {}
    plain.equations.statements = [
        replace(s, left=folded(s.left, values), right=folded(s.right, values))
        for s in export.equations.statements
    ]
    return plain
