"""Solver arrays as pandas tables."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from base_model.arrays import Flags, Floats
from base_model.assembly.structure import Structure
from base_model.errors import unknown_name
from base_model.solver.system import System


class VariableTable(pd.DataFrame):
    """A DataFrame whose columns also answer to aliases, and that suggests a misspelt name."""

    _internal_names_set = pd.DataFrame._internal_names_set | {"_structure"}
    _structure: Structure | None = None

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, list):
            return super().__getitem__([self._column(name) for name in key])
        return super().__getitem__(self._column(key))

    def _column(self, key: Any) -> Any:
        if not isinstance(key, str) or key in self.columns or self._structure is None:
            return key
        name = self._structure.entry(key).name
        if name not in self.columns:
            raise unknown_name("column", key, self.columns)
        return name


def by_variable(system: System, values: Floats | Flags) -> pd.DataFrame:
    """A new table of quarters 1, 2, ... by variable."""
    structure = system.structure
    columns = _columns(structure).copy()
    table = VariableTable(values, system.baseline.index(len(values)), columns, copy=True)
    table._structure = structure
    return table


@lru_cache(maxsize=8)
def _columns(structure: Structure) -> pd.Index:
    return pd.Index(structure.names, name="variable")


def levels(system: System, path: Floats) -> Floats:
    """Each variable in its own unit, given scaled deviations from quarter 1 on."""
    window = system.window(1, len(path))
    stored = window.values[window.solved] + window.scales[window.solved] * path
    return np.exp(stored, out=stored, where=system.structure.in_logs)


def deviations(system: System, path: Floats) -> Floats:
    """Scaled deviations from quarter 1 on, in the units they are reported in."""
    window = system.window(1, path.shape[-2])
    moves = window.scales[window.solved] * path
    np.expm1(moves, out=moves, where=system.structure.in_logs)
    return moves * [entry.unit.factor for entry in system.structure.entries]


def yearly_means(table: pd.DataFrame) -> pd.DataFrame:
    """Means over complete years: calendar years if dated, else years 1, 2, ..."""
    index = table.index
    years = index.year if isinstance(index, pd.PeriodIndex) else (index - 1) // 4 + 1
    groups = pd.DataFrame(table).groupby(pd.Index(years, name="year"))
    return groups.mean()[groups.size() == 4]
