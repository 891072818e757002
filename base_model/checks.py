"""Checks of the numbers and indexes that users pass in."""

from __future__ import annotations

import math
from numbers import Integral, Real

import pandas as pd

from base_model.errors import ScenarioError

MAX_QUARTERS = 4000
MOST_VALUES = 200_000_000
LARGEST_SEED = 2**63 - 1


def is_finite_number(value: object) -> bool:
    try:
        return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    except OverflowError:
        return False


def check_count(what: str, value: object, least: int, most: int) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    raise ScenarioError(f"{what} must be a whole number from {least} to {most}, not {value!r}.")


def check_quarters(what: str, value: object) -> int:
    """A count of quarters, or a quarter's number, within the engine's limit."""
    return check_count(what, value, 1, MAX_QUARTERS)


def check_seed(seed: object) -> int:
    return check_count("seed", seed, 0, LARGEST_SEED)


def as_quarters(index: pd.Index) -> pd.Index | None:
    """Calendar quarters or whole numbers, or None for any other index, fiscal quarters included."""
    if isinstance(index, pd.DatetimeIndex):
        return index.tz_localize(None).to_period("Q")
    is_dated = isinstance(index, pd.PeriodIndex) and index.freqstr == "Q-DEC"
    return index if is_dated or pd.api.types.is_integer_dtype(index) else None


def as_consecutive_quarters(index: pd.Index) -> pd.Index | None:
    """The same, but None too unless there are some, in order and without gaps."""
    quarters = as_quarters(index)
    if quarters is None or quarters.empty or quarters.hasnans:
        return None
    return None if any(quarters[1:] != quarters[:-1] + 1) else quarters
