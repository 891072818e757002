"""Runs a model with any mix of two sets of residuals and paths, and shares out the difference."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model import Impose, Model, Result, Scenario, Shock
from base_model.arrays import Floats
from base_model.errors import ScenarioError
from base_model.results.shares import path_shares, shared_out
from calibration.history.completion import simulate_quietly

# Smaller differences are what the solver's tolerance leaves.
_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Driver:
    """A residual on top of the baseline's, or a path of levels, as it is at weights 0 and 1.

    A path is delivered by the residual `by`, and may cover only some of the quarters.
    """

    variable: str
    group: str
    before: pd.Series
    after: pd.Series
    is_path: bool = False
    in_logs: bool = False
    by: str | None = None

    @property
    def moves(self) -> bool:
        return bool((self.after - self.before).abs().max() > _NOISE)

    def at(self, weight: float) -> Shock | Impose:
        before, after = self.before.to_numpy(), self.after.to_numpy()
        mixed = (
            before * (after / before) ** weight
            if self.in_logs
            else before + weight * (after - before)
        )
        sizes, start = mixed.tolist(), str(self.after.index[0])
        if self.is_path:
            return Impose(self.variable, sizes, start=start, announced=1, unit="level", by=self.by)
        return Shock(self.variable, sizes, start=start, announced=1)


class Replay:
    """`groups` are those of the drivers that differ between the two ends, in the given `order`."""

    def __init__(
        self, model: Model, drivers: Sequence[Driver], quarters: int, order: Sequence[str]
    ) -> None:
        self._model, self._quarters = model, quarters
        self._drivers = [d for d in drivers if d.is_path or d.moves or d.after.abs().max() > _NOISE]
        moving = {driver.group for driver in drivers if driver.moves}
        self.groups = [group for group in dict.fromkeys(order) if group in moving]

    def run(self, weights: Mapping[str, float] | float) -> Result:
        by_group = weights if isinstance(weights, Mapping) else dict.fromkeys(self.groups, weights)
        items = (driver.at(by_group.get(driver.group, 1)) for driver in self._drivers)
        return simulate_quietly(self._model, Scenario(items), self._quarters)

    def shares(self, figures: Callable[[Result], Floats], total: Floats) -> dict[str, Floats]:
        """Each group's part in `total`, which is the figures at weight 1 less those at 0."""
        if len(self.groups) < 2:
            return dict.fromkeys(self.groups, total)

        def figure(weights: Floats) -> Floats:
            return figures(self.run(dict(zip(self.groups, weights, strict=True))))

        parts = shared_out(path_shares(figure, len(self.groups)), total)
        return dict(zip(self.groups, parts, strict=True))


def check_backward_looking(model: Model, job: str) -> None:
    """With foresight, a residual would act before it happened, and the parts would mean little."""
    if ahead := [block for block, modality in model.modalities.items() if "mce" in modality]:
        raise ScenarioError(
            f"{job} needs expectations that do not foresee shocks, but {ahead[0]} has "
            f"model-consistent ones under {model.setting}.",
            hint='Use the setting "var".',
        )


def settable(model: Model) -> pd.DataFrame:
    """The rows of the variable table that have a residual or are exogenous."""
    table = model.variable_table().drop(model.identities)
    return table[["." not in name for name in table.index]].assign(
        in_logs=lambda rows: np.asarray(rows["deviation"] == "percent")
    )


def grouped(model: Model, groups: Mapping[str, str | Sequence[str]]) -> dict[str, str]:
    """The label of each variable that `groups` lists."""
    labels: dict[str, str] = {}
    for label, listed in groups.items():
        for name in model.select(listed):
            if labels.setdefault(name, label) != label:
                raise ScenarioError(f"{name} is in both {labels[name]!r} and {label!r}.")
            if name in model.identities:
                raise ScenarioError(
                    f"{name} is set by an accounting identity, so it causes nothing.",
                    hint="Name its components.",
                    variable=name,
                )
    return labels
