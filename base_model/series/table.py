"""A grid of cells that remembers where in its file each one came from."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass
from typing import Literal

from base_model.errors import FileError

MAX_CELLS = 5_000_000
MAX_ROWS = 1_000_000

_INVISIBLE = dict.fromkeys([0x200B, 0x200E, 0x200F, 0x2060])

Cell = str | float
Position = tuple[int, int]


@dataclass(frozen=True)
class Table:
    """The rows that are not empty. Text is trimmed, and a float is a workbook's own number."""

    name: str
    rows: list[list[Cell]]
    lines: list[int]
    line_word: Literal["line", "row"] = "line"
    delimiter: str | None = None

    def __post_init__(self) -> None:
        check_size(self.name, rows=len(self.rows), cells=len(self.rows) * self.width)

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def text(self, row: int, column: int) -> str:
        return as_text(self.cell(row, column))

    def line(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"

    def error(self, position: Position, problem: str, hint: str) -> FileError:
        row, column = position
        return FileError(
            f"{self.name}, {self.line(row)}, column {column + 1}: {problem}", hint=hint
        )


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def without_empty_end(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def trim(text: str) -> str:
    """Make text that looks the same equal: single plain spaces, composed accents."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def check_size(name: str, *, rows: int = 0, cells: int = 0) -> None:
    for count, limit, what in ((rows, MAX_ROWS, "rows"), (cells, MAX_CELLS, "cells")):
        if count > limit:
            raise FileError(
                f"{name} exceeds the limit of {limit:,} {what}.",
                hint="Keep only the series and periods you need.",
            )
