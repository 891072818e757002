"""From a file, as users save it, to figures by year and row."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from base_model.errors import FileError, UnknownNameError, unknown_name
from base_model.files import FilePath
from base_model.series.reader import read_with_remarks
from base_model.series.remarks import Remarks
from calibration.forecast.headings import other_unit, row_for, similar_rows
from calibration.forecast.rows import Row

IGNORE = "ignore"
# Growth rates that all round to 0.1 or less are fractions.
_LARGEST_FRACTION = 0.095


def read_figures(
    source: FilePath | pd.DataFrame,
    rows: Mapping[str, Row],
    mapping: Mapping[str, str | None],
    since: int | None,
    options: Mapping[str, Any],
) -> pd.DataFrame:
    """Years by row, with NaN where the table has no figure."""
    name = "The table" if isinstance(source, pd.DataFrame) else str(source)
    _check_arguments(mapping, since)
    if isinstance(source, pd.DataFrame):
        table, remarks = _from_frame(source, options), dict[str, Remarks]()
    else:
        table, remarks = read_with_remarks(source, **options)
    if not (isinstance(table.index, pd.PeriodIndex) and table.index.freqstr.startswith("Y")):
        raise FileError(
            f"{name} is not by year: its first period is {table.index[0]}.",
            hint="A forecast has one figure a year. Quarterly data go through load_history.",
        )
    table = table.set_axis(table.index.year.rename("year")).sort_index()
    for heading in mapping:
        if heading not in table:
            raise unknown_name("heading", heading, table.columns)
    table = table.loc[int(since or 0) :].dropna(axis=1, how="all")
    names = _row_names(name, list(table), rows, mapping)
    figures = table[list(names)].rename(columns=names).dropna(how="all")
    if figures.empty:
        raise FileError(
            f"{name} has no figures to fit" + ("." if since is None else f" from {since} on."),
            hint="Give it at least one row, such as gdp, with a figure for some year.",
        )
    for heading, row in names.items():
        said = remarks.get(heading, Remarks())
        if heading not in mapping and (unit := other_unit(row, [heading, *said.own], said.caption)):
            raise FileError(
                f"{name}, {heading!r} is marked {unit!r}, but {row} is {rows[row].description}.",
                hint=f"Give it in that unit, or {_how_to_map(heading, IGNORE)}. If it is in that "
                f"unit already, map it to {row}.",
            )
        _check_unit(f"{name}, {heading!r}", row, rows[row], figures[row].dropna())
        is_explicit = heading in mapping or "per" in heading.lower()
        if row == "usd_per_eur" and figures[row].max() < 1 and not is_explicit:
            raise FileError(
                f"{name}, {heading!r} is below 1, so it may be euro per dollar.",
                hint="Give dollars per euro, under that heading.",
            )
    years = pd.RangeIndex(figures.index[0], figures.index[-1] + 1, name="year")
    return figures.reindex(years).rename_axis(columns="variable")


def _check_arguments(mapping: object, since: object) -> None:
    if not isinstance(mapping, Mapping) or not all(
        isinstance(row, str | None) for row in mapping.values()
    ):
        raise FileError(
            f"rows must give a row's name for each heading, but is {mapping!r:.60}.",
            hint='Write rows={"BIP": "gdp"}.',
        )
    if since is not None and not str(since).isdecimal():
        raise FileError(f"since must be a year, such as 2025, not {since!r:.60}.")


def _from_frame(frame: pd.DataFrame, options: Mapping[str, Any]) -> pd.DataFrame:
    if options:
        raise FileError(f"{', '.join(options)} is for reading a file.", hint="Leave it out.")
    for table in (frame, frame.T):
        labels = pd.Index(table.index.map(str))
        if len(labels) and labels.is_unique and labels.str.fullmatch(r"[12]\d{3}").all():
            break
    else:
        raise FileError(
            "The table has no years in its index or its columns.",
            hint="Index it by year, each once, as in frame.set_index('year').",
        )
    if not table.columns.is_unique:
        twice = table.columns[table.columns.duplicated()][0]
        raise FileError(f"The table has {twice!r} twice.", hint="Keep one.")
    try:
        numbers = table.astype(float)
    except (TypeError, ValueError) as error:
        raise FileError(f"The table must hold numbers: {error}.") from None
    return numbers.set_axis(pd.PeriodIndex(labels, freq="Y")).rename(columns=str)


def _row_names(
    file: str, headings: list[str], rows: Mapping[str, Row], mapping: Mapping[str, str | None]
) -> dict[str, str]:
    names: dict[str, str] = {}
    unknown = []
    for heading in headings:
        name = mapping[heading] if heading in mapping else row_for(heading, rows)
        if heading in mapping and name in (None, IGNORE):
            continue
        if name is None:
            unknown.append(heading)
        elif name not in rows:
            raise unknown_name("row", name, rows)
        elif name in names.values():
            other = next(other for other in names if names[other] == name)
            raise FileError(
                f"{file} gives {name} twice, as {other!r} and as {heading!r}.",
                hint=f"Keep one, or {_how_to_map(heading, IGNORE)}.",
            )
        else:
            names[heading] = name
    if unknown:
        raise _unknown_rows(file, unknown, rows)
    return names


def _unknown_rows(file: str, headings: list[str], rows: Mapping[str, Row]) -> UnknownNameError:
    similar = {heading: similar_rows(heading, rows) for heading in headings}
    lines = [
        f"\n    {heading!r}" + f": did you mean {' or '.join(map(repr, names))}?" * bool(names)
        for heading, names in similar.items()
    ]
    example = _how_to_map(headings[0], next(iter(similar[headings[0]]), "ROW"))
    return UnknownNameError(
        f"{file} has {'rows that are' if headings[1:] else 'a row that is'} not known:"
        + "".join(lines),
        hint=f"Rename it, or {example}. Mapping to {IGNORE!r} leaves a row out, and "
        "`base-model forecast --list` shows the known ones.",
    )


def _how_to_map(heading: str, name: str) -> str:
    return f'map it with rows={{{heading!r}: {name!r}}} or --row "{heading}={name}"'


def _check_unit(place: str, name: str, row: Row, values: pd.Series) -> None:
    low, high = row.limits
    if (outside := ~values.between(low, high)).any():
        year = outside.idxmax()
        hint = "Check its unit, or give the heading another row."
        if name == "deficit_ratio":
            hint = "A deficit is positive here. If a minus means a deficit, call it balance_ratio."
        raise FileError(
            f"{place} is read as {name} ({row.description}), but is {values[year]:g} in {year}, "
            f"outside {low:g} to {high:g}.",
            hint=hint,
        )
    sizes = np.abs(values[values != 0])
    is_small = row.kind == "growth" or name in ("balance_ratio", "deficit_ratio", "long_rate")
    if is_small and len(sizes) > 1 and sizes.max() < _LARGEST_FRACTION:
        raise FileError(
            f"{place} looks like fractions: it is at most {sizes.max():g}.",
            hint="Write 1.2 or 1.2% for 1.2 percent.",
        )
