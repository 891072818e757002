"""Gather a file's observations into one table of one frequency."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.errors import FileError
from base_model.jobs.notices import announce
from base_model.series.frequency import infer_frequency, number_periods, period_index
from base_model.series.labels import Label
from base_model.series.layout import Layout
from base_model.series.numbers import read_numbers
from base_model.series.options import Frequency, Options
from base_model.series.periods import settle_periods
from base_model.series.table import Table, quoted

MAX_RESULT_VALUES = 50_000_000
# The frequency of a series that has a value every so many periods.
_RARER = {"monthly": {3: "quarterly", 12: "annual"}, "quarterly": {4: "annual"}}


def build_frame(table: Table, layout: Layout, options: Options) -> pd.DataFrame:
    labels = settle_periods(table, layout.periods, layout.heading, options)
    values = read_numbers(table, layout.positions, options, sdmx=layout.sdmx)
    frequency = options.frequency or infer_frequency(table, layout.periods, labels)
    ordinals = number_periods(labels, frequency)
    kept = [i for i, text in enumerate(layout.labels) if text in ordinals]
    if options.frequency:
        kept = _of_frequency(layout, labels, values, ordinals, kept, frequency)
    if not kept:
        raise FileError(
            f"{table.name} has no {frequency} series.",
            hint="Leave frequency= out: it selects series, and neither averages nor interpolates.",
        )

    periods = sorted({ordinals[layout.labels[i]] for i in kept})
    row_of = {ordinal: row for row, ordinal in enumerate(periods)}
    column_of = {name: i for i, name in enumerate(dict.fromkeys(layout.series[i] for i in kept))}
    if len(row_of) * len(column_of) > MAX_RESULT_VALUES:
        raise FileError(
            f"{table.name} has {len(column_of):,} series over {len(row_of):,} periods, beyond the "
            f"limit of {MAX_RESULT_VALUES:,} values.",
            hint="Remove the series you do not need, and any label that changes on every row.",
        )
    grid = np.full((len(row_of), len(column_of)), np.nan)
    for i in kept:
        if math.isnan(values[i]):
            continue
        place = row_of[ordinals[layout.labels[i]]], column_of[layout.series[i]]
        if math.isnan(grid[place]) or options.duplicates == "last":
            grid[place] = values[i]
        elif grid[place] != values[i] and options.duplicates is None:
            raise _conflict(table, layout, values, ordinals, i)
    counted = any(label.kind == "counted" for label in labels.values())
    index = period_index(periods, frequency, counted=counted)
    if all(label.kind == "daily" for label in labels.values()):
        _warn_of_rarer_series(table, grid, periods, list(column_of), frequency)
    return pd.DataFrame(grid, index=index, columns=list(column_of))


def _warn_of_rarer_series(
    table: Table, grid: Floats, periods: list[int], names: list[str], frequency: Frequency
) -> None:
    """A date does not show that a value is its whole year's or quarter's, but the spacing does."""
    for step, rarer in _RARER.get(frequency, {}).items():
        steps = (np.diff(np.array(periods)[np.isfinite(column)]) for column in grid.T)
        found = [n for n, s in zip(names, steps, strict=True) if len(s) > 1 and (s == step).all()]
        if found:
            caution = (
                f"{table.name} is read as {frequency}, but {', '.join(map(quoted, found[:10]))} "
                f"seems {rarer}. Pass frequency={rarer!r} to read it so."
            )
            announce([caution], stacklevel=4)


def _of_frequency(
    layout: Layout,
    labels: dict[str, Label],
    values: list[float],
    ordinals: dict[str, int],
    candidates: list[int],
    frequency: Frequency,
) -> list[int]:
    """Keep the rows labelled so, or else the series with at most one date in each such period."""
    exact = [i for i in candidates if labels[layout.labels[i]].kind == frequency]
    if exact:
        observed = {layout.series[i] for i in exact if not math.isnan(values[i])}
        elsewhere = {layout.series[i] for i, value in enumerate(values) if not math.isnan(value)}
        return [
            i for i in exact if layout.series[i] in observed or layout.series[i] not in elsewhere
        ]
    first_date: dict[tuple[str, int], Label] = {}
    more_frequent = set()
    for i in candidates:
        name, text = layout.series[i], layout.labels[i]
        if math.isnan(values[i]):
            continue
        if first_date.setdefault((name, ordinals[text]), labels[text]) != labels[text]:
            more_frequent.add(name)
    return [i for i in candidates if layout.series[i] not in more_frequent]


def _conflict(
    table: Table, layout: Layout, values: list[float], ordinals: dict[str, int], later: int
) -> FileError:
    name, label = layout.series[later], layout.labels[later]
    earlier = next(
        layout.positions[i]
        for i in range(later)
        if layout.series[i] == name
        and ordinals.get(layout.labels[i]) == ordinals[label]
        and not math.isnan(values[i])
    )
    hint = "Remove one of the two, or pass duplicates='first' or duplicates='last'."
    if _has_several_series(layout, values, name):
        hint = (
            "Several series seem to share this name, or the periods lack their quarter or month. "
            "Give each series its own label on every row, and write periods in full, like 2020Q1."
        )
    return table.error(
        layout.positions[later],
        f"{quoted(name)} is {quoted(table.cell(*layout.positions[later]))} in period {label}, but "
        f"{quoted(table.cell(*earlier))} on {table.line(earlier[0])}.",
        hint,
    )


def _has_several_series(layout: Layout, values: list[float], name: str) -> bool:
    """Whether periods recur so often that keeping one value of each would hide a series."""
    seen: dict[str, set[float]] = {}
    for series, label, value in zip(layout.series, layout.labels, values, strict=True):
        if series == name and not math.isnan(value):
            seen.setdefault(label, set()).add(value)
    extra = sum(len(each) - 1 for each in seen.values())
    return extra > 1 and 4 * extra >= len(seen)
