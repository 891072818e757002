"""The revision between two runs, split into new data, assumptions and judgement."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model import Hold, Impose, Model, Result, Scenario
from base_model.arrays import Floats
from base_model.errors import ScenarioError, UnknownNameError
from base_model.specification.specification import Names
from calibration.dollars import DOLLAR_WEIGHT
from calibration.forecast import AnnualForecast
from calibration.forecast.rows import ASSUMED
from calibration.history.completion import BACKS_OUT, simulate_quietly
from scenarios.library.causes.causes import TOTAL, Causes, Figures
from scenarios.library.causes.replay import (
    Driver,
    Replay,
    check_backward_looking,
    grouped,
    settable,
)

DATA, ASSUMPTIONS, JUDGEMENT = "new data", "assumptions", "judgement"
_ABROAD = "rest_of_world"
# Assumed as levels, so the old assumption stays what it was, whatever the data did meanwhile.
_PRICES = ("oil_price", "exchange_rate")
_SAME = 1e-6


@dataclass(frozen=True, eq=False)
class _Run:
    """A result, with the residuals that its baseline and its scenario have together.

    `before` is the quarter before it starts. `assumed` gives the variables whose paths it takes
    as given, each with the residual that delivers it, and `whole` those given in every quarter.
    """

    result: Result
    residuals: pd.DataFrame
    before: pd.Series
    assumed: dict[str, str]
    whole: list[str]

    @classmethod
    def of(cls, run: Result | AnnualForecast) -> _Run:
        whole = []
        if isinstance(run, AnnualForecast):
            whole = [ASSUMED[row] for row in run.given if row in ASSUMED]
            run = simulate_quietly(run.model(), Scenario(), len(run.levels))
        if not isinstance(run, Result):
            raise ScenarioError(
                f"{run!r:.60} is not a run.", hint="Pass two results, or two annual forecasts."
            )
        model, levels = run.model, run.levels
        check_backward_looking(model, "Splitting a revision")
        fixing = [item for item in run.scenario if isinstance(item, Impose | Hold)]
        assumed = {}
        for item in fixing:
            with suppress(UnknownNameError):  # an annual target is judgement
                (name,) = model.select(ASSUMED.get(item.variable, item.variable))
                assumed[name] = model.select(item.by or name)[0]
        residuals = model.baseline_residuals(len(levels)) + run.residuals
        before = pd.Series(run.outcome.levels()[-len(levels) - 1], levels.columns)
        return cls(run, residuals, before, assumed, whole)

    def drivers(self) -> list[Driver]:
        """What gives this run again on its own baseline."""
        model, levels, added = self.result.model, self.result.levels, self.result.residuals
        return [
            Driver(name, "", levels[name], levels[name], True)
            if is_exogenous
            else Driver(name, "", added[name], added[name])
            for name, is_exogenous in settable(model)["exogenous"].items()
        ]

    def again(self, last: pd.Period | int) -> Result:
        """The run as far as `last`, from its residuals and paths alone."""
        levels = self.result.levels.loc[:last]
        result = Replay(self.result.model, self.drivers(), len(levels), []).run(1)
        if not np.allclose(result.levels, levels, rtol=_SAME, atol=_SAME):
            raise ScenarioError(
                "A run has more in it than residuals and paths, so its revision cannot be split.",
                hint="Leave out switches, initial values and changes of parameters.",
            )
        return result


def decompose_revision(
    old: Result | AnnualForecast,
    new: Result | AnnualForecast,
    *,
    assumptions: Names | Mapping[str, str | Sequence[str]] = None,
    annual: Names = None,
) -> Causes:
    """Split `new` less `old`, over the quarters that both cover from the start of `new`.

    New data are the effect of the new starting point, under the old assumptions and residuals.
    Assumptions are the paths taken as given: those abroad, those that a scenario imposes, and a
    forecast's interest and exchange rates. `assumptions` adds variables, or maps labels to them
    for a finer split. Judgement is all other residuals, and the trends of supply.
    `annual` names the annual rows to split, by default the headline ones.
    """
    first, second = _Run.of(old), _Run.of(new)
    model, span = second.result.model, _common_quarters(first.result, second.result)
    _check_same_equations(first.result.model, model)
    given = assumptions if isinstance(assumptions, Mapping) else {ASSUMPTIONS: assumptions}
    own = grouped(model, {label: names for label, names in given.items() if names})
    if taken := {DATA, TOTAL} & set(own.values()):
        raise ScenarioError(f"A group cannot be called {taken.pop()!r}.")

    order = [*own.values(), ASSUMPTIONS, JUDGEMENT]
    replay = Replay(model, _drivers(first, second, span, own), len(span), order)
    whole = second.again(span[-1])
    figures = Figures(whole, annual)
    before, after = figures(first.again(span[-1])), figures(whole)
    updated = figures(replay.run(0))
    shares = replay.shares(figures, after - updated)
    parts: dict[str, Floats] = {DATA: updated - before}
    parts |= {label: shares.get(label, 0 * after) for label in order}

    # Levels are revised in percent, and rates in points.
    units, levels = second.result.units, figures.by_quarter(before)
    factors = 100 / levels.where(np.broadcast_to(units == "percent", levels.shape), 100)
    scale: Floats = np.concatenate([factors.to_numpy().ravel(), np.ones(len(figures.annual))])
    is_fraction = model.variable_table()["unit"] == "fraction"
    units = units.mask(is_fraction, "difference")
    parts = {label: scale * part for label, part in parts.items()}
    title = f"The revision by cause, from {span[0]}"
    return Causes(title, model, figures, scale * (after - before), parts, units)


def _drivers(old: _Run, new: _Run, span: pd.Index, own: Mapping[str, str]) -> list[Driver]:
    """From the old run's residuals and paths to the new one's, on the new one's baseline."""
    model = new.result.model
    variables, in_baseline = settable(model), model.baseline_residuals(len(span))
    is_level = new.result.units == "percent"
    old_levels, new_levels = _in_new_units(old, new, span, is_level), new.result.levels.loc[span]
    whole = [*old.whole, *new.whole, *own]
    assumed = {name: BACKS_OUT.get(name, name) for name in whole} | old.assumed | new.assumed

    drivers, held = [], {}
    for name in dict.fromkeys([*variables.index[variables["exogenous"]], *assumed]):
        by, quarters = assumed.get(name, name), span
        is_exogenous = name in variables.index and variables.at[name, "exogenous"]
        if not is_exogenous and name not in whole:
            freed = (old.result.residuals[by].abs() + new.result.residuals[by].abs())[span]
            quarters = span[(freed.cumsum() > 0) & (freed[::-1].cumsum()[::-1] > 0)]
        if quarters.empty:
            continue
        is_assumed = name in assumed or variables.at[name, "block"] == _ABROAD
        label = own.get(name, ASSUMPTIONS if is_assumed else JUDGEMENT)
        # World demand moves with supply in a fitted forecast, unless the table says otherwise.
        if name == "world_demand" and name not in assumed:
            label = JUDGEMENT
        paths = old_levels.loc[quarters, name], new_levels.loc[quarters, name]
        drivers.append(
            Driver(name, label, *paths, True, is_level[name], None if by == name else by)
        )
        held[by] = quarters
    for name in variables.index[~variables["exogenous"]]:
        is_free = ~span.isin(held.get(name, []))
        ends = (is_free * (run.residuals.loc[span, name] - in_baseline[name]) for run in (old, new))
        drivers.append(Driver(name, JUDGEMENT, *ends))
    return drivers


def _in_new_units(old: _Run, new: _Run, span: pd.Index, is_level: pd.Series) -> pd.DataFrame:
    """The old paths. Trends carry on from the new data; prices and rates stay as they were."""
    levels = pd.DataFrame(old.result.levels)
    position = levels.index.get_loc(span[0])
    expected = levels.iloc[position - 1] if position else old.before
    paths, names = levels.loc[span], levels.columns[is_level].difference(_PRICES)
    paths[names] *= new.before[names] / expected[names]
    for name in ("natural_unemployment", "trend_participation"):
        if name in paths:
            paths[name] += new.before[name] - expected[name]
    scales = old.result.model.scales, new.result.model.scales
    ratios = {name: scales[0][name] / scales[1][name] for name in scales[0].keys() & scales[1]}
    if ratios.keys() & {"usd_per_eur", "oil_usd"}:
        euro = ratios.get("usd_per_eur", 1) ** -DOLLAR_WEIGHT
        paths["exchange_rate"] *= euro
        if "oil_usd" in ratios:
            paths["oil_price"] *= ratios["oil_usd"] * euro ** (1 / DOLLAR_WEIGHT - 1)
    return paths


def _common_quarters(old: Result, new: Result) -> pd.Index:
    before, after = old.levels.index, new.levels.index
    if not (isinstance(before, pd.PeriodIndex) and isinstance(after, pd.PeriodIndex)):
        raise ScenarioError(
            "A revision compares runs with calendar dates.",
            hint="Run them on a forecast or on history, or use with_baseline(None, start=...).",
        )
    if after[0] not in before:
        raise ScenarioError(
            f"The new run starts in {after[0]}, which the old one does not cover: it runs from "
            f"{before[0]} to {before[-1]}.",
            hint="Give the old run first, and let it reach past the new one's start.",
        )
    return after[after <= before[-1]]


def _check_same_equations(old: Model, new: Model) -> None:
    kinds = [{name: type(block) for name, block in m.blocks.items()} for m in (old, new)]
    changed = sorted(name for name, _ in old.parameters.items() ^ new.parameters.items())
    if changed or kinds[0] != kinds[1] or old.modalities != new.modalities:
        raise ScenarioError(
            "The two runs differ in their model" + (f", as in {changed[0]}." if changed else "."),
            hint="Run both with one model, and use compare() for the effect of changing it.",
        )
