"""A table of data as the baseline."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from base_model.arrays import Flags, Floats, Integers
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.calendar import Calendar, parse_date
from base_model.baselines.growth_path import GrowthPath
from base_model.checks import as_consecutive_quarters
from base_model.errors import BaselineError
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.horizon import solve_once
from base_model.solver.kernel import compile_relations
from base_model.solver.problem import Plan, Problem
from base_model.solver.system import System


@dataclass(frozen=True, eq=False)
class BaselineData:
    """What the user gave: the table, its first simulated row, and the variables to fill in."""

    table: pd.DataFrame
    start: int | str | None
    fill: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Table(Calendar):
    """Stored values from quarter `1 - lags` on. Past its end, it reads as its last row."""

    stored: Floats
    sizes: Floats
    lags: int
    last_quarter: int
    first_period: pd.Period | None
    constants: Floats

    def values(self, quarters: Integers) -> Floats:
        return self.stored.take(quarters + self.lags - 1, axis=0, mode="clip")

    def scales(self, quarters: Integers) -> Floats:
        return self.sizes.take(quarters + self.lags - 1, axis=0, mode="clip")


def table_baseline(
    structure: Structure, values: Values, data: BaselineData, growth_path: GrowthPath | None
) -> Table:
    """Check the table, and let the model's own equations supply the variables to fill in."""
    offsets = compile_relations(structure, [e.relation for e in structure.entries]).offsets
    lags, leads = -int(offsets.min(initial=0)), int(offsets.max(initial=0))
    frame, skipped, first_period = _rows(data, lags, leads)
    fill = {structure.entry(name).name for name in data.fill}
    given = {structure.positions.get(name) for name in frame}
    fill |= {e.name for i, e in enumerate(structure.entries) if e.optional and i not in given}
    filled = np.array([e.auxiliary or e.name in fill for e in structure.entries])
    stored = _stored(structure, frame, filled)
    guesses = np.zeros_like(stored)
    if growth_path is not None:
        guesses = growth_path.values(np.arange(len(stored)) + 1 - lags - skipped)
    stored = np.where(np.isnan(stored), guesses, stored)
    constants = np.zeros(0) if growth_path is None else growth_path.constants
    last = len(stored) - lags - leads
    earliest = None if first_period is None else first_period - skipped
    table = Table(stored, _sizes(structure, stored), lags, last, earliest, constants)
    if filled.any():
        # Filling from the table's first row makes the baseline the same for every start.
        table = _fill_in(System(structure, values, table), table, filled)
    stored, sizes = table.stored[skipped:], table.sizes[skipped:]
    return Table(stored, sizes, lags, last - skipped, first_period, constants)


def _rows(data: BaselineData, lags: int, leads: int) -> tuple[pd.DataFrame, int, pd.Period | None]:
    """The usable rows, how many precede the first lag, and quarter 1's date if it has one."""
    index, start = as_consecutive_quarters(data.table.index), data.start
    if index is None:
        raise BaselineError(
            "A baseline table needs one row per quarter, in order and without gaps.",
            hint="Index it by quarterly periods, or by numbers with 1 as the first simulated.",
        )
    frame, is_dated = data.table.set_axis(index), isinstance(index, pd.PeriodIndex)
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
    needed = index.get_loc(first - lags)
    # Earlier rows serve back to the last one that lacks a value.
    gaps = frame.iloc[:needed].loc[:, frame.iloc[needed].notna().to_numpy()].isna().any(axis=1)
    usable = int(np.flatnonzero(gaps).max(initial=-1)) + 1
    return frame.iloc[usable:], needed - usable, first if is_dated else None


def _stored(structure: Structure, frame: pd.DataFrame, filled: Flags) -> Floats:
    stored = np.full((len(frame), len(filled)), np.nan)
    given: set[int] = set()
    for name, column in frame.items():
        if name not in structure.positions and "." in str(name):
            continue  # carries an expectation under another setting
        position = structure.position(name)
        entry = structure.entries[position]
        numbers = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
        with np.errstate(all="ignore"):
            stored[:, position] = np.log(numbers) if structure.in_logs[position] else numbers
        faults = ~np.isfinite(stored[:, position]) & ~(filled[position] & column.isna().to_numpy())
        if faults.any() or position in given:
            fault = "appears twice" if position in given else f"is {column.iloc[faults.argmax()]!r}"
            raise BaselineError(
                f"In the baseline table, {entry.name} {fault}.",
                hint="Each variable needs one column of finite numbers, positive for a level.",
                block=entry.block,
                variable=entry.name,
                quarter=str(frame.index[faults.argmax()]),
            )
        given.add(position)
    _check_complete(structure, given | set(np.flatnonzero(filled).tolist()))
    return stored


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


def _sizes(structure: Structure, stored: Floats) -> Floats:
    """One for a level; a smooth trend through a signed amount; a rate's typical size."""
    magnitudes, time = np.log(np.maximum(1, np.abs(stored))), np.arange(len(stored))
    sizes = np.tile(np.exp(np.median(magnitudes, axis=0)), (len(stored), 1))
    if structure.signed.any() and len(stored) > 1:
        slope, intercept = np.polyfit(time, magnitudes[:, structure.signed], 1)
        sizes[:, structure.signed] = np.exp(intercept + np.outer(time, slope))
    sizes[:, structure.in_logs] = 1
    return sizes


def _fill_in(system: System, table: Table, filled: Flags) -> Table:
    """Hold the given variables, and solve the others' equations with residuals of zero."""
    window = system.window(1, table.last_quarter)
    exogenous = np.array([entry.exogenous for entry in system.structure.entries])
    shocks = np.where(filled & ~exogenous, -window.baseline_residuals, 0)
    held = np.where(filled, OWN_EQUATION, np.arange(system.size))
    holds = tuple((int(i), int(i)) for i in np.flatnonzero(~filled))
    beyond = np.tile(shocks[-1] * window.weights[-1], (2, 1))
    plan = Plan(1, shocks, np.tile(held, (len(shocks), 1)), np.zeros_like(shocks), beyond, holds)
    problem = Problem(system, plan, np.zeros((table.lags, system.size)), bounded=False)
    padded = solve_once(problem).point.padded
    return replace(table, stored=np.where(filled, window.stored(padded), table.stored))
