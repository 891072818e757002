"""Between quarter numbers and calendar dates."""

from __future__ import annotations

import pandas as pd

from base_model.errors import ScenarioError


class Calendar:
    """Gives a baseline its dates. Without a `first_period`, quarters are just counted from 1."""

    first_period: pd.Period | None

    def index(self, quarters: int) -> pd.Index:
        if self.first_period is None:
            return pd.RangeIndex(1, quarters + 1, name="quarter")
        return pd.period_range(self.first_period, periods=quarters, name="quarter")

    def quarter(self, date: int | str) -> int:
        if not isinstance(date, str):
            return date
        period = parse_quarter(date)
        if self.first_period is None:
            raise ScenarioError(
                f"The baseline has no calendar, so {date!r} is not one of its quarters.",
                hint='Count quarters from 1, or date the first: start = "2026Q1" in a scenario '
                'file, or model.with_baseline(None, start="2026Q1").',
            )
        if period < self.first_period:
            raise ScenarioError(
                f"{date} is before the first simulated quarter, {self.first_period}.",
                hint="Give the baseline an earlier start.",
            )
        return (period - self.first_period).n + 1


def parse_quarter(text: str) -> pd.Period:
    year, _, quarter = text.upper().replace("-", "").replace(" ", "").partition("Q")
    is_year = len(year) == 4 and year.isascii() and year.isdigit() and year >= "1000"
    if not (is_year and quarter in list("1234")):
        raise ScenarioError(f"{text!r} is not a quarter.", hint='Write it as in "2022Q1".')
    return pd.Period(year=int(year), quarter=int(quarter), freq="Q")
