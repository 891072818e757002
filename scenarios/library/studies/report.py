"""Runs a study, and saves what comes out as HTML, CSV and xlsx."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from base_model import Comparison, Decomposition, Model, Scenario
from base_model.errors import ScenarioError
from base_model.files import FilePath, make_folder, write_files
from base_model.files.spreadsheets import csv_text, workbook
from base_model.jobs.notices import announced_once
from calibration import named_model, with_blocks, with_calibration
from scenarios.library.comparisons import compare
from scenarios.library.decompositions import attribute, decompose, groups, only
from scenarios.library.studies.page import page
from scenarios.library.studies.study import Study
from scenarios.library.studies.writing import study_text


@dataclass(frozen=True)
class Report:
    """A study's results. `decompositions` are by heading, the attribution to blocks included."""

    study: Study
    comparison: Comparison
    variables: list[str]
    decompositions: Mapping[str, Decomposition]

    def to_html(self) -> str:
        """One self-contained page."""
        return page(self)

    def save(self, folder: FilePath) -> list[Path]:
        """Write report.html, results.csv, results.xlsx and the scenario that reproduces them."""
        results = self.comparison.to_frame(self.variables)
        yearly = self.comparison.yearly(self.variables).T.reset_index()
        sheets = {"quarterly": results, "yearly": yearly, "assumptions": self.assumptions()}
        files: dict[str, str | bytes] = {"results.csv": csv_text(results)}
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

    def assumptions(self) -> pd.DataFrame:
        """The scenario's items, one to a row."""
        rows = [
            {
                "group": item.label,
                "kind": type(item).__name__,
                **item.settings(),
                "start": item.start,
            }
            for item in Scenario(self.study.scenario)
        ]
        table = pd.DataFrame(rows, dtype=object).drop(columns="label", errors="ignore")
        return table.dropna(axis=1, how="all").map(_cell)

    def losses(self) -> pd.DataFrame | None:
        """Each case's loss, if the study has an optimal policy."""
        policy = self.study.optimal_policy
        return None if policy is None else policy.loss.table(self.comparison)


@announced_once()
def run_study(study: Study) -> Report:
    scenario = Scenario(study.scenario)
    if not len(scenario):
        raise ScenarioError("The scenario is empty.", hint="Add a [[shock]] or an [[impose]].")
    models = {name: _model(study, name) for name in study.calibration} or {"": _model(study, None)}
    first = next(iter(models.values()))
    variables = first.select(study.variables or None)
    comparison = compare(
        models if len(models) > 1 else first,
        {g: only(scenario, g) for g in groups(scenario)} if study.separately else scenario,
        expectations=study.expectations or None,
        modalities=study.modalities,
        parameters=_swept(study),
        optimal_policy=study.optimal_policy,
        **_span(study),
    )
    splits = {}
    if study.decompose or study.background:
        for label, result in comparison.items():
            splits[f"Contributions: {label}"] = decompose(
                result.model, result.scenario, background=study.background, **_span(study)
            )
    if study.attribute:
        splits |= _attributions(study, models)
    return Report(study, comparison, variables, splits)


def _attributions(study: Study, models: Mapping[str, Model]) -> dict[str, Decomposition]:
    if len(study.expectations) < 2 or _swept(study):
        raise ScenarioError(
            "attribute needs two or more settings in expectations, and one value of each parameter."
        )
    first, last = study.expectations[0], study.expectations[-1]
    splits = {}
    for name, model in models.items():
        ends = [model.with_expectations(setting, **study.modalities) for setting in (first, last)]
        heading = f"By block: {last} less {first}" + f", {name}" * (len(models) > 1)
        splits[heading] = attribute(ends[0], study.scenario, expectations=ends, **_span(study))
    return splits


def _span(study: Study) -> dict[str, Any]:
    return {name: getattr(study, name) for name in ("quarters", "horizon", "terminal")}


def _swept(study: Study) -> dict[str, Sequence[float]]:
    return {name: value for name, value in study.parameters.items() if isinstance(value, Sequence)}


def single_model(study: Study) -> Model:
    """The one model of a study that compares nothing."""
    several = max(len(study.calibration), len(study.expectations)) > 1
    if several or _swept(study) or study.optimal_policy:
        raise ScenarioError(
            "This needs a single model, but the scenario file compares several.",
            hint="Choose a setting with --expectations, and keep one calibration, one value of "
            "each parameter and no optimal policy.",
        )
    model = _model(study, next(iter(study.calibration), None))
    return model.with_expectations(next(iter(study.expectations), None), **study.modalities)


def _model(study: Study, calibration: str | None) -> Model:
    if isinstance(study.model, Model):
        model = with_blocks(study.model, *study.blocks)
        model = with_calibration(model, calibration) if calibration else model
    else:
        model = named_model(study.model, calibration, study.blocks)
    fixed = {n: v for n, v in study.parameters.items() if not isinstance(v, Sequence)}
    model = model.with_expectations(**study.modalities)
    for setting in study.expectations:
        # A gain is a parameter only under a setting that makes its block adaptive.
        if not fixed.keys() <= model.parameters.keys():
            model = model.with_expectations(setting, **study.modalities)
    model = model.with_parameters(fixed)
    if study.data:
        from calibration import load_history

        history = load_history(study.data)
        return history.model(model, start=str(study.start or history.end + 1))
    return model.with_baseline(None, start=study.start) if study.start else model


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return ", ".join(f"{number:.6g}" for number in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if pd.isna(value) else value
