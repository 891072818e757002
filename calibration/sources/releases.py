"""Tells a series that has stopped from one whose next value is merely not yet due."""

from __future__ import annotations

from datetime import date

import pandas as pd

from calibration.sources.catalogue import Source

# Days from a period's end to its release, for a list that states none. Daily series pause over
# weekends and holidays.
_USUAL_LAG = {"Y": 120, "Q": 115, "M": 35, "D": 7}


def is_stale(source: Source, last: pd.Period, today: date) -> bool:
    """Whether two releases after the period `last` have fallen due."""
    lag = _USUAL_LAG.get(last.freqstr[0], 7) if source.lag_days is None else source.lag_days
    return not source.ended and (today - (last + 2).end_time.date()).days > lag
