"""Series as rows of series, period and value."""

from __future__ import annotations

import numpy as np
import pandas as pd


def format_period(period: pd.Period | int) -> str:
    """Write a period as 2020Q1, 2020-01, 2020 or 2020-01-31, and a counted quarter as 7."""
    return str(period)


def tidy_series(frame: pd.DataFrame) -> pd.DataFrame:
    """List each series in turn under `series`, `period` and `value`, without missing values."""
    by_series = frame.to_numpy(dtype=float).T
    series, periods = np.nonzero(~np.isnan(by_series))
    return pd.DataFrame(
        {
            "series": frame.columns[series],
            "period": np.array([format_period(each) for each in frame.index], dtype=object)[
                periods
            ],
            "value": by_series[series, periods],
        }
    )
