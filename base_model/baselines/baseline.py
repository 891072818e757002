"""What the solver needs from any baseline."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Protocol

from base_model.arrays import Floats, Integers

if TYPE_CHECKING:
    import pandas as pd


class Baseline(Protocol):
    """Values of every variable by quarter; quarter 1 is the first one simulated."""

    @property
    def constants(self) -> Floats:
        """The backed-out parameters, positive ones in logs."""

    @property
    def last_quarter(self) -> int | None:
        """The last quarter that can be solved, or None on a growth path."""

    @property
    def first_period(self) -> pd.Period | None: ...

    @property
    def real_units(self) -> Mapping[str, float]:
        """What one of the model's units is in the world's, by the name of the scale."""

    @property
    def meets_bounds(self) -> bool:
        """Whether an equation ever gives way to a bound."""

    def bound_sides(self, quarters: Integers) -> Integers:
        """By quarter and variable, 1 or -1 where its equation gives way to a floor or ceiling."""

    def cautions(self, quarters: int) -> list[str]:
        """What is in doubt about its first quarters."""

    def values(self, quarters: Integers) -> Floats:
        """One row per quarter, with levels in logs."""

    def past(self, count: int) -> Floats:
        """The values of so many quarters before quarter 1; NaN where they are not known."""

    def scales(self, quarters: Integers) -> Floats:
        """The size of each variable, in which the solver measures its deviation."""

    def index(self, quarters: int) -> pd.Index:
        """The labels of quarters 1 to `quarters`."""

    def label(self, quarter: int) -> int | str: ...

    def quarter(self, date: int | str) -> int:
        """The number of a quarter given by number or by calendar date."""
