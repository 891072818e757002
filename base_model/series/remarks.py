"""The words around a series that are no part of its name, such as its unit."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from base_model.series.layout import Layout
from base_model.series.numbers import is_number
from base_model.series.table import Position, Table, as_text


@dataclass(frozen=True)
class Remarks:
    """`own` stand on the series' first row or above its column. `caption` heads its section."""

    own: tuple[str, ...] = ()
    caption: str = ""


def remarks_by_series(table: Table, layout: Layout) -> dict[str, Remarks]:
    places: dict[str, list[Position]] = defaultdict(list)
    for name, position in zip(layout.series, layout.positions, strict=True):
        places[name].append(position)
    filled = {row for row, _ in layout.positions}
    first_row, first_period = min(filled), min(row for row, _ in layout.periods.values())
    captions, caption = [], ""
    for row, cells in enumerate(table.rows):
        if row > first_period and row not in filled:
            caption = as_text(next(cell for cell in cells if cell != ""))
        captions.append(caption)
    columns = {column for _, column in layout.positions}
    beside = [column for column in range(table.width) if column not in columns]

    def remarks(row: int, column: int) -> Remarks:
        texts = [table.text(row, each) for each in beside]
        if first_period >= first_row:
            texts += [table.text(each, column) for each in reversed(range(first_row))]
        return Remarks(tuple(t for t in texts if t and not is_number(t)), captions[row])

    return {name: remarks(*min(positions)) for name, positions in places.items()}
