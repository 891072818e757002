"""A balanced growth path as the baseline."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.assembly.structure import Structure
from base_model.baselines.calendar import Calendar


@dataclass(frozen=True, eq=False)
class GrowthPath(Calendar):
    """A baseline on which each variable has a value in quarter 0 and a constant slope.

    The slope is a growth rate, except for a variable of kind "rate", where it is a drift.
    """

    structure: Structure
    start: Floats
    slope: Floats
    constants: Floats
    first_period: pd.Period | None = None
    last_quarter = None

    def values(self, quarters: Integers) -> Floats:
        signed, values = self.structure.signed, self.start + np.outer(quarters, self.slope)
        values[:, signed] = self.start[signed] * np.exp(np.outer(quarters, self.slope[signed]))
        return values

    def scales(self, quarters: Integers) -> Floats:
        signed = self.structure.signed
        sizes = np.where(self.structure.in_logs, 1, np.maximum(1, np.abs(self.start)))
        scales = np.tile(sizes, (len(quarters), 1))
        scales[:, signed] *= np.exp(np.outer(quarters, self.slope[signed]))
        return scales
