"""`Study`: a scenario file that can be loaded, saved and run."""

from __future__ import annotations

from concurrent.futures import Executor
from pathlib import Path

from base_model.files import FilePath, as_path, write_file
from scenarios.library.studies.reading import read_study
from scenarios.library.studies.report import Report
from scenarios.library.studies.running import run_study
from scenarios.library.studies.setup import Setup
from scenarios.library.studies.writing import study_text


class Study(Setup):
    """A scenario, the models to run it on, and what to report: a scenario file in Python.

    Its arguments are the keys of a scenario file. Several `expectations`, `calibration`s or values
    of a parameter are compared with each other.

    Args:
        scenario: What happens.
        model: A model's name, or a `Model` of your own; the study then runs, but cannot be saved.
        members: Splits the euro area as `euro_area_members` does; `forecast` is then a member's.
        blocks: The names of alternative blocks to swap in.
        data: A folder of statistics, whose history replaces the growth path as the baseline. For
            the model "frbus", it is the folder of its two files.
        forecast: An annual forecast to fit, alone or on top of that history: a file, or a mapping
            of `file` and the other arguments of `load_forecast`.
        baseline: A table of levels that a report folder has kept.
        start: The date of quarter 1; by default the one after the history, or else the forecast's
            first.
        annual: The rows of the annual table, which leads the report on a dated baseline.
        separately: Whether the scenario's labelled groups are compared with each other.
        explain: Variables whose responses are split by the terms of their equations.
        optimal_policy: A policy under which every case is run as well.

    Examples:
        >>> from scenarios import Study, shocks
        >>> study = Study(shocks.oil_price(20), title="Dearer oil", expectations=["var", "hybrid"])
        >>> Study.load(study.save("oil.toml")) == study
        True
    """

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

    def run(
        self, *, executor: Executor | None = None, progress: bool | None = None
    ) -> Report[Study]:
        """Solve every case. The report's `save` writes the page and the tables.

        Args:
            executor: As in `compare`.
            progress: As in `compare`.
        """
        return run_study(self, executor=executor, progress=progress)
