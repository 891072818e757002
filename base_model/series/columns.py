"""Tell columns of values from columns of labels, flags and row numbers."""

from __future__ import annotations

import re

from base_model.series import headings
from base_model.series.labels import parse_label
from base_model.series.numbers import is_missing, is_number
from base_model.series.table import Table, as_text

_NUMBER_WITH_UNIT = re.compile(r"[^\w]*\d[\d.,' ]*\D{0,12}|=.*|#.*[!?]|[-+]?inf(inity)?", re.I)


def sort_columns(
    table: Table,
    rows: list[int],
    titles: dict[int, str],
    missing: frozenset[str],
    periods: list[str],
) -> tuple[list[int], dict[int, str]]:
    """Return the columns of values, and the columns of labels with their headings."""
    sdmx = any(title in headings.SDMX_VALUE for title in titles.values())
    repeating = len(set(periods)) < len(periods)
    long = any(title in headings.VALUE for title in titles.values())
    headed = any(titles.values())
    values, labels = [], {}
    for column, title in titles.items():
        if title in headings.SDMX_VALUE:
            values.append(column)
            continue
        cells = [c for row in rows if not is_missing(c := table.cell(row, column), missing)]
        if title in headings.PERIOD or (not title and not cells):
            continue
        if headed and column == 0 and counts_rows(table, rows, column, title):
            continue
        # Beside a column headed "value", whole numbers under such headings are codes.
        may_be_codes = long and all(as_text(cell).isdigit() for cell in cells)
        measured = cells and all(map(is_number, cells)) and not may_be_codes
        if title in headings.ATTRIBUTE and (sdmx or not measured):
            continue
        coded = title in headings.IDENTIFIER and (long or len(set(cells)) == 1 < len(cells))
        coded |= may_be_codes and title.lower().endswith(("_id", " id"))
        noted = title in headings.NOTE and not measured
        described = long and not cells and (repeating or title in headings.MEASURE)
        named = repeating and (title in headings.DIMENSION or title in headings.NAME)
        if sdmx or coded or noted or named or (described and title not in headings.VALUE):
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
    if repeating:
        for column in _numbered_groups(table, rows, periods, values, labels):
            values.remove(column)
            labels = dict(sorted((labels | {column: titles[column]}).items()))
    if labels and not values:
        # Reading the last column as numbers gives an error that shows its first word.
        values.append(labels.popitem()[0])
    return values, labels


def counts_rows(table: Table, rows: list[int], column: int, title: str) -> bool:
    unnamed = title in headings.ROW_NUMBER
    texts = [table.text(row, column) for row in rows] if unnamed else []
    if title and texts[:1] not in (["0"], ["1"]):
        return False
    return unnamed and all(map(str.isdigit, texts)) and len(set(texts)) == len(texts)


def _numbered_groups(
    table: Table, rows: list[int], periods: list[str], values: list[int], labels: dict[int, str]
) -> list[int]:
    """The leading columns of whole numbers, such as country codes, that make a panel."""
    keys = [
        (period, *(table.cell(row, column) for column in labels))
        for row, period in zip(rows, periods, strict=True)
    ]
    groups = []
    for column in values[:-1]:
        texts = [table.text(row, column) for row in rows]
        # A period given twice by mistake makes no panel.
        if 3 * len(set(keys)) > 2 * len(rows) or not all(map(str.isdigit, texts)):
            break
        if 2 * len(set(texts)) > len(rows):
            break
        groups.append(column)
        keys = [(*key, text) for key, text in zip(keys, texts, strict=True)]
    return groups if len(set(keys)) == len(rows) else []
