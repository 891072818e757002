"""Saves a study's results as HTML, CSV and xlsx."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from base_model.files import FilePath, make_folder, write_files
from base_model.files.spreadsheets import csv_text, workbook
from base_model.results.annual import by_year, tidy
from base_model.results.storage.runs import Run, run_bytes
from scenarios.library.studies.findings import Findings
from scenarios.library.studies.page import page
from scenarios.library.studies.setup import S


class Report(Findings[S]):
    """A study's results, as a page and as files."""

    def to_html(self) -> str:
        """One self-contained page."""
        return page(self)

    def save(self, folder: FilePath) -> list[Path]:
        """Write report.html, the CSV and xlsx tables, and all that it takes to rerun them."""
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
        terms = [
            table.to_frame().assign(case=case)
            for case, tables in self.explanations().items()
            for table in tables.values()
        ]
        if terms:
            sheets["terms"] = pd.concat(terms)[["case", *terms[0].columns[:-1]]]
            files["terms.csv"] = csv_text(sheets["terms"])
        files |= {
            "results.xlsx": workbook(sheets),
            "report.html": self.to_html(),
        }
        files |= self._to_rerun()
        target = make_folder(folder)
        for name in files:
            make_folder((target / name).parent)
        return write_files({target / name: content for name, content in files.items()})

    def _to_rerun(self) -> dict[str, str | bytes]:
        files: dict[str, str | bytes] = {}
        if self.inputs is not None:
            files |= {**self.inputs.files, "manifest.toml": self.inputs.manifest(self.comparison)}
        if text := self.as_run():
            return files | {"scenario_as_run.toml": text}
        # No scenario file can name a model built in Python, but a saved run holds it.
        for number, result in enumerate(self.comparison.values(), start=1):
            run = Run(result.model.specification, result.scenario, result.outcome, result.warnings)
            files[f"run-{number}.zip"] = run_bytes(run)
        return files
