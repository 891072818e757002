"""Turn the sheets of an xlsx workbook into cells."""

from __future__ import annotations

import datetime
import io
import re
import zipfile
from typing import Any

from base_model.errors import BaseModelError, FileError, unknown_name
from base_model.jobs.threads import warning_filter
from base_model.series.table import Cell, Table, check_size, trim, without_empty_end

MAX_UNPACKED_BYTES = 200_000_000
MAX_FORMATTED_CELLS = 200_000_000

_LAST_ROW = 1_048_576
_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "Open it in a spreadsheet program and save it as xlsx or CSV."
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_].')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP_SIGNATURE, _OLD_OFFICE_SIGNATURE))


def read_sheets(content: bytes, name: str, sheet: str | int | None) -> dict[str, Table]:
    """Read the chosen sheet, or else every visible one."""
    if content.startswith(_OLD_OFFICE_SIGNATURE):
        raise FileError(f"{name} is an old (xls) or password-protected workbook.", hint=_SAVE_AGAIN)
    try:
        _check_archive(content, name)
        # openpyxl remarks on styles and extensions, which do not bear on the numbers.
        with warning_filter("ignore", module="openpyxl"):
            return _read_sheets(content, name, sheet)
    except BaseModelError:
        raise
    except Exception as error:  # A damaged archive surfaces as almost any exception.
        raise FileError(
            f"{name} is not a readable xlsx workbook ({str(error)[:200]}).", hint=_SAVE_AGAIN
        ) from error


def _check_archive(content: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise FileError(
            f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB.",
            hint="Copy the sheet you need to a new workbook.",
        )
    if all(member.filename != "[Content_Types].xml" for member in members):
        raise FileError(
            f"{name} is a zip archive or an OpenDocument file, not an xlsx workbook.",
            hint="Unpack it, or save it as xlsx or CSV.",
        )


def _read_sheets(content: bytes, name: str, sheet: str | int | None) -> dict[str, Table]:
    sheets = _open(content, results=False)
    if sheet is None:
        titles = [title for title, each in sheets.items() if each.sheet_state == "visible"]
    else:
        titles = [_title_of(sheet, list(sheets))]
    tables = {}
    cells_seen = cells_passed = 0
    for title in titles:
        rows: dict[int, list[Cell]] = {}
        formulas: dict[int, list[int]] = {}
        for line, padded in enumerate(sheets[title].iter_rows(), start=1):
            cells_passed += len(padded)
            if line > _LAST_ROW or cells_passed > MAX_FORMATTED_CELLS:
                raise FileError(
                    f"{name} exceeds the limit of {_LAST_ROW:,} rows or "
                    f"{MAX_FORMATTED_CELLS:,} cells, empty ones included.",
                    hint="Copy the cells you need to a new workbook.",
                )
            # Cells that are only formatted count for nothing, however far they reach.
            filled = [cell for cell in padded if cell.value is not None]
            if not filled:
                continue
            cells = padded[: filled[-1].column]
            cells_seen += len(cells)
            check_size(name, rows=len(rows), cells=cells_seen)
            if values := without_empty_end([_value(cell) for cell in cells]):
                rows[line] = values
            if columns := [column for column, cell in enumerate(cells) if cell.data_type == "f"]:
                formulas[line] = columns
        if formulas:
            _fill_results(rows, formulas, _open(content, results=True)[title])
        rows = {line: values for line, values in rows.items() if without_empty_end(values)}
        tables[title] = Table(f"{name}, sheet {title!r}", list(rows.values()), list(rows), "row")
    return tables


def _open(content: bytes, *, results: bool) -> dict[str, Any]:
    import openpyxl

    workbook = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=results, keep_links=False
    )
    for sheet in workbook.worksheets:
        # Exporters often state the extent of a sheet wrongly.
        sheet.reset_dimensions()
    return {sheet.title: sheet for sheet in workbook.worksheets}


def _title_of(sheet: str | int, titles: list[str]) -> str:
    if isinstance(sheet, int) and 0 <= sheet < len(titles):
        return titles[sheet]
    for title in titles:
        if title.strip().casefold() == str(sheet).strip().casefold():
            return title
    raise unknown_name("sheet", sheet, titles)


def _fill_results(rows: dict[int, list[Cell]], formulas: dict[int, list[int]], sheet: Any) -> None:
    """Put in each formula's saved result. One never calculated stays text, to be refused."""
    last = max(formulas)
    for line, cells in enumerate(sheet.iter_rows(), start=1):
        if line > last:
            break
        for column in formulas.get(line, ()):
            if cells[column].value is not None or cells[column].data_type == "str":
                rows[line][column] = _value(cells[column])


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "f":
        return value if isinstance(value, str) else "=..."
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return trim(str(value))
    # A cell shown as 2.5% must read the same from the workbook as from its CSV export.
    if "%" in _LITERAL_IN_FORMAT.sub("", cell.number_format):
        return float(f"{value * 100:.15g}")
    return float(value)
