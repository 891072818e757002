"""The choices by which a caller settles what a file leaves open."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from base_model.errors import FileError, unknown_name

Frequency = Literal["annual", "quarterly", "monthly", "daily"]
FREQUENCIES: tuple[Frequency, ...] = ("annual", "quarterly", "monthly", "daily")


@dataclass(frozen=True)
class Options:
    """Checked arguments of `read_series`."""

    decimal: str | None
    day_first: bool | None
    frequency: Frequency | None
    period_column: str | None
    missing: frozenset[str]
    duplicates: str | None

    @classmethod
    def given(
        cls,
        decimal: str | None = None,
        day_first: bool | None = None,
        frequency: str | None = None,
        period_column: str | None = None,
        missing: object = (),
        duplicates: str | None = None,
    ) -> Options:
        named, marks = frequency_named(frequency), missing_marks(missing)
        return cls(decimal, day_first, named, period_column, marks, duplicates)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise FileError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.day_first not in (None, True, False):
            raise FileError(f"day_first must be True or False, not {self.day_first!r}.")
        if self.duplicates not in (None, "first", "last"):
            raise unknown_name("choice of duplicates", self.duplicates, ["first", "last"])
        if not isinstance(self.period_column, str | None):
            raise FileError(f"period_column must be a heading, not {self.period_column!r}.")


def frequency_named(name: str | None) -> Frequency | None:
    """Accept a frequency's name or its initial, and pandas' Y for annual."""
    if name is None:
        return None
    spelt = str(name).lower()
    for frequency in FREQUENCIES:
        if ("a" if spelt == "y" else spelt) in (frequency, frequency[0]):
            return frequency
    raise unknown_name("frequency", name, FREQUENCIES)


def missing_marks(marks: object) -> frozenset[str]:
    several = marks if isinstance(marks, Iterable) and not isinstance(marks, str) else [marks]
    return frozenset(str(mark).strip().casefold() for mark in several)
