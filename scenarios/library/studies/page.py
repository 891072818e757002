"""A report as one HTML page with no outside resources and no scripts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from base_model import Decomposition, __version__
from base_model.results import charts
from base_model.results.bars import draw_bars
from base_model.results.decomposition import contribution_panels
from base_model.results.explanation import terms_panel
from base_model.results.panels import result_panels
from base_model.results.terms import RESIDUAL
from base_model.results.tiles import Tiles, tiles
from scenarios.library.studies import context, phrases
from scenarios.library.studies.assumptions import assumptions
from scenarios.library.studies.brief import in_brief
from scenarios.library.studies.budget_parts import budget_parts
from scenarios.library.studies.exhibits import BUDGET_ROWS, Exhibit, Exhibits
from scenarios.library.studies.findings import Findings

if TYPE_CHECKING:
    from jinja2 import Environment

_MOST_CASES, _MOST_SPLITS, _MOST_SPLIT_VARIABLES = 12, 6, 4
_MOST_YEARS, _FIRST_YEARS = 11, 6
_MOST_OPENING = 8


def page(report: Findings[Any]) -> str:
    shown = Exhibits(report, _MOST_CASES)
    study, structure = report.study, shown.span.structure
    outcomes = {label: result.outcome for label, result in report.comparison.items()}
    panels = result_panels(outcomes, report.variables[: charts.MOST_PANELS])
    is_fiscal = any(result.outcome.moves.any() for result in shown.cases.values())
    cases = list(shown.cases)[:_MOST_SPLITS] if is_fiscal or len(outcomes) == 1 else []
    budgets = [budget_parts(shown, case) for case in cases]
    has_means = bool(study.variables and (study.annual or shown.has_own_rows))
    terms = {
        f"The terms of the equation for {shown.words.phrase(table.variable)}"
        + f": {case}" * (len(outcomes) > 1): _bars(
            [terms_panel(table, structure)], [table.sum(axis=1)], RESIDUAL
        )
        for case, tables in list(report.explanations().items())[:_MOST_SPLITS]
        for table in tables.values()
    }
    return _template("report.html").render(
        **_opening(report, shown),
        chart=tiles(panels, lambda axes: charts.draw_lines(panels, axes)),
        budgets=list(filter(None, budgets)),
        levels=shown.levels() if shown.has_levels else None,
        splits=[
            (_split_chart(shown, split), shown.contributions(heading, split))
            for heading, split in list(report.decompositions.items())[:_MOST_SPLITS]
        ],
        has_own_rows=shown.has_own_rows,
        terms=terms,
        losses=context.losses(shown),
        yearly=shown.deviations(yearly=True) if has_means else None,
        baseline_notes=context.baseline(shown),
        settings=context.settings(shown),
        left_off=list(_left_off(report)),
        toml=report.as_run(),
        version=__version__,
    )


def opening(report: Findings[Any]) -> str:
    """The page's sentences and annual table, as a notebook shows them."""
    return _template("opening.html").render(**_opening(report, Exhibits(report, _MOST_CASES)))


def _opening(report: Findings[Any], shown: Exhibits) -> dict[str, Any]:
    every = shown if len(shown.cases) == len(report.comparison) else Exhibits(report)
    return {
        "title": report.study.title or "Scenario",
        "subtitle": context.subtitle(every),
        "description": report.study.description,
        "assumptions": assumptions(report.study, shown.span),
        "most_opening": _MOST_OPENING,
        "findings": in_brief(every),
        "cases": context.cases(shown),
        "cautions": context.cautions(every),
        "effects": shown.effects(),
        "n_cases": len(every.cases),
        "n_shown": len(shown.cases),
    }


def _template(name: str) -> Any:
    return _environment().get_template(name)


@lru_cache(maxsize=1)
def _environment() -> Environment:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {"figure": phrases.figure, "columns": _columns, "by_year": _by_year}
    return environment


def _columns(exhibit: Exhibit) -> list[str]:
    """As many as a sheet of paper holds: the first years, and then an even choice."""
    columns = exhibit.columns
    if len(columns) <= _MOST_YEARS:
        return columns
    later = np.linspace(_FIRST_YEARS - 1, len(columns) - 1, _MOST_YEARS - _FIRST_YEARS + 1)[1:]
    return columns[:_FIRST_YEARS] + [columns[i] for i in later.round().astype(int)]


def _by_year(path: pd.Series) -> dict[str, list[str]]:
    """A path with a line for each year."""
    lines: dict[str, list[str]] = {}
    for date, value in path.items():
        is_dated = isinstance(date, pd.Period)
        year, quarter = (date.year, date.quarter - 1) if is_dated else divmod(date - 1, 4)
        cells = lines.setdefault(str(year) if is_dated else f"Year {year + 1}", [""] * 4)
        cells[quarter] = phrases.as_given(value)
    return lines


def _split_chart(shown: Exhibits, split: Decomposition) -> Tiles:
    known = shown.span.structure.positions
    budget = [shown.prefix + name for name in BUDGET_ROWS if shown.prefix + name in known]
    others = [name for name in shown.report.variables if name not in budget]
    names = others[:_MOST_SPLIT_VARIABLES] + budget
    return _bars(*contribution_panels(split, shown.span.structure, names), split.remainder)


def _bars(panels: Sequence[charts.Panel], totals: Sequence[pd.Series], grey: str) -> Tiles:
    return tiles(panels, lambda axes: draw_bars(panels, totals, axes, grey))


def _left_off(report: Findings[Any]) -> Iterator[str]:
    counts = (
        (len(report.variables), charts.MOST_PANELS, "variables are charted"),
        (len(report.decompositions), _MOST_SPLITS, "splits into contributions are shown"),
        (len(report.comparison), _MOST_SPLITS, "cases have their own budget tables and terms"),
    )
    for count, most, what in counts:
        if count > most:
            yield f"Here only the first {most} of {count} {what}."
