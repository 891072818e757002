"""What every tool is asked to solve, and what it hands back."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from base_model import Model, Shock
from base_model.arrays import Floats
from base_model.export.dynare import ModFile
from base_model.export.experiment import pose
from calibration import euro_area

QUARTERS = 200
# Residuals in the policy rule in quarter 1, in points: the first solve, then the repeats.
SIZES = (1.0, 0.5, 0.75, 1.25)


def shock(size: float) -> Shock:
    return Shock("short_rate", size)


@dataclass(frozen=True)
class Run:
    """Seconds and levels (quarters by variable) for each of the shocks, in order."""

    seconds: list[float]
    levels: list[Floats]
    megabytes: float
    version: str


@dataclass(frozen=True)
class Task:
    """The euro area under one setting. Each solve starts from the baseline."""

    setting: str
    quarters: int = QUARTERS

    @cached_property
    def model(self) -> Model:
        return euro_area(self.setting)

    @cached_property
    def exports(self) -> list[ModFile]:
        count = self.quarters
        return [ModFile(pose(self.model, shock(size), count, count)) for size in SIZES]

    def largest_gap(self, run: Run) -> float:
        """How far a run is from base-model's answers, in percent or points. NaN is passed on."""
        entries, gaps = self.model.specification.structure.entries, []
        for size, levels in zip(SIZES, run.levels, strict=True):
            ours = self.model.simulate(shock(size), self.quarters, horizon=self.quarters)
            scales = np.where(self.model.specification.structure.in_logs, ours.baseline, 1)
            gaps.append(
                (levels - ours.levels.to_numpy()) / scales * [e.unit.factor for e in entries]
            )
        return float(np.abs(gaps).max())
