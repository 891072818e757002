"""The time-series methods behind a recipe's steps.

Each takes series with a `PeriodIndex` that has no gaps and no missing values at its ends.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

PERIODS_A_YEAR = {"Y": 1, "Q": 4, "M": 12, "D": 365}
_NAMES = {"Y": "annual", "Q": "quarterly", "M": "monthly", "D": "daily"}
# Weekends and holidays leave this many days without a quote at either end of a period.
_CLOSED_DAYS = 4
_SEASONAL_YEARS = 11
_FEWEST_YEARS = 3


class StepError(Exception):
    """A step that cannot be taken. The caller adds the file, the series and the step's number."""

    def __init__(self, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.hint = hint


def frequency(series: pd.Series) -> str:
    return series.index.freqstr[0]


def frequency_name(series: pd.Series) -> str:
    return _NAMES[frequency(series)]


def trimmed(series: pd.Series) -> pd.Series:
    """Every period from the first value to the last."""
    known = series.dropna()
    if known.empty:
        raise StepError("no value is left.", "Check that the series overlap in time.")
    return known.reindex(pd.period_range(known.index[0], known.index[-1]))


def check_alike(series: pd.Series, other: pd.Series) -> None:
    if frequency(series) != frequency(other):
        raise StepError(
            f"one series is {frequency_name(series)} and the other {frequency_name(other)}.",
            "Convert one with a quarterly, annual or denton step.",
        )


def check_complete(series: pd.Series) -> None:
    if series.isna().any():
        raise StepError(
            f"there is no value for {series.isna().idxmax()}.", "Add an interpolate step before."
        )


def check_positive(series: pd.Series) -> None:
    if (series <= 0).any():
        raise StepError(f"it needs positive values, and {(series <= 0).idxmax()} has none.")


def aggregate(series: pd.Series, to: str, how: str) -> pd.Series:
    """To a lower frequency. Periods that are covered only in part have no value."""
    own = frequency(series)
    if PERIODS_A_YEAR[own] < PERIODS_A_YEAR[to]:
        raise StepError(f"the series is {_NAMES[own]}.", "Interpolate it with a denton step.")
    groups = series.groupby(series.index.asfreq(to))
    result = groups.agg(how).where(groups.count() > 0)
    if own == "D":
        slack = pd.Timedelta(days=_CLOSED_DAYS)
        first, last = series.index[0].start_time, series.index[-1].end_time
        periods = result.index
        return result[(periods.start_time >= first - slack) & (periods.end_time <= last + slack)]
    if how in ("first", "last"):
        edges = result.index.asfreq(own, "start" if how == "first" else "end")
        return series.reindex(edges).set_axis(result.index)
    return result.where(groups.count() == PERIODS_A_YEAR[own] // PERIODS_A_YEAR[to])


def seasonally_adjust(series: pd.Series, multiplicative: bool) -> pd.Series:
    """Take out the seasonal part of a robust STL decomposition, which ignores outliers."""
    from statsmodels.tsa.seasonal import STL

    period = PERIODS_A_YEAR[frequency(series)]
    if frequency(series) not in "QM" or len(series) < _FEWEST_YEARS * period:
        raise StepError(f"it needs {_FEWEST_YEARS} years of quarterly or monthly values.")
    check_complete(series)
    if multiplicative:
        check_positive(series)
    values = np.log(series) if multiplicative else series
    # A locally linear pattern would carry an outlier on to the end of the series.
    fit = STL(values.to_numpy(), period, _SEASONAL_YEARS, seasonal_deg=0, robust=True).fit()
    return series / np.exp(fit.seasonal) if multiplicative else series - fit.seasonal


def splice(series: pd.Series, other: pd.Series, by_growth: bool, side: str = "both") -> pd.Series:
    """Extend `series` on a `side` with the growth rates, or the changes, of `other`."""
    check_alike(series, other)
    first, last = series.index[[0, -1]]
    other = other.loc[first if side == "after" else None : last if side == "before" else None]
    pieces = [series]
    for joint, beyond in ((first, other[other.index < first]), (last, other[other.index > last])):
        if beyond.empty:
            continue
        link = other.get(joint, np.nan)
        if np.isnan(link) or (by_growth and link == 0):
            raise StepError(f"the other series has no value in {joint} to link the two.")
        pieces.append(beyond * series[joint] / link if by_growth else beyond + series[joint] - link)
    return pd.concat(pieces).sort_index()


def denton(annual: pd.Series, indicator: pd.Series | None, is_sum: bool) -> pd.Series:
    """Quarters that meet the annual figures and move like the indicator (Denton-Cholette).

    Outside the years that both cover, the ratio to the indicator stays as it was.
    """
    from statsmodels.tsa.interp.denton import dentonm

    if frequency(annual) != "Y" or (indicator is not None and frequency(indicator) != "Q"):
        raise StepError("it needs an annual series, and a quarterly indicator if any.")
    if indicator is None:
        span = annual.index[0].asfreq("Q", "start"), annual.index[-1].asfreq("Q", "end")
        indicator = pd.Series(1.0, pd.period_range(*span))
    check_complete(indicator)
    check_positive(indicator)
    years = annual.index.intersection(aggregate(indicator, "Y", "sum").dropna().index)
    if years.empty:
        raise StepError("the indicator covers none of its years in full.")
    check_complete(annual[years])
    guide = indicator[indicator.index.asfreq("Y").isin(years)]
    totals = annual[years].to_numpy() * (1 if is_sum else 4)
    # Scaling the indicator changes nothing but the conditioning of the linear system.
    quarters = dentonm((guide / guide.mean()).to_numpy(), totals, freq="aq")
    return splice(pd.Series(quarters, guide.index), indicator, by_growth=True)


def hp_trend(series: pd.Series, smoothing: float, in_logs: bool) -> pd.Series:
    from statsmodels.tsa.filters.hp_filter import hpfilter

    check_complete(series)
    if len(series) < 3 or smoothing <= 0:
        raise StepError("it needs three values or more, and a positive smoothing weight.")
    if in_logs:
        check_positive(series)
    trend = hpfilter((np.log(series) if in_logs else series).to_numpy(), smoothing)[1]
    return pd.Series(np.exp(trend) if in_logs else trend, series.index)


def mean_over(series: pd.Series, period: pd.Period) -> float:
    own = frequency(series)
    span = pd.period_range(period.asfreq(own, "start"), period.asfreq(own, "end"))
    values = series.reindex(span)
    if values.isna().all() if own == "D" else values.isna().any():
        raise StepError(
            f"the series does not cover {period}; it runs from {series.index[0]} to "
            f"{series.index[-1]}."
        )
    return float(values.mean())
