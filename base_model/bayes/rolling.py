"""Out-of-sample forecasts from parameters that are estimated again as the sample grows."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.bayes.density import Density
from base_model.bayes.search import Search
from base_model.errors import SolveError
from base_model.jobs.parallel import run_tasks
from base_model.jobs.threads import one_thread
from base_model.linear.filter_result import FilterResult


@dataclass(frozen=True, eq=False, repr=False)
class ForecastErrors:
    """Tables by `origin`, the last quarter known, and `horizon`. An error is actual less forecast.

    `parameters` holds the mode found at each origin where the model was estimated.
    """

    forecasts: pd.DataFrame
    errors: pd.DataFrame
    parameters: pd.DataFrame

    def rmse(self) -> pd.DataFrame:
        """Root mean squared errors by horizon, over the outcomes that were observed."""
        return (self.errors**2).groupby(level="horizon").mean() ** 0.5

    def __repr__(self) -> str:
        return f"<ForecastErrors: {len(self.errors)} forecasts, {len(self.parameters)} estimates>"


def forecast_errors(
    density: Density,
    start: Floats,
    first: int,
    quarters: int,
    reestimate: int,
    window: int | None,
    executor: Executor | None,
    progress: bool | None,
) -> ForecastErrors:
    """`first` is the row of the first quarter to be forecast."""
    data = density.data
    rows = range(first, len(data.index))
    batches = [rows[i : i + reestimate] for i in range(0, len(rows), reestimate)]
    work = partial(_estimate_and_forecast, density, start, quarters, window)
    outcomes = run_tasks(work, batches, executor=executor, description="Samples", progress=progress)
    modes, paths = zip(*outcomes, strict=True)

    pairs = [(row, ahead) for row in rows for ahead in range(min(quarters, rows.stop - row))]
    row, ahead = np.array(pairs).T
    index = pd.MultiIndex.from_arrays([data.index[row - 1], ahead + 1], names=["origin", "horizon"])
    variables = pd.Index(data.names, name="variable")
    forecasts = pd.DataFrame(np.concatenate(paths)[row - first, ahead], index, variables)
    origins = data.index[[batch[0] - 1 for batch in batches]].rename("origin")
    parameters = pd.DataFrame(modes, origins, pd.Index(density.prior.names, name="parameter"))
    return ForecastErrors(forecasts, data.values[row + ahead] - forecasts, parameters)


def _estimate_and_forecast(
    density: Density, start: Floats, quarters: int, window: int | None, rows: range
) -> tuple[Floats, Floats]:
    """The mode on the data before the first row, and its forecast from before each row."""
    begin = 0 if window is None else max(0, rows[0] - window)
    search = Search(replace(density, data=density.data.rows(begin, rows[0])))
    try:
        with one_thread():
            values = density.prior.bounded(search.peak(search.feasible(start), False)[0])
    except SolveError as error:
        error.quarter = str(density.data.index[rows[0] - 1])
        raise
    dynamics = density.dynamics(values)
    known = (FilterResult(dynamics, density.data_at(values).rows(begin, row)) for row in rows)
    paths = np.array([filtered.expected(quarters) for filtered in known])
    return values, paths + density.constants_at(values)
