"""The residuals and trends that a fit moves, as smooth functions of independent innovations."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from base_model import Hold, Impose, Model, Scenario, Shock
from base_model.arrays import Floats
from calibration.forecast.design import Design
from calibration.regions import Region

# Numbers held at once while responses are computed, which bounds the memory.
_BATCH = 2e7
_HORIZON_MARGIN = 60


class Instruments:
    """Each follows an autoregression, whose innovations stop after `quarters` quarters.

    For an endogenous variable that is its residual. For an exogenous one it is the quarterly
    change, so the level stays where it has got to.
    """

    def __init__(
        self, design: Design, region: Region, rows: Collection[str], quarters: int
    ) -> None:
        sizes = design.residuals | design.trends
        for row in rows:
            sizes |= design.for_rows.get(row, {})
        for name, served in design.only_for_rows.items():
            if not any(row in rows for row in served):
                del sizes[name]
        self.sizes = {region(name): size for name, size in sizes.items() if name in region}
        self._moves = {name: [name] for name in self.sizes}
        for leader, followers in design.followers.items():
            for follower, name in region.pairs(dict.fromkeys(followers, leader)).items():
                self._moves[name].append(follower)
        self._holds = Scenario(Hold(name, by=by) for name, by in region.calm().items())
        self._region, self._persistence, self._quarters = region, design.persistence, quarters

    @property
    def count(self) -> int:
        """Of innovations, which are ordered by instrument and then by quarter."""
        return len(self.sizes) * self._quarters

    def scenario(self, innovations: Floats, quarters: int) -> Scenario:
        paths: dict[str, Floats] = {}
        for name, own in zip(self.sizes, innovations.reshape(len(self.sizes), -1), strict=True):
            path = self._loadings(name, quarters) @ own
            for moved in self._moves[name]:
                paths[moved] = paths.get(moved, 0) + path
        moves = Scenario(self._item(name, path) for name, path in paths.items() if path.any())
        return moves + self._holds

    def responses(self, model: Model, variables: Sequence[str], quarters: int) -> Floats:
        """Reported deviations per innovation, as (variable, quarter, innovation)."""
        moved = list(dict.fromkeys(name for names in self._moves.values() for name in names))
        per_name = len(self._region.variables) * (quarters + _HORIZON_MARGIN) * quarters
        step, by_name = max(1, int(_BATCH / per_name)), dict[str, Floats]()
        for first in range(0, len(moved), step):
            names = moved[first : first + step]
            matrix = model.response_matrix(
                names, variables, scenario=self._holds, quarters=quarters
            )
            by_name |= {name: matrix[name].to_numpy() for name in names}
        columns = [
            sum(by_name[moved] for moved in self._moves[name]) @ self._loadings(name, quarters)
            for name in self.sizes
        ]
        return np.hstack(columns).reshape(len(variables), quarters, -1)

    def strain(self, innovations: Floats) -> pd.Series:
        """Each instrument's root mean square innovation, of which 1 is usual."""
        squares = innovations.reshape(len(self.sizes), -1) ** 2
        return pd.Series(np.sqrt(squares.mean(axis=1)), list(self.sizes))

    def _loadings(self, name: str, quarters: int) -> Floats:
        age = np.subtract.outer(np.arange(quarters), np.arange(self._quarters))
        decay = np.where(age >= 0, self._persistence ** age.clip(min=0), 0)
        loadings = self.sizes[name] * np.sqrt(1 - self._persistence**2) * decay
        # The first value is as uncertain as any, since no data show where the process stands.
        loadings[:, 0] = self.sizes[name] * decay[:, 0]
        return loadings.cumsum(axis=0) if self._region.is_exogenous(name) else loadings

    def _item(self, name: str, path: Floats) -> Shock | Impose:
        sizes = 100 * np.expm1(path) if self._is_exogenous_level(name) else path
        return (Impose if self._region.is_exogenous(name) else Shock)(name, sizes.tolist())

    def _is_exogenous_level(self, name: str) -> bool:
        return self._region.is_exogenous(name) and self._region.is_level(name)
