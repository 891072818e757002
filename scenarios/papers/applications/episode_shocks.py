"""The shocks of the pandemic and of the inflation surge, by family (WP 2965, table 2)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from base_model import Hold, Impose, Model, Scenario, Shock
from base_model.errors import ScenarioError
from calibration.history import History
from scenarios.library import shocks
from scenarios.library.studies.study import Study
from scenarios.papers.applications.application import backward_model

PANDEMIC = pd.period_range("2020Q1", "2021Q4", freq="Q")
SURGE = pd.period_range("2021Q3", "2023Q3", freq="Q")
LAST_HELD = pd.Period("2022Q2")
LAST_REPORTED = pd.Period("2024Q4")
# A residual is a shock in so far as it differs from its mean in these years.
NORMAL_TIMES = pd.period_range("2015Q1", "2019Q4", freq="Q")
# The share of each quarter's lost output that potential output loses too (WP 2965, section 4.2).
SCARRING = 0.45
VARIABLES = (
    "gdp",
    "consumption",
    "business_investment",
    "potential_output",
    "hicp_inflation_yoy",
    "inflation",
    "wage_inflation",
    "short_rate",
    "long_rate",
)
_DECIMALS = 5


def pandemic_study(history: History, model: Model | None = None) -> Study:
    """Demand residuals and lasting damage to productivity, all known from 2020Q1."""
    model = backward_model(model)
    residuals = _unusual_residuals(history, model).loc[PANDEMIC]
    demand = ("consumption", "business_investment", "residential_investment", "exports")

    gdp = np.log(history.levels["gdp"])
    trend = np.log(history.levels["potential_output"]).diff()[NORMAL_TIMES].mean()
    lost = -100 * (gdp.diff()[PANDEMIC] - trend).cumsum()
    damage = -SCARRING * lost
    supply = Impose(
        "productivity_shift", _rounded(damage), permanent=True, label="pandemic productivity"
    )
    return _study(
        "The pandemic",
        "Demand residuals of 2020 and 2021, and a fall in potential output that partly lasts.",
        _family("pandemic demand", residuals, *demand) + supply,
        PANDEMIC[0],
    )


def inflation_surge_study(history: History, model: Model | None = None) -> Study:
    """The oil price, and residuals of prices and interest rates, all known from 2021Q3."""
    model = backward_model(model)
    residuals = _unusual_residuals(history, model).loc[SURGE]
    policy = Shock(
        "short_rate",
        _rounded(residuals["short_rate"][LAST_HELD + 1 :]),
        announced=str(SURGE[0]),
        label="interest rates",
    )
    others = (
        _family("domestic prices", residuals, "inflation", "hicp_excluding_energy", "hicp_core")
        + _family("interest rates", residuals, "term_premium")
        + policy
    )
    oil = _oil_price_behind(history.levels["hicp_energy"], others, model)
    return _study(
        "The inflation surge",
        "The oil price that matches HICP energy, and residuals of other prices and of interest "
        "rates, from 2021Q3 to 2023Q3.",
        Impose("oil_price", _rounded(oil), permanent=True, label="energy prices") + others,
        SURGE[0],
    )


def constraints(start: pd.Period, rate_held: bool = True) -> Scenario:
    """Lending spreads stay put, as in the paper, and so does the short rate up to 2022Q2."""
    spreads = shocks.fixed(*(n for n in shocks.members(["spreads"]) if n != "term_premium"))
    held = Hold("short_rate", quarters=(LAST_HELD - start).n + 1)
    return spreads + held if rate_held else spreads


def _oil_price_behind(hicp_energy: pd.Series, others: Scenario, model: Model) -> pd.Series:
    """The oil price, standing for all imported energy, that makes HICP energy grow as it did."""
    dated = model.with_baseline(None, start=str(SURGE[0] - 1))
    before = dated.baseline(1)["hicp_energy"].iloc[0]
    path = hicp_energy[SURGE] / hicp_energy[SURGE[0] - 1] * before
    energy = Impose("hicp_energy", path, unit="level", by="oil_price")
    scenario = energy + others + constraints(SURGE[0] - 1)
    return dated.simulate(scenario, len(SURGE) + 1).deviations["oil_price"][SURGE]


def _unusual_residuals(history: History, model: Model) -> pd.DataFrame:
    if history.start > NORMAL_TIMES[0] or history.end < SURGE[-1]:
        raise ScenarioError(
            f"The pandemic and the surge need data from {NORMAL_TIMES[0]} to {SURGE[-1]}; the "
            f"history runs from {history.start} to {history.end}."
        )
    residuals = history.residuals(model)
    return residuals - residuals.loc[NORMAL_TIMES].mean()


def _rounded(path: pd.Series) -> pd.Series:
    return path.round(_DECIMALS) + 0.0


def _family(label: str, residuals: pd.DataFrame, *names: str) -> Scenario:
    return Scenario(Shock(name, _rounded(residuals[name]), label=label) for name in names)


def _study(title: str, description: str, moves: Scenario, start: pd.Period) -> Study:
    return Study(
        moves + constraints(start),
        title=title,
        description=f"{description} After ECB Working Paper 2965, section 4. "
        "Written by `base-model application pandemic --data DIR --out DIR`.",
        expectations=("var", "financial", "hybrid", "full"),
        start=str(start),
        quarters=(LAST_REPORTED - start).n + 1,
        variables=VARIABLES,
    )
