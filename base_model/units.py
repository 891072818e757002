"""Units: how a variable grows, and how its deviation from the baseline is reported."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

__all__ = [
    "AMOUNT",
    "FRACTION",
    "INDEX",
    "NOMINAL",
    "PERCENT",
    "PERCENT_A_YEAR",
    "PERSONS",
    "PLAIN",
    "REAL",
    "Unit",
]


@dataclass(frozen=True)
class Unit:
    """A unit of measurement.

    `kind` is "level" for a positive quantity, solved in logs and reported in percent; "signed"
    for a growing quantity of either sign; and "rate" for anything that does not grow
    exponentially. A reported deviation is `factor` times the difference from the baseline (the
    relative difference, for a level) and is labelled `deviation`.
    """

    label: str
    kind: Literal["level", "signed", "rate"] = "level"
    deviation: str = "percent"
    factor: float = 100.0


REAL = Unit("constant prices")
NOMINAL = Unit("current prices")
INDEX = Unit("index")
PERSONS = Unit("persons")
PERCENT = Unit("percent", "rate", "pp", 1.0)
PERCENT_A_YEAR = Unit("percent a year", "rate", "pp", 1.0)
FRACTION = Unit("fraction", "rate", "pp", 100.0)
AMOUNT = Unit("signed amount", "signed", "difference", 1.0)
PLAIN = Unit("number", "rate", "difference", 1.0)
