"""Reads the published files that the DSGE models are estimated on."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from base_model.errors import FileError
from base_model.files import FilePath, as_path, is_file
from base_model.jobs.notices import announce, withheld
from base_model.recipes.methods import StepError, aggregate
from base_model.series import read_series

_HINT = "docs/dsge-models.md lists the files, and the series that each must hold."


def quarterly(
    folder: FilePath,
    file: str,
    columns: Sequence[str],
    needed: pd.PeriodIndex | None = None,
    how: str = "mean",
) -> pd.DataFrame:
    """The series whose names hold the given text, by quarter; `needed` may have no gaps."""
    path = as_path(folder) / file
    if not is_file(path):
        raise FileError(f"There is no file {path}.", hint=_HINT)
    with withheld() as cautions:
        table, chosen = read_series(path), {}
    # Publishers mix frequencies in one file. Each series is aggregated and checked on its own here.
    announce(caution for caution in cautions if "frequency=" not in caution)
    for column in columns:
        names = [column] if column in table else [name for name in table if column in name]
        if len(names) != 1 or not isinstance(table.index, pd.PeriodIndex):
            raise FileError(f"{path} has no dated series {column!r}.", hint=_HINT)
        try:
            chosen[column] = aggregate(table[names[0]], "Q", how)
        except StepError:
            raise FileError(f"{path}: {column} is not quarterly or finer.", hint=_HINT) from None
        if needed is not None and (gaps := chosen[column].reindex(needed).isna()).any():
            raise FileError(f"{path}: {column} has no value for {gaps.idxmax()}.", hint=_HINT)
    return pd.DataFrame(chosen) if needed is None else pd.DataFrame(chosen).loc[needed]


def percent_logs(series: pd.Series, name: str) -> pd.Series:
    if (faulty := ~(series > 0)).any():
        raise FileError(
            f"The data behind {name} are not positive in {faulty.idxmax()}.", hint=_HINT
        )
    return 100 * np.log(series)
