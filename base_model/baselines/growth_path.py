"""A balanced growth path as the baseline."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.assembly.structure import Structure
from base_model.baselines.calendar import Calendar


@dataclass(frozen=True, eq=False)
class GrowthPath(Calendar):
    """A baseline on which each variable has a value in quarter 0 and a constant slope.

    The slope is a growth rate, except for a variable of kind "rate", where it is a drift.
    `sides` is 1 for a variable that stays at its floor, and -1 at its ceiling.
    """

    structure: Structure
    start: Floats
    slope: Floats
    constants: Floats
    sides: Integers
    first_period: pd.Period | None = None
    real_units: Mapping[str, float] = field(default_factory=dict)
    last_quarter = None

    @property
    def meets_bounds(self) -> bool:
        return bool(self.sides.any())

    def bound_sides(self, quarters: Integers) -> Integers:
        return np.broadcast_to(self.sides, (len(quarters), len(self.sides)))

    def cautions(self, quarters: int) -> list[str]:
        return []

    def values(self, quarters: Integers) -> Floats:
        signed, values = self.structure.signed, self.start + np.outer(quarters, self.slope)
        values[:, signed] = self.start[signed] * np.exp(np.outer(quarters, self.slope[signed]))
        return values

    def past(self, count: int) -> Floats:
        return self.values(np.arange(1 - count, 1))

    def scales(self, quarters: Integers) -> Floats:
        signed = self.structure.signed
        sizes = np.where(self.structure.in_logs, 1, np.maximum(1, np.abs(self.start)))
        scales = np.tile(sizes, (len(quarters), 1))
        scales[:, signed] *= np.exp(np.outer(quarters, self.slope[signed]))
        return scales
