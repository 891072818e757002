"""From a file to a table of time series."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd

from base_model.errors import FileError, UnknownNameError
from base_model.files import FilePath
from base_model.files.text import decode_text, read_bytes
from base_model.series.axis import Across, Down, find_axis, has_numbers
from base_model.series.blocks import lay_out_blocks
from base_model.series.delimited import read_delimited
from base_model.series.frame import build_frame
from base_model.series.options import Options, frequency_named, missing_marks
from base_model.series.table import Table, as_text, quoted
from base_model.series.workbook import is_workbook, read_sheets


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
    options = Options(
        decimal=decimal,
        day_first=day_first,
        frequency=frequency_named(frequency),
        period_column=period_column,
        missing=missing_marks(missing),
        duplicates=duplicates,
    )
    content, name = read_bytes(file), str(file)
    if is_workbook(content):
        tables = read_sheets(content, name, sheet)
    elif sheet is not None:
        raise FileError(f"{name} is not a workbook, so it has no sheets.", hint="Leave sheet= out.")
    else:
        tables = {"": read_delimited(decode_text(content, name, encoding=encoding), name)}
    table, axis = _table_with_periods(tables, name, period_column)
    return build_frame(table, lay_out_blocks(table, axis, options), options)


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
    start = "; ".join(
        f"{table.line(row)} is {quoted(' | '.join(map(as_text, cells[:30])))}"
        for row, cells in enumerate(table.rows[:2])
    )
    return FileError(
        f"{table.name} has no column or row of periods with values: {start}.",
        hint="Write periods like 2020Q1, 2020-01, 2020 or 2020-01-31, or count quarters 1, 2, 3 "
        "under the heading 'quarter'. period_column= names a column with another heading.",
    )
