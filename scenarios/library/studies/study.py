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
        """Read a scenario file. The paths in it are relative to the file."""
        return read_study(file, cls)

    def to_toml(self) -> str:
        """The text of the scenario file that gives this study."""
        return study_text(self)

    def save(self, file: FilePath) -> Path:
        """Write the scenario file, which loads back equal, and return its path."""
        return write_file(file, study_text(self, as_path(file).parent))

    def run(self) -> Report[Study]:
        """Solve every case. The report's `save` writes the page and the tables."""
        return run_study(self)
