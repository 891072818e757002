"""Tables for spreadsheets, in which text stays text."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import pandas as pd

from base_model.errors import FileError

_MOST_ROWS = 2**20
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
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


def legal_text(text: str) -> str:
    """Without the characters that a workbook cannot hold."""
    return _ILLEGAL.sub(" ", text)


def put(sheet: Any, row: int, column: int, value: object) -> Any:
    """Write a number or text into an openpyxl sheet, and return the cell."""
    cell = sheet.cell(row, column)
    if isinstance(value, Real):
        cell.value = None if pd.isna(value) else value
    else:
        cell.value = legal_text(str(value))
        cell.data_type = "s"  # else text that starts with = is stored as a formula
    return cell


def workbook(sheets: Mapping[str, pd.DataFrame], add: Callable[[Any], None] | None = None) -> bytes:
    """An xlsx file with one table to a sheet. `add` may then put more into openpyxl's workbook."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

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
                put(sheet, row, column, value)
        for cell in sheet[1]:
            cell.font = Font(name="Calibri", size=11, bold=True)
        for cells in sheet.iter_cols(max_row=200):
            longest = max(len(c.value) if isinstance(c.value, str) else 8 for c in cells)
            sheet.column_dimensions[cells[0].column_letter].width = min(longest + 2, 40)
    if add is not None:
        add(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
