"""Tell the row that names the series from the other rows above the data."""

from __future__ import annotations

import re

from base_model.series import headings
from base_model.series.axis import Down
from base_model.series.labels import is_time_stamp
from base_model.series.numbers import is_number
from base_model.series.parts import part_of
from base_model.series.table import Table, as_text

_UNIT = re.compile(
    r"[(\[].*[)\]]|.*(%|=|percent|\b(eur|usd|[mb]n|million|billion)\b).*"
    r"|(in )?(prozent|anzahl|tsd\.?|1 ?000|mi(o|ll)\.? ?\w*|mrd\.? ?\w*)"
    r"|(mln|mld|mi?lj?|mia|tys|tis|bn)\b\.? ?\S*|.*[€$£¥].{0,4}|inde(x|ks)|[-–]",
    re.IGNORECASE,
)
# Such as EXR.D.USD.EUR or GDP@USECON.
_CODE = re.compile(r"[A-Z]\w*(\.[\w-]+){2,}|\w+@\w+")


def header_row(table: Table, axis: Down, first_row: int) -> int | None:
    """The row of codes, or else of titles. Rows of dates, units and sources name nothing."""
    titles = {
        row: [
            as_text(c) for i, c in enumerate(table.rows[row]) if c != "" and i not in axis.columns
        ]
        for row in range(first_row)
    }
    heading = axis.heading_row
    if heading is not None and titles.get(heading) and not _says_when(titles[heading]):
        return heading
    corners = {row: table.text(row, min(axis.columns)) for row in titles}
    # A row with a digit in the period column and numbers beside it has a mistyped period.
    above = [
        row
        for row, corner in corners.items()
        if titles[row] and not (re.search(r"\d", corner) and any(map(is_number, titles[row])))
    ]
    if not above:
        return None
    block = _block_of_metadata(table, above, corners, titles)

    def merit(row: int) -> tuple[int, ...]:
        corner, texts = corners[row], titles[row]
        units = all(map(_UNIT.fullmatch, texts)) and corner not in headings.TITLE
        stamps = all(map(is_time_stamp, texts))
        aside = units or stamps or describes(corner) or _says_when(texts)
        if corner in headings.CODE or all(map(_CODE.fullmatch, texts)):
            rank = 3
        elif corner in headings.FREQUENCY:
            rank = 2
        else:
            rank = 2 if row == above[-1] and not corner else int(corner in headings.TITLE)
        words = rank > 0 or not all(map(is_number, texts))
        # Metadata starts with the name, while a plain header is the last row above the data.
        place = (1, len(set(texts)), -row) if row in block else (0, 0, row)
        return corner in headings.KEY, not aside, not stamps, len(texts), rank, words, *place

    best = max(above, key=merit)
    return None if _says_when(titles[best]) and corners[best] else best


def _says_when(texts: list[str]) -> bool:
    """Whether cells give one date or frequency. Several dates may head the vintages of a series."""
    frequency = all(text in headings.FREQUENCY for text in texts)
    return len(set(texts)) == 1 and (is_time_stamp(texts[0]) or (frequency and len(texts) > 1))


def _block_of_metadata(
    table: Table, above: list[int], corners: dict[int, str], titles: dict[int, list[str]]
) -> list[int]:
    """The adjoining rows that end the header, if they are labelled facts about the series."""
    block = above[-1:]
    for row in reversed(above[:-1]):
        if table.lines[block[0]] - table.lines[row] > block[0] - row:
            break
        block.insert(0, row)
    last = block[-1]
    ends_in_a_fact = describes(corners[last]) or all(
        is_number(text) or is_time_stamp(text) or _UNIT.fullmatch(text) for text in titles[last]
    )
    labelled = [row for row in block if corners[row]]
    return block if corners[last] and (ends_in_a_fact or len(labelled) > 2) else []


def describes(label: str) -> bool:
    """Whether a row's label announces a fact about the series, such as its unit or source."""
    if label in headings.TITLE:
        return False
    return label in headings.ASIDE or label in headings.METADATA or label.startswith(".")


def is_metadata(table: Table, axis: Down, row: int, values: list[int]) -> bool:
    """Whether the numbers in a row above the data are codes, decimals, scales or base years."""
    label = table.text(row, min(axis.columns))
    numbers = [text for column in values if is_number(text := table.text(row, column))]
    if not label:
        return all(map(_UNIT.fullmatch, numbers))
    if describes(label) or label in headings.CODE:
        return True
    may_be_a_period = re.search(r"\d", label) or part_of(label)
    return not may_be_a_period and all(re.fullmatch(r"-?\d+", text) for text in numbers)
