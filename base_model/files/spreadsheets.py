"""Tables for spreadsheets, in which text stays text."""

from __future__ import annotations

import io
from collections.abc import Mapping
from numbers import Real

import pandas as pd

from base_model.errors import FileError

_MOST_ROWS = 2**20
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(table: pd.DataFrame) -> str:
    """CSV without the index. Text that a spreadsheet would run gets a leading apostrophe."""
    safe = table.rename(columns=_as_text)
    for position, dtype in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(position, safe.iloc[:, position].map(_as_text))
    return safe.to_csv(index=False, lineterminator="\n")


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """An xlsx file with one table to a sheet."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        if len(table) >= _MOST_ROWS:
            raise FileError(
                f"The table {name!r} has {len(table)} rows, more than a spreadsheet holds.",
                hint="Report fewer variables or quarters.",
            )
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for row, values in enumerate([table.columns, *table.itertuples(index=False)], start=1):
            for column, value in enumerate(values, start=1):
                cell = sheet.cell(row, column)
                if isinstance(value, Real):
                    cell.value = None if pd.isna(value) else value
                else:
                    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", str(value))
                    cell.data_type = "s"  # else text that starts with = is stored as a formula
        for cells in sheet.iter_cols(max_row=200):
            longest = max(len(c.value) if isinstance(c.value, str) else 8 for c in cells)
            sheet.column_dimensions[cells[0].column_letter].width = min(longest + 2, 40)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
