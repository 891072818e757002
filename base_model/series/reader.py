"""From a file to a table of time series."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pandas as pd

from base_model.errors import FileError, UnknownNameError
from base_model.files import FilePath
from base_model.files.text import decode_text, read_bytes
from base_model.series.axis import Across, Down, find_axis, has_numbers, with_plain_years
from base_model.series.blocks import lay_out_blocks
from base_model.series.delimited import read_delimited
from base_model.series.frame import build_frame
from base_model.series.layout import Layout
from base_model.series.options import Options
from base_model.series.parts import year_of
from base_model.series.remarks import Remarks, remarks_by_series
from base_model.series.table import Table, as_text, quoted
from base_model.series.workbook import is_workbook, read_sheets

_HEADER_ROWS = 10


def read_series(
    file: FilePath,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    frequency: str | None = None,
    period_column: str | None = None,
    missing: str | Iterable[str] = (),
    duplicates: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file into one float column per series, with NaN where missing.

    The index is a sorted `PeriodIndex` named "period", or integers named "quarter" if the file
    counts quarters 1, 2, 3. What the file leaves open raises a `FileError` naming the option:

    - `sheet`: a workbook's sheet, by name or by position from 0.
    - `decimal`: "." or ",".
    - `day_first`: whether 01/02/2024 is the first of February.
    - `encoding`: that of a text file with no byte-order mark.
    - `frequency`: "annual", "quarterly", "monthly" or "daily"; keeps the series observed so.
    - `period_column`: the heading above the periods.
    - `missing`: further cell contents that mean no value.
    - `duplicates`: "first" or "last", for a period given twice with different values.
    """
    options = Options.given(decimal, day_first, frequency, period_column, missing, duplicates)
    return build_frame(*_laid_out(file, sheet, encoding, options), options)


def read_with_remarks(
    file: FilePath, *, sheet: str | int | None = None, encoding: str | None = None, **given: Any
) -> tuple[pd.DataFrame, dict[str, Remarks]]:
    """As `read_series`, with what the file says about each series besides its name."""
    options = Options.given(**given)
    table, layout = _laid_out(file, sheet, encoding, options)
    return build_frame(table, layout, options), remarks_by_series(table, layout)


def _laid_out(
    file: FilePath, sheet: str | int | None, encoding: str | None, options: Options
) -> tuple[Table, Layout]:
    content, name = read_bytes(file), str(file)
    if is_workbook(content):
        tables = read_sheets(content, name, sheet)
    elif sheet is not None:
        raise FileError(f"{name} is not a workbook, so it has no sheets.", hint="Leave sheet= out.")
    else:
        tables = {"": read_delimited(decode_text(content, name, encoding=encoding), name)}
    tables = {title: with_plain_years(table) for title, table in tables.items()}
    table, axis = _table_with_periods(tables, name, options.period_column)
    return table, lay_out_blocks(table, axis, options)


def _table_with_periods(
    tables: dict[str, Table], name: str, period_column: str | None
) -> tuple[Table, Down | Across]:
    axes = {}
    for title, table in tables.items():
        try:
            if axis := find_axis(table, period_column):
                axes[title] = axis
        except UnknownNameError:
            if len(tables) == 1:
                raise
    # A date on a sheet of notes does not make that sheet a rival.
    with_numbers = {title: axes[title] for title in axes if has_numbers(tables[title], axes[title])}
    axes = with_numbers or axes
    if len(axes) > 1:
        raise FileError(
            f"{name} has series on several sheets: {', '.join(map(repr, axes))}.",
            hint=f"Choose one, as in sheet={next(iter(axes))!r}.",
        )
    if not axes:
        raise _no_periods([table for table in tables.values() if table.rows], name)
    [(title, axis)] = axes.items()
    return tables[title], axis


def _no_periods(tables: list[Table], name: str) -> FileError:
    if not tables:
        return FileError(f"{name} is empty.", hint="Export or download it again.")
    table = tables[0]
    for row, cells in enumerate(table.rows[:_HEADER_ROWS]):
        years = [year for cell in cells if (year := year_of(as_text(cell)))]
        if 1 < len(set(years)) < len(years):
            return FileError(
                f"{table.name}, {table.line(row)} has some years twice.",
                hint="Keep one table to a file or sheet: delete columns such as revisions.",
            )
    start = "; ".join(
        f"{table.line(row)} is {quoted(' | '.join(map(as_text, cells[:30])))}"
        for row, cells in enumerate(table.rows[:2])
    )
    return FileError(
        f"{table.name} has no column or row of periods with values: {start}.",
        hint="Write periods like 2020Q1, 2020-01, 2020 or 2020-01-31, or count quarters 1, 2, 3 "
        "under the heading 'quarter'. period_column= names a column with another heading.",
    )
