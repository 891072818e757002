"""A saved run or a report's folder as a study, so that commands take any of them."""

from __future__ import annotations

import zipfile

from base_model import Result
from base_model.errors import FileError
from base_model.files import FilePath, as_path, is_file, is_folder
from scenarios.library.studies.report import AS_RUN
from scenarios.library.studies.study import Study

_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv")
_OUTPUTS = ("report.html", "manifest.toml")


def runnable(file: FilePath) -> FilePath:
    """The file to run: for a report's folder, its scenario. Other kinds of file are told apart."""
    path = as_path(file)
    if is_folder(path):
        if is_file(path / AS_RUN):
            return path / AS_RUN
        if is_file(path / "run-1.zip") and not is_file(path / "run-2.zip"):
            return path / "run-1.zip"
    elif path.suffix.lower() in _TABLES:
        raise FileError(
            f"{file} is a table, not a scenario file.",
            hint=f'If it is a forecast, write forecast = "{path.name}" in a scenario file, or look '
            "at it with `base-model forecast`.",
        )
    elif path.name in _OUTPUTS and is_file(path.with_name(AS_RUN)):
        raise FileError(f"{file} is part of a report.", hint=f"Name its folder, or its {AS_RUN}.")
    return file


def is_saved_run(file: FilePath) -> bool:
    path = as_path(file)
    return path.suffix.lower() == ".zip" or (is_file(path) and zipfile.is_zipfile(path))


def study_of(result: Result) -> Study:
    outcome = result.outcome
    return Study(
        result.scenario,
        model=result.model,
        quarters=len(outcome.path),
        horizon=outcome.horizon,
        terminal=outcome.terminal,
    )
