"""The benchmark's bookkeeping and its check of answers. No time is judged here."""

import io
import re
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks import run
from benchmarks.peers import dynare, modelflow, ours, processes, report
from benchmarks.peers.race import race
from benchmarks.peers.report import Timing
from benchmarks.peers.task import SIZES, Run, Task
from tests.shared_files import posix_only, require, shared_file


@pytest.fixture(scope="module")
def task():
    return Task("full", quarters=8)


@pytest.fixture(scope="module")
def right(task):
    results = [task.solve(task.model, size) for size in SIZES]
    return Run([9.0, 1.0, 2.0, 6.0], [result.levels.to_numpy() for result in results], 1.0, "")


def test_an_absent_peer_is_skipped_with_a_note(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(dynare, "FOLDER", tmp_path)
    assert run.main(["--only", "var", "--rounds=2", "--csv=-", "--modelflow", str(tmp_path)]) == 0
    output, errors = capsys.readouterr()
    table = pd.read_csv(io.StringIO(output))
    assert list(table) == ["case", "tool", "seconds"]
    assert table["case"].tolist() == ["var_first", "var_repeat"]
    assert "Skipping Dynare" in errors
    assert "Skipping ModelFlow" in errors


def test_frbus_is_skipped_without_its_files(capsys, tmp_path):
    assert run.main(["--only", "frbus_var,frbus_jobs", "--frbus", str(tmp_path)]) == 0
    assert capsys.readouterr().err.count("Skipping frbus_") == 2


def test_dynare_finds_our_answer_to_each_shock():
    require(dynare.is_installed(), "needs Dynare and Octave")
    timings = race(Task("var", quarters=8), ["dynare"], None)
    assert [timing.gap < 1e-6 for timing in timings] == [True, True]


@pytest.mark.parametrize("is_frbus", [False, True])
def test_modelflow_is_given_equations_that_our_answer_solves(is_frbus, task):
    task = Task("full", 8, str(shared_file("data/frbus"))) if is_frbus else task
    export, rows = task.exports[0], task.exports[0].experiment.solved
    data, levels = modelflow.data(export), task.solve(task.model, SIZES[0]).levels
    data[rows, : levels.shape[1]] = levels
    columns = zip(modelflow.columns(export), data.T, strict=True)
    series = {name: lambda k=0, v=v: v[rows.start + k : rows.stop + k] for name, v in columns}
    functions = {"LOG": np.log, "EXP": np.exp, "MAX": np.maximum}
    for formula in modelflow.formulas(export):
        text = formula.removeprefix("FRML <> ").removesuffix(" $")
        left, value = re.sub(r"\b([A-Z]\w*)\b(?!\()", r"\1()", text).split(" = ")
        expected = eval(value, series | functions)
        assert eval(left, series) == pytest.approx(expected, rel=1e-9, abs=1e-8)


def test_the_first_time_and_the_median_repeat_are_kept(task, right, monkeypatch):
    monkeypatch.setattr(ours, "solve", lambda *_: right)
    seconds = {timing.case: timing.seconds for timing in race(task, ["base-model"], None)}
    assert seconds == {"full_first": 9, "full_repeat": 2}


@pytest.mark.parametrize("factor", [1 + 1e-7, np.nan])
def test_a_wrong_answer_gets_no_time(factor, task, right, monkeypatch):
    wrong = replace(right, levels=[*right.levels[:-1], right.levels[-1] * factor])
    monkeypatch.setattr(ours, "solve", lambda *_: wrong)
    with pytest.raises(processes.BenchmarkError, match="from base-model's answer"):
        list(race(task, ["base-model"], None))


def test_the_ratio_is_to_the_fastest_peer():
    seconds = {"base-model": 0.5, "dynare": 4, "modelflow": 3}
    table = report.as_table([Timing("case", tool, s, 100) for tool, s in seconds.items()])
    assert table.splitlines()[-1].split() == ["case", "modelflow", "6.0"]


def test_only_modules_that_define_cases_are_benchmarks(monkeypatch, tmp_path):
    assert "simulations" in run.discover()
    (tmp_path / "mine.py").write_text("def cases():\n    return {}\n")
    (tmp_path / "tools.py").write_text("def other():\n    cases = 1\n")
    monkeypatch.setattr(run, "FOLDER", tmp_path)
    assert run.discover() == ["mine"]
    with pytest.raises(SystemExit):
        run.main(["--only", "tools"])


def test_a_failed_process_is_reported_with_what_it_said():
    with pytest.raises(processes.BenchmarkError, match="ended with 1:\nno luck"):
        processes.run(sys.executable, "-c", "raise SystemExit('no luck')")


@posix_only
def test_peak_memory_is_the_command_s_own_and_not_its_caller_s():
    held = b"x" * 200 * 2**20
    idle = processes.run(sys.executable, "-c", "pass")
    busy = processes.run(sys.executable, "-c", "b'x' * 100 * 2**20")
    assert idle.megabytes < 50 < 100 < busy.megabytes < len(held) / 2**20
