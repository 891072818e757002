"""Numbers, dates and lists as a report's sentences and tables write them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Decimal

from base_model.baselines.calendar import Calendar

EURO = "€ billion"
MINUS = "\N{MINUS SIGN}"
POINTS, POINTS_OF_GDP = "percentage points", "points of GDP"


def listed(parts: Iterable[str]) -> str:
    *first, last = list(parts) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def figure(value: float, decimals: int = 2, signed: bool = False) -> str:
    """Empty if there is none."""
    if not math.isfinite(value):
        return ""
    sign = "+" if signed and round(value, decimals) else ""
    return f"{value:{sign}z,.{decimals}f}".replace("-", MINUS)


def as_given(value: float, signed: bool = False) -> str:
    """With the digits that it was written with, less what arithmetic has added."""
    digits = Decimal(f"{value:z.7g}")
    return f"{digits:{'+' if signed and value else ''},f}".replace("-", MINUS)


def with_unit(number: str, unit: str) -> str:
    if unit.startswith(EURO):
        digits = number.lstrip(f"+{MINUS}")
        return f"{number.removesuffix(digits)}€{digits}{unit.removeprefix('€')}"
    if number.lstrip(f"+{MINUS}") == "1":
        unit = unit.replace("points", "point")
    return f"{number}{'' if unit.startswith('%') else ' '}{unit}".strip()


def quarter(calendar: Calendar, number: int) -> str:
    return f"{'quarter ' * (calendar.first_period is None)}{calendar.label(number)}"


def whole_years(calendar: Calendar, first: int, last: int) -> range:
    """The calendar years that these quarters make up; empty unless they do so exactly."""
    if calendar.first_period is None:
        return range(0)
    start, end = calendar.first_period + (first - 1), calendar.first_period + (last - 1)
    return range(start.year, end.year + 1) if (start.quarter, end.quarter) == (1, 4) else range(0)


def period(calendar: Calendar, first: int, last: int | None) -> str:
    """As in "in 2026" or "in quarters 9 to 48". With no `last`, it never ends."""
    if last is None:
        year = whole_years(calendar, first, first + 3)
        return f"from {year[0] if year else quarter(calendar, first)} on"
    if years := whole_years(calendar, first, last):
        return (
            f"in {listed(map(str, years))}"
            if len(years) <= 2
            else f"from {years[0]} to {years[-1]}"
        )
    if first == last:
        return f"in {quarter(calendar, first)}"
    if calendar.first_period is None:
        return f"in quarters {first} to {last}"
    return f"from {calendar.label(first)} to {calendar.label(last)}"
