"""The parts of a response as the annual table defines its rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.annual_rows import Row
from base_model.errors import ScenarioError
from base_model.results.annual import Years
from base_model.results.outcome import Outcome
from base_model.results.shares import shared_out

_NO_REMAINDER = 1e-6


@dataclass(frozen=True)
class AnnualParts:
    """`parts` are tables of quarterly deviations that add up, with the remainder last.

    They lead from the baseline to `outcome`, or if it `is_origin`, away from it. The part named
    `background` is there when each of the others is measured.
    """

    outcome: Outcome
    parts: Mapping[str, pd.DataFrame]
    is_origin: bool
    background: str

    def table(self, row: Row) -> pd.DataFrame:
        if row.moved:
            raise ScenarioError(
                f"{row.name} is what the measures cost before anything reacts, so it has no parts.",
                hint="Run each measure on its own, and read that row of its annual table.",
            )
        span, outcome = self.outcome.span, self.outcome
        baseline = outcome.baseline_years()
        scale = 100 / baseline.figures(row) if row.indexed else row.factor(span.real_units)
        past = span.earlier(outcome.initial if self.is_origin else 0.0)

        def figure(deviations: Floats) -> Floats:
            levels = np.vstack([past, span.levels_at(deviations)])
            about = span.structure, span.parameters, span.first_period, len(past)
            return Years(*about, levels).figures(row)

        moves = {
            label: part.reindex(columns=span.structure.names, fill_value=0.0).to_numpy()
            for label, part in self.parts.items()
        }
        origin = span.deviations(outcome.path) * self.is_origin
        setting = origin + moves.get(self.background, 0.0)
        start, beneath = figure(origin), figure(setting)
        end = (
            figure(sum(moves.values(), origin)) if self.is_origin else outcome.years().figures(row)
        )
        *labels, remainder = moves
        found = np.array(
            [
                beneath - start
                if label == self.background
                else figure(setting + moves[label]) - beneath
                for label in labels
            ]
        ).reshape(len(labels), len(start))
        # A ratio or a growth rate is not linear, even where the quarterly parts add up.
        if labels and not outcome.initial.any() and np.abs(moves[remainder]).max() < _NO_REMAINDER:
            found = shared_out(found, end - start)
        figures = np.vstack([found, end - start - found.sum(axis=0)]) * scale
        return pd.DataFrame(figures.T, baseline.years, pd.Index(list(moves), name="part")).dropna()
