"""`Study`: a scenario file that can be loaded, saved and run."""

from __future__ import annotations

from pathlib import Path

from base_model.files import FilePath, as_path, write_file
from scenarios.library.studies.reading import read_study
from scenarios.library.studies.report import Report
from scenarios.library.studies.running import run_study
from scenarios.library.studies.setup import Setup
from scenarios.library.studies.writing import study_text


class Study(Setup):
    __doc__ = Setup.__doc__

    @classmethod
    def load(cls, file: FilePath) -> Study:
        return read_study(file, cls)

    def to_toml(self) -> str:
        return study_text(self)

    def save(self, file: FilePath) -> Path:
        return write_file(file, study_text(self, as_path(file).parent))

    def run(self) -> Report[Study]:
        return run_study(self)
