"""Reads `LONGBASE.TXT`, and sets its policy switches as the Board's demonstration programs do."""

from __future__ import annotations

import io
import re
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from base_model import read_series
from base_model.checks import as_consecutive_quarters, as_dates
from base_model.errors import BaselineError
from base_model.files import FilePath
from base_model.files.text import read_bytes

_HEADER = re.compile(rb'"?OBS"?(,"?\w+"?)+\r?\n', re.IGNORECASE)
# The Board's file has 4.5 MB and 366 columns.
_LARGEST_FILE, _MOST_COLUMNS = 30_000_000, 10_000
# Taxes steer the surplus, and not the debt.
_FISCAL_SWITCHES = {"dfpdbt": 0.0, "dfpsrp": 1.0}
# With model-consistent expectations, the rule's r* follows the real rate from this quarter on.
_RSTAR_SWITCH, _RSTAR_QUARTER = "drstar", 40


def read_database(data: FilePath | pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The series of these names by quarter, whatever their letter case in the data."""
    if isinstance(data, pd.DataFrame):
        table, source = data, "The table"
    else:
        published = _as_published(read_bytes(data, limit=_LARGEST_FILE))
        table, source = read_series(data) if published is None else published, str(data)
    index = as_consecutive_quarters(as_dates(table.index))
    if not isinstance(index, pd.PeriodIndex):
        raise BaselineError(
            f"{source} needs one row for each calendar quarter, in order and without gaps.",
            hint="Label the rows like 2040Q1.",
        )
    table = table.set_axis(index).rename(columns=lambda name: str(name).strip().lower())
    counts = Counter(table.columns)
    for fault, faulty in (("no", lambda n: n == 0), ("more than one", lambda n: n > 1)):
        if found := [name for name in names if faulty(counts[name])]:
            raise BaselineError(
                f"{source} has {fault} column for {', '.join(found[:10])}"
                + (f" and {len(found) - 10} more." if len(found) > 10 else "."),
                hint="Use the LONGBASE.TXT that came with this model.xml.",
                variable=found[0],
            )
    # A copy joins the columns, which pandas may hold one by one.
    return table[list(names)].copy()


def _as_published(content: bytes) -> pd.DataFrame | None:
    """The Board's own layout needs no guessing, so it reads far faster; None for any other."""
    content = content.removeprefix(b"\xef\xbb\xbf")
    first_line = content[: content.find(b"\n") + 1]
    commas = first_line.count(b",")
    if commas > _MOST_COLUMNS or not _HEADER.fullmatch(first_line):
        return None
    headings = first_line.decode().strip().replace('"', "").split(",")
    if len(set(headings)) < len(headings) or not content.endswith(b"\n"):
        return None
    if any(line.count(b",") != commas for line in content.splitlines()):
        return None
    try:
        types = dict.fromkeys(headings[1:], float) | {headings[0]: str}
        table = pd.read_csv(io.BytesIO(content), index_col=0, dtype=types)
    except ValueError:
        return None
    index = as_consecutive_quarters(as_dates(table.index))
    return None if index is None else pd.DataFrame(table.to_numpy(), index, table.columns)


def as_in_demos(table: pd.DataFrame, start: pd.Period) -> pd.DataFrame:
    """From `start` on. The add-factors are computed afterwards, so the baseline still holds."""
    is_simulated = table.index >= start
    changed = {
        name: table[name].mask(is_simulated, value)
        for name, value in _FISCAL_SWITCHES.items()
        if name in table
    }
    if _RSTAR_SWITCH in table:
        is_on = (table.index >= start + (_RSTAR_QUARTER - 1)).astype(float)
        changed[f"{_RSTAR_SWITCH}.forward"] = table[_RSTAR_SWITCH].mask(is_simulated, is_on)
    return table.assign(**changed)
