"""Quarterly forward rates from spot curves."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.errors import ScenarioError, unknown_name

COMPOUNDING = ("continuous", "annual")
_MATURITY = re.compile(
    r"(?<![a-z0-9.])(\d+(?:[.,]\d+)?)[ _-]?"
    r"(y|years?|yrs?|q|quarters?|m|months?)(?:(\d+)m)?(?![a-z0-9])",
    re.IGNORECASE,
)
_YEARS = {"y": 1.0, "q": 1 / 4, "m": 1 / 12}
_LONGEST_YEARS = 100


def forwards_from_spot(spot: pd.DataFrame, *, compounding: str = "continuous") -> pd.DataFrame:
    """Three-month forward rates, by observation quarter and by quarters ahead.

    `spot` holds zero-coupon yields in percent a year, by date. Its columns are maturities in any
    order, as numbers of years or as text such as "3M" or "10-year". For each date, the log
    discount factor is interpolated by a monotone cubic through zero and the maturities present,
    and never extrapolated. Forwards accrue at rate/400 a quarter, as in the models, and are
    averaged over each quarter's dates.
    """
    from scipy.interpolate import PchipInterpolator

    if compounding not in COMPOUNDING:
        raise unknown_name("compounding", compounding, COMPOUNDING)
    maturities = _maturities(spot.columns)
    order = np.argsort(maturities)
    maturities, yields = maturities[order], spot.to_numpy(float)[:, order] / 100
    log_discounts = maturities * (yields if compounding == "continuous" else np.log1p(yields))

    ends = np.arange(int(4 * maturities[-1] + 1e-9) + 1) / 4
    forwards = np.full((len(spot), len(ends) - 1), np.nan)
    patterns, pattern_of = np.unique(np.isfinite(log_discounts), axis=0, return_inverse=True)
    for number, present in enumerate(patterns):
        dates = pattern_of.ravel() == number
        if present.any():
            known = np.pad(log_discounts[dates][:, present], [(0, 0), (1, 0)])
            curve = PchipInterpolator([0, *maturities[present]], known, axis=1, extrapolate=False)
            forwards[dates] = 400 * np.expm1(np.diff(curve(ends), axis=1))
    return by_quarter(pd.DataFrame(forwards, spot.index))


def by_quarter(curves: pd.DataFrame) -> pd.DataFrame:
    """Mean curves by quarter; numbered rows are quarters already."""
    index = curves.index
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        index = index.asfreq("Q") if isinstance(index, pd.PeriodIndex) else index.to_period("Q")
    return curves.groupby(index.rename("observed")).mean().dropna(how="all")


def _maturities(columns: pd.Index) -> Floats:
    years = [_years(column) for column in columns]
    for column, maturity in zip(columns, years, strict=True):
        if not 0 < maturity <= _LONGEST_YEARS or years.count(maturity) > 1:
            raise ScenarioError(
                f"The column {column!r} has a maturity of {maturity:g} years, which is repeated "
                "or impossible.",
                hint=f"Keep one column for each maturity, up to {_LONGEST_YEARS} years.",
            )
    return np.array(years)


def _years(column: object) -> float:
    if not isinstance(column, str):
        return float(column)  # type: ignore[arg-type]
    found = {
        round(float(count.replace(",", ".")) * _YEARS[unit[0].lower()] + int(months or 0) / 12, 9)
        for count, unit, months in _MATURITY.findall(column)
    }
    # "1-year 6-month (SR_1Y6M)" names its parts and their sum.
    if len(found) == 1 or (found and np.isclose(2 * max(found), sum(found))):
        return max(found)
    raise ScenarioError(
        f"Cannot tell the maturity of the column {column!r}.",
        hint='Head each column with one maturity and its unit, such as "3M" or "10Y".',
    )
