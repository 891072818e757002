"""Find the column or the row that holds a table's periods."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from base_model.errors import unknown_name
from base_model.series import headings
from base_model.series.labels import Label, join_label, parse_label, spell_out_numbers
from base_model.series.numbers import is_number
from base_model.series.parts import (
    are_parts,
    continued,
    part_of,
    spell_counts,
    split_columns,
    with_years,
    without_bare_years,
    year_of,
)
from base_model.series.table import Table, as_text

_HEADER_SEARCH_ROWS = 200
_SAMPLE_ROWS = 1000
# Haver heads its periods with their range, as in "20201 20244" or "202001 !M".
_RANGE = re.compile(r"[12]\d{3,7} ([12]\d{3,7}|[!*][A-Za-z]\w*)")
_GROUPED_YEAR = re.compile(r"(?:1[,.' ]9\d\d|2[,.' ][01]\d\d)(?:[.,]0+)?")


@dataclass(frozen=True)
class Down:
    """Periods run down `columns`. `texts` has one per row of the table, empty above the data."""

    columns: tuple[int, ...]
    heading_row: int | None
    texts: list[str]


@dataclass(frozen=True)
class Across:
    """Periods run along `row`, and the series start at `first_row`. `texts` is by column."""

    row: int
    first_row: int
    texts: dict[int, str]


def with_plain_years(table: Table) -> Table:
    """Under a heading such as "year", undo the number format that writes 2020 as 2,020."""
    headed: dict[int, int] = {}
    for row in _top_rows(table):
        for column, cell in enumerate(table.rows[row]):
            if isinstance(cell, str) and cell[:1].isalpha() and cell in headings.YEAR:
                headed.setdefault(column, row)
    rows = list(table.rows)
    for column, heading in headed.items():
        below = range(heading + 1, len(rows))
        texts = (table.text(row, column) for row in below)
        if all(map(_GROUPED_YEAR.fullmatch, filter(is_number, texts))):
            for row in below:
                if _GROUPED_YEAR.fullmatch(text := table.text(row, column)):
                    rows[row] = [*rows[row][:column], text[0] + text[2:5], *rows[row][column + 1 :]]
    return replace(table, rows=rows)


def find_axis(table: Table, period_column: str | None) -> Down | Across | None:
    """Trust a heading first, then the leftmost column, then a row, then any column."""
    if period_column is not None:
        return _named_column(table, period_column)
    if not table.rows:
        return None
    leftmost = min(next(i for i, cell in enumerate(row) if cell != "") for row in table.rows)
    return (
        _ranged_column(table)
        or _headed_column(table)
        or _split_column(table)
        or _bare_column(table, leftmost, leftmost=True)
        or _period_row(table)
        or next(filter(None, (_bare_column(table, column) for column in range(table.width))), None)
    )


def _top_rows(table: Table) -> range:
    return range(min(len(table.rows), _HEADER_SEARCH_ROWS))


def _named_column(table: Table, heading: str) -> Down:
    for row in _top_rows(table):
        for column, cell in enumerate(table.rows[row]):
            if as_text(cell).casefold() == heading.strip().casefold():
                # Years alone would make each of their months a series or a duplicate.
                split = _year_and_part(table, row) or _split_column(table)
                if split and column in split.columns and not _holds_full_labels(table, row, column):
                    return split
                return _below(table, row, column)
    header = max((table.rows[row] for row in _top_rows(table)), key=len, default=[])
    raise unknown_name("column", heading, map(as_text, header))


def _below(table: Table, row: int, column: int, limit: int | None = None) -> Down:
    texts = [table.text(each, column) for each in range(row + 1, len(table.rows))[:limit]]
    texts = spell_out_numbers(texts, dates=table.text(row, column) in headings.DATE)
    texts = [""] * (row + 1) + texts
    return Down((column,), row, texts if limit else continued(table, texts))


def _holds_full_labels(table: Table, row: int, column: int) -> bool:
    merit = _merit(table, row, column)
    return merit is not None and merit[0] == 2


def _ranged_column(table: Table) -> Down | None:
    return _below(table, 0, 0) if _RANGE.fullmatch(table.text(0, 0)) else None


def _split_column(table: Table) -> Down | None:
    if not (found := split_columns(table)):
        return None
    columns, first, texts = found
    headed = (
        row
        for row in reversed(range(first))
        if any(table.text(row, column) in headings.PERIOD for column in columns)
    )
    return Down(columns, next(headed, None), texts)


def _headed_column(table: Table) -> Down | None:
    for row in _top_rows(table):
        titles = {i: cell for i, cell in enumerate(table.rows[row]) if isinstance(cell, str)}
        # "Frequency, Quarter, Quarter" is a fact about the series.
        if table.text(row, 0) in headings.METADATA and len({*table.rows[row][1:]} - {""}) == 1:
            continue
        # "Date: 2024-01-31" above a table, or "year, 2020, 2021" across one, heads no column.
        columns = [
            column
            for column, title in titles.items()
            if (title in headings.PERIOD or title in headings.COUNT)
            and not _heading_recurs_lower(table, row, column)
        ]
        merits = {column: _merit(table, row, column) for column in columns[:20]}
        if found := {column: merit for column, merit in merits.items() if merit}:
            best = max(found, key=found.__getitem__)
            if found[best][0] == 2:
                return _below(table, row, best)
            return _year_and_part(table, row) or _split_column(table) or _below(table, row, best)
    return None


def _heading_recurs_lower(table: Table, row: int, column: int) -> bool:
    for lower in range(row + 1, min(len(table.rows), row + 30)):
        if parse_label(table.text(lower, column), numeric=True):
            return False
        if table.text(lower, column) in headings.PERIOD:
            return True
    return False


def _merit(table: Table, row: int, column: int) -> tuple[int, bool, int, bool] | None:
    """Rank a headed column: full labels over years over counts, then by its distinct periods."""
    title = table.text(row, column)
    texts = _below(table, row, column, _SAMPLE_ROWS).texts[row + 1 :]
    labels = [label for text in texts if (label := parse_label(text, numeric=True))]
    if title not in headings.COUNT:
        labels = [label for label in labels if label.kind != "counted"]
    if title not in headings.PERIOD and column > 0:
        return None
    if not labels or 2 * len(labels) < sum(map(_may_be_a_period, texts)):
        return None
    if len(labels) < 2 and _periods_along(table, row):
        return None
    rank = {"counted": 0, "annual": 1}.get(labels[len(labels) // 2].kind, 2)
    return rank, title in headings.PERIOD, len(set(labels)), title not in headings.DATE


def _may_be_a_period(text: str) -> bool:
    return re.search(r"\d", text) is not None and not part_of(text)


def _year_and_part(table: Table, row: int) -> Down | None:
    def headed(vocabulary: headings.Vocabulary) -> int | None:
        return next(
            (i for i in range(len(table.rows[row])) if table.text(row, i) in vocabulary), None
        )

    year, month, quarter = map(headed, (headings.YEAR, headings.MONTH, headings.QUARTER))
    part = quarter if month is None else month
    if year is None or part is None:
        return None
    # A column headed q may be a series, such as Tobin's q.
    parts = {table.text(each, part) for each in range(row + 1, len(table.rows))}
    if table.text(row, part) not in headings.PERIOD and not parts <= {"", *"1234"}:
        return None
    day = None if month is None else headed(headings.DAY)
    named = day is None and not any(map(str.isdigit, parts))
    if named and (split := _split_column(table)) and {year, part} <= set(split.columns):
        return split
    texts, current_year = [""] * (row + 1), ""
    for each in range(row + 1, len(table.rows)):
        written_year, written_part = table.text(each, year), table.text(each, part)
        # The year is often written only beside its first quarter.
        current_year = written_year or current_year
        written_day = "" if day is None else table.text(each, day)
        joined = join_label(current_year, written_part, "Q" if month is None else "M", written_day)
        texts.append(joined if written_part else written_year)
    columns = (part, year) if day is None else (part, year, day)
    return Down(columns, row, without_bare_years(table, texts, 1))


def _bare_column(table: Table, column: int, *, leftmost: bool = False) -> Down | None:
    sample = [table.text(row, column) for row in range(min(len(table.rows), _SAMPLE_ROWS))]
    with_digits = [text for text in sample if _may_be_a_period(text)]
    periods = [
        text
        for text in with_digits
        if (label := parse_label(text)) and (_is_plain(text, label) or leftmost)
    ]
    if not periods:
        return None
    # Lines of one cell are titles and notes, however many dates they mention.
    notes = {as_text(cells[0]) for cells in table.rows[:_SAMPLE_ROWS] if len(cells) == 1}
    if 2 * len(periods) < sum(text not in notes or text in periods for text in with_digits):
        return None
    if leftmost and len(set(periods)) < 2 and _period_row(table):
        return None
    if leftmost and is_number(periods[0]) and periods[0] == sample[0] and _periods_along(table, 0):
        return None
    texts = [table.text(row, column) for row in range(len(table.rows))]
    return Down((column,), None, continued(table, spell_out_numbers(texts, dates=False)))


def _is_plain(text: str, label: Label) -> bool:
    """Whether a label cannot be mistaken for a value, as 2020 or 2020.11 can."""
    return label.kind != "annual" and not is_number(text)


def _period_row(table: Table) -> Across | None:
    """Take the row with the most periods, so that an export date above it does not count."""
    found = filter(None, (_periods_along(table, row) for row in _top_rows(table)))
    first = next(found, None)
    if first is None or len(first.texts) > 1:
        return first
    longer = (axis for axis in found if not is_number(next(iter(axis.texts.values()))))
    return max([first, *longer], key=lambda axis: len(axis.texts))


def _periods_along(table: Table, row: int) -> Across | None:
    if row + 1 >= len(table.rows):
        return None
    texts = {i: as_text(cell) for i, cell in enumerate(table.rows[row]) if cell != ""}
    if joined := _years_over_quarters(table, row, texts):
        return joined
    counted = next(iter(texts.values())) in headings.COUNT
    labels = {
        i: label for i, text in texts.items() if (label := parse_label(text, numeric=counted))
    }
    if not labels:
        return None
    start = min(labels)
    # From the first period on, any heading with a digit is a period, if a mistyped one.
    texts = {
        column: text
        for column, text in texts.items()
        if column in labels or (re.match(r"\w?\d", text) and column > start)
    }
    if 2 * len(labels) <= len(texts) or (len(labels) > 1 and len(set(labels.values())) == 1):
        return None
    if all(map(is_number, texts.values())):
        steps = {later > earlier for earlier, later in pairwise(labels.values())}
        if len(steps) > 1 or len(labels) < len(texts):
            return None
    below = range(row + 1, min(len(table.rows), row + 1 + _HEADER_SEARCH_ROWS))
    if len(labels) == 1 and not is_number(table.cell(row + 1, start)):
        return None
    if not any(is_number(table.cell(each, column)) for each in below for column in labels):
        return None
    return Across(row, row + 1, texts)


def _years_over_quarters(table: Table, row: int, years: dict[int, str]) -> Across | None:
    start = next((column for column, text in years.items() if year_of(text)), None)
    if start is None:
        return None
    columns = range(start, max(len(table.rows[row]), len(table.rows[row + 1])))
    above, below = ([table.text(each, column) for column in columns] for each in (row, row + 1))
    title = table.text(row + 1, start - 1) if start else ""
    if not are_parts(below, "period"):
        counted = spell_counts(above, below, title)
        if counted is None:
            return None
        below = counted
    labels = zip(columns, with_years(above, below), below, above, strict=True)
    texts = {column: text for column, text, part, year in labels if part or year_of(year)}
    return Across(row, row + 2, texts) if any(map(parse_label, texts.values())) else None


def has_numbers(table: Table, axis: Down | Across) -> bool:
    """Whether any number stands beside the periods."""
    return isinstance(axis, Across) or any(
        is_number(cell)
        for text, cells in zip(axis.texts, table.rows, strict=True)
        if parse_label(text, numeric=True)
        for column, cell in enumerate(cells)
        if column not in axis.columns
    )
