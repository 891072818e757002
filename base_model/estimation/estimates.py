"""What an estimation gives: tables, residuals, and parameters that a model can load."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from base_model.assembly.parameters import ParameterValue, write_parameters
from base_model.errors import EstimationError
from base_model.estimation.least_squares import Solution
from base_model.estimation.regression import Regression
from base_model.files import FilePath
from base_model.jobs.notices import announce
from base_model.specification.specification import Specification

_TESTED_LAGS = 4


@dataclass(frozen=True, eq=False)
class Fit:
    """One equation's estimates."""

    equation: str
    table: pd.DataFrame
    covariance: pd.DataFrame
    residuals: pd.Series
    diagnostics: dict[str, Any]
    parameters: dict[str, ParameterValue]


class Estimates:
    """The estimates of one or more equations; `+` joins them."""

    def __init__(self, fits: Iterable[Fit]) -> None:
        self._fits = tuple(fits)
        for names in (self.table.index, self.diagnostics.index):
            for name in names[names.duplicated()]:
                raise EstimationError(f"{name} is estimated twice.", hint="Keep one estimate.")

    def __add__(self, other: Estimates) -> Estimates:
        if not isinstance(other, Estimates):
            return NotImplemented
        return Estimates((*self._fits, *other._fits))

    @property
    def table(self) -> pd.DataFrame:
        """By parameter: equation, estimate, standard_error, t, at_bound and previous value."""
        return pd.concat([fit.table for fit in self._fits]).rename_axis("parameter")

    @property
    def diagnostics(self) -> pd.DataFrame:
        """By equation: the method, the sample and measures of the in-sample fit."""
        rows = [{"equation": fit.equation, **fit.diagnostics} for fit in self._fits]
        return pd.DataFrame(rows).set_index("equation")

    @property
    def residuals(self) -> pd.DataFrame:
        """By quarter, each equation's left side less its right side and intercept."""
        return pd.DataFrame({fit.equation: fit.residuals for fit in self._fits})

    @property
    def covariances(self) -> dict[str, pd.DataFrame]:
        """The covariance matrix of each equation's estimates."""
        return {fit.equation: fit.covariance.copy() for fit in self._fits}

    @property
    def parameters(self) -> dict[str, ParameterValue]:
        """For `Model.with_parameters`. Intercepts and backed-out constants are left out."""
        return {name: value for fit in self._fits for name, value in fit.parameters.items()}

    def save(self, file: FilePath) -> Path:
        """Write `parameters` as a parameter file."""
        return write_parameters(file, self.parameters)

    def __repr__(self) -> str:
        tables = (self.table.drop(columns="equation"), self.diagnostics)
        return "\n\n".join(table.to_string(float_format="{:.4g}".format) for table in tables)


def summarise(
    model: Specification, equation: str, method: str, regression: Regression, solution: Solution
) -> Fit:
    """Name the estimates, measure the fit, and warn of any estimate that a bound stopped."""
    names = regression.names + [f"{equation}.intercept"] * regression.has_intercept
    errors = np.sqrt(np.diag(solution.covariance))
    columns = {
        "equation": equation,
        "estimate": solution.point,
        "standard_error": errors,
        "t": pd.Series(solution.point, names) / errors,
        "at_bound": solution.at_bound,
        "previous": regression.first_guess,
    }
    table = pd.DataFrame(columns, names)
    index, parameters = regression.index, {}
    for name, value, error, at_bound in zip(
        regression.names, solution.point.tolist(), errors, solution.at_bound, strict=False
    ):
        precision = "at its bound" if at_bound else f"standard error {error:.3g}"
        if name in model.calibrated.figures:
            source = f"{method}, {index[0]} to {index[-1]}, {precision}"
            parameters[name] = ParameterValue(value, "fitted", source)
        if at_bound:
            announce(
                [f"{name} stopped at its bound, {value:g}, so it has no standard error."],
                stacklevel=3,
            )
    return Fit(
        equation,
        table,
        pd.DataFrame(solution.covariance, names, names),
        pd.Series(solution.residuals, index),
        {"method": method, "start": index[0], "end": index[-1], **_measures(regression, solution)},
        parameters,
    )


def _measures(regression: Regression, solution: Solution) -> dict[str, float]:
    from statsmodels.stats.diagnostic import acorr_ljungbox
    from statsmodels.stats.stattools import durbin_watson

    residuals, count = solution.residuals, len(solution.residuals)
    squares, lags = residuals @ residuals, min(_TESTED_LAGS, count - 1)
    before = regression.residuals(regression.first_guess)
    before = before - before.mean() * regression.has_intercept
    # A perfect fit, or a constant left side, leaves some of these without a value.
    with np.errstate(all="ignore"):
        return {
            "quarters": count,
            "r_squared": 1 - squares / count / regression.dependent(solution.point).var(),
            "sigma": np.sqrt(squares / (count - (~solution.at_bound).sum())),
            "rmse": np.sqrt(squares / count),
            "previous_rmse": np.sqrt(before @ before / count),
            "durbin_watson": durbin_watson(residuals),
            "ljung_box_p": acorr_ljungbox(residuals, [lags])["lb_pvalue"].iloc[0],
        }
