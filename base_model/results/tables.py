"""Solver arrays as pandas tables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from base_model.arrays import Flags, Floats
from base_model.assembly.structure import Structure
from base_model.baselines.calendar import Calendar
from base_model.errors import unknown_name
from base_model.solver.system import System

QUARTERS_OF_PAST = 40


class VariableTable(pd.DataFrame):
    """A DataFrame whose columns also answer to aliases, and that suggests a misspelt name."""

    # How pandas lets a subclass have an attribute that is not a column.
    _internal_names_set = pd.DataFrame._internal_names_set | {"_structure"}  # noqa: SLF001
    _structure: Structure | None = None

    @classmethod
    def of(cls, structure: Structure, values: Floats | Flags, index: pd.Index) -> VariableTable:
        table = cls(values.copy(), index, _columns(structure).view(), copy=False)
        table._structure = structure
        return table

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, list):
            return super().__getitem__([self._column(name) for name in key])
        return super().__getitem__(self._column(key))

    def __dir__(self) -> list[str]:
        """For completion with Tab: pandas offers only the first hundred columns."""
        names = (name for name in self.columns if isinstance(name, str) and name.isidentifier())
        return sorted({*super().__dir__(), *names})

    def _ipython_key_completions_(self) -> list[str]:
        return list(self.columns)

    def _column(self, key: Any) -> Any:
        if not isinstance(key, str) or key in self.columns or self._structure is None:
            return key
        name = self._structure.find(key)
        if name not in self.columns:
            raise unknown_name("column", key, self.columns)
        return name


@lru_cache(maxsize=8)
def _columns(structure: Structure) -> pd.Index:
    return pd.Index(structure.names, name="variable")


@dataclass(frozen=True, eq=False)
class Span(Calendar):
    """The baseline from quarter 1 on, which turns scaled deviations into what users read.

    `past` holds the stored values before quarter 1, and NaN where they are not known.
    """

    structure: Structure
    first_period: pd.Period | None
    values: Floats
    scales: Floats
    past: Floats
    parameters: Mapping[str, float]
    real_units: Mapping[str, float]

    @classmethod
    def of(cls, system: System, quarters: int) -> Span:
        window = system.window(1, quarters)
        values, scales = window.values[window.solved].copy(), window.scales[window.solved].copy()
        baseline = system.baseline
        about = baseline.past(QUARTERS_OF_PAST), system.values, baseline.real_units
        return cls(system.structure, baseline.first_period, values, scales, *about)

    def earlier(self, moves: Floats | float = 0.0) -> Floats:
        """The levels of the past, once its stored values have made these moves."""
        stored = self.past + moves
        return np.exp(stored, out=stored, where=self.structure.in_logs)

    def levels(self, path: Floats | float = 0.0) -> Floats:
        """Each variable in its own unit."""
        stored = self.values + self.scales * self._own(path)
        return np.exp(stored, out=stored, where=self.structure.in_logs)

    def levels_at(self, deviations: Floats) -> Floats:
        """The levels that these reported deviations stand for."""
        baseline = self.levels()
        moves = deviations / [entry.unit.factor for entry in self.structure.entries]
        return baseline + np.where(self.structure.in_logs, baseline * moves, moves)

    def deviations(self, path: Floats) -> Floats:
        """In the units that they are reported in."""
        moves = self.scales * self._own(path)
        np.expm1(moves, out=moves, where=self.structure.in_logs)
        return moves * self.structure.unit_factors

    def table(self, values: Floats | Flags) -> pd.DataFrame:
        """A new table of quarters by variable."""
        return VariableTable.of(self.structure, self._own(values), self.index(len(self.values)))

    def _own(self, values: Any) -> Any:
        """Without later quarters, or variables that a scenario added."""
        quarters, size = self.values.shape
        return values[:quarters, :size] if np.ndim(values) else values


def yearly_means(table: pd.DataFrame) -> pd.DataFrame:
    """Means over complete years: calendar years if dated, else years 1, 2, ..."""
    index = table.index
    years = index.year if isinstance(index, pd.PeriodIndex) else (index - 1) // 4 + 1
    groups = pd.DataFrame(table).groupby(pd.Index(years, name="year"))
    return groups.mean()[groups.size() == 4]
