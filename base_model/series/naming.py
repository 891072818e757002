"""Name each series from its heading or from the labels on its rows."""

from __future__ import annotations

from base_model.series import headings
from base_model.series.table import Table


def names_from_labels(table: Table, rows: list[int], titles: dict[int, str]) -> list[str]:
    """Name each row by the label columns in `titles` that tell the series apart."""
    labels = {
        column: [table.text(row, column) for row in rows]
        for column, title in titles.items()
        if title not in headings.ATTRIBUTE
    }
    for column, texts in labels.items():
        if titles[column] in headings.KEY and all(texts):
            return texts
    chosen = [column for column in labels if titles[column] in headings.NAME][:1]
    names = labels[chosen[0]] if chosen else [""] * len(rows)
    for column, texts in labels.items():
        # A column that splits no series further, such as a code's description, adds nothing.
        finer = [f"{name}\0{text}" for name, text in zip(names, texts, strict=True)]
        if len(set(finer)) > len(set(names)):
            chosen.append(column)
            names = finer
    chosen.sort()
    return [".".join(filter(None, (labels[c][i] for c in chosen))) for i in range(len(rows))]


def names_from_header(table: Table, header: int | None, columns: list[int]) -> dict[int, str]:
    """Name value columns by their headings, with the group above where headings repeat."""
    if header is None:
        return {column: f"column {column + 1}" for column in columns}
    names = {column: table.text(header, column) for column in columns}
    if len(set(names.values())) < len(names) and header > 0:
        group = ""
        for column in range(columns[0], columns[-1] + 1):
            group = table.text(header - 1, column) or group
            if group and column in names:
                names[column] = f"{group}.{names[column]}"
    first_use: dict[str, int] = {}
    for column, name in names.items():
        if first_use.setdefault(name, column) != column:
            raise table.error(
                (header, column),
                f"the heading {name!r} is also that of column {first_use[name] + 1}.",
                "Give each series its own name.",
            )
    return names
