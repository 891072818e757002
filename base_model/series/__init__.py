"""The one reader for files of time series: CSV, TSV and xlsx, wide or long."""

from base_model.series.reader import read_series
from base_model.series.tidy import tidy_series

__all__ = ["read_series", "tidy_series"]
