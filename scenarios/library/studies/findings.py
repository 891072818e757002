"""What running a study gives, before it is laid out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic

import pandas as pd

from base_model import Comparison, Decomposition, Scenario
from scenarios.library.studies.setup import S


@dataclass(frozen=True)
class Findings(Generic[S]):
    """A study's results. `decompositions` are by heading, the attribution to blocks included.

    `baseline_notes` say where the baseline comes from, and when quarter 1 is.
    """

    study: S
    comparison: Comparison
    variables: list[str]
    decompositions: Mapping[str, Decomposition]
    baseline_notes: tuple[str, ...] = ()

    def annual(self) -> pd.DataFrame | None:
        """The annual table by (case, variable, year), on a dated baseline or if rows are named."""
        is_dated = isinstance(next(iter(self.comparison.values())).levels.index, pd.PeriodIndex)
        rows = self.study.annual
        return self.comparison.annual(rows or None) if is_dated or rows else None

    def assumptions(self) -> pd.DataFrame:
        """The scenario's items, one to a row."""
        rows = [
            {
                "group": item.label,
                "kind": type(item).__name__,
                **item.settings(),
                "start": item.start,
            }
            for item in Scenario(self.study.scenario)
        ]
        table = pd.DataFrame(rows, dtype=object).drop(columns="label", errors="ignore")
        return table.dropna(axis=1, how="all").map(_cell)

    def losses(self) -> pd.DataFrame | None:
        """Each case's loss, if the study has an optimal policy."""
        policy = self.study.optimal_policy
        return None if policy is None else policy.loss.table(self.comparison)


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return ", ".join(f"{number:.6g}" for number in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if pd.isna(value) else value
