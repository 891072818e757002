"""Series as rows of series, period and value."""

from __future__ import annotations

import numpy as np
import pandas as pd


def tidy_series(frame: pd.DataFrame) -> pd.DataFrame:
    """List each series in turn under `series`, `period` and `value`, without missing values."""
    by_series = frame.to_numpy(dtype=float).T
    series, periods = np.nonzero(~np.isnan(by_series))
    return pd.DataFrame(
        {
            "series": frame.columns[series],
            "period": frame.index.astype(str)[periods],
            "value": by_series[series, periods],
        }
    )
