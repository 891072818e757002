"""Checks the table that a user gives as the baseline."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model.arrays import Flags, Floats, Integers
from base_model.assembly.kernel import compile_relations
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.calendar import parse_date
from base_model.baselines.growth_path import GrowthPath
from base_model.baselines.table import Table, typical_sizes
from base_model.checks import as_consecutive_quarters, as_floats
from base_model.errors import BaselineError
from base_model.specification.filling import filled_in


@dataclass(frozen=True, eq=False)
class GivenTable:
    """The table, its first simulated row, and the variables to fill in."""

    table: pd.DataFrame
    start: int | str | None
    fill: tuple[str, ...]


def table_baseline(
    structure: Structure, values: Values, given: GivenTable, growth_path: GrowthPath | None
) -> Table:
    """Check the table, and let the model's own equations supply the variables to fill in."""
    kernel = compile_relations(structure, [entry.relation for entry in structure.entries])
    earliest, latest = np.zeros((2, len(structure.entries)), int)
    np.minimum.at(earliest, kernel.variables, kernel.offsets)
    np.maximum.at(latest, kernel.variables, kernel.offsets)
    lags, leads = -int(earliest.min()), int(latest.max())
    frame, skipped, first_period = _rows(given, lags, leads)
    last = len(frame) - skipped - lags - leads

    columns = _columns(structure, frame, is_forward=leads > 0)
    named = {structure.entry(name).name for name in given.fill}
    named |= {e.name for i, e in enumerate(structure.entries) if e.optional and i not in columns}
    filled = np.array([entry.auxiliary or entry.name in named for entry in structure.entries])
    _check_complete(structure, {*columns, *np.flatnonzero(filled).tolist()})
    quarters = np.arange(len(frame)) + 1 - lags - skipped
    is_read = (quarters[:, None] > earliest) & (quarters[:, None] <= last + latest)
    stored = _stored(structure, columns, filled, is_read)
    earlier = stored[: skipped + lags].copy()

    # Filling from as far back as the table allows makes the baseline the same for every start.
    gaps = np.isnan(stored[:skipped, ~np.isnan(stored[skipped])]).any(axis=1)
    gaps |= np.isnan(stored[lags : skipped + lags, ~filled]).any(axis=1)
    usable = int(np.flatnonzero(gaps).max(initial=-1)) + 1 if filled.any() else skipped
    stored, quarters, skipped = stored[usable:], quarters[usable:], skipped - usable
    stored[:, ~filled] = pd.DataFrame(stored[:, ~filled]).ffill().bfill()

    constants = np.zeros(0) if growth_path is None else growth_path.constants
    sides: Integers = np.zeros(stored.shape, np.int8)
    doubts = []
    if filled.any():
        first = None if first_period is None else first_period - skipped
        blank = Table(stored, stored, sides, lags, last + skipped, first, constants)
        guesses = None if growth_path is None else growth_path.values(quarters)
        table = filled_in(structure, values, blank, filled, guesses)
        stored, sides = table.stored, table.sides
        earlier[usable + lags :, filled] = stored[lags : skipped + lags, filled]
        doubts = [(quarter - skipped, text) for quarter, text in table.doubts]
    stored, sides = stored[skipped:], sides[skipped:]
    sizes = typical_sizes(structure, stored, None if growth_path is None else growth_path.slope)
    return Table(stored, sizes, sides, lags, last, first_period, constants, tuple(doubts), earlier)


def _rows(given: GivenTable, lags: int, leads: int) -> tuple[pd.DataFrame, int, pd.Period | None]:
    """The table by quarter, how many rows precede the first lag, and quarter 1's date if any."""
    index, start = as_consecutive_quarters(given.table.index), given.start
    if index is None:
        raise BaselineError(
            "A baseline table needs one row per quarter, in order and without gaps.",
            hint="Index it by quarterly periods, or by numbers with 1 as the first simulated.",
        )
    is_dated = isinstance(index, pd.PeriodIndex)
    if start is None:
        first = index[0] + lags if is_dated else 1
    else:
        first = parse_date(start) if is_dated else start
    if not is_dated and first != 1:
        raise BaselineError("A numbered table starts in its row 1.", hint="Leave out start.")
    if first - lags < index[0] or first + leads > index[-1]:
        raise BaselineError(
            f"To start in {first}, the table must cover {first - lags} to {first + leads} at "
            f"least; it covers {index[0]} to {index[-1]}.",
            hint=f"The model reads {lags} quarters back and {leads} ahead.",
        )
    return given.table.set_axis(index), index.get_loc(first - lags), first if is_dated else None


def _columns(structure: Structure, frame: pd.DataFrame, is_forward: bool) -> dict[int, pd.Series]:
    columns: dict[int, pd.Series] = {}
    forward: dict[int, pd.Series] = {}
    for name, column in frame.items():
        stem, _, ending = str(name).rpartition(".")
        if is_forward and ending == "forward" and stem in structure.positions:
            forward[structure.position(stem)] = column
        if name not in structure.positions and "." in str(name):
            continue  # carries an expectation under another setting
        if columns.setdefault(position := structure.position(name), column) is not column:
            raise _bad_column(structure, position, "appears twice", None)
    return columns | forward


def _stored(
    structure: Structure, columns: dict[int, pd.Series], filled: Flags, is_read: Flags
) -> Floats:
    """NaN stands for what is to be filled in, or is unusable where no equation reads it."""
    stored = np.full(is_read.shape, np.nan)
    for position, column in columns.items():
        numbers = as_floats(column)
        with np.errstate(all="ignore"):
            numbers = np.log(numbers) if structure.in_logs[position] else numbers
        is_usable = np.isfinite(numbers)
        faults = ~is_usable & is_read[:, position]
        if filled[position]:
            faults &= column.notna().to_numpy()
        for row in np.flatnonzero(faults)[:1]:
            cell = column.iloc[row : row + 1].tolist()[0]
            raise _bad_column(structure, position, f"is {cell!r}", str(column.index[row]))
        stored[is_usable, position] = numbers[is_usable]
    return stored


def _bad_column(
    structure: Structure, position: int, fault: str, quarter: str | None
) -> BaselineError:
    entry = structure.entries[position]
    return BaselineError(
        f"In the baseline table, {entry.name} {fault}.",
        hint="Each variable needs one column of finite numbers, positive for a level.",
        block=entry.block,
        variable=entry.name,
        quarter=quarter,
    )


def _check_complete(structure: Structure, covered: Collection[int]) -> None:
    missing = [entry for i, entry in enumerate(structure.entries) if i not in covered]
    if missing:
        names = ", ".join(entry.name for entry in missing[:10]) + ", ..." * (len(missing) > 10)
        raise BaselineError(
            f"The baseline table has no column for {names}.",
            hint="Add them, or list them in `fill` for the model to supply.",
            block=missing[0].block,
            variable=missing[0].name,
        )
