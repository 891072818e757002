"""Panels of levels or growth rates: the baseline and each scenario, after some history."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.checks import check_count
from base_model.errors import ScenarioError, unknown_name
from base_model.results.charts import BASELINE, Panel, positions
from base_model.results.outcome import Outcome
from base_model.results.tables import QUARTERS_OF_PAST, Span

VIEWS = ("deviations", "levels", "growth")
_YEAR = 4
_USUAL_HISTORY = 8


def shows_levels(show: str, history: int | None) -> bool:
    if show not in VIEWS:
        raise unknown_name("kind of chart", show, VIEWS)
    if show == "deviations" and history is not None:
        raise ScenarioError(
            "Deviations have no history.", hint='Give show="levels" or show="growth" as well.'
        )
    return show != "deviations"


def level_panels(
    outcomes: Mapping[str, Outcome], variables: Sequence[str], show: str, history: int | None
) -> list[Panel]:
    """With "growth", a level is in percent over a year earlier; rates stay as they are."""
    count = _USUAL_HISTORY if history is None else history
    count = check_count("history", count, 0, QUARTERS_OF_PAST - _YEAR)
    panels = []
    for name in variables:
        series: dict[str, pd.Series] = {}
        for label, outcome in outcomes.items():
            span = outcome.span
            unit = span.structure.entry(name).unit
            is_growth = show == "growth" and unit.kind == "level"
            baseline = np.vstack([span.earlier(), span.levels()])
            own = _series(span, baseline, name, is_growth, count)
            shared = series.setdefault(BASELINE, own)
            if not (shared.index.equals(own.index) and np.allclose(shared, own)):
                series[f"{label}: {BASELINE}"] = own
            # From the last quarter of history, so that the lines join.
            shown = _series(span, outcome.levels(), name, is_growth, min(count, 1))
            series[f"{label} (scenario)" if label == BASELINE else label] = shown
        start = float(positions(span.index(1))[0])
        panels.append(
            Panel(name, "% on a year earlier" if is_growth else unit.label, series, start)
        )
    return panels


def _series(span: Span, levels: Floats, name: str, is_growth: bool, history: int) -> pd.Series:
    first, count = 1 - len(span.past), len(levels)
    index: pd.Index = pd.RangeIndex(first, first + count)
    if span.first_period is not None:
        index = pd.period_range(span.first_period + first - 1, periods=count)
    series = pd.Series(levels[:, span.structure.position(name)], index)
    if is_growth:
        series = 100 * (series / series.shift(_YEAR) - 1)
    return series.iloc[len(span.past) - history :].dropna()
