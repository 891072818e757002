"""What running a study gives, before it is laid out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic

import pandas as pd

from base_model import Comparison, Decomposition, Explanation, Scenario
from scenarios.library.studies.inputs import Inputs
from scenarios.library.studies.setup import S
from scenarios.library.studies.writing import study_text, text_as_it_stands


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
    inputs: Inputs | None = None

    def as_run(self) -> str:
        """The scenario file of the report's folder; empty if the model was built in Python."""
        if not isinstance(self.study.model, str):
            return ""
        return text_as_it_stands(self.inputs.study) if self.inputs else study_text(self.study)

    def explanations(self) -> dict[str, dict[str, Explanation]]:
        """By case and by variable, those that the study asks for."""
        names = self.study.explain
        cases = self.comparison.items() if names else ()
        return {label: {name: result.explain(name) for name in names} for label, result in cases}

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
