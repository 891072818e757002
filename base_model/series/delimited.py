"""Split delimited text into cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from base_model.errors import FileError
from base_model.series.labels import parse_label
from base_model.series.numbers import is_number
from base_model.series.table import Cell, Table, check_size, trim, without_empty_end

# A tie goes to the earlier one, since commas also occur inside numbers.
_DELIMITERS = "\t;|,"
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 200_000
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[ \t;,]*(?=\n)', re.IGNORECASE)
_UNSPLIT = re.compile(r"\d[\t;|]")
_COMMENT_LINE = re.compile(r"^(?:# |```).*", re.MULTILINE)


def read_delimited(text: str, name: str) -> Table:
    # A spreadsheet also saves its formatted empty rows, down to the last one of the sheet.
    end = text.find("\n", len(text.rstrip(_DELIMITERS + " \n")))
    text = text if end < 0 else text[: end + 1]
    check_size(name, rows=text.count("\n"))
    if re.match(r"\s*(<[!?a-zA-Z]|\{\s*\"|\[\s*\{)", text):
        raise FileError(
            f"{name} holds HTML, XML or JSON, not a table.",
            hint="Download or save it again as CSV or xlsx.",
        )
    # A quote in a comment must not open a field. The line stays, so that line numbers hold.
    text = _COMMENT_LINE.sub(lambda line: "" if line[0].count('"') % 2 else line[0], text)
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _find_delimiter(text)
    if delimiter == " ":
        text = re.sub(r"^ +| +(?= )", "", text, flags=re.MULTILINE)
    check_size(name, cells=text.count(delimiter))
    records = list(_records(text, delimiter, name))
    rows, lines = [cells for _, cells in records], [line for line, _ in records]
    return Table(name, rows, lines, delimiter=delimiter)


def _records(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[Cell]]]:
    # The added empty line comes out as a record of its own unless a quote is left open.
    lines = io.StringIO(text + "\n\n")
    line = 1
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
        for fields in reader:
            if fields and lines.tell() == len(text) + 2:
                raise csv.Error("a quote is never closed")
            if cells := without_empty_end([trim(field) for field in fields]):
                yield line, cells
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise FileError(
            f"{name}, line {line}: {error}.",
            hint="Check the quotes from this line on, and that the file was not cut short.",
        ) from error


def _find_delimiter(text: str) -> str:
    """Choose the delimiter that frees the most numbers and periods."""
    sample = text[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_LINES]
    scores = {delimiter: _score(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    return " " if not scores[best] and _score(sample, " ") else best


def _score(lines: list[str], delimiter: str) -> int:
    score = 0
    for line in lines:
        try:
            fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            continue
        if len(fields) > 1:
            freed = sum(is_number(cell) or bool(parse_label(cell)) for cell in map(trim, fields))
            score += max(0, freed - sum(bool(_UNSPLIT.search(field)) for field in fields))
    return score
