"""Fiscal multipliers, from the experiment behind WP 2802's tables 6 and D.5."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from base_model import Hold, Impose, Model, Scenario, Shock
from base_model.arrays import Floats
from base_model.checks import check_quarters
from base_model.errors import ScenarioError, unknown_name
from base_model.jobs.notices import announced_once
from base_model.model import check_model
from base_model.planning.items import Item
from calibration.euro_area_model.copies import chosen_members
from scenarios.library import measures
from scenarios.library.instruments import INSTRUMENTS, Shares, instrument_name
from scenarios.library.members import Member, joint, with_prefix

_PAPERS_QUARTERS = 16
_MONETARY = ("rule", "fixed")
# Left on their rules, these would answer the cycle and blur the instrument's own effect.
_REAL_SPENDING = ("government_purchases", "government_investment", "real_government_compensation")
_REPORTED = ["gdp", "consumption_inflation_yoy"]
# For each variable, a table with a column per instrument.
_Effects = dict[str, pd.DataFrame]


@announced_once()
def multipliers(
    model: Model,
    *,
    monetary: str = "rule",
    measure: str = "yearly",
    instruments: Sequence[str] | None = None,
    years: int = 4,
    duration: int | None = None,
    background: Scenario | Item | None = None,
    financed_by: Shares | None = None,
    financing: str | None = None,
    member: Member = None,
) -> pd.DataFrame:
    """Effects of an expansion worth 1% of baseline GDP: instruments by (variable, year).

    "yearly" is the paper's measure: mean deviations of GDP (percent) and of consumer inflation
    (points). "impact", "cumulative" and "present_value" divide extra GDP by the ex-ante cost, in
    the first quarter or summed to the end of each year. The expansion lasts `duration` quarters:
    by default 16, or the years reported if more. With `monetary="fixed"`, the short rate is held
    for those 16 quarters or years.

    With a `background` scenario, such as a slump, the effects are what the expansion adds to it,
    and whatever is held keeps its path in that scenario. `financed_by` and `financing` are those
    of `shocks.fiscal`; the instruments that pay get no row. In a model of members, the expansion
    and its effects are those of `member`, or of several together; by default of all.

    Examples:
        >>> from calibration import euro_area
        >>> from scenarios import multipliers
        >>> table = multipliers(euro_area(), instruments=["government_purchases"], years=2)
        >>> list(table["gdp"])
        [1, 2]
    """
    check_model(model)
    if monetary not in _MONETARY:
        raise unknown_name("monetary policy", monetary, _MONETARY)
    if measure not in _MEASURES:
        raise unknown_name("measure", measure, _MEASURES)
    quarters = 4 * check_quarters("years", years)
    duration = lasting(years, duration)
    span = max(duration, quarters)
    payers = measures.payers(financed_by, financing)
    members = chosen_members(model, member)
    prefixes = [f"{name}_" for name in members] or [""]
    held = {prefix + name: span for prefix in prefixes for name in _REAL_SPENDING}
    if monetary == "fixed":
        held["short_rate"] = lasting(years, None)
    state = _Background(model, model.specification.spelt_out(background), max(held.values()))
    if monetary == "fixed" and "short_rate" in state.acted_on:
        raise ScenarioError(
            "The short rate cannot be fixed, because the background already acts on it.",
            hint="Leave monetary policy on its rule, and hold the rate in the background.",
        )
    balancing = measures.balancing(payers, financing)
    for prefix in prefixes if balancing else ():
        held.pop(f"{prefix}{balancing}", None)
    chosen = [instruments] if isinstance(instruments, str) else instruments
    baseline, rows = model.baseline(quarters).reset_index(drop=True), {}
    baseline["gdp"] = baseline[[f"{prefix}gdp" for prefix in prefixes]].sum(axis=1)
    if len(members) == 1:
        baseline["inflation"] = baseline[f"{members[0]}_inflation"]

    def reported(scenario: Scenario) -> Floats:
        result = model.simulate(scenario, quarters)
        if members:
            return np.array([joint(result, name, members) for name in _REPORTED])
        deviations = result.deviations
        return np.array([deviations[name].to_numpy() for name in _REPORTED])

    for name in map(instrument_name, chosen or [n for n in INSTRUMENTS if n not in payers]):
        setting = state.scenario + Scenario(state.keep(v, n) for v, n in held.items())
        expansion = Scenario()
        for prefix in prefixes:
            variable = prefix + INSTRUMENTS[name].variable
            if state.scenario and variable not in held:
                setting += state.keep(variable, span)
            if state.scenario and balancing:
                setting += state.keep(prefix + measures.BALANCE, span, by=prefix + balancing)
            # No uncosted tail falls within the reported quarters; after them, the rule resumes.
            path = measures.measure(name, 1, quarters=duration, label=name, settle=span - duration)
            if variable in state.acted_on:
                path = replace(path, settle=0, on_top=True)
            else:
                # Naming the equation that gives way says that its rule is meant to be off.
                path = replace(path, by=path.variable, settle=0 if state.scenario else path.settle)
            items = path + measures.finance(name, path, financed_by, financing, span - duration)
            expansion += Scenario(with_prefix(item, prefix) for item in items)
        rows[name] = reported(setting + expansion)
        if state.scenario:
            rows[name] -= reported(setting)
    effects = {
        variable: pd.DataFrame({name: row[position] for name, row in rows.items()})
        for position, variable in enumerate(_REPORTED)
    }
    table = pd.concat(_MEASURES[measure](effects, baseline, duration)).T
    return table.rename_axis(index="instrument", columns=["variable", "year"])


class _Background:
    """The scenario that the expansion comes on top of, and the paths that variables take in it."""

    def __init__(self, model: Model, scenario: Scenario, quarters: int) -> None:
        self.scenario = scenario
        self._paths = model.simulate(scenario, quarters).deviations if scenario else None
        self._exogenous = model.variable_table()["exogenous"]
        structure = model.specification.structure
        self.acted_on = {
            structure.entry(name).name
            for item in scenario
            if isinstance(item, Shock | Impose | Hold)
            for name in (item.subject, getattr(item, "by", None) or item.subject)
            if name in structure.positions  # a price in dollars is a row, and no variable
        }

    def keep(self, variable: str, quarters: int, by: str | None = None) -> Scenario:
        """Holds a variable on its path, unless the background has its own plans for it."""
        if self._paths is None:
            return Scenario(Hold(variable, quarters=quarters))
        if variable in self.acted_on or self._exogenous[variable]:
            return Scenario()
        path = self._paths[variable].iloc[:quarters].tolist()
        return Scenario(Impose(variable, path, by=by or variable))


def lasting(years: int, duration: int | None) -> int:
    """How many quarters the expansion lasts."""
    return (
        max(_PAPERS_QUARTERS, 4 * years)
        if duration is None
        else check_quarters("duration", duration)
    )


def _yearly(effects: _Effects, baseline: pd.DataFrame, duration: int) -> _Effects:
    return {name: paths.groupby(paths.index // 4 + 1).mean() for name, paths in effects.items()}


def _ratios(
    effects: _Effects, baseline: pd.DataFrame, duration: int, discounted: bool = False
) -> pd.DataFrame:
    """Extra GDP over the ex-ante cost, both summed from the start to each quarter."""
    weights = baseline["gdp"]
    if discounted:
        real_return = (1 + baseline["short_rate"] / 400) / (1 + baseline["inflation"] / 100) ** 0.25
        weights = weights / real_return.cumprod().shift(fill_value=1)
    gained = effects["gdp"].mul(weights, axis=0).cumsum()
    return gained.div((weights * (baseline.index < duration)).cumsum(), axis=0)


def _by_year(ratios: pd.DataFrame) -> _Effects:
    return {"gdp": ratios.iloc[3::4].rename(index=lambda position: position // 4 + 1)}


_MEASURES: dict[str, Callable[[_Effects, pd.DataFrame, int], _Effects]] = {
    "yearly": _yearly,
    "impact": lambda *given: {"gdp": _ratios(*given).iloc[:1].set_axis([1])},
    "cumulative": lambda *given: _by_year(_ratios(*given)),
    "present_value": lambda e, b, duration: _by_year(_ratios(e, b, duration, discounted=True)),
}
