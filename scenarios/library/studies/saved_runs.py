"""A saved run as a study, so that commands take either."""

from __future__ import annotations

import zipfile

from base_model import Result
from base_model.files import FilePath, as_path, is_file
from scenarios.library.studies.study import Study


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
