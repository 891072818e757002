"""The file gives no units, so they are told from each variable's equation, name and data."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from base_model.checks import as_floats
from base_model.units import AMOUNT, PERCENT, PLAIN, Unit
from calibration.frbus_model.model_file import Listed

LEVEL = Unit("level", largest_move=100)

# FRB/US's initials for spending, capital, labour, prices and output. Inventories change sign.
_POSITIVE = re.compile(r"(?!ei|pi)[eklpx].*")
_IN_PERCENT = re.compile(
    r"(del|r)?rff.*|rg\d+p?|r(bbbp?|car|eqp?|me|rfix|r?tr|star|tb)|fr(l10|s10|star)|fpi(c|10t?|trg)"
    r"|pi(c|eci|gdp|p[lx]|targ|trsh).*|ptr|lur.*|f?xgap2?|hggdpt?|z(gap|pi|rff).*"
)
# No rate or ratio is typically this large, or grows this many times over.
_LARGE, _GROWING = 50, 5
_YEARS_OF_LAGS = 5


def unit_of(variable: Listed, series: pd.Series, start: pd.Period) -> Unit:
    """Levels are solved in logs. The solver must know what grows, or growth shows as a root."""
    if _IN_PERCENT.fullmatch(variable.name):
        return PERCENT
    everything = as_floats(series)
    first = max(0, start.ordinal - series.index[0].ordinal - 4 * _YEARS_OF_LAGS)
    used = everything[first:][np.isfinite(everything[first:])]
    if not len(used):
        return PLAIN
    if _is_written_in_logs(variable) and used.min() > 0:
        return LEVEL
    sizes = np.abs(used)
    if np.median(sizes) <= _LARGE and sizes[-1] <= _GROWING * max(1, sizes[0]):
        return PLAIN
    return LEVEL if _POSITIVE.fullmatch(variable.name) and np.nanmin(everything) > 0 else AMOUNT


def _is_written_in_logs(variable: Listed) -> bool:
    if variable.standard is None:
        return False
    left = variable.standard.left
    return (left.args[0] if left.op == "add" else left).op == "log"
