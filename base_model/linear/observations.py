"""Checks a table of data against a model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.assembly.structure import Structure
from base_model.checks import as_consecutive_quarters, check_quarters
from base_model.errors import ScenarioError
from base_model.linear.linearise import deviations_by_variable


@dataclass(frozen=True, eq=False)
class Observations:
    """`values` has a row per quarter, NaN where missing; `errors` are standard deviations."""

    index: pd.Index
    names: list[str]
    positions: Integers
    values: Floats
    errors: Floats
    presample: int

    @cached_property
    def rows_seen(self) -> list[Floats]:
        return [row[seen] for row, seen in zip(self.values, ~np.isnan(self.values), strict=True)]

    def rows(self, begin: int, end: int) -> Observations:
        return replace(self, index=self.index[begin:end], values=self.values[begin:end])

    def following(self, quarters: int) -> pd.Index:
        """The labels of the quarters after the data."""
        return pd.Index(
            [self.index[-1] + ahead for ahead in range(1, quarters + 1)], name="quarter"
        )


def observe(
    structure: Structure,
    data: pd.DataFrame,
    measurement_errors: Mapping[str, float] | None,
    presample: int,
) -> Observations:
    if not isinstance(data, pd.DataFrame) or data.empty:
        raise ScenarioError(
            "data must be a DataFrame with a row per quarter and a column per observed variable."
        )
    check_quarters("The length of the data", len(data))
    index = as_consecutive_quarters(data.index)
    if index is None:
        raise ScenarioError(
            "The data must be indexed by consecutive quarters, as numbers or periods.",
            hint="Give a missing quarter a row of NaN.",
        )
    names = [structure.entry(column).name for column in data.columns]
    for name, (_, column) in zip(names, data.items(), strict=True):
        if names.count(name) > 1:
            raise ScenarioError("The data hold a variable twice.", variable=name)
        if not pd.api.types.is_any_real_numeric_dtype(column) or column.isna().all():
            raise ScenarioError(
                "A column of the data holds text, or no number at all.",
                hint="Read files with read_series, and drop empty columns.",
                variable=name,
            )
    values = data.to_numpy(dtype=float, na_value=np.nan, copy=True)
    for row, column in np.argwhere(np.abs(values) > 1e100):
        raise ScenarioError(
            f"The data hold {values[row, column]:g}.",
            hint="Mark a missing value as NaN.",
            variable=names[column],
            quarter=str(index[row]),
        )
    given = {} if measurement_errors is None else measurement_errors
    errors = deviations_by_variable(structure, given, "measurement_errors")
    for name in errors.keys() - names:
        raise ScenarioError("A variable with a measurement error has no data.", variable=name)
    if not isinstance(presample, int | np.integer) or not 0 <= presample < len(data):
        raise ScenarioError(f"presample must be a whole number from 0 to {len(data) - 1}.")
    return Observations(
        index.rename("quarter"),
        names,
        np.array([structure.position(name) for name in names]),
        values,
        np.array([errors.get(name, 0.0) for name in names]),
        int(presample),
    )
