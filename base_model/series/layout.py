"""Work out which cell holds which series in which period."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass, field

from base_model.errors import BaseModelWarning, FileError
from base_model.series import headings
from base_model.series.axis import Across, Down
from base_model.series.labels import parse_label
from base_model.series.naming import names_from_header, names_from_labels
from base_model.series.numbers import is_missing, is_number
from base_model.series.periods import not_a_period
from base_model.series.table import Cell, Position, Table, as_text, quoted

_NUMBER_WITH_UNIT = re.compile(r"[^\w]*\d[\d.,' ]*\D{0,12}|=.*|#.*[!?]|[-+]?inf(inity)?", re.I)
_UNIT = re.compile(r"[(\[].*[)\]]|.*(%|=|percent|\b(eur|usd|[mb]n|million|billion)\b).*", re.I)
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
    titles = {c: title for c, title in titles.items() if not _counts_rows(table, rows, c, title)}
    layout = Layout({text: (axis.row, column) for column, text in axis.texts.items()})
    layout.heading = table.text(axis.row, 0)
    for row, name in zip(rows, names_from_labels(table, rows, titles), strict=True):
        labels = (table.text(row, column) for column in titles)
        name = name or next(filter(None, labels), table.line(row))
        for column, text in axis.texts.items():
            layout.add(name, text, (row, column))
    return layout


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
        # A full row of words below a series is kept, to be refused as such.
        full = rows and len(cells) == len(axis.texts) > 1 and not _is_aside(table, row)
        if full or any(is_number(cell) or is_missing(cell) for cell in cells):
            rows.append(row)
    return rows


def _down(table: Table, axis: Down, missing: frozenset[str]) -> Layout:
    numeric = axis.heading_row is not None
    rows = [row for row, text in enumerate(axis.texts) if parse_label(text, numeric=numeric)]
    rows = [row for row in rows if not _is_footnote(table, axis, row)]
    if not rows:
        row = min(len(table.rows) - 1, (axis.heading_row or 0) + 1)
        raise not_a_period(table, (row, axis.columns[0]), axis.texts[row])
    header = _header_row(table, axis, rows[0])
    titles = {
        column: "" if header is None else table.text(header, column)
        for column in range(table.width)
        if column not in axis.columns
    }
    repeating = len({axis.texts[row] for row in rows}) < len(rows)
    values, labels = _sort_columns(table, rows, titles, missing, repeating=repeating)
    for column in values:
        if header is not None and not titles[column]:
            row = next(row for row in rows if not is_missing(table.cell(row, column), missing))
            raise _no_heading(table, (row, column))
    _check_other_rows(table, axis, header, rows, values)
    if not repeating:
        _check_side_by_side(table, axis, rows, values)

    only_values = len(values) == 1 and titles[values[0]] in headings.VALUE
    named = any(title in headings.NAME or title in headings.KEY for title in labels.values())
    if not (repeating or only_values or named):
        _warn_of_skipped(table, rows, labels)
        labels = {}
    names = names_from_header(table, header, values)
    layout = Layout({}, table.text(axis.heading_row or 0, axis.columns[0]))
    layout.sdmx = any(title in headings.SDMX_VALUE for title in titles.values())
    for row, prefix in zip(rows, names_from_labels(table, rows, labels), strict=True):
        layout.periods.setdefault(axis.texts[row], (row, axis.columns[0]))
        for column, name in names.items():
            if prefix:
                name = prefix if only_values else f"{prefix}.{name}"
            layout.add(name, axis.texts[row], (row, column))
    return layout


def _is_footnote(table: Table, axis: Down, row: int) -> bool:
    """Whether a row is a note such as "Exported:" whose date fell in the period column."""
    cells = table.rows[row]
    return len(cells) == 2 and axis.columns[0] == 1 and as_text(cells[0]).endswith(":")


def _header_row(table: Table, axis: Down, first_row: int) -> int | None:
    def titles(row: int) -> list[Cell]:
        return [c for i, c in enumerate(table.rows[row]) if c != "" and i not in axis.columns]

    if axis.heading_row is not None and titles(axis.heading_row):
        return axis.heading_row
    corners = {row: table.text(row, axis.columns[0]) for row in range(first_row)}
    # A row with a digit in the period column and numbers beside it has a mistyped period.
    above = [
        row
        for row, corner in corners.items()
        if titles(row) and not (re.search(r"\d", corner) and any(map(is_number, titles(row))))
    ]

    def merit(row: int) -> tuple[bool, bool, int, int]:
        units = all(_UNIT.fullmatch(as_text(title)) for title in titles(row))
        aside = units or corners[row] in headings.ASIDE
        return corners[row] in headings.KEY, not aside, len(titles(row)), row

    return max(above, key=merit, default=None)


def _sort_columns(
    table: Table,
    rows: list[int],
    titles: dict[int, str],
    missing: frozenset[str],
    *,
    repeating: bool,
) -> tuple[list[int], dict[int, str]]:
    """Return the columns of values, and the columns of labels with their headings."""
    sdmx = any(title in headings.SDMX_VALUE for title in titles.values())
    headed = any(titles.values())
    values, labels = [], {}
    for column, title in titles.items():
        if title in headings.SDMX_VALUE:
            values.append(column)
            continue
        cells = [c for row in rows if not is_missing(c := table.cell(row, column), missing)]
        if title in headings.PERIOD or (not title and not cells):
            continue
        if headed and column == 0 and _counts_rows(table, rows, column, title):
            continue
        if title in headings.ATTRIBUTE and (sdmx or not cells or not all(map(is_number, cells))):
            continue
        if sdmx or (repeating and (title in headings.DIMENSION or title in headings.NAME)):
            labels[column] = title
        elif not cells or any(map(is_number, cells)):
            values.append(column)
        elif all(parse_label(as_text(cell)) for cell in cells) and not repeating:
            continue
        elif not repeating and all(_NUMBER_WITH_UNIT.fullmatch(as_text(cell)) for cell in cells):
            # Kept so that "1.5 bn" is refused rather than skipped.
            values.append(column)
        else:
            labels[column] = title
    if labels and not values:
        # Reading the last column as numbers gives an error that shows its first word.
        values.append(labels.popitem()[0])
    return values, labels


def _counts_rows(table: Table, rows: list[int], column: int, title: str) -> bool:
    unnamed = title in headings.ROW_NUMBER
    texts = [table.text(row, column) for row in rows] if unnamed else []
    if title and texts[:1] not in (["0"], ["1"]):
        return False
    return unnamed and all(map(str.isdigit, texts)) and len(set(texts)) == len(texts)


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


def _warn_of_skipped(table: Table, rows: list[int], labels: dict[int, str]) -> None:
    skipped = [
        quoted(title)
        for column, title in labels.items()
        if title and (len(rows) == 1 or len({table.cell(row, column) for row in rows}) > 1)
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
