"""A run, and those pinned beside it, as the numbers that the page draws."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from base_model import Result
from base_model.assembly.annual_rows import Row
from base_model.assembly.vocabulary import unit_in_words
from base_model.errors import BaseModelError
from base_model.jobs.notices import merged, withheld
from base_model.results.annual import part_year
from base_model.results.charts import COLOURS, MOST_PANELS
from scenarios.explorer.bench import MOST_CASES, Run
from scenarios.explorer.words import variable_words
from scenarios.library.members import basis
from scenarios.library.studies import context
from scenarios.library.studies.brief import in_brief
from scenarios.library.studies.exhibits import Exhibits


@dataclass(frozen=True)
class Case:
    """One line in each chart. A pinned one has the number of its pin, a lone one no label."""

    label: str
    result: Result
    annual: pd.DataFrame
    pin: int | None = None

    @cached_property
    def deviations(self) -> pd.DataFrame:
        return self.result.deviations

    @property
    def first(self) -> pd.Period | None:
        index = self.deviations.index
        return index[0] if isinstance(index, pd.PeriodIndex) else None


def cases_of(run: Run, pinned: Mapping[int, Run]) -> list[Case]:
    runs: dict[int | None, Run] = {None: run} | dict(pinned.items())
    return [
        Case(label * (len(one.exhibits.cases) > 1), result, one.exhibits.tables[label], pin)
        for pin, one in runs.items()
        for label, result in one.exhibits.cases.items()
    ]


def results_view(run: Run, pinned: Mapping[int, Run]) -> dict[str, Any]:
    exhibits, cases = run.exhibits, cases_of(run, pinned)
    with withheld() as cautions:
        annual, brief = _annual(cases, exhibits), in_brief(exhibits)
    model, losses = cases[0].result.model, context.losses(exhibits)
    return {
        "cases": legend(cases),
        "panels": panels(cases, run.report.variables[:MOST_PANELS]),
        "brief": brief,
        "annual": annual,
        "losses": losses
        and [[line.label, numbers(line.values)] for line in losses.sections[0].lines],
        "cautions": merged([*run.cautions, *cautions, *_limits(run, cases)]),
        "baseline": list(filter(None, [*context.baseline(exhibits), basis(model)])),
        "scales": list(model.scales),
    }


def assumed(run: Run) -> str:
    """What was assumed, as the report tells it."""
    study = run.report.study
    chosen = (("Calibration", study.calibration), ("Alternative blocks", study.blocks))
    names = [
        f"{kind}: {', '.join(Path(n).name for n in names)}." for kind, names in chosen if names
    ]
    return " ".join([*run.report.assumptions_in_words(), *context.cases(run.exhibits), *names])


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


def _annual(cases: list[Case], exhibits: Exhibits) -> dict[str, Any]:
    lead, names = cases[0].annual, list(exhibits.rows)
    counts = lead["quarters"].groupby("year").first()
    figures = [_figures(lead, 0), *(_others(case, cases[0], names) for case in cases[1:])]

    def line(of_case: Mapping[tuple[str, int], Any], name: str) -> dict[str, Any] | None:
        cells = [of_case.get((name, year)) for year in counts.index]
        # A year that is cut short does not compare with a whole one.
        cells = [
            c if c and c["quarters"] == n else None for c, n in zip(cells, counts, strict=True)
        ]
        kinds = ("baseline", "scenario", "difference")
        return {k: [cell and cell[k] for cell in cells] for k in kinds} if any(cells) else None

    undated = "Year " * (cases[0].first is None)
    return {
        "years": [f"{undated}{year} {part_year(n)}".strip() for year, n in counts.items()],
        "rows": [
            {
                "name": name,
                "title": exhibits.title(row),
                "unit": unit_in_words(row.unit),
                "difference_unit": _difference_unit(row),
                "variable": name if name in cases[0].deviations else next(iter(row.variables), ""),
                "lines": [line(of_case, name) for of_case in figures],
            }
            for name, row in exhibits.rows.items()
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
    figures = _figures(case.annual, shift)
    for name in set(names) - {name for name, _ in figures}:
        with suppress(BaseModelError):
            figures |= _figures(case.result.annual(name), shift)
    return figures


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
