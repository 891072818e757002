"""From data on some variables to a path for all: the model is solved with the data imposed."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd

from base_model import Impose, Model, Result, Scenario, Shock
from base_model.errors import BaselineError
from base_model.jobs.notices import withheld

# A variable with data, and the variable that is backed out of it: the second one's equation gives
# way, and the first keeps its own. Any other variable with data frees its own residual.
BACKS_OUT = {
    "nominal_gdp": "inflation",
    "gdp_deflator": "inflation",
    "potential_output": "trend_productivity",
    "investment": "business_investment",
    "nominal_investment": "business_deflator",
    "compensation": "wage_inflation",
    "wage": "wage_inflation",
    "employees": "self_employed",
    "unemployment_rate": "participation",
    "disposable_income": "property_income",
    "hicp_food": "hicp_excluding_energy",
    "house_price": "real_house_price",
    "long_rate": "term_premium",
    "corporate_bond_rate": "corporate_bond_spread",
    "consumer_credit_rate": "consumer_credit_spread",
    "mortgage_rate": "mortgage_spread",
    "deposit_rate": "deposit_spread",
    "firm_loan_rate": "firm_loan_spread",
    "cost_of_equity": "equity_spread",
    "exchange_rate": "exchange_rate_shock",
    "government_revenue": "other_revenue",
    "direct_taxes": "firm_direct_tax_rate",
    "household_direct_tax": "household_direct_tax_rate",
    "indirect_taxes": "indirect_tax_rate",
    "contributions": "imputed_contribution_rate",
    "firm_social_contribution": "firm_contribution_rate",
    "household_social_contribution": "household_contribution_rate",
    "government_spending": "other_spending",
    "government_consumption": "real_government_compensation",
    "nominal_government_consumption": "government_purchases",
    "government_compensation": "government_wage",
    "government_employment": "government_productivity",
    "nominal_government_investment": "government_investment",
    "interest_payments": "effective_rate",
}
# GDP is a sum, so the first of these that has no data delivers it.
CLOSES_GDP = ("consumption", "exports", "imports", "inventory_stock")
# Exogenous levels that keep in step with another: in the long run, and always if they lack data.
MOVES_WITH = {
    "world_demand": "potential_output",
    "other_property_income": "potential_output",
    "other_saving": "potential_output",
    "oil_price": "foreign_price",
    "other_commodity_price": "foreign_price",
}
# These grow with another, but no equation brings the ratio back, so the projection's residuals do.
GROWS_WITH = {"consumption_deflator": "hicp", "government_wage": "compensation_per_head"}
# The recipes' base year, in whose second quarter the growth path has GDP and prices of 1.
BASE_QUARTER = pd.Period("2015Q2")
LEAD_IN = 40
PROJECTION = 240
RECENT_QUARTERS = 8
FADE = 0.9
SLOW_FADE = 0.975
_MARGIN = 8


def freed_by(given: Collection[str]) -> dict[str, str]:
    """For each variable with data, the variable whose residual delivers it."""
    closing = next((name for name in CLOSES_GDP if name not in given), "gdp")
    partners = {name: closing if name == "gdp" else BACKS_OUT.get(name, name) for name in given}
    return {name: name if other in given else other for name, other in partners.items()}


def complete(model: Model, data: pd.DataFrame) -> pd.DataFrame:
    """Every variable from the lead-in to the end of the projection.

    The columns of `data` end together, but may start in different quarters.
    """
    first, end = data.index[0] - LEAD_IN, data.index[-1]
    path = growth_path(model, first - _MARGIN, end + PROJECTION + _MARGIN)
    on_path, path = model.with_baseline(path, start=str(first)), path[first:]
    variables = model.variable_table()
    exogenous = variables.index[variables["exogenous"]]
    is_level = variables["deviation"] == "percent"

    for name, column in data.items():
        if is_level[name] and (column <= 0).any():
            raise BaselineError(
                f"The data for {name} must be positive.",
                hint="Check its steps in the recipe.",
                variable=name,
                quarter=str((column <= 0).idxmax()),
            )
    given = {name: _with_lead_in(data[name].dropna(), path[name], is_level[name]) for name in data}
    for name, leader in MOVES_WITH.items():
        if name not in given and leader in given:
            given[name] = (given[leader] * path[name] / path[leader])[:end]
    observed = Scenario(
        Impose(name, given[name], unit="level", by=by) for name, by in freed_by(given).items()
    )
    count = (end - first).n + 1
    past = _simulate(on_path, observed, count)

    # Known from the first quarter, all is one solve; VAR expectations do not look ahead anyway.
    outlook: list[Shock | Impose] = [
        Shock(name, size, decay=decay, start=str(end + 1), announced=str(first))
        for name, (size, decay) in _residual_outlook(past, exogenous).items()
    ]
    outlook += [
        Impose(name, levels, unit="level", announced=str(first))
        for name, levels in _exogenous_outlook(past.levels[exogenous], path, is_level).items()
    ]
    return _simulate(on_path, observed + Scenario(outlook), count + PROJECTION).levels


def _simulate(model: Model, scenario: Scenario, quarters: int) -> Result:
    # The cautions are about scenarios: data may well pass a bound, or move an idle variable.
    with withheld():
        return model.simulate(scenario, quarters)


def _residual_outlook(past: Result, exogenous: pd.Index) -> dict[str, tuple[float, float]]:
    """Each residual in the projection's first quarter, and the factor by which it then fades."""
    recent = past.residuals.drop(columns=exogenous).tail(RECENT_QUARTERS).median()
    outlook = {name: (FADE * size, FADE) for name, size in recent.items() if size}
    ratio = (past.levels / past.baseline).iloc[-1]
    for name, other in GROWS_WITH.items():
        outlook[name] = ((1 - SLOW_FADE) * np.log(ratio[other] / ratio[name]), SLOW_FADE)
    return outlook


def _exogenous_outlook(past: pd.DataFrame, path: pd.DataFrame, is_level: pd.Series) -> pd.DataFrame:
    """Population, productivity and foreign prices keep their distance from the growth path.

    That gives a new path, with the same ratios, on which the other variables close in.
    """
    end = past.index[-1]
    future = path.loc[end + 1 : end + PROJECTION, past.columns].copy()
    last, normal = past.loc[end], path.loc[end]
    ratio = last / normal[past.columns].where(is_level)
    lasting = {
        "potential_output": ratio["population"] * ratio["trend_productivity"],
        "foreign_price": ratio["foreign_price"],
    }
    left = SLOW_FADE ** np.arange(1, PROJECTION + 1)
    for name in future:
        if is_level[name]:
            final = lasting[MOVES_WITH[name]] if name in MOVES_WITH else ratio[name]
            future[name] *= final * (ratio[name] / final) ** left
        else:
            future[name] += (last[name] - normal[name]) * left
    return future


def growth_path(model: Model, first: pd.Period, last: pd.Period) -> pd.DataFrame:
    """The balanced growth path by calendar quarter."""
    quarters = pd.period_range(first, last, name="quarter")
    now, later = (row for _, row in model.baseline(2).iterrows())
    factors = (later / now).where((later - now).abs() > 1e-9, 1.0)
    distance = quarters.asi8 - BASE_QUARTER.ordinal - 1
    levels = now.to_numpy() * factors.to_numpy() ** distance[:, None]
    return pd.DataFrame(levels, quarters, now.index)


def _with_lead_in(series: pd.Series, path: pd.Series, is_level: bool) -> pd.Series:
    """Move evenly from the growth path to the data's first distance from it, and stay there."""
    first = series.index[0]
    earlier = path[: first - 1]
    weight = np.minimum(1, np.arange(1, len(earlier) + 1) / LEAD_IN)
    if is_level:
        return pd.concat([earlier * (series[first] / path[first]) ** weight, series])
    return pd.concat([earlier + (series[first] - path[first]) * weight, series])
