"""Choose a file's frequency, and number its periods as pandas does."""

from __future__ import annotations

import calendar
import datetime
import math
from itertools import pairwise

import pandas as pd

from base_model.errors import FileError
from base_model.series.labels import Label
from base_model.series.options import FREQUENCIES, Frequency
from base_model.series.table import Position, Table, quoted

_PANDAS_CODES = {"annual": "Y", "quarterly": "Q", "monthly": "M", "daily": "D"}
_MONTHS_PER_PERIOD = {"annual": 12, "quarterly": 3, "monthly": 1}
_EPOCH = datetime.date(1970, 1, 1)
# A weekend and a holiday can move a month's first or last working day this far.
_CLOSED_DAYS = 3


def infer_frequency(
    table: Table, places: dict[str, Position], labels: dict[str, Label]
) -> Frequency:
    examples: dict[Frequency, str] = {}
    for frequency in FREQUENCIES:
        if texts := [text for text, label in labels.items() if label.kind == frequency]:
            found_at = (
                spacing({labels[t][:4] for t in texts}) if frequency == "daily" else frequency
            )
            examples.setdefault(found_at, texts[0])
    if len(examples) > 1:
        found = ", ".join(
            f"{frequency} ({quoted(text)} on {table.line(places[text][0])})"
            for frequency, text in examples.items()
        )
        choices = " or ".join(f"frequency={frequency!r}" for frequency in examples)
        raise FileError(f"{table.name} mixes frequencies: {found}.", hint=f"Pass {choices}.")
    return next(iter(examples), "quarterly")


def spacing(dates: set[tuple[str, int, int, int]]) -> Frequency:
    """Dates stand for months, quarters or years when each has the same place in its month."""
    months = sorted({12 * year + month for _, year, month, _ in dates})
    if len(dates) < 2:
        return "daily"
    from_start = {day - 1 for *_, day in dates}
    from_end = {calendar.monthrange(year, month)[1] - day for _, year, month, day in dates}
    gaps = [later - earlier for earlier, later in pairwise(months)]
    if len(months) < len(dates):
        return "daily"
    at_edge = from_start == {0} or from_end == {0}
    near_edge = min(max(from_start), max(from_end)) <= _CLOSED_DAYS
    regular = len(gaps) > 1 and len(set(gaps)) == 1
    if not (at_edge or (regular and (near_edge or len(from_start) == 1))):
        return "daily"
    step = math.gcd(*gaps)
    return "annual" if step % 12 == 0 else "quarterly" if step % 3 == 0 else "monthly"


def number_periods(labels: dict[str, Label], frequency: Frequency) -> dict[str, int]:
    """Number the period of `frequency` in which each label lies; longer periods lie in none."""
    fitting = FREQUENCIES[FREQUENCIES.index(frequency) :]
    if frequency == "quarterly" and all(label.kind == "counted" for label in labels.values()):
        return {text: label.part for text, label in labels.items()}
    return {
        text: _ordinal(each, frequency) for text, each in labels.items() if each.kind in fitting
    }


def _ordinal(label: Label, frequency: Frequency) -> int:
    if frequency == "daily":
        return (datetime.date(label.year, label.part, label.day) - _EPOCH).days
    month = (label.part - 1) * (3 if label.kind == "quarterly" else 1)
    return (12 * (label.year - _EPOCH.year) + month) // _MONTHS_PER_PERIOD[frequency]


def period_index(ordinals: list[int], frequency: Frequency, *, counted: bool) -> pd.Index:
    if counted:
        return pd.Index(ordinals, dtype="int64", name="quarter")
    return pd.PeriodIndex.from_ordinals(ordinals, freq=_PANDAS_CODES[frequency], name="period")
