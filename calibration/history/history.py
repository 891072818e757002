"""`History`: every variable of the euro area model by calendar quarter."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import pandas as pd

from base_model import Model
from base_model.errors import BaselineError, BaseModelWarning, FileError, ScenarioError, SolveError
from base_model.files import FilePath, as_path
from calibration.euro_area_model import euro_area
from calibration.history.completion import complete, freed_by
from calibration.history.folders import read_data, shipped_recipe

FIRST_QUARTER = pd.Period("2000Q1")
# Data from this long before the first quarter serve to settle the model's moving averages.
_EARLIER_DATA = 20
_LAGS = 8
_FEWEST_QUARTERS = 20


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The model's variables from `start` to `end`, with two years before and a projection after.

    `table` holds all of that. `status` says of each variable whether it is "observed",
    "derived" from observed series, or "filled" in by its own equation.
    """

    table: pd.DataFrame
    status: pd.Series
    start: pd.Period
    end: pd.Period

    @property
    def levels(self) -> pd.DataFrame:
        """The quarters that the data cover."""
        return self.table.loc[self.start : self.end].copy()

    @property
    def projection(self) -> pd.DataFrame:
        """The quarters after the data, in which the economy returns to a growth path."""
        return self.table.loc[self.end + 1 :].copy()

    def model(self, model: Model | None = None, *, start: str | pd.Period | None = None) -> Model:
        """A euro area model with this history as its baseline, and `start` as its quarter 1.

        Filled variables, expectations among them, and any that the history lacks are computed
        from the model's own equations, again after each change of setting or parameters.
        """
        model = euro_area() if model is None else model
        variables = model.variable_table()
        given = self.status.index[self.status != "filled"]
        known = variables.index.intersection(self.table.columns)
        if given.intersection(known).empty:
            raise BaselineError(f"{model.name} shares no variable with the euro area's history.")
        fixed = variables.index.isin(given) | (variables["exogenous"] & variables.index.isin(known))
        return model.with_baseline(
            self.table[known],
            start=str(self.start if start is None else start),
            fill=_declared(variables.index[~fixed]),
        )

    def residuals(self, model: Model | None = None) -> pd.DataFrame:
        """The residuals with which `model` reproduces `levels`, in each equation's units."""
        return self.model(model).baseline_residuals(len(self.levels))

    def __repr__(self) -> str:
        counts = ", ".join(f"{n} {status}" for status, n in self.status.value_counts().items())
        return f"<History of the euro area, {self.start} to {self.end}: {counts}>"


def load_history(folder: FilePath, recipe: FilePath | None = None) -> History:
    """Build the history from the files in a folder.

    Without a recipe, the folder holds snapshots from `base-model data fetch` (the latest is
    used), is one, or holds the published files that docs/recipes.md lists.
    """
    folder = as_path(folder)
    if recipe is None:
        folder, recipe = shipped_recipe(folder)
    made = read_data(folder, recipe)
    model = euro_area()
    names = [model.select(name)[0] for name in made.values]
    if twice := [name for name in names if names.count(name) > 1]:
        raise FileError(f"{recipe} gives {twice[0]} twice, under its name or an alias.")
    data, start, end = _common_span(made.values.set_axis(names, axis=1))
    try:
        table = complete(model, data)
    except (ScenarioError, SolveError) as error:
        error.message = f"The model cannot be made to fit the data of {recipe}. {error.message}"
        error.hint = (
            "Check the recipe's units: in 2015, quarterly GDP and prices average 1. Leave out any "
            "variable that the others already determine, such as a ratio."
        )
        raise
    table = table.loc[start - _LAGS :, _declared(table.columns)]
    status = pd.Series("filled", table.columns, name="status").rename_axis("variable")
    status[list(freed_by(names).values())] = "derived"
    status[names] = made.status.to_numpy()
    return History(table, status, start, end)


def _declared(names: pd.Index) -> list[str]:
    """Without the terms that carry expectations, which differ from setting to setting."""
    return [name for name in names if "." not in name]


def _common_span(data: pd.DataFrame) -> tuple[pd.DataFrame, pd.Period, pd.Period]:
    firsts, lasts = data.apply(pd.Series.first_valid_index), data.apply(pd.Series.last_valid_index)
    start, end = max(FIRST_QUARTER, firsts.max()), lasts.min()
    if (end - start).n + 1 < _FEWEST_QUARTERS:
        raise BaselineError(
            f"The data have fewer than {_FEWEST_QUARTERS} quarters in common from {FIRST_QUARTER} "
            f"on: {firsts.idxmax()} starts in {firsts.max()} and {lasts.idxmin()} ends in {end}.",
            hint="Splice the short series onto longer ones, or omit them from the recipe.",
        )
    earliest = max(FIRST_QUARTER, firsts.get("gdp", firsts.min()))
    latest = lasts.get("gdp", lasts.max())
    limits = [f"{name} starts in {first}" for name, first in firsts.items() if first > earliest]
    # Government and sector accounts normally come out a quarter or two after GDP.
    limits += [f"{name} ends in {last}" for name, last in lasts.items() if last < latest - 2]
    if limits:
        warnings.warn(
            f"The history covers only {start} to {end}, because {', '.join(limits)}. Splice "
            "these onto longer series, or omit them, in a recipe of your own.",
            BaseModelWarning,
            stacklevel=3,
        )
    return data.loc[start - _EARLIER_DATA : end], start, end
