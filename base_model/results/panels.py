"""The panels of results: deviations, or the baseline and each scenario after some history."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.structure import Structure
from base_model.assembly.vocabulary import capitalised, unit_in_words, vocabulary
from base_model.checks import check_count
from base_model.errors import ScenarioError, unknown_name
from base_model.results.charts import BASELINE, Panel, Spell, positions
from base_model.results.outcome import Outcome
from base_model.results.tables import QUARTERS_OF_PAST, Span

Bounds = dict[str, dict[str, list[Spell]]]
VIEWS = ("deviations", "levels", "growth")
_YEAR = 4
_USUAL_HISTORY = 8


def result_panels(
    outcomes: Mapping[str, Outcome],
    variables: Sequence[str],
    show: str = "deviations",
    history: int | None = None,
) -> list[Panel]:
    """With "growth", a level is in percent over a year earlier; rates stay as they are."""
    if show not in VIEWS:
        raise unknown_name("kind of chart", show, VIEWS)
    if show != "deviations":
        return [_level_panel(outcomes, name, show, past_quarters(history)) for name in variables]
    if history is not None:
        raise ScenarioError(
            "Deviations have no history.", hint='Give show="levels" or show="growth" as well.'
        )
    tables = {k: o.span.table(o.span.deviations(o.path)) for k, o in outcomes.items()}
    structure, bounds = next(iter(outcomes.values())).span.structure, bound_spells(outcomes)
    return [
        deviation_panel(structure, name, {k: table[name] for k, table in tables.items()}, bounds)
        for name in variables
    ]


def deviation_panel(
    structure: Structure, name: str, series: Mapping[str, pd.Series], bounds: Bounds | None = None
) -> Panel:
    words = vocabulary(structure)
    return Panel(words.title(name), words.deviation_unit(name), series, bounds=bounds or {})


def named_panel(
    structure: Structure, name: str, unit: str, series: Mapping[str, pd.Series]
) -> Panel:
    """In a unit of the caller's. A name that is no variable is its own title."""
    if name not in structure.positions:
        return Panel(name, unit, series)
    words = vocabulary(structure)
    return Panel(words.title(name), words.noted(name, unit_in_words(unit)), series)


def titled(structure: Structure, name: str) -> str:
    """For a row of deviations: the title, the name to type, and the unit."""
    words = vocabulary(structure)
    unit = words.noted(name, words.size_unit(name) or "difference")
    return f"{words.title(name)} ({name}), {unit}"


def past_quarters(history: int | None) -> int:
    count = _USUAL_HISTORY if history is None else history
    return check_count("history", count, 0, QUARTERS_OF_PAST - _YEAR)


def level_unit(structure: Structure, name: str, show: str) -> str:
    words = vocabulary(structure)
    if is_growth(structure, name, show):
        return words.noted(name, "% on a year earlier")
    return words.level_unit(name)


def is_growth(structure: Structure, name: str, show: str) -> bool:
    return show == "growth" and structure.entry(name).unit.kind == "level"


def binding_bounds(outcome: Outcome) -> Iterator[tuple[str, str, list[pd.Index]]]:
    """Each variable that reaches a bound, the bound in words, and the quarters of each spell."""
    span = outcome.span
    index = span.index(len(outcome.path))
    for position in dict.fromkeys(variable for variable, _, _ in span.structure.bounds):
        entry, flags = span.structure.entries[position], outcome.binding[: len(index), position]
        edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
        floor, ceiling = (bound is not None for bound in entry.bounds)
        side = "a bound" if floor and ceiling else f"its {'lower' if floor else 'upper'} bound"
        if len(edges):
            yield entry.name, side, [index[first:after] for first, after in edges]


def bound_spells(outcomes: Mapping[str, Outcome]) -> Bounds:
    found: Bounds = {}
    for label, outcome in outcomes.items():
        words = vocabulary(outcome.span.structure)
        half = 0.5 if outcome.span.first_period is None else 0.125
        for name, side, spells in binding_bounds(outcome):
            wording = f"{capitalised(words.title(name))} at {side}"
            cases = found.setdefault(wording, {case: [] for case in outcomes})
            cases[label] = [(at[0] - half, at[-1] + half) for at in map(positions, spells)]
    return found


def _level_panel(outcomes: Mapping[str, Outcome], name: str, show: str, count: int) -> Panel:
    series: dict[str, pd.Series] = {}
    cases = {f"{k} (scenario)" if k == BASELINE else k: o for k, o in outcomes.items()}
    for label, outcome in cases.items():
        span = outcome.span
        grows = is_growth(span.structure, name, show)
        own = level_series(span, np.vstack([span.earlier(), span.levels()]), name, grows, count)
        shared = series.setdefault(BASELINE, own)
        if not (shared.index.equals(own.index) and np.allclose(shared, own)):
            series[f"{label}: {BASELINE}"] = own
        # From the last quarter of history, so that the lines join.
        series[label] = level_series(span, outcome.levels(), name, grows, min(count, 1))
    title, unit = vocabulary(span.structure).title(name), level_unit(span.structure, name, show)
    return Panel(title, unit, series, float(positions(span.index(1))[0]), bound_spells(cases))


def level_series(span: Span, levels: Floats, name: str, grows: bool, history: int) -> pd.Series:
    """One variable of `levels`, which start with the span's past."""
    first, count = 1 - len(span.past), len(levels)
    index: pd.Index = pd.RangeIndex(first, first + count)
    if span.first_period is not None:
        index = pd.period_range(span.first_period + first - 1, periods=count)
    series = pd.Series(levels[:, span.structure.position(name)], index)
    if grows:
        series = 100 * (series / series.shift(_YEAR) - 1)
    return series.iloc[len(span.past) - history :].dropna()
