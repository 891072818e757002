"""WP 2802, section 5.2: what the fiscal stance did, instrument by instrument."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from base_model import Decomposition, Hold, Impose, Model, Scenario
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.jobs.notices import announce, withheld
from base_model.series import read_series
from calibration.history import History
from scenarios.library import shocks
from scenarios.library.decompositions import decompose
from scenarios.library.instruments import INSTRUMENTS, instrument_name
from scenarios.papers.applications.application import (
    Application,
    backward_model,
    by_year,
    chart,
    quarters_before_pandemic,
    tidy,
)
from scenarios.papers.replications.findings import Check

# Each spending instrument, its outlay, and its part in it: jobs and pay share the wage bill.
_SPENDING = {
    "social_transfers": ("social_benefits", 1.0),
    "government_purchases": ("nominal_government_purchases", 1.0),
    "government_investment": ("nominal_government_investment", 1.0),
    "government_employment": ("government_compensation", 0.5),
    "government_wage": ("government_compensation", 0.5),
    "subsidies": ("subsidies", 1.0),
    "other_spending": ("other_spending", 1.0),
}
_UNITS = {
    "gdp_growth_yoy": "percent",
    "hicp_inflation_yoy": "percent",
    "balance_ratio": "percent of GDP",
    "debt_ratio": "percent of GDP",
}
_MEASURE = "percent of potential GDP"


def neutral_stance(
    history: History,
    model: Model | None = None,
    *,
    revenue_measures: FilePath | pd.DataFrame | None = None,
    monetary: str = "rule",
) -> Application:
    """Compare history up to 2019 with spending that grows like nominal potential output.

    `revenue_measures` has a column per revenue instrument, and a row per year or quarter: the
    lasting yield of new measures in percent of potential GDP, positive for a rise. They are
    undone too. `monetary` is "rule", or "fixed" to keep the short rate as it was.
    """
    if monetary not in ("rule", "fixed"):
        raise unknown_name("monetary policy", monetary, ("rule", "fixed"))
    quarters = quarters_before_pandemic(history)
    on_history = history.model(backward_model(model))
    levels = history.table.loc[history.start - 1 :].iloc[: quarters + 1]
    past = levels.iloc[1:]
    yields = _revenue_yields(revenue_measures, past.index)

    neutral = Scenario(_neutral_spending(levels))
    for name, path in yields.items():
        neutral += shocks.fiscal(str(name), path * past["nominal_potential"] / past["nominal_gdp"])
    if monetary == "fixed":
        neutral += Hold("short_rate", quarters=quarters)
    with withheld() as cautions:
        counterfactual = on_history.simulate(neutral, quarters)
        undone = decompose(on_history, neutral, quarters=quarters)
    # Neutral spending is meant to take the place of the spending rules.
    announce((text for text in cautions if "switches its rule off" not in text), stacklevel=2)

    # What policy did is history less the counterfactual.
    names = list(_UNITS)
    wide = -pd.concat({name: undone.contributions(name) for name in names}, axis=1)
    parts = {part: wide.xs(part, axis=1, level=1) for part in wide[names[0]]}
    total = -undone.total[names]
    effects = Decomposition(total, dict(list(parts.items())[:-1]), counterfactual)
    cases = {"history": past, "neutral stance": counterfactual.levels}
    measures = _yearly_measures(levels, yields)
    title = "The fiscal stance (WP 2802, section 5.2)"
    files: dict[str, Callable[[Path], object]] = {
        "neutral_stance.png": chart(cases, _UNITS, title),
        "stance_by_instrument.png": lambda file: effects.plot(
            names, title="What the fiscal stance did: history less a neutral stance", file=file
        ),
    }
    by_part = {f"effect of {part}": table for part, table in parts.items()}
    paths = [tidy(cases, _UNITS), tidy({"effect": total} | by_part, dict.fromkeys(names, "pp"))]
    return Application(
        title,
        pd.concat(paths, ignore_index=True),
        {
            f"Measures, {_MEASURE}; positive for more spending or more revenue": measures.T,
            "Effect of the stance, pp": by_year({"": total}, names).droplevel(1),
            f"Effect in {past.index[-1]} by instrument, pp": wide.iloc[-1].unstack(0, sort=False),
        },
        list(_checks(total)),
        files,
    )


def _neutral_spending(levels: pd.DataFrame) -> Iterator[Impose]:
    """Each outlay keeps the share of nominal potential output that it had in the first row."""
    for name, (outlay, part) in _SPENDING.items():
        share = levels[outlay] / levels["nominal_potential"]
        change = 100 * ((share.iloc[0] / share.iloc[1:]) ** part - 1)
        yield Impose(INSTRUMENTS[name].variable, change, label=name)


def _yearly_measures(levels: pd.DataFrame, yields: pd.DataFrame) -> pd.DataFrame:
    """An outlay's growth beyond potential is the change in its share of potential."""
    shares = {
        name: 100 * part * levels[outlay] / levels["nominal_potential"]
        for name, (outlay, part) in _SPENDING.items()
    }
    changes = pd.DataFrame(shares).diff().iloc[1:].join(yields.diff().fillna(yields))
    return changes.groupby(changes.index.year.rename("year")).sum()


def _revenue_yields(given: FilePath | pd.DataFrame | None, quarters: pd.Index) -> pd.DataFrame:
    """What all measures since the first quarter yield in each one. A year's start in January."""
    if given is None:
        return pd.DataFrame(index=quarters)
    table = given if isinstance(given, pd.DataFrame) else read_series(given)
    if not isinstance(table.index, pd.PeriodIndex) or table.index.freqstr[0] not in "YQ":
        raise ScenarioError("Revenue measures need one row per calendar year or quarter.")
    names = [instrument_name(name) for name in table]
    revenue = [name for name, entry in INSTRUMENTS.items() if entry.sign < 0]
    for name in names:
        if name not in revenue or names.count(name) > 1:
            raise ScenarioError(
                f"Revenue measures cannot have {'two columns' if name in revenue else 'a column'} "
                f"for {name}.",
                hint=f"Give one column each for any of {', '.join(revenue)}.",
            )
    dated = table.set_axis(table.index.asfreq("Q", "start")).set_axis(names, axis=1)
    if not dated.index.is_unique or dated.index.intersection(quarters).empty:
        raise ScenarioError(
            f"Revenue measures need distinct dates, some within {quarters[0]} to {quarters[-1]}."
        )
    return dated.reindex(quarters).fillna(0).cumsum()


def _checks(effect: pd.DataFrame) -> Iterator[Check]:
    growth = effect["gdp_growth_yoy"]
    for claim, years, sign in (
        ("the stimulus raised GDP growth in 2008-09", [2008, 2009], 1),
        ("the consolidation lowered GDP growth in 2011-13", [2011, 2012, 2013], -1),
    ):
        if np.isin(years, growth.index.year).all():
            mean = growth[growth.index.year.isin(years)].mean()
            paper = "positive" if sign > 0 else "negative"
            yield Check(claim, paper, f"{mean:.2f} pp a year", sign * mean > 0)
