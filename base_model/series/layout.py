"""Work out which cell holds which series in which period."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass, field

from base_model.errors import BaseModelWarning, FileError
from base_model.series import headings
from base_model.series.axis import Across, Down
from base_model.series.columns import counts_rows, sort_columns
from base_model.series.header import header_row, is_metadata
from base_model.series.labels import is_time_stamp, parse_label
from base_model.series.naming import are_flags, names_from_header, names_from_labels
from base_model.series.numbers import is_missing, is_number
from base_model.series.parts import are_parts, joined, part_of, year_of
from base_model.series.periods import not_a_period
from base_model.series.table import Position, Table, as_text, quoted

_ONE_TABLE = "Keep one table to a file or sheet."


@dataclass
class Layout:
    """Each period label with its first place, and each value's series, label and place."""

    periods: dict[str, Position]
    heading: str = ""
    sdmx: bool = False
    series: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    positions: list[Position] = field(default_factory=list)

    def add(self, series: str, label: str, position: Position) -> None:
        self.series.append(series)
        self.labels.append(label)
        self.positions.append(position)


def lay_out(table: Table, axis: Down | Across, missing: frozenset[str]) -> Layout:
    layout = _down(table, axis, missing) if isinstance(axis, Down) else _across(table, axis)
    if not layout.positions:
        raise FileError(
            f"{table.name} has periods but no column of numbers.",
            hint="Put each series in a column of its own, under its name.",
        )
    return layout


def _is_aside(table: Table, row: int) -> bool:
    first = as_text(next(cell for cell in table.rows[row] if cell != ""))
    return first in headings.ASIDE or first.startswith("#")


def _across(table: Table, axis: Across) -> Layout:
    start, end = min(axis.texts), max(axis.texts)
    rows = _series_rows(table, axis)
    titles = {
        column: table.text(axis.row, column)
        for column in range(table.width)
        if column < start or (column > end and table.text(axis.row, column))
    }
    for row in rows:
        for column in range(start, len(table.rows[row])):
            unheaded = not table.text(axis.row, column) and column not in axis.texts
            if unheaded and is_number(table.cell(row, column)):
                raise _no_heading(table, (row, column))
    titles = {c: title for c, title in titles.items() if not counts_rows(table, rows, c, title)}
    layout = Layout({}, table.text(axis.row, 0))
    if not rows:
        return layout
    parts = _parts_by_row(table, axis, rows, titles)
    names = names_from_labels(table, rows, titles, parts, start)
    for row, name, part in zip(rows, names, parts, strict=True):
        labels = (table.text(row, column) for column in titles)
        unnamed = "value" if part else table.line(row)
        name = name or next((text for text in labels if text and not is_time_stamp(text)), unnamed)
        for column, text in axis.texts.items():
            label = joined(year_of(text) or 0, part) if part else text
            layout.periods.setdefault(label, (row if part else axis.row, column))
            layout.add(name, label, (row, column))
    return layout


def _parts_by_row(table: Table, axis: Across, rows: list[int], titles: dict[int, str]) -> list[str]:
    """Where years run across and their months down, take those columns out of `titles`."""
    parts = [""] * len(rows)
    if all(map(year_of, axis.texts.values())):
        for column, title in list(titles.items()):
            texts = [table.text(row, column) for row in rows]
            if len(set(texts)) > 2 and all(map(part_of, texts)) and are_parts(texts, title):
                parts = texts
                del titles[column]
    return parts


def _series_rows(table: Table, axis: Across) -> list[int]:
    """Leave out notes, legends, units and repeats of the header; refuse a second table."""
    rows: list[int] = []
    corner = table.text(axis.row, 0)
    for row in range(axis.first_row, len(table.rows)):
        if table.rows[row] == table.rows[axis.row] or table.text(row, 0) in headings.UNITS:
            continue
        cells = [cell for column in axis.texts if (cell := table.cell(row, column)) != ""]
        dated = cells and all(parse_label(as_text(cell)) for cell in cells)
        if dated and rows and table.text(row, 0) == corner:
            raise table.error((row, 0), "a second table starts here.", _ONE_TABLE)
        words = [as_text(cell) for cell in cells if not is_missing(cell)]
        labels = (table.text(row, column) for column in range(min(axis.texts)))
        flagged = any(label in headings.NOTE or label in headings.ATTRIBUTE for label in labels)
        if flagged and not any(map(is_number, words)):
            continue
        if not words and not any(table.rows[row][: min(axis.texts)]) and min(axis.texts):
            continue
        # A full row of words below a series is kept, to be refused as such.
        full = rows and len(cells) == len(axis.texts) > 1 and not _is_aside(table, row)
        if full or any(is_number(cell) or is_missing(cell) for cell in cells):
            rows.append(row)
    return rows


def _down(table: Table, axis: Down, missing: frozenset[str]) -> Layout:
    numeric = axis.heading_row is not None
    rows = [row for row, text in enumerate(axis.texts) if parse_label(text, numeric=numeric)]
    rows = [row for row in rows if not _is_footnote(table, axis, row)]
    rows = _without_stamps(table, axis, rows)
    if not rows:
        row = min(len(table.rows) - 1, (axis.heading_row or 0) + 1)
        raise not_a_period(table, (row, axis.columns[0]), axis.texts[row])
    header = header_row(table, axis, rows[0])
    titles = {
        column: "" if header is None else table.text(header, column)
        for column in range(table.width)
        if column not in axis.columns
    }
    periods = [axis.texts[row] for row in rows]
    repeating = len(set(periods)) < len(rows)
    values, labels = sort_columns(table, rows, titles, missing, periods)
    if not values:
        return Layout({})
    for column in values:
        if header is not None and not titles[column]:
            row = next(row for row in rows if not is_missing(table.cell(row, column), missing))
            raise _no_heading(table, (row, column))
    _check_other_rows(table, axis, header, rows, values)
    if not repeating:
        _check_side_by_side(table, axis, rows, values)

    if repeating and all(map(year_of, periods)):
        _refuse_other_parts(table, rows, labels)

    only_values = len(values) == 1 and titles[values[0]] in headings.VALUE
    named = any(title in headings.NAME or title in headings.KEY for title in labels.values())
    if not (repeating or only_values or named):
        _warn_of_skipped(table, rows, labels)
        labels = {}
    names = names_from_header(table, header, values, rows[0])
    parts = _parts_by_column(periods, {column: titles[column] for column in values})
    layout = Layout({}, table.text(axis.heading_row or 0, axis.columns[0]))
    layout.sdmx = any(title in headings.SDMX_VALUE for title in titles.values())
    prefixes = names_from_labels(table, rows, labels, periods, values[0])
    for row, period, prefix in zip(rows, periods, prefixes, strict=True):
        for column, name in names.items():
            label = period
            if column in parts:
                label = joined(year_of(period) or 0, parts[column])
                name = name.removesuffix(parts[column]).rstrip(".")
            if prefix:
                name = prefix if only_values or not name else f"{prefix}.{name}"
            layout.periods.setdefault(label, (row, axis.columns[0]))
            layout.add(name or "value", label, (row, column))
    return layout


def _parts_by_column(periods: list[str], titles: dict[int, str]) -> dict[int, str]:
    """The headings that are months or quarters, where each row is a whole year of them."""
    parts = {column: title for column, title in titles.items() if part_of(title)}
    found = {(label.kind, label.part) for title in parts.values() if (label := part_of(title))}
    kinds = [kind for kind, _ in found]
    whole = kinds.count("monthly") == 12 or kinds.count("quarterly") == 4
    return parts if whole and all(map(year_of, periods)) else {}


def _without_stamps(table: Table, axis: Down, rows: list[int]) -> list[int]:
    """Leave out the date of an export, on a line above the header or with its time below."""

    def has_numbers(row: int) -> bool:
        return any(is_number(c) for i, c in enumerate(table.rows[row]) if i not in axis.columns)

    first = next(filter(has_numbers, rows), None)
    if first is None:
        return rows
    dated = set(rows)
    header = max((r for r in range(first) if r not in dated and len(table.rows[r]) > 1), default=-1)
    if len(table.rows[rows[-1]]) == 1 and ":" in axis.texts[rows[-1]][5:]:
        rows = rows[:-1]
    return [row for row in rows if row > header or not is_time_stamp(axis.texts[row])]


def _is_footnote(table: Table, axis: Down, row: int) -> bool:
    """Whether a row is a note such as "Exported:" whose date fell in the period column."""
    cells = table.rows[row]
    return len(cells) == 2 and axis.columns[0] == 1 and as_text(cells[0]).endswith(":")


def _check_other_rows(
    table: Table, axis: Down, header: int | None, rows: list[int], values: list[int]
) -> None:
    """Refuse to pass over a row that has numbers, or that starts a second table."""
    observed = set(rows)
    for row in range(0 if header is None else header + 1, len(table.rows)):
        if row in observed or _is_aside(table, row):
            continue
        if header is not None and table.rows[row] == table.rows[header]:
            continue
        if row < rows[0] and is_metadata(table, axis, row, values):
            continue
        cells = [table.cell(row, column) for column in values]
        text = axis.texts[row] or table.text(row, axis.columns[0])
        amid_data = rows[0] < row < rows[-1]
        worded = any(not is_missing(cell) for cell in cells)
        # A whole row in one cell was written with another delimiter.
        unsplit = re.match(r"[^;,\t| ]*\d[;,\t| ]+[-+]?\d[-+\d.;,\t| ]*$", text[:500])
        if any(map(is_number, cells)) or (amid_data and worded) or (unsplit and row > rows[0]):
            raise not_a_period(table, (row, axis.columns[0]), text)


def _check_side_by_side(table: Table, axis: Down, rows: list[int], values: list[int]) -> None:
    """Refuse series that each bring their own column of periods, unless those agree."""
    between = range(values[0], values[-1]) if values else range(0)
    for column in sorted(set(between) - {*values, *axis.columns}):
        for row in rows:
            own, other = parse_label(axis.texts[row]), parse_label(table.text(row, column))
            if own and other and own.kind == other.kind and own != other:
                raise table.error(
                    (row, column),
                    f"{quoted(table.cell(row, column))} differs from the row's period, "
                    f"{quoted(axis.texts[row])}.",
                    _ONE_TABLE,
                )


def _refuse_other_parts(table: Table, rows: list[int], labels: dict[int, str]) -> None:
    """Weeks and half-years beside their year would each pass for an annual series."""
    for column, title in labels.items():
        texts = {table.text(row, column) for row in rows}
        if len(texts) > 1 and (
            title in headings.OTHER_PART or all(t in headings.OTHER_PART for t in texts)
        ):
            raise table.error(
                (rows[0], column),
                "the years are split into weeks or half-years, which are not read.",
                "Give each row its date, like 2020-06-30, in place of the year and its part. Then "
                "choose the daily frequency, which keeps dates as they are.",
            )


def _warn_of_skipped(table: Table, rows: list[int], labels: dict[int, str]) -> None:
    skipped = [
        quoted(title)
        for column, title in labels.items()
        if title
        and title not in headings.NOTE
        and not are_flags(table.text(row, column) for row in rows)
        and (len(rows) == 1 or len({table.cell(row, column) for row in rows}) > 1)
    ]
    if skipped:
        warnings.warn(
            f"{table.name}: skipped {', '.join(skipped[:10])}, holding text and no numbers.",
            BaseModelWarning,
            stacklevel=5,
        )


def _no_heading(table: Table, position: Position) -> FileError:
    return table.error(
        position,
        f"{quoted(table.cell(*position))} stands in a column with no heading.",
        "Name the column. If a comma inside a number split the cell, put the number in quotes "
        "or separate the cells with semicolons.",
    )
