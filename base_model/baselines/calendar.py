"""Between quarter numbers and calendar dates."""

from __future__ import annotations

import pandas as pd

from base_model.checks import is_year
from base_model.errors import ScenarioError


class Calendar:
    """Gives a baseline its dates. Without a `first_period`, quarters are just counted from 1."""

    first_period: pd.Period | None

    def index(self, quarters: int) -> pd.Index:
        if self.first_period is None:
            return pd.RangeIndex(1, quarters + 1, name="quarter")
        return pd.period_range(self.first_period, periods=quarters, name="quarter")

    def label(self, quarter: int) -> int | str:
        """A quarter as the user knows it: its number, or its calendar date."""
        return int(quarter) if self.first_period is None else str(self.first_period + (quarter - 1))

    def quarter(self, date: int | str) -> int:
        """A date's quarter number. On a dated baseline, a year stands for its first quarter."""
        if not isinstance(date, str) and (self.first_period is None or not is_year(date)):
            return date
        period = parse_date(date)
        if self.first_period is None:
            raise ScenarioError(
                f"The baseline has no calendar, so {date!r} is not one of its quarters.",
                hint="Count quarters from 1, run on a forecast, or date the first: start = "
                '"2026Q1" in a scenario file, or model.with_baseline(None, start="2026Q1").',
            )
        if period < self.first_period:
            raise ScenarioError(
                f"{period} is before the first simulated quarter, {self.first_period}.",
                hint="Name a later quarter, or give the baseline an earlier start."
                + f" Give a path for {period.year} by quarter, from {self.first_period}."
                * (period.year == self.first_period.year),
            )
        return (period - self.first_period).n + 1


def parse_date(date: object) -> pd.Period:
    """A quarter, or the first quarter of a year."""
    text = str(date).strip()
    return parse_quarter(f"{text}Q1" if len(text) == 4 and text.isdigit() else text)


def parse_quarter(text: str) -> pd.Period:
    year, _, quarter = text.upper().replace("-", "").replace(" ", "").partition("Q")
    has_year = len(year) == 4 and year.isascii() and year.isdigit() and year >= "1000"
    if not (has_year and quarter in list("1234")):
        raise ScenarioError(f"{text!r} is not a quarter.", hint='Write it as in "2022Q1".')
    return pd.Period(year=int(year), quarter=int(quarter), freq="Q")
