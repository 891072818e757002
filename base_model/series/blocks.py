"""Tables side by side, each with its own column of periods and perhaps its own frequency."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from base_model.series import headings
from base_model.series.axis import Across, Down, find_axis
from base_model.series.frequency import spacing
from base_model.series.labels import Label, parse_label
from base_model.series.layout import Layout, lay_out
from base_model.series.numbers import is_missing, is_number
from base_model.series.options import Options
from base_model.series.periods import not_a_period, settle_periods
from base_model.series.table import Table, quoted, without_empty_end

_SAMPLE_ROWS = 1000
_APART = "Keep one table to a file or sheet."


def lay_out_blocks(table: Table, axis: Down | Across, options: Options) -> Layout:
    """Lay out a table, or each of the tables that share its rows."""
    starts = _starts(table, axis) if isinstance(axis, Down) else []
    if len(starts) < 2:
        return lay_out(table, axis, options.missing)
    blocks = []
    for start, end in pairwise([0, *starts[1:], table.width]):
        block, rows = _columns(table, start, end)
        own_axis = find_axis(block, None)
        if own_axis is None:
            raise table.error((rows[0], start), "this table has no periods.", _APART)
        layout = lay_out(block, own_axis, options.missing)
        layout.periods = {text: (rows[r], c) for text, (r, c) in layout.periods.items()}
        layout.positions = [(rows[row], column) for row, column in layout.positions]
        blocks.append(layout)
    return _merged(table, blocks, options)


def _columns(table: Table, start: int, end: int) -> tuple[Table, list[int]]:
    """A table of some columns, in their places, and the rows of `table` that it keeps."""
    cells = {
        row: kept
        for row, whole in enumerate(table.rows)
        if (kept := without_empty_end([*[""] * start, *whole[start:end]]))
    }
    lines = [table.lines[row] for row in cells]
    return replace(table, rows=list(cells.values()), lines=lines), list(cells)


def _starts(table: Table, axis: Down) -> list[int]:
    """The columns of periods that have values of their own, unless they all say the same."""
    sample = range(min(len(table.rows), _SAMPLE_ROWS))
    dated: dict[int, dict[int, Label]] = {}
    titles: set[str] = set()
    has_values = False
    for column in range(table.width):
        if column in axis.columns[1:]:
            continue
        cells = {row: text for row in sample if (text := table.text(row, column))}
        first = next((row for row, text in cells.items() if parse_label(text)), None)
        if first is not None and (has_values or not dated):
            title = table.text(first - 1, column) if first else ""
            below = {row: text for row, text in cells.items() if row >= first}
            labels = {row: label for row, text in below.items() if (label := parse_label(text))}
            # Rows of units or titles may stand between the heading and the first period.
            above = [text for row, text in cells.items() if row < first]
            announced = any(map(_heads_periods, {title, *above[:1]}))
            unheaded = not title and not is_number(cells[first])
            set_apart = not any(table.text(row, column - 1) for row in sample) if column else True
            like_the_first = title and title in titles
            if 2 * len(labels) > len(below) and (
                announced
                or unheaded
                or like_the_first
                or (set_apart and not is_number(cells[first]))
                or column == axis.columns[0]
                or (column == 0 and not above)
            ):
                if len(set(labels.values())) < len(labels):
                    continue
                dated[column], has_values = labels, False
                titles.add(title)
                continue
        has_values |= bool(dated) and any(
            is_number(text) and not is_missing(text) for text in cells.values()
        )
    if dated and not has_values:
        dated.popitem()
    if dated:
        _check_first_table(table, min(dated))
    own = next(iter(dated.values()), {})
    if len(axis.columns) > 1 or all(_agree(own, other) for other in dated.values()):
        return []
    return list(dated)


def _check_first_table(table: Table, start: int) -> None:
    """A table whose periods cannot be read must not take those of the table beside it."""
    rows = range(min(len(table.rows), _SAMPLE_ROWS))
    if start < 3 or any(table.text(row, start - 1) for row in rows):
        return
    heading = next((row for row in rows if _heads_periods(table.text(row, 0))), None)
    if heading is not None:
        for row in rows[heading + 1 :]:
            if is_number(table.cell(row, 1)) and not parse_label(table.text(row, 0)):
                raise not_a_period(table, (row, 0), table.text(row, 0))


def _heads_periods(text: str) -> bool:
    return text in headings.PERIOD or text in headings.FREQUENCY


def _agree(own: dict[int, Label], other: dict[int, Label]) -> bool:
    """Whether two columns give the same periods, perhaps one as dates."""
    return own.keys() == other.keys() and all(_overlap(own[row], other[row]) for row in own)


def _overlap(one: Label, other: Label) -> bool:
    if one.kind == other.kind or "daily" not in (one.kind, other.kind):
        return one == other
    date, period = (one, other) if one.kind == "daily" else (other, one)
    parts = {"annual": 1, "quarterly": (date.part + 2) // 3, "monthly": date.part}
    return (date.year, parts.get(period.kind)) == (period.year, period.part)


def _merged(table: Table, blocks: list[Layout], options: Options) -> Layout:
    """One layout whose labels say the frequency of their block, even where it has dates."""
    settled = [settle_periods(table, block.periods, block.heading, options) for block in blocks]
    kinds = [
        spacing({label[:4] for label in labels.values() if label.kind == "daily"})
        for labels in settled
    ]
    if options.frequency == "daily" and "daily" not in kinds:
        kinds = ["daily"] * len(blocks)
    merged = Layout({})
    owners: dict[tuple[str, str], int] = {}
    for index, (block, labels, kind) in enumerate(zip(blocks, settled, kinds, strict=True)):
        first = next(iter(labels.values())).kind
        for name in dict.fromkeys(block.series):
            if owners.setdefault((name, kind if first == "daily" else first), index) != index:
                return _merged(table, _with_captions(table, blocks, name), options)
        spelt = {text: _spelt(label, kind) for text, label in labels.items()}
        for text, place in block.periods.items():
            merged.periods.setdefault(spelt[text], place)
        merged.series += block.series
        merged.labels += [spelt[text] for text in block.labels]
        merged.positions += block.positions
    return merged


def _with_captions(table: Table, blocks: list[Layout], shared: str) -> list[Layout]:
    """Tell apart tables with the same headings by the caption above each."""
    captions = []
    for block in blocks:
        row, start = min(block.periods.values())
        columns = range(start, max(column for _, column in block.positions) + 1)
        above = (table.text(each, c) for each in reversed(range(row - 1)) for c in columns)
        captions.append(next(filter(None, above), ""))
        if not captions[-1] or captions[-1] in captions[:-1]:
            raise table.error(
                (max(row - 1, 0), start),
                f"several tables side by side have a series {quoted(shared)}.",
                "Give each series its own name.",
            )
    return [
        replace(block, series=[f"{caption}.{name}" for name in block.series])
        for block, caption in zip(blocks, captions, strict=True)
    ]


def _spelt(label: Label, dates_are: str) -> str:
    kind, part = label.kind, label.part
    if kind == "daily" and dates_are == "quarterly":
        part = (part + 2) // 3
    return {
        "annual": f"{label.year}",
        "quarterly": f"{label.year}Q{part}",
        "monthly": f"{label.year}M{part:02}",
        "daily": f"{label.year}-{part:02}-{label.day:02}",
    }.get(dates_are if kind == "daily" else kind, str(part))
