"""Checks of the numbers and indexes that users pass in."""

from __future__ import annotations

import math
from numbers import Integral, Real

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.errors import ScenarioError

MAX_QUARTERS = 4000
MOST_VALUES = 200_000_000
LARGEST_SEED = 2**63 - 1
YEARS = range(1800, 2301)


def is_finite_number(value: object) -> bool:
    if type(value) is float:
        return math.isfinite(value)
    try:
        return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    except OverflowError:
        return False


def is_year(value: object) -> bool:
    """Whether a number, where a date is expected, is a year and not a count of quarters."""
    return isinstance(value, Integral) and int(value) in YEARS


def check_count(what: str, value: object, least: int, most: int) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    raise ScenarioError(f"{what} must be a whole number from {least} to {most}, not {value!r}.")


def check_quarters(what: str, value: object) -> int:
    """A count of quarters, or a quarter's number, within the engine's limit."""
    return check_count(what, value, 1, MAX_QUARTERS)


def check_seed(seed: object) -> int:
    return check_count("seed", seed, 0, LARGEST_SEED)


def as_floats(series: pd.Series) -> Floats:
    """NaN for whatever is no number."""
    if series.dtype == np.float64:
        return series.to_numpy()
    return pd.to_numeric(series, errors="coerce").to_numpy(float, na_value=np.nan)


def as_quarters(index: pd.Index) -> pd.Index | None:
    """Calendar quarters or whole numbers, or None for any other index, fiscal quarters included."""
    if isinstance(index, pd.DatetimeIndex):
        return index.tz_localize(None).to_period("Q")
    is_dated = isinstance(index, pd.PeriodIndex) and index.freqstr == "Q-DEC"
    return index if is_dated or pd.api.types.is_integer_dtype(index) else None


def as_dates(index: pd.Index) -> pd.Index:
    """Text labels that are all quarters, or all whole numbers, as those; others as they are."""
    if index.empty or index.inferred_type != "string" or index.hasnans:
        return index
    labels = index.str.replace(r"[\s-]+(?=[Qq])", "", regex=True).str.strip().str.upper()
    if labels.str.fullmatch(r"[1-9][0-9]{3}Q[1-4]").all():
        return pd.PeriodIndex(labels, freq="Q")
    return labels.astype(int) if labels.str.fullmatch(r"[0-9]{1,4}").all() else index


def as_years(index: pd.Index) -> list[int] | None:
    """The calendar years of an index that has one entry for each, in order; otherwise None."""
    if isinstance(index, pd.PeriodIndex):
        is_yearly = index.freqstr in ("Y-DEC", "A-DEC")
    elif isinstance(index, pd.DatetimeIndex):
        is_yearly = len(index) > 1 and set(index.month) in ({1}, {12})
    else:
        is_yearly = all(map(is_year, index))
    if not is_yearly or index.empty or index.hasnans:
        return None
    years = [int(year) for year in getattr(index, "year", index)]
    return years if years == list(range(years[0], years[-1] + 1)) else None


def as_consecutive_quarters(index: pd.Index) -> pd.Index | None:
    """The same, but None too unless there are some, in order and without gaps."""
    quarters = as_quarters(index)
    if quarters is None or quarters.empty or quarters.hasnans:
        return None
    return None if any(quarters[1:] != quarters[:-1] + 1) else quarters
