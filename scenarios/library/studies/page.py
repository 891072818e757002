"""A report as one HTML page with no outside resources and no scripts."""

from __future__ import annotations

import base64
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from base_model import Comparison, Decomposition, Result, __version__
from base_model.results.annual import by_year
from base_model.results.charts import MOST_PANELS, off_screen, render
from scenarios.library.members import basis
from scenarios.library.studies.findings import Findings

_MOST_SPLIT_VARIABLES = 4
_MOST_YEARS = 15


def page(report: Findings) -> str:
    import jinja2

    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    comparison, variables = report.comparison, report.variables
    model = next(iter(comparison.values())).model
    annual = report.annual()
    return environment.from_string(template).render(
        study=report.study,
        model=model.name,
        basis=basis(model),
        version=__version__,
        chart=_image(comparison, variables[:MOST_PANELS]),
        splits={
            heading: _image(split, variables[:_MOST_SPLIT_VARIABLES])
            for heading, split in report.decompositions.items()
        },
        terms={
            f"{name} by the terms of its equation: {case}": _svg(table.plot)
            for case, tables in report.explanations().items()
            for name, table in tables.items()
        },
        annual=None if annual is None else by_year(annual).iloc[:, :_MOST_YEARS],
        yearly=comparison.yearly(variables).head(_MOST_YEARS),
        variables=model.variable_table().loc[variables],
        assumptions=report.assumptions(),
        baseline_notes=report.baseline_notes,
        losses=report.losses(),
        cases={label: _case(result) for label, result in comparison.items()},
        toml=report.as_run(),
    )


def _image(drawn: Comparison | Decomposition, variables: list[str]) -> str:
    return _svg(lambda: drawn.plot(variables))


def _svg(draw: Callable[[], Any]) -> str:
    with off_screen():
        svg = render(draw(), "svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def _case(result: Result) -> dict[str, Any]:
    forward = [f"{b} ({m})" for b, m in result.model.modalities.items() if m != "var"]
    binding = [
        f"The bound on {name} binds in quarters {_spells(flags)}."
        for name, flags in result.binding.items()
        if flags.any()
    ]
    return {
        "modalities": ", ".join(forward) or "none",
        "solver": str(result.convergence),
        "notes": [*binding, *result.warnings],
    }


def _spells(flags: pd.Series) -> str:
    runs = flags.index[flags].to_series().groupby((~flags).cumsum()[flags].to_numpy())
    return ", ".join(
        f"{run.iloc[0]}" + (f" to {run.iloc[-1]}" if len(run) > 1 else "") for _, run in runs
    )
