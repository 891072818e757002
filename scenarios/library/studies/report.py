"""Saves a study's results as HTML, CSV and xlsx."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from base_model.files import FilePath, make_folder, write_files
from base_model.files.spreadsheets import csv_text, workbook
from base_model.results.annual import by_year, tidy
from scenarios.library.studies.findings import Findings
from scenarios.library.studies.page import page
from scenarios.library.studies.setup import S
from scenarios.library.studies.writing import study_text


class Report(Findings[S]):
    """A study's results, as a page and as files."""

    def to_html(self) -> str:
        """One self-contained page."""
        return page(self)

    def save(self, folder: FilePath) -> list[Path]:
        """Write report.html, the CSV and xlsx tables, and the scenario that reproduces them."""
        results = self.comparison.to_frame(self.variables)
        yearly = self.comparison.yearly(self.variables).T.reset_index()
        sheets = {"quarterly": results, "yearly": yearly, "assumptions": self.assumptions()}
        files: dict[str, str | bytes] = {"results.csv": csv_text(results)}
        if (annual := self.annual()) is not None:
            wide = by_year(annual).rename_axis(["variable", "figure"]).reset_index()
            sheets = {"annual": wide, **sheets}
            files = {"annual.csv": csv_text(tidy(annual)), **files}
        if self.decompositions:
            parts = {name: d.to_frame(self.variables) for name, d in self.decompositions.items()}
            sheets["contributions"] = pd.concat(parts, names=["split"]).reset_index(level=0)
            files["contributions.csv"] = csv_text(sheets["contributions"])
        files |= {
            "results.xlsx": workbook(sheets),
            "report.html": self.to_html(),
        }
        if isinstance(self.study.model, str):
            files["scenario_as_run.toml"] = study_text(self.study, folder)
        target = make_folder(folder)
        return write_files({target / name: content for name, content in files.items()})
