"""Finds the least unusual smooth residuals with which a model meets annual figures.

It minimises |e|² + |r(e)|², where e are the instruments' innovations and r the targets' misses
over their tolerances, by Gauss-Newton steps. Each step is one simulation of the whole model.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor, cho_solve

from base_model import Model
from base_model.arrays import Floats
from base_model.errors import ScenarioError, SolveError
from calibration.forecast.instruments import Instruments
from calibration.forecast.targets import Targets
from calibration.history.completion import simulate_quietly

_SETTLED = 1e-3
_STEPS_PER_JACOBIAN = 10
_JACOBIANS = 3
_HALVINGS = 4
_NUDGE = 1e-6
# Combinations of figures that the instruments move less than this, in points, are identities.
_IMMOVABLE = 5e-3


@dataclass(frozen=True, eq=False)
class Fit:
    """`table` is None if the search did not settle. The series are by row and year.

    `conflicts` is the part of the figures that no path could meet, however rough. `pull` is how
    hard each figure strains the fit; `strain` is how hard each instrument works; `roughness` is how
    uneven each headline series is. The last two are multiples of the usual.
    """

    table: pd.DataFrame | None
    misses: pd.Series
    conflicts: pd.Series
    pull: pd.Series
    strain: pd.Series
    roughness: pd.Series


def fit(model: Model, table: pd.DataFrame, targets: Targets, instruments: Instruments) -> Fit:
    """Change `table` from the targets' start on. `model` must not look ahead."""
    start, span, count = targets.start, targets.span, len(targets.labels)
    on_table = model.with_baseline(table, start=str(start))

    def levels(innovations: Floats, last: pd.Period) -> pd.DataFrame:
        quarters = (last - start).n + 1
        scenario = instruments.scenario(innovations, quarters)
        found = simulate_quietly(on_table, scenario, quarters).levels
        return pd.concat([table[: start - 1], found[table.columns]])

    def misses(path: pd.DataFrame) -> Floats:
        return targets(path.loc[span, targets.variables].to_numpy().T[..., None])[:, 0]

    innovations, errors, around = np.zeros(instruments.count), misses(table), table
    pull, is_settled = None, False
    for number in range(_JACOBIANS * _STEPS_PER_JACOBIAN):
        if number % _STEPS_PER_JACOBIAN == 0:
            if number:
                around = levels(innovations, span[-1] + 4)
            there = model.with_baseline(around, start=str(start)) if number else on_table
            jacobian = _jacobian(there, around, targets, instruments)
            factors = cho_factor(jacobian @ jacobian.T + np.eye(len(jacobian)))
        multipliers = cho_solve(factors, jacobian @ innovations - errors)
        pull = multipliers if pull is None else pull
        step = jacobian.T @ multipliers - innovations
        if is_settled := bool(np.abs(step).max() < _SETTLED):
            break
        for share in 0.5 ** np.arange(_HALVINGS):
            try:
                errors = misses(levels(innovations + share * step, span[-1]))
            except (SolveError, ScenarioError):
                continue
            innovations = innovations + share * step
            break
        else:
            break

    def by_figure(values: Floats) -> pd.Series:
        index = pd.MultiIndex.from_tuples(targets.labels, names=["variable", "year"])
        return pd.Series(values[:count] * targets.tolerances, index)

    slopes = jacobian[:count] * targets.tolerances[:, None]
    directions, sizes, _ = np.linalg.svd(slopes @ slopes.T, hermitian=True)
    fixed = directions[:, sizes < _IMMOVABLE**2]
    conflicts = fixed @ (fixed.T @ by_figure(errors).to_numpy()) / targets.tolerances
    return Fit(
        levels(innovations, table.index[-1]) if is_settled else None,
        by_figure(errors),
        by_figure(conflicts),
        by_figure(-errors if is_settled else np.asarray(pull)),
        instruments.strain(innovations),
        targets.roughness(errors),
    )


def _jacobian(
    model: Model, table: pd.DataFrame, targets: Targets, instruments: Instruments
) -> Floats:
    free = targets.span >= targets.start
    levels = table.loc[targets.span, targets.variables].to_numpy().T[..., None]
    moves = np.zeros((*levels.shape[:2], instruments.count))
    moves[:, free] = instruments.responses(model, targets.variables, int(free.sum()))
    in_percent = model.variable_table().loc[targets.variables, "deviation"] == "percent"
    moves *= np.where(in_percent.to_numpy()[:, None, None], levels / 100, 1)
    return (targets(levels + _NUDGE * moves) - targets(levels)) / _NUDGE
