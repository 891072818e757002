"""The one reader for files of time series: CSV, TSV and xlsx, wide or long."""

from base_model.series.reader import read_series
from base_model.series.tidy import format_period, tidy_series

__all__ = ["format_period", "read_series", "tidy_series"]
