"""Put together periods whose year stands apart from their quarter or month."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from base_model.series import headings
from base_model.series.labels import Label, parse_label, plain_letters
from base_model.series.numbers import is_number
from base_model.series.table import Table

_SAMPLE_ROWS = 1000
_MOST_COLUMNS = 60
# Codes of Destatis, and the thirteenth month or fifth quarter that stands for the year in the US.
_CODES = {r"^monat(?=\d)": "m", r"^quart(?=\d)": "q", r"^(m13|q05)$": "year"}
# These also name money aggregates, sectors and the like.
_AMBIGUOUS = re.compile(r"[mtk][1-4]|i{1,3}|iv", re.IGNORECASE)


def year_of(text: str) -> int | None:
    label = parse_label(text)
    return label.year if label and label.kind == "annual" else None


@lru_cache(maxsize=4096)
def part_of(text: str) -> Label | None:
    """The quarter or month that `text` names with no year, or the whole year."""
    if len(text) > 30 or not any(map(str.isalpha, text)) or parse_label(text):
        return None
    text = plain_letters(text).rstrip(".")
    for code, meaning in _CODES.items():
        text = re.sub(code, meaning, text)
    if text in headings.WHOLE_YEAR:
        return Label("annual", 0)
    label = parse_label(f"2000 {text}")
    return label if label and label.kind in ("quarterly", "monthly") else None


def joined(year: int, part: str) -> str:
    """One label; it is no period if `part` is no quarter or month."""
    label = part_of(part)
    if label is None:
        return f"{year} {part}"
    return f"{year}" + {"quarterly": f"Q{label.part}", "monthly": f"M{label.part:02}"}.get(
        label.kind, ""
    )


def are_parts(texts: Iterable[str], title: str) -> bool:
    """Whether most of `texts`, which stand under `title`, name quarters or months."""
    written = [text for text in texts if text]
    parts = [text for text in written if (label := part_of(text)) and label.kind != "annual"]
    if 2 * len(parts) <= len(written) or title in headings.NAME or title in headings.RANK:
        return False
    if title in headings.PERIOD or not all(map(_AMBIGUOUS.fullmatch, parts)):
        return True
    return not title and len(set(parts)) == 4


def spell_counts(years: list[str], parts: list[str], title: str) -> list[str] | None:
    """Give the unit to parts written 1, 2, 3, if the heading or their cycle shows it."""
    counts = [int(part) for part in parts if re.fullmatch(r"0?[1-9]|1[0-2]", part)]
    if len(counts) < 2 or len(counts) < len(list(filter(None, parts))):
        return None
    if len(set(filter(None, years))) == len(parts):
        return None
    steps = {step for step in pairwise(counts) if abs(step[0] - step[1]) > 1}
    if title not in headings.PERIOD and (title or not steps):
        return None
    for unit, last in (("M", 12), ("Q", 4)):
        turns = {(last, 1), (1, last)}
        shown = max(counts) == last and steps and steps <= turns
        if shown or (unit == "M" and title and max(counts) > 4):
            return [part and f"{unit}{int(part):02}" for part in parts]
    return None


def with_years(years: list[str], parts: list[str]) -> list[str]:
    """Join each part to the year beside it, or else to the last one written."""
    texts = []
    year: int | None = None
    seen: list[Label] = []
    for written, part in zip(years, parts, strict=True):
        if written:
            year, seen = year_of(written), []
        label = part_of(part)
        if label and label.kind != "annual":
            if _turns_the_year([each.part for each in seen if each.kind == label.kind], label):
                year = None
            seen.append(label)
        texts.append(joined(year, part) if year and part else f"{written} {part}".strip())
    return texts


def _turns_the_year(earlier: list[int], label: Label) -> bool:
    """Whether January follows December, or the reverse, with no new year written."""
    if not earlier or label.part in earlier:
        return False
    return {earlier[-1], label.part} == {1, 4 if label.kind == "quarterly" else 12}


def continued(table: Table, texts: list[str]) -> list[str]:
    """Complete a column such as 2020 Q1, Q2, Q3, or one with each year on a row of its own."""
    if not any(map(part_of, texts[:_SAMPLE_ROWS])):
        return texts
    years, parts = [], []
    for text in texts:
        label = parse_label(text)
        if label and label.kind in ("quarterly", "monthly"):
            years.append(str(label.year))
            parts.append(f"{label.kind[0]}{label.part:02}")
        else:
            is_part = (part := part_of(text)) and part.kind != "annual"
            years.append("" if is_part else text)
            parts.append(text if is_part else "")
    whole = with_years(years, parts)
    if all(year or not parse_label(text) for year, text in zip(years, whole, strict=True)):
        return texts
    return without_bare_years(table, whole, 1)


def without_bare_years(table: Table, texts: list[str], own_cells: int) -> list[str]:
    """A year with no values beside it only heads the rows below."""
    return [
        "" if year_of(text) and sum(cell != "" for cell in cells) <= own_cells else text
        for text, cells in zip(texts, table.rows, strict=True)
    ]


def split_columns(table: Table) -> tuple[tuple[int, ...], int, list[str]] | None:
    """Find a column of years and one of their parts, whatever their headings.

    Gives the columns, the first row of data and a label for each row.
    """
    columns = range(min(table.width, _MOST_COLUMNS))
    sample = range(min(len(table.rows), _SAMPLE_ROWS))
    for year in columns:
        first = next((row for row in sample if year_of(table.text(row, year))), None)
        if first is None:
            continue
        rows = [
            row
            for row in sample[first:]
            if any(is_number(c) for i, c in enumerate(table.rows[row]) if i != year)
            or part_of(table.text(row, year + 1))
        ]
        years = [table.text(row, year) for row in rows]
        written = list(filter(None, years))
        title = _title(table, first, year)
        if 2 * sum(bool(year_of(text)) for text in written) < len(written):
            continue
        if year > 0 and title and title not in headings.PERIOD and len(set(written)) == len(rows):
            continue
        found = {}
        for column in columns:
            parts = column != year and _parts_in(table, column, year, first, rows)
            if parts:
                found[column] = parts
        if found:
            # Of a quarter and its month, the month says more.
            finest = max(found, key=lambda column: len(set(found[column])))
            below = [table.text(row, year) for row in range(first, len(table.rows))]
            texts = [""] * first + with_years(below, found[finest])
            return (
                (finest, year, *found.keys() - {finest}),
                first,
                without_bare_years(table, texts, 1),
            )
    return None


def _parts_in(table: Table, column: int, year: int, first: int, rows: list[int]) -> list[str]:
    """The cells of `column` from row `first` on, if they are parts of the years in `year`."""
    title = _title(table, first, column)
    years, parts = ([table.text(row, each) for row in rows] for each in (year, column))
    one_to_a_year = len(set(filter(None, years))) == len(rows)
    if one_to_a_year and title and title not in headings.PERIOD:
        return []
    named = are_parts(parts, title)
    if not named and not (title in headings.PERIOD or column == year + 1):
        return []
    spelt = parts if named else spell_counts(years, parts, title)
    if spelt is None:
        return []
    cells = (table.text(row, column) for row in range(first, len(table.rows)))
    unit = "" if named else next(filter(None, spelt))[0]
    return [unit + text if text.isdigit() else text for text in cells]


def _title(table: Table, first: int, column: int) -> str:
    """The heading above row `first`; a line of one cell is the table's title."""
    return table.text(first - 1, column) if first and len(table.rows[first - 1]) > 1 else ""
