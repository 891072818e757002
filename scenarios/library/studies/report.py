"""Saves a study's results as HTML, CSV and xlsx."""

from __future__ import annotations

from pathlib import Path
from textwrap import fill

import pandas as pd
import tomli_w

from base_model.files import FilePath, make_folder, write_files
from base_model.files.spreadsheets import csv_text, workbook
from base_model.results.annual import by_year, tidy
from base_model.results.storage.runs import Run, run_bytes
from scenarios.library.studies.assumptions import assumptions
from scenarios.library.studies.brief import in_brief
from scenarios.library.studies.context import cautions
from scenarios.library.studies.exhibits import Exhibits
from scenarios.library.studies.findings import Findings
from scenarios.library.studies.page import opening, page
from scenarios.library.studies.paths import nearby_originals
from scenarios.library.studies.setup import S

AS_RUN = "scenario_as_run.toml"
_HOW_TO_EDIT = (
    "Below, each measure and each payer is an item of its own, so change them together. A size "
    "with a scale is one quarter's amount, and a tax cut is negative. A [[shock]] with a name may "
    "take the place of any of them."
)


class Report(Findings[S]):
    """A study's results, as a page and as files."""

    def assumptions_in_words(self) -> list[str]:
        """What was assumed, in the units in which it was given: one entry for each measure."""
        span = next(iter(self.comparison.values())).outcome.span
        return [str(entry) for entry in assumptions(self.study, span)]

    def in_brief(self) -> list[str]:
        """What the scenario does, in a few sentences whose figures are the annual table's."""
        return in_brief(Exhibits(self))

    def to_html(self) -> str:
        """One self-contained page."""
        return page(self)

    def save(self, folder: FilePath) -> list[Path]:
        """Write report.html, the CSV and xlsx tables, and all that it takes to rerun them."""
        from scenarios.library.studies.sheets import add_readable_sheets

        results = self.comparison.to_frame(self.variables)
        yearly = self.comparison.yearly(self.variables).T.reset_index()
        sheets = {"quarterly": results, "yearly": yearly, "assumptions": self.assumptions()}
        # Programs may take sheets by position, so those of the first release keep theirs.
        later = {}
        files: dict[str, str | bytes] = {"results.csv": csv_text(results)}
        if (annual := self.annual()) is not None:
            wide = by_year(annual).rename_axis(["variable", "figure"]).reset_index()
            later["annual"] = wide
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
            "results.xlsx": workbook(sheets | later, lambda book: add_readable_sheets(book, self)),
            "report.html": self.to_html(),
        }
        files |= self._to_rerun(folder)
        target = make_folder(folder)
        for name in files:
            make_folder((target / name).parent)
        return write_files({target / name: content for name, content in files.items()})

    def __repr__(self) -> str:
        parts = self.assumptions_in_words(), self.in_brief(), cautions(Exhibits(self))
        blocks = ("\n".join(fill(text, 100, subsequent_indent="  ") for text in p) for p in parts)
        return "\n\n".join(filter(None, [self.study.title, *blocks]))

    def _repr_html_(self) -> str:
        return opening(self)

    def _heading(self, text: str) -> str:
        """Comments that tell whoever gets the folder what the spelt-out items below mean."""
        notes = [*self.assumptions_in_words(), *[_HOW_TO_EDIT] * ("[[impose]]" in text)]
        printable = ("".join(c if c.isprintable() else " " for c in note) for note in notes)
        comments = (fill(n, 100, initial_indent="# ", subsequent_indent="#   ") for n in printable)
        return "\n".join([*comments, "", ""])

    def _to_rerun(self, folder: FilePath) -> dict[str, str | bytes]:
        files: dict[str, str | bytes] = {}
        if self.inputs is not None:
            files |= {**self.inputs.files, "manifest.toml": self.inputs.manifest(self.comparison)}
        if text := self.as_run():
            if originals := nearby_originals(self.inputs.sources if self.inputs else {}, folder):
                text += "\n" + tomli_w.dumps({"originals": originals})
            return files | {AS_RUN: self._heading(text) + text}
        # No scenario file can name a model built in Python, but a saved run holds it.
        for number, result in enumerate(self.comparison.values(), start=1):
            run = Run(result.model.specification, result.scenario, result.outcome, result.warnings)
            files[f"run-{number}.zip"] = run_bytes(run)
        return files
