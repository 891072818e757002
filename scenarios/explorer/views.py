"""A run, and those pinned beside it, as the numbers that the page draws."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from base_model import Result
from base_model.assembly.annual_rows import Row, annual_rows
from base_model.assembly.vocabulary import capitalised, unit_in_words
from base_model.errors import BaseModelError
from base_model.jobs.notices import merged, withheld
from base_model.results.annual import part_year
from base_model.results.charts import COLOURS, MOST_PANELS
from scenarios.explorer.bench import Run
from scenarios.explorer.words import variable_words, words_of
from scenarios.library.members import basis

MOST_CASES = len(COLOURS)


@dataclass(frozen=True)
class Case:
    """One line in each chart. A pinned one has the number of its pin, a lone one no label."""

    label: str
    result: Result
    pin: int | None = None

    @cached_property
    def deviations(self) -> pd.DataFrame:
        return self.result.deviations

    @property
    def first(self) -> pd.Period | None:
        index = self.deviations.index
        return index[0] if isinstance(index, pd.PeriodIndex) else None


def cases_of(run: Run, pinned: Mapping[int, Run]) -> list[Case]:
    own = list(run.report.comparison.items())[:MOST_CASES]
    cases = [Case(label * (len(own) > 1), result) for label, result in own]
    for pin, other in pinned.items():
        theirs = list(other.report.comparison.items())[:MOST_CASES]
        cases += [Case(label * (len(theirs) > 1), result, pin) for label, result in theirs]
    return cases


def results_view(run: Run, pinned: Mapping[int, Run]) -> dict[str, Any]:
    report, cases = run.report, cases_of(run, pinned)
    with withheld() as cautions:
        annual = _annual(cases, list(report.study.annual) or None)
    cautions += _limits(run, cases)
    losses, model = report.losses(), cases[0].result.model

    def term(name: str) -> str:
        change, _, variable = name.rpartition(" ")
        return capitalised(
            words_of(model).label(variable)
        ) + f", {change.removesuffix(' in')}" * bool(change)

    return {
        "cases": legend(cases),
        "panels": panels(cases, report.variables[:MOST_PANELS]),
        "annual": annual,
        "losses": None if losses is None else losses.rename(columns=term).T.to_dict("split"),
        "cautions": merged([*run.cautions, *cautions]),
        "baseline": list(filter(None, [*report.baseline_notes, basis(model)])),
        "scales": list(model.scales),
    }


def legend(cases: list[Case]) -> list[dict[str, Any]]:
    """A pin's case has the colour of the run's with the same label, if there is one."""
    places: dict[object, int] = {}
    for case in cases:
        places.setdefault(case.label or case.pin, len(places))
    return [
        {
            "label": case.label,
            "pin": case.pin,
            "colour": COLOURS[places[case.label or case.pin] % len(COLOURS)],
            "dated": case.first is not None,
            "start": _start(case, cases[0]),
        }
        for case in cases
    ]


def panels(cases: list[Case], variables: Iterable[str]) -> list[dict[str, Any]]:
    """For each variable, a path for each case that has it, and where the first's bound binds."""
    words, binding = variable_words(cases[0].result.model), cases[0].result.binding
    return [
        {
            "name": name,
            **words[name],
            "paths": [
                numbers(case.deviations[name]) if name in case.deviations else None
                for case in cases
            ],
            "binding": binding[name].tolist() if name in binding else [],
        }
        for name in variables
    ]


def numbers(values: Iterable[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]


def _start(case: Case, lead: Case) -> int:
    """Quarter 1 on the axis: 4 x year + quarter - 1, or 1. Without dates, both start together."""
    if lead.first is None:
        return 1
    first = lead.first if case.first is None else case.first
    return 4 * first.year + first.quarter - 1


def _annual(cases: list[Case], rows: list[str] | None) -> dict[str, Any]:
    lead = cases[0].result.annual(rows)
    names = list(lead.index.unique("variable"))
    counts = lead["quarters"].groupby("year").first()
    catalogue = annual_rows(cases[0].result.model.specification.structure)
    figures = [_figures(lead, 0), *(_others(case, cases[0], names) for case in cases[1:])]

    def line(of_case: Mapping[tuple[str, int], Any], name: str) -> dict[str, Any] | None:
        cells = [of_case.get((name, year)) for year in counts.index]
        # A year that is cut short does not compare with a whole one.
        cells = [
            c if c and c["quarters"] == n else None for c, n in zip(cells, counts, strict=True)
        ]
        kinds = ("baseline", "scenario", "difference")
        return {k: [cell and cell[k] for cell in cells] for k in kinds} if any(cells) else None

    words, undated = words_of(cases[0].result.model), "Year " * (cases[0].first is None)
    return {
        "years": [f"{undated}{year} {part_year(n)}".strip() for year, n in counts.items()],
        "rows": [
            {
                "name": name,
                "title": words.placed((row := catalogue.row(name)).prefix, row.description),
                "unit": unit_in_words(row.unit),
                "difference_unit": _difference_unit(row),
                "variable": name if name in cases[0].deviations else next(iter(row.variables), ""),
                "lines": [line(of_case, name) for of_case in figures],
            }
            for name in names
        ],
    }


def _difference_unit(row: Row) -> str:
    unit = unit_in_words(row.unit)
    return "% from baseline" if row.indexed else "points" + unit[1:] if unit[:1] == "%" else unit


def _others(case: Case, lead: Case, names: list[str]) -> dict[tuple[str, int], Any]:
    """Those of the lead's rows that this case has, under the lead's years."""
    shift = 0
    if (case.first is None) != (lead.first is None):
        shift = (lead.first.year if lead.first else 1) - (case.first.year if case.first else 1)
    try:
        return _figures(case.result.annual(names), shift)
    except BaseModelError:
        if len(names) == 1:
            return {}
        return {k: v for name in names for k, v in _others(case, lead, [name]).items()}


def _figures(table: pd.DataFrame, shift: int) -> dict[tuple[str, int], Any]:
    return {(name, year + shift): row for (name, year), row in table.to_dict("index").items()}


def _limits(run: Run, cases: list[Case]) -> Iterator[str]:
    if len(run.report.comparison) > MOST_CASES:
        yield f"The page shows the first {MOST_CASES} cases. The report has them all."
    if len(run.report.variables) > MOST_PANELS:
        yield f"The page draws the first {MOST_PANELS} variables. The workbook has them all."
    for case in cases:
        if (case.first is None) != (cases[0].first is None):
            yield "Only one of this run and a pinned one has dates, so both start together."
