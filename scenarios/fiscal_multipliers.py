"""Fiscal multipliers, from the experiment behind WP 2802's tables 6 and D.5."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from base_model import Hold, Impose, Model, Result, Scenario
from base_model.checks import check_quarters
from base_model.errors import unknown_name
from base_model.model import check_model
from scenarios import shocks
from scenarios.instruments import INSTRUMENTS, instrument_name

_PAPERS_QUARTERS = 16
_MONETARY = ("rule", "fixed")
# Left on their rules, these would answer the cycle and blur the instrument's own effect.
_REAL_SPENDING = ("government_purchases", "government_investment", "real_government_compensation")


def multipliers(
    model: Model,
    *,
    monetary: str = "rule",
    measure: str = "yearly",
    instruments: Sequence[str] | None = None,
    years: int = 4,
    duration: int | None = None,
) -> pd.DataFrame:
    """Effects of an expansion worth 1% of baseline GDP: instruments by (variable, year).

    "yearly" is the paper's measure: mean deviations of GDP (percent) and of consumer inflation
    (points). "impact", "cumulative" and "present_value" divide extra GDP by the ex-ante cost, in
    the first quarter or summed to the end of each year. The expansion lasts `duration` quarters:
    by default 16, or the years reported if more. With `monetary="fixed"`, the short rate is held
    for those 16 quarters or years.
    """
    check_model(model)
    if monetary not in _MONETARY:
        raise unknown_name("monetary policy", monetary, _MONETARY)
    if measure not in _MEASURES:
        raise unknown_name("measure", measure, _MEASURES)
    quarters = 4 * check_quarters("years", years)
    duration = lasting(years, duration)
    setting = Scenario(Hold(name, quarters=max(duration, quarters)) for name in _REAL_SPENDING)
    if monetary == "fixed":
        setting += Hold("short_rate", quarters=lasting(years, None))
    chosen = [instruments] if isinstance(instruments, str) else instruments or INSTRUMENTS

    rows = {}
    for name in map(instrument_name, chosen):
        result = model.simulate(_expansion(name, duration, quarters) + setting, quarters)
        rows[name] = _MEASURES[measure](result, duration).unstack()
    return pd.DataFrame(rows).T.rename_axis(index="instrument", columns=["variable", "year"])


def lasting(years: int, duration: int | None) -> int:
    """How many quarters the expansion lasts."""
    return (
        max(_PAPERS_QUARTERS, 4 * years)
        if duration is None
        else check_quarters("duration", duration)
    )


def _expansion(instrument: str, duration: int, quarters: int) -> Scenario:
    """No uncosted tail falls within the reported quarters; after them, the rule resumes."""
    (path,) = shocks.fiscal(instrument, 1, quarters=duration)
    assert isinstance(path, Impose)
    return Scenario(replace(path, settle=max(0, quarters - duration)))


def _yearly(result: Result, duration: int) -> pd.DataFrame:
    deviations = result.deviations[["gdp", "consumption_inflation_yoy"]].reset_index(drop=True)
    return deviations.groupby(deviations.index // 4 + 1).mean()


def _ratios(result: Result, duration: int, discounted: bool = False) -> pd.DataFrame:
    """Extra GDP over the ex-ante cost, both summed from the start to each quarter."""
    baseline = result.baseline.reset_index(drop=True)
    weights = baseline["gdp"]
    if discounted:
        real_return = (1 + baseline["short_rate"] / 400) / (1 + baseline["inflation"] / 100) ** 0.25
        weights = weights / real_return.cumprod().shift(fill_value=1)
    gained = (weights * result.deviations["gdp"].to_numpy()).cumsum()
    return (gained / (weights * (baseline.index < duration)).cumsum()).to_frame("gdp")


def _by_year(ratios: pd.DataFrame) -> pd.DataFrame:
    return ratios.iloc[3::4].rename(index=lambda position: position // 4 + 1)


_MEASURES: dict[str, Callable[[Result, int], pd.DataFrame]] = {
    "yearly": _yearly,
    "impact": lambda result, duration: _ratios(result, duration).iloc[:1].set_axis([1]),
    "cumulative": lambda result, duration: _by_year(_ratios(result, duration)),
    "present_value": lambda result, duration: _by_year(_ratios(result, duration, discounted=True)),
}
