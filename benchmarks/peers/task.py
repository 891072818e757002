"""What every tool is asked to solve, and what it hands back."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from base_model import Model, Result, Shock
from base_model.arrays import Floats
from base_model.export.dynare import ModFile
from base_model.export.experiment import pose
from calibration import euro_area, frbus

QUARTERS = 200
# Residuals in the policy rule in quarter 1, in points: the first solve, then the repeats.
SIZES = (1.0, 0.5, 0.75, 1.25)


@dataclass(frozen=True)
class Run:
    """CPU seconds and levels (quarters by variable) for each of the shocks, in order."""

    seconds: list[float]
    levels: list[Floats]
    megabytes: float
    version: str


@dataclass(frozen=True)
class Task:
    """One setting of the euro area, or of FRB/US if `frbus` is the folder of its two files.

    Each solve starts from the baseline. FRB/US ends there too, as in the Board's own programs.
    """

    setting: str
    quarters: int = QUARTERS
    frbus: str = ""

    @property
    def name(self) -> str:
        return f"frbus_{self.setting}" if self.frbus else self.setting

    @property
    def terminal(self) -> str:
        return "baseline" if self.frbus else "manifold"

    def shock(self, size: float) -> Shock:
        return Shock("rffintay" if self.frbus else "short_rate", size)

    def data(self) -> pd.DataFrame | None:
        """No tool's time includes reading it."""
        return pd.read_csv(Path(self.frbus, "LONGBASE.TXT"), index_col=0) if self.frbus else None

    def build(self, data: pd.DataFrame | None) -> Model:
        if data is None:
            return euro_area(self.setting)
        return frbus(Path(self.frbus, "model.xml"), data, expectations=self.setting)

    def solve(self, model: Model, size: float) -> Result:
        count = self.quarters
        return model.simulate(self.shock(size), count, horizon=count, terminal=self.terminal)

    @cached_property
    def model(self) -> Model:
        return self.build(self.data())

    @cached_property
    def exports(self) -> list[ModFile]:
        count = self.quarters
        return [
            ModFile(pose(self.model.specification, self.shock(size), count, count, self.terminal))
            for size in SIZES
        ]

    def largest_gap(self, run: Run) -> float:
        """How far a run is from base-model's answers, in percent or points. NaN is passed on.

        FRB/US's amounts run to trillions of dollars, so they count in percent of their trend.
        """
        structure, gaps = self.model.specification.structure, []
        factors = np.array([entry.unit.factor for entry in structure.entries])
        trends = self.model.specification.system.baseline.scales(np.arange(1, self.quarters + 1))
        others = np.where(structure.signed, trends / 100, 1) if self.frbus else 1
        for size, levels in zip(SIZES, run.levels, strict=True):
            ours = self.solve(self.model, size)
            scales = np.where(structure.in_logs, ours.baseline, others)
            gaps.append((levels - ours.levels.to_numpy()) / scales * factors)
        return float(np.abs(gaps).max())
