"""A table of data as the baseline."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.assembly.structure import Structure
from base_model.baselines.calendar import Calendar


@dataclass(frozen=True, eq=False)
class Table(Calendar):
    """Stored values from quarter `1 - lags` on. Past its end, it reads as its last row.

    Each of `doubts` is a warning, with the first quarter that it concerns. `earlier` holds all
    the rows before quarter 1, with NaN for what the table does not give.
    """

    stored: Floats
    sizes: Floats
    sides: Integers
    lags: int
    last_quarter: int
    first_period: pd.Period | None
    constants: Floats
    doubts: tuple[tuple[int, str], ...] = ()
    earlier: Floats | None = None
    real_units: Mapping[str, float] = field(default_factory=dict)

    @property
    def meets_bounds(self) -> bool:
        return bool(self.sides.any())

    def bound_sides(self, quarters: Integers) -> Integers:
        return self.sides[np.minimum(quarters, self.last_quarter) + self.lags - 1]

    def cautions(self, quarters: int) -> list[str]:
        return [text for first, text in self.doubts if first <= quarters]

    def values(self, quarters: Integers) -> Floats:
        return self.stored.take(quarters + self.lags - 1, axis=0, mode="clip")

    def past(self, count: int) -> Floats:
        known = (self.stored[: self.lags] if self.earlier is None else self.earlier)[-count:]
        return np.pad(known, ((count - len(known), 0), (0, 0)), constant_values=np.nan)

    def scales(self, quarters: Integers) -> Floats:
        return self.sizes.take(quarters + self.lags - 1, axis=0, mode="clip")


def typical_sizes(structure: Structure, stored: Floats, growth: Floats | None = None) -> Floats:
    """One for a level; a smooth trend through a signed amount; a rate's typical size.

    An amount's own size says little of its trend when it is small or changes sign. So where the
    growth path's `growth` is known, it follows the levels that grow as it does: the equations
    then look alike in all quarters, and the solver needs far fewer steps.
    """
    magnitudes, time = np.log(np.maximum(1, np.abs(stored))), np.arange(len(stored))
    sizes = np.tile(np.exp(np.median(magnitudes, axis=0)), (len(stored), 1))
    if structure.signed.any() and len(stored) > 1:
        slope, intercept = np.polyfit(time, magnitudes[:, structure.signed], 1)
        sizes[:, structure.signed] = np.exp(intercept + np.outer(time, slope))
    if growth is not None:
        for amount in np.flatnonzero(structure.signed):
            alike = stored[:, structure.in_logs & (np.abs(growth - growth[amount]) < 1e-9)]
            if alike.size:
                trend = np.exp(np.median(alike - alike[0], axis=1))
                sizes[:, amount] = trend * max(1, np.median(np.abs(stored[:, amount]) / trend))
    sizes[:, structure.in_logs] = 1
    return sizes
