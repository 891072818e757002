"""Units: how a variable grows, and how its deviation from the baseline is reported."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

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


def _limit() -> Any:
    return field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Unit:
    """A unit of measurement.

    `kind` is "level" for a positive quantity, solved in logs and reported in percent; "signed"
    for a growing quantity of either sign; and "rate" for anything that does not grow
    exponentially. A reported deviation is `factor` times the difference from the baseline (the
    relative difference, for a level) and is labelled `deviation`.

    The rest say what lies far outside experience, and so draws a warning. `largest_move` is a
    reported deviation (for a level, a rise or the fall that undoes it). `largest_share` is a size
    given in percent of such a quantity. `largest_jump` is the percentage by which a path given as
    levels may start away from the baseline. None sets no limit.
    """

    label: str
    kind: Literal["level", "signed", "rate"] = "level"
    deviation: str = "percent"
    factor: float = 100.0
    _: KW_ONLY
    largest_move: float | None = _limit()
    largest_share: float | None = _limit()
    largest_jump: float | None = _limit()

    @property
    def in_points(self) -> bool:
        """Whether it is a rate whose deviations are percentage points."""
        return self.kind == "rate" and self.deviation == "pp"


REAL = Unit("constant prices", largest_move=100, largest_share=10)
NOMINAL = Unit("current prices", largest_move=100, largest_share=10)
INDEX = Unit("index", largest_move=100, largest_jump=15)
PERSONS = Unit("persons", largest_move=50)
PERCENT = Unit("percent", "rate", "pp", 1.0)
PERCENT_A_YEAR = Unit("percent a year", "rate", "pp", 1.0, largest_move=20)
FRACTION = Unit("fraction", "rate", "pp", 100.0, largest_move=20)
AMOUNT = Unit("signed amount", "signed", "difference", 1.0)
PLAIN = Unit("number", "rate", "difference", 1.0)
