"""Name each series from its heading or from the labels on its rows."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import accumulate

from base_model.series import headings
from base_model.series.labels import is_time_stamp, parse_label
from base_model.series.table import Table

_FLAG_LETTERS = re.compile(r"[(\[]?([a-z]|[bdeprs]{2,3}|\*+|)[)\]]?", re.IGNORECASE)

Columns = dict[int, list[str]]


def are_flags(texts: Iterable[str]) -> bool:
    return all(_FLAG_LETTERS.fullmatch(text) or text in headings.STATUS for text in set(texts))


def names_from_labels(
    table: Table, rows: list[int], titles: dict[int, str], periods: list[str], first_value: int
) -> list[str]:
    """Name each row by the label columns in `titles` that tell the series apart.

    `periods` has each row's period, and `first_value` is the column where the values start.
    """
    labels = {
        column: [table.text(row, column) for row in rows]
        for column, title in titles.items()
        if title not in headings.ATTRIBUTE
    }
    labels = _filled_down(labels, periods, first_value)
    sdmx = any(table.text(row, first_value) in headings.SDMX_VALUE for row in range(rows[0]))
    has_dimensions = sdmx and any(column < first_value for column in labels)
    for column in reversed(list(labels)):
        after = column > first_value
        if _may_be_a_note(titles[column], labels[column], periods, after, after and has_dimensions):
            others = [texts for other, texts in labels.items() if other != column]
            if _count(periods, *others) == _count(periods, *labels.values()):
                del labels[column]

    # A last row of totals has no key.
    keys = [c for c in labels if titles[c] in headings.KEY and all(labels[c][:-1] or labels[c])][:1]
    chosen = [*keys] or [column for column in labels if titles[column] in headings.NAME][:1]
    # Beside a key, a country's code is preferred to its name.
    for column in sorted(labels, key=lambda c: bool(keys) and titles[c] not in headings.DIMENSION):
        # A column that splits no series further, such as a code's description, adds nothing.
        known = [labels[each] for each in chosen]
        if keys and titles[column] not in headings.PLACE:
            known.append(periods)
        if _count(*known, labels[column]) > _count(*known):
            chosen.append(column)
    chosen.sort(key=lambda column: (column not in keys, column))
    return [".".join(filter(None, (labels[c][i] for c in chosen))) for i in range(len(rows))]


def _count(*columns: list[str]) -> int:
    """The number of different rows."""
    return len(set(zip(*columns, strict=True))) if columns else 1


def _filled_down(labels: Columns, periods: list[str], first_value: int) -> Columns:
    """Repeat a label written only on its group's first row, if rows would otherwise clash."""
    filled: Columns = {
        column: list(accumulate(texts, _own_or_above))
        for column, texts in labels.items()
        if column < first_value and texts[0] and not all(texts)
    }
    if filled and _count(periods, *(labels | filled).values()) > _count(periods, *labels.values()):
        return labels | filled
    return labels


def _own_or_above(above: str, own: str) -> str:
    return own or above


def _may_be_a_note(
    title: str, texts: list[str], periods: list[str], after_values: bool, attribute: bool
) -> bool:
    """Whether a column looks as if it describes observations rather than series."""
    if title in headings.NOTE:
        return True
    if title in headings.NAME or title in headings.KEY or title in headings.PLACE:
        return False
    distinct = set(texts) - {""}
    if title in headings.ROW_NUMBER and len(distinct) == len(texts):
        return all(map(str.isdigit, texts))
    if all(text in headings.STATUS or is_time_stamp(text) for text in distinct):
        return title not in headings.DIMENSION
    if all(
        (label := parse_label(period)) and str(label.year) in text
        for period, text in zip(periods, texts, strict=True)
    ):
        return True
    # Values in different units are never joined into one series.
    if title in headings.MEASURE:
        return False
    return attribute or (after_values and (not all(texts) or are_flags(distinct)))


def names_from_header(
    table: Table, header: int | None, columns: list[int], first_row: int
) -> dict[int, str]:
    """Name value columns by their headings, and by other header rows where headings repeat."""
    if header is None:
        return {column: f"column {column + 1}" for column in columns}
    names = {column: table.text(header, column) for column in columns}
    for row in [*reversed(range(header)), *range(header + 1, first_row)]:
        if len(set(names.values())) == len(names):
            break
        groups, group = {}, ""
        for column in range(columns[0], columns[-1] + 1):
            groups[column] = group = table.text(row, column) or group
        finer = {
            column: ".".join(filter(None, (groups[column], name)[:: 1 if row < header else -1]))
            for column, name in names.items()
        }
        stamps = row != header - 1 and all(map(is_time_stamp, groups.values()))
        if len(set(finer.values())) > len(set(names.values())) and not stamps:
            names = finer
    first_use: dict[str, int] = {}
    for column, name in names.items():
        if first_use.setdefault(name, column) != column:
            raise table.error(
                (header, column),
                f"the heading {name!r} is also that of column {first_use[name] + 1}.",
                "Give each series its own name.",
            )
    return names
