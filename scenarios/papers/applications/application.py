"""What an application returns, and what the fiscal ones share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from base_model import Model
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath, make_folder, write_file
from base_model.files.spreadsheets import csv_text
from base_model.results.charts import Panel, line_chart
from base_model.results.panels import named_panel
from calibration import euro_area
from calibration.history import History
from scenarios.papers.replications.findings import Check, findings_html, findings_text

# WP 2802 stops here, as the pandemic would dominate its counterfactuals.
BEFORE_PANDEMIC = pd.Period("2019Q4")


@dataclass(frozen=True, eq=False)
class Application:
    """`paths` is tidy: `case`, `variable`, `quarter`, `value`, `unit`. `tables` summarise it.

    `checks` set the paper's findings beside the model's. Each of `files`, a chart or a scenario
    file, writes itself to a given path.
    """

    title: str
    paths: pd.DataFrame
    tables: Mapping[str, pd.DataFrame]
    checks: Sequence[Check] = ()
    files: Mapping[str, Callable[[Path], object]] = field(default_factory=dict)

    def path(self, variable: str) -> pd.DataFrame:
        """One variable by quarter, with a column per case."""
        if not (rows := self.paths["variable"] == variable).any():
            raise unknown_name("reported variable", variable, self.paths["variable"].unique())
        chosen = self.paths[rows]
        return chosen.pivot(index="quarter", columns="case", values="value")[
            chosen["case"].unique()
        ]

    def save(self, folder: FilePath) -> list[Path]:
        """Write `results.csv` and all `files`."""
        target = make_folder(folder)
        for name, write in self.files.items():
            write(target / name)
        results = write_file(target / "results.csv", csv_text(self.paths))
        return [results, *(target / name for name in self.files)]

    def __repr__(self) -> str:
        return findings_text(self.title, self.checks, self.tables)

    def _repr_html_(self) -> str:
        return findings_html(self.title, self.checks, self.tables)


def tidy(cases: Mapping[str, pd.DataFrame], units: Mapping[str, str]) -> pd.DataFrame:
    """The variables in `units`, from each case's table of quarters by variable."""
    return pd.concat(
        [
            pd.DataFrame(
                {
                    "case": case,
                    "variable": name,
                    "quarter": table.index,
                    "value": table[name].to_numpy(),
                    "unit": unit,
                }
            )
            for case, table in cases.items()
            for name, unit in units.items()
            if name in table
        ],
        ignore_index=True,
    )


def by_year(cases: Mapping[str, pd.DataFrame], names: Sequence[str], step: int = 1) -> pd.DataFrame:
    """Means of every `step`th year back from the last, with rows by variable and case."""
    rows = {
        (name, case): table[name].groupby(table.index.year.rename("year")).mean()
        for name in names
        for case, table in cases.items()
        if name in table
    }
    return pd.DataFrame(rows).iloc[::-step].iloc[::-1].T


def chart(
    cases: Mapping[str, pd.DataFrame], units: Mapping[str, str], title: str
) -> Callable[[Path], object]:
    return lambda file: line_chart(panels_of(cases, units), title=title, file=file)


def panels_of(cases: Mapping[str, pd.DataFrame], units: Mapping[str, str]) -> list[Panel]:
    structure = euro_area().specification.structure
    return [
        named_panel(
            structure, name, unit, {k: table[name] for k, table in cases.items() if name in table}
        )
        for name, unit in units.items()
    ]


def backward_model(model: Model | None) -> Model:
    """Residuals of history, and rates held for decades, mean nothing if agents foresee them."""
    model = euro_area() if model is None else model
    if any("mce" in modality for modality in model.modalities.values()):
        raise ScenarioError(
            f"This application needs backward-looking expectations, not {model.setting}.",
            hint='Use model.with_expectations("var").',
        )
    return model


def quarters_before_pandemic(history: History) -> int:
    count = (min(history.end, BEFORE_PANDEMIC) - history.start).n + 1
    if count < 8:
        raise ScenarioError(f"This application needs two years of data up to {BEFORE_PANDEMIC}.")
    return count
