"""What a replication returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from base_model.results.notebook import shown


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

    def __repr__(self) -> str:
        checks = [*self.checks, *self.further]
        return "\n\n".join([findings_text(self.title, checks, self.tables), *self.notes])

    def _repr_html_(self) -> str:
        checks = [*self.checks, *self.further]
        return findings_html(self.title, checks, self.tables) + shown(None, self.notes)


def findings_text(title: str, checks: Sequence[Check], tables: Mapping[str, pd.DataFrame]) -> str:
    parts = (
        f"{heading}\n{table.to_string(float_format='{:z.2f}'.format)}"
        for heading, table in _with_checks(checks, tables).items()
    )
    return "\n\n".join([title, *parts])


def findings_html(title: str, checks: Sequence[Check], tables: Mapping[str, pd.DataFrame]) -> str:
    parts = (shown(table, [heading]) for heading, table in _with_checks(checks, tables).items())
    return shown(None, heading=title) + "".join(parts)


def _with_checks(
    checks: Sequence[Check], tables: Mapping[str, pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    if not checks:
        return dict(tables)
    table = pd.DataFrame(map(vars, checks)).set_index("check")
    return {**tables, "The paper and the model": table}
