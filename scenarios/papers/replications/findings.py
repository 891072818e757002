"""What a replication returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd


@dataclass(frozen=True)
class Check:
    """One figure or claim of a paper, beside what the model gives now."""

    check: str
    paper: float | str
    value: float | str
    holds: bool


@dataclass(frozen=True)
class Replication:
    """`notes` state the tolerances and known misses. Each figure draws itself to a given file.

    `further` are checks that nothing was fitted to, counted apart. `tables` are summaries by title.
    """

    title: str
    checks: Sequence[Check]
    notes: Sequence[str] = ()
    figures: Mapping[str, Callable[[Path], object]] = field(default_factory=dict)
    further: Sequence[Check] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    def to_frame(self) -> pd.DataFrame:
        """A row per check or, where there are only tables, per cell."""
        if self.checks:
            return pd.DataFrame([vars(check) for check in (*self.checks, *self.further)])
        cells = [
            (title, row, column, value)
            for title, table in self.tables.items()
            for row, values in table.iterrows()
            for column, value in values.items()
        ]
        return pd.DataFrame(cells, columns=["table", "row", "column", "value"])
