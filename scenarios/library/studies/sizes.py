"""The size and dates of a move in words, in the units in which users give them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd

from base_model import Initial, Shock
from base_model.baselines.calendar import Calendar
from base_model.planning.items import Move
from scenarios.library.studies import phrases
from scenarios.library.studies.phrases import as_given, listed, with_unit

_MOST_STEPS = 6
_SET_TO = {"level": "set to", "annual": "set to", "annual_growth": "growth set to"}


def is_residual(move: Move) -> bool:
    """Whether its size is in the units of its variable's equation."""
    return isinstance(move, Shock) and not (move.unit or move.percent_of or move.scale)


@dataclass(frozen=True)
class Size:
    """`factor` turns the item's sizes into `unit`. `directions` are those of a rise and a fall."""

    move: Move
    calendar: Calendar
    unit: str
    factor: float = 1.0
    directions: tuple[str, str] = ("up", "down")

    def path(self) -> pd.Series | None:
        """By quarter, if it has too many steps for a sentence."""
        if isinstance(self.move, Initial) or len(self._steps()) <= _MOST_STEPS or self._is_ramp():
            return None
        first = self._first()
        return pd.Series(self._values(), self.calendar.index(self._last())[first - 1 :])

    def __str__(self) -> str:
        move, values = self.move, self._values()
        is_one_way = (values >= 0).all() or (values <= 0).all()
        if move.unit in _SET_TO:
            verb, signed = _SET_TO[move.unit], False
        elif isinstance(move, Shock):
            verb, signed = "a shock that moves it by" if move.on_impact else "a shock of", True
        elif is_one_way and values.any():
            verb, signed = f"{self.directions[int(values.sum() < 0)]} by", False
            values = np.abs(values)
        elif values.any():
            verb, signed = "changed by", True
        else:
            return f"kept on the baseline {self._period(self._first(), self._last())}"
        if isinstance(move, Initial):
            sizes = listed(self._amount(value, signed) for value in values)
            return f"{verb} {sizes} before {phrases.quarter(self.calendar, 1)}"
        own_units = ", in the units of its equation" * is_residual(move)
        return self._course(verb, values, signed) + own_units + self._ending()

    def _course(self, verb: str, values: np.ndarray, signed: bool) -> str:
        whole = phrases.period(self.calendar, self._first(), self._last())
        if self.path() is not None:
            low, high = (
                self._amount(float(f"{v:.3g}"), signed) for v in (min(values), max(values))
            )
            return f"{verb} between {low} and {high} {whole} (see the assumed paths)"
        if self._is_ramp():
            return f"{verb} {self._amount(values[-1], signed)}, reached in even steps {whole}"
        steps = (self._step(values[a - self._first()], signed, a, b) for a, b in self._steps())
        return f"{verb} {listed(steps)}"

    def _step(self, value: float, signed: bool, first: int, last: int) -> str:
        when = self._period(first, last)
        years = phrases.whole_years(self.calendar, first, last)
        if self.move.scale and (years or isinstance(self.move.size, float)):
            is_one_year = len(years) == 1 and when.startswith("in")
            each = "" if is_one_year else " a year"
            return f"{with_unit(as_given(4 * value, signed), self.unit)}{each} {when}"
        if self.move.scale and first == last and not when.endswith(" on"):
            return f"{with_unit(as_given(value, signed), self.unit)} {when}"
        repeats = isinstance(self.move, Shock) and (last > first or when.endswith(" on"))
        each = " each quarter" * (repeats and not self.move.scale)
        return f"{self._amount(value, signed)}{each} {when}"

    def _amount(self, value: float, signed: bool) -> str:
        return with_unit(as_given(value, signed), self.unit) + " a quarter" * bool(self.move.scale)

    def _period(self, first: int, last: int) -> str:
        lasts = self.move.permanent and last == self._last()
        return phrases.period(self.calendar, first, None if lasts else last)

    def _ending(self) -> str:
        if self.move.decay:
            return f", then fading by {100 * (1 - self.move.decay):.3g}% a quarter"
        is_whole = self.path() is not None or self._is_ramp()
        return ", then staying at its last value" * (self.move.permanent and is_whole)

    def _values(self) -> np.ndarray:
        return self.factor * np.array(self.move.values)

    def _first(self) -> int:
        return self.calendar.quarter(self.move.start or 1)

    def _last(self) -> int:
        return self._first() + len(self.move.values) - 1

    def _steps(self) -> list[tuple[int, int]]:
        """The first and last quarter of each run of one size."""
        runs = groupby(enumerate(self.move.values, self._first()), key=lambda pair: pair[1])
        quarters = ([number for number, _ in run] for _, run in runs)
        return [(run[0], run[-1]) for run in quarters]

    def _is_ramp(self) -> bool:
        values = self._values()
        even = np.linspace(0, values[-1], len(values) + 1)[1:]
        return len(values) > 3 and bool(values.all()) and np.allclose(values, even, 1e-9, 0)
