"""`History`: every variable of the euro area model by calendar quarter."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from base_model import Model
from base_model.baselines.calendar import parse_quarter
from base_model.errors import BaselineError, BaseModelWarning, FileError, ScenarioError, SolveError
from base_model.files import FilePath, as_path
from calibration import dollars
from calibration.euro_area_model import euro_area
from calibration.euro_area_model.copies import has_trade
from calibration.history.completion import complete, freed_by
from calibration.history.folders import find_recipe, read_data

FIRST_QUARTER = pd.Period("2000Q1")
# Data from this long before the first quarter serve to settle the model's moving averages.
_EARLIER_DATA = 20
_LAGS = 8
_FEWEST_QUARTERS = 20
# A series that stops this long before GDP is out of date rather than late.
_LONGEST_EDGE = 8
_PROXY = "proxy_"


@dataclass(frozen=True, eq=False)
class _Sources:
    """What a recipe gave: the `data` with their `status`, proxies, and its other `series`."""

    recipe: Path
    data: pd.DataFrame
    status: pd.Series
    proxies: pd.DataFrame
    series: Mapping[str, pd.Series | float]
    files: tuple[Path, ...]


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The model's variables from `start` to `end`, with two years before and a projection after.

    `table` holds all of that. `status` says of each variable whether it is "observed",
    "derived" from observed series, or "filled" in by its own equation. Some series stop before
    `end`, and are filled from there on: see `status_by_quarter`, and `complete_until`, the last
    quarter that all of them cover. `scales` turn the model's units into euro and dollars.
    """

    table: pd.DataFrame
    status: pd.Series
    start: pd.Period
    end: pd.Period
    status_by_quarter: pd.DataFrame
    complete_until: pd.Period
    scales: Mapping[str, float]
    _sources: _Sources

    @property
    def files(self) -> tuple[Path, ...]:
        """The files of data that it was made from."""
        return self._sources.files

    @property
    def levels(self) -> pd.DataFrame:
        """The quarters that the data cover."""
        return self.table.loc[self.start : self.end].copy()

    @property
    def projection(self) -> pd.DataFrame:
        """The quarters after the data, in which the economy returns to a growth path."""
        return self.table.loc[self.end + 1 :].copy()

    def model(
        self, model: Model | None = None, *, start: int | str | pd.Period | None = None
    ) -> Model:
        """A euro area model with this history as its baseline, and `start` as its quarter 1.

        By default that is the history's own start, whereas a scenario file starts after its end.
        Filled variables, expectations among them, and any that the history lacks are computed
        from the model's own equations, again after each change of setting or parameters.
        """
        model = euro_area() if model is None else model
        if has_trade(model):
            raise BaselineError(
                "The history is the area's, and has no data on its members.",
                hint="Run members on the growth path, or on a national forecast.",
            )
        variables = model.variable_table()
        given = self.status.index[self.status != "filled"]
        known = variables.index.intersection(self.table.columns)
        if given.intersection(known).empty:
            raise BaselineError(f"{model.name} shares no variable with the euro area's history.")
        # No levy was paid in the data, whichever calibration is to run on them.
        is_kept = variables["exogenous"] | (variables.index == "debt_rule_levy")
        fixed = variables.index.isin(given) | (is_kept & variables.index.isin(known))
        return model.with_baseline(
            self.table[known],
            start=str(self.start if start is None else start),
            fill=_declared(variables.index[~fixed]),
            scales=self.scales,
        )

    def residuals(self, model: Model | None = None) -> pd.DataFrame:
        """The residuals with which `model` reproduces `levels`, in each equation's units."""
        return self.model(model).baseline_residuals(len(self.levels))

    def with_proxies(self) -> History:
        """With the recipe's proxies too: rough series that serve estimation, but no baseline."""
        sources, proxies = self._sources, self._sources.proxies.dropna(axis=1, how="all")
        if proxies.empty:
            return self
        status = pd.concat([sources.status, pd.Series("derived", proxies.columns)])
        data = sources.data.join(proxies)
        return _completed(replace(sources, data=data, status=status, proxies=data[[]]), self.start)

    def __repr__(self) -> str:
        counts = ", ".join(f"{n} {status}" for status, n in self.status.value_counts().items())
        edge = f" (all series to {self.complete_until})" * (self.complete_until < self.end)
        return f"<History of the euro area, {self.start} to {self.end}{edge}: {counts}>"


def load_history(
    folder: FilePath, recipe: FilePath | None = None, *, end: int | str | pd.Period | None = None
) -> History:
    """Build the history from the files in a folder, as far as GDP goes or to `end`.

    Without a recipe, the folder holds snapshots from `base-model data fetch` (the latest is
    used), is one, or holds the published files that docs/recipes.md lists.
    """
    folder, recipe = find_recipe(as_path(folder), recipe)
    made = read_data(folder, recipe)
    is_proxy = made.values.columns.str.startswith(_PROXY)
    names = pd.Index([euro_area().select(name.removeprefix(_PROXY))[0] for name in made.values])
    if len(twice := names[~is_proxy][names[~is_proxy].duplicated()]):
        raise FileError(f"{recipe} gives {twice[0]} twice, under its name or an alias.")
    values = made.values.set_axis(names, axis=1)
    data, start, last = _span(values.loc[:, ~is_proxy], end)
    # A proxy gives way to data.
    proxies = values.loc[data.index[0] : last, is_proxy & ~names.isin(data.columns)]
    status = made.status.set_axis(names)[~is_proxy]
    return _completed(_Sources(recipe, data, status, proxies, made.series, made.files), start)


def _completed(sources: _Sources, start: pd.Period) -> History:
    data, end = sources.data, sources.data.index[-1]
    try:
        table = complete(euro_area(), data)
    except (ScenarioError, SolveError) as error:
        error.message = (
            f"The model cannot be made to fit the data of {sources.recipe}. {error.message}"
        )
        error.hint = (
            "Check the recipe's units: in 2015, quarterly GDP and prices average 1. Leave out any "
            "variable that the others already determine, such as a ratio."
        )
        raise
    table = table.loc[start - _LAGS :, _declared(table.columns)]
    has_data = data.loc[start:].notna()
    statuses = _statuses(has_data, sources.status, table.columns)
    complete_until = has_data.index[has_data.all(axis=1)][-1]
    status = statuses.loc[complete_until].rename("status")
    scales = _scales(sources.series, table[:end])
    return History(table, status, start, end, statuses, complete_until, scales, sources)


def _declared(names: pd.Index) -> list[str]:
    """Without the terms that carry expectations, which differ from setting to setting."""
    return [name for name in names if "." not in name]


def _statuses(has_data: pd.DataFrame, of_data: pd.Series, variables: pd.Index) -> pd.DataFrame:
    statuses = pd.DataFrame("filled", has_data.index, variables.rename("variable"))
    for _, quarters in has_data.groupby(has_data.apply(tuple, axis=1)):
        given = list(quarters.columns[quarters.iloc[0]])
        statuses.loc[quarters.index, list(freed_by(given).values())] = "derived"
        statuses.loc[quarters.index, given] = of_data[given].to_numpy()
    return statuses


def _scales(series: Mapping[str, pd.Series | float], levels: pd.DataFrame) -> dict[str, float]:
    """From the recipe's series of these names. The dollar ones hold in their latest year."""
    scales = {}
    if isinstance(unit := series.get("unit_in_eur_m"), float):
        scales["eur_bn"] = unit / 1000
    indices = {
        "oil_usd": dollars.oil_in_dollars(levels["oil_price"], levels["exchange_rate"]),
        "usd_per_eur": dollars.usd_per_eur(levels["exchange_rate"]),
    }
    for name, index in indices.items():
        prices = series.get(name)
        if isinstance(prices, pd.Series) and prices.index.freq == index.index.freq:
            both = pd.concat([prices, index], axis=1).sort_index().dropna().tail(4).mean()
            if both.iloc[0] > 0:
                scales[name] = float(both.iloc[0] / both.iloc[1])
    return scales


def _span(data: pd.DataFrame, until: object) -> tuple[pd.DataFrame, pd.Period, pd.Period]:
    """History starts once all series have, and ends with GDP."""
    firsts, lasts = data.apply(pd.Series.first_valid_index), data.apply(pd.Series.last_valid_index)
    start, end = max(FIRST_QUARTER, firsts.max()), lasts.get("gdp", lasts.max())
    if (lasts.min() - start).n + 1 < _FEWEST_QUARTERS:
        raise BaselineError(
            f"The data have fewer than {_FEWEST_QUARTERS} quarters in common from {FIRST_QUARTER} "
            f"on: {firsts.idxmax()} starts in {firsts.max()} and {lasts.idxmin()} ends in "
            f"{lasts.min()}.",
            hint="Splice the short series onto longer ones, or omit them from the recipe.",
        )
    if until is not None:
        end = _chosen_end(str(until), start + _FEWEST_QUARTERS - 1, end)
    earliest = max(FIRST_QUARTER, firsts.get("gdp", firsts.min()))
    if late := [f"{name} starts in {first}" for name, first in firsts.items() if first > earliest]:
        _caution(f"The history covers only {start} to {end}, because {', '.join(late)}.")
    if old := [f"{name} ends in {q}" for name, q in lasts.items() if q < end - _LONGEST_EDGE]:
        _caution(f"The history runs to {end}, but {', '.join(old)}; equations supply the rest.")
    return data.loc[start - _EARLIER_DATA : end], start, end


def _chosen_end(text: str, earliest: pd.Period, latest: pd.Period) -> pd.Period:
    end = parse_quarter(f"{text}Q4" if text.isdecimal() else text)
    if not earliest <= end <= latest:
        raise BaselineError(
            f"The history can end from {earliest} to {latest}, not in {end}.",
            hint="Leave out end to use all the data.",
        )
    return end


def _caution(text: str) -> None:
    advice = "Splice these onto longer series, or omit them, in a recipe of your own."
    warnings.warn(f"{text} {advice}", BaseModelWarning, stacklevel=4)
