"""A user's table, checked, as the lagged columns that an equation reads."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
import pandas as pd

from base_model.arrays import Flags, Floats
from base_model.assembly.structure import Structure
from base_model.baselines.calendar import parse_quarter
from base_model.checks import as_quarters
from base_model.errors import EstimationError, ScenarioError

MOST_QUARTERS = 100_000
Date: TypeAlias = int | str | pd.Period | None


class Sample:
    """Data on a grid of consecutive quarters, of which `start` to `end` are to be explained."""

    def __init__(self, structure: Structure, data: pd.DataFrame, start: Date, end: Date) -> None:
        self.structure = structure
        data = _by_quarter(data, "data")
        if data.empty:
            raise EstimationError("The data are empty.")
        first, last = data.index.min(), data.index.max()
        is_dated = isinstance(data.index, pd.PeriodIndex)
        if ((last - first).n if is_dated else last - first) >= MOST_QUARTERS:
            raise EstimationError(f"The data span more than {MOST_QUARTERS:,} quarters.")
        grid = pd.period_range(first, last) if is_dated else pd.RangeIndex(first, last + 1)
        self.index = grid.rename("quarter")
        self._data = data.reindex(self.index)
        first = first if start is None else _quarter(start, is_dated)
        last = last if end is None else _quarter(end, is_dated)
        self.wanted: Flags = (self.index >= first) & (self.index <= last)

    def stored(self, position: int, offset: int) -> Floats:
        """A variable `offset` quarters on, in logs if it is a level; NaN where there is none."""
        entry = self.structure.entries[position]
        columns = self._data.loc[:, self._data.columns.isin([entry.name, *entry.aliases])]
        if columns.shape[1] == 0 and entry.optional and entry.exogenous and entry.guess is None:
            # A lever that the data do not mention was never pulled.
            return np.zeros(len(self.index))
        if columns.shape[1] != 1:
            raise EstimationError(
                f"The data have {columns.shape[1] or 'no'} columns for {entry.name}.",
                hint="Give it one, or list it in `fill` if its equation defines it from others.",
                variable=entry.name,
            )
        return self._numbers(columns.iloc[:, 0], offset, entry.unit.kind == "level")

    def aligned(self, instruments: pd.DataFrame) -> Floats:
        """Instruments by quarter, after a column of ones."""
        table = _by_quarter(instruments, "instruments").reindex(self.index)
        columns = [self._numbers(column, 0, in_logs=False) for _, column in table.items()]
        return np.column_stack([np.ones(len(table)), *columns])

    def _numbers(self, column: pd.Series, offset: int, in_logs: bool) -> Floats:
        """Only cells that the wanted quarters read are checked."""
        cells = column.shift(-offset)
        numbers = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
        with np.errstate(all="ignore"):
            stored = np.log(numbers) if in_logs else numbers
        faults = self.wanted & cells.notna().to_numpy() & ~np.isfinite(stored)
        if faults.any():
            raise EstimationError(
                f"In the data, {column.name} is {cells.iloc[faults.argmax()]}.",
                hint="Use finite numbers, positive for a level, and NaN where there is none.",
                variable=str(column.name),
                quarter=str(self.index[faults.argmax() + offset]),
            )
        return stored


def _by_quarter(table: pd.DataFrame, what: str) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        raise EstimationError(f"The {what} must be a DataFrame, not {type(table).__name__}.")
    index = as_quarters(table.index)
    if index is None or index.has_duplicates or index.hasnans:
        raise EstimationError(
            f"The {what} need one row per quarter.",
            hint="Index them by quarterly periods, or by whole numbers.",
        )
    return table.set_axis(index)


def _quarter(date: Date, is_dated: bool) -> pd.Period | int:
    if not is_dated:
        if not isinstance(date, int | np.integer):
            raise EstimationError(f"The data are numbered, so {date!r} is not one of their rows.")
        return int(date)
    try:
        return parse_quarter(str(date))
    except ScenarioError as error:
        raise EstimationError(error.message, hint=error.hint) from None
