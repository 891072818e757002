"""Read numbers however a country, publisher or spreadsheet writes them."""

from __future__ import annotations

import math
import re
from functools import lru_cache

from base_model.series.options import Options
from base_model.series.table import Cell, Position, Table, as_text, quoted

_MISSING = re.compile(
    r"|[-–—−]{1,3}|\.{1,3}|…|:( ?[a-z@]{1,4})?|#?n[./]?a\.?|n\.?d\.?|<na>|nan|null|none|#nv"
    r"|no data|n\.[bv]\.|k\. ?a\.|[x/]|\[[cuwxz]\]",
    re.IGNORECASE,
)
# "bp" would be a unit, as "m" and "bn" would, so only Eurostat's own layout may use any letter.
_FLAG = re.compile(
    r"(?: (?!bps?$)[bdefprsu]{1,3}| ?\((?:[a-z]{1,3}|[EPR])\)| ?\[[a-z]\]| ?\*{1,3})$"
)
_EUROSTAT_FLAG = re.compile(r" [a-zA-Z@]{1,4}$")
_UNIT_SIGN = re.compile(r"^([-+]?)[€$£¥] ?| ?[%€$£¥]$")
_PLAIN_CHARACTERS = str.maketrans("−–‐‑’０１２３４５６７８９．，－＋％", "----'0123456789.,-+%")
_LONGEST_NUMBER = 400


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(
        rf"[-+]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII
    )


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_Readings = dict[str, float]


def is_missing(cell: Cell, marks: frozenset[str] = frozenset()) -> bool:
    if marks and as_text(cell).casefold() in marks:
        return True
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_readings(cell))


@lru_cache(maxsize=4096)
def _readings(text: str) -> _Readings:
    """The value of `text` under each decimal mark that can explain it."""
    if len(text) > _LONGEST_NUMBER:
        return {}
    if not _NUMBER["."].fullmatch(text):
        text = _undecorated(text)
    readings = {}
    for decimal, pattern in _NUMBER.items():
        if match := pattern.fullmatch(text):
            digits = text.replace(match["gap"], "") if match["gap"] else text
            readings[decimal] = float(digits.replace(",", "."))
    return readings


def _undecorated(text: str) -> str:
    text = _FLAG.sub("", text.translate(_PLAIN_CHARACTERS))
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return _UNIT_SIGN.sub(r"\1", text)


def read_numbers(
    table: Table, positions: list[Position], options: Options, *, sdmx: bool
) -> list[float]:
    """Read the cells at `positions`, all with one decimal mark."""
    first_seen: dict[Cell, Position] = {}
    cells = [table.cell(*position) for position in positions]
    for cell, position in zip(cells, positions, strict=True):
        first_seen.setdefault(cell, position)

    eurostat = re.search(r"\\time", table.text(0, 0), re.IGNORECASE) is not None
    values: dict[Cell, float] = {}
    written: dict[str, _Readings] = {}
    for cell, position in first_seen.items():
        if is_missing(cell, options.missing):
            values[cell] = math.nan
        elif isinstance(cell, float):
            values[cell] = cell
        else:
            written[cell] = _readings(_EUROSTAT_FLAG.sub("", cell) if eurostat else cell)
            if not written[cell]:
                raise table.error(position, f"{quoted(cell)} is not a number.", _remedy(cell))

    # In these formats a point is a decimal point, unless the file shows otherwise.
    point_is_decimal = sdmx or eurostat or table.delimiter == ","
    decimal = options.decimal or _decimal_mark(table, written, first_seen, point_is_decimal)
    for text, readings in written.items():
        if decimal not in readings:
            raise table.error(
                first_seen[text],
                f"{quoted(text)} is not a number with decimal={decimal!r}.",
                "Correct the cell or the option.",
            )
        values[text] = readings[decimal]
    for cell, value in values.items():
        if math.isinf(value):
            raise table.error(first_seen[cell], f"{quoted(cell)} is too large.", _remedy(cell))
    return [values[cell] + 0.0 for cell in cells]  # Adding zero clears a negative zero.


def _remedy(cell: Cell) -> str:
    if as_text(cell).startswith("="):
        return "Formulas are not calculated here: open the file in a spreadsheet and save it."
    if re.search(r"\d", as_text(cell)):
        # Calling it missing would lose a value.
        return "Leave only the number in the cell, with no unit or note."
    return f"Correct the cell, or pass missing=[{quoted(cell)}] if it means no value."


def _decimal_mark(
    table: Table,
    written: dict[str, _Readings],
    places: dict[Cell, Position],
    point_is_decimal: bool,
) -> str:
    proofs: dict[str, str] = {}
    for text, readings in written.items():
        if len(readings) == 1:
            proofs.setdefault(next(iter(readings)), text)
    if len(proofs) > 1:
        first, second = proofs.values()
        raise table.error(
            places[second],
            f"{quoted(second)} and {quoted(first)} on {table.line(places[first][0])} have "
            "different decimal marks.",
            "Use one decimal mark throughout the file.",
        )
    if proofs:
        return next(iter(proofs))
    for text, readings in written.items():
        if readings["."] != readings[","] and not (point_is_decimal and "," not in text):
            raise table.error(
                places[text],
                f"{quoted(text)} could be {readings['.']:g} or {readings[',']:g}.",
                "Pass decimal='.' for the first or decimal=',' for the second.",
            )
    return "."
