"""From data on some variables to a path for all: the model is solved with the data imposed."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from base_model import Impose, Model, Result, Scenario, Shock
from base_model.errors import BaselineError
from base_model.jobs.notices import withheld
from calibration.regions import Region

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
# Its equation is in growth rates, so it would turn the last quarter's noise into a trend.
_PUBLIC_PRODUCTIVITY = "government_productivity"
# The recipes' base year, in whose second quarter the growth path has GDP and prices of 1.
BASE_QUARTER = pd.Period("2015Q2")
LEAD_IN = 40
PROJECTION = 240
RECENT_QUARTERS = 8
FADE = 0.9
SLOW_FADE = 0.975
_MARGIN = 8


def freed_by(given: Collection[str], region: Region | None = None) -> dict[str, str]:
    """For each variable with data, the variable whose residual delivers it."""
    closing = next((n for n in CLOSES_GDP if (region(n) if region else n) not in given), "gdp")
    backs_out = BACKS_OUT | {"gdp": closing}
    backs_out = region.pairs(backs_out) if region else backs_out
    partners = {name: backs_out.get(name, name) for name in given}
    return {name: name if other in given else other for name, other in partners.items()}


def complete(
    model: Model, data: pd.DataFrame, *, prefix: str = "", by: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Every variable from the lead-in to the end of the projection.

    The columns of `data` may start and end in different quarters: where one has ended, its
    equation takes over. They are variables of the region with `prefix`. `by` names, for any of
    them, another residual to deliver it than the usual one.
    """
    first, end = data.index[0] - LEAD_IN, data.index[-1]
    path = growth_path(model, first - _MARGIN, end + PROJECTION + _MARGIN)
    on_path, path = model.with_baseline(path, start=str(first)), path[first:]
    region = Region(model, prefix)
    given = _with_lead_ins(data, path, region)
    ends = sorted({series.index[-1] for series in given.values()})

    def imposed(start: pd.Period, last: pd.Period) -> list[Impose]:
        left = {name: series for name, series in given.items() if series.index[-1] >= last}
        partners = freed_by(left, region) | dict(by or {})
        return [
            Impose(name, series[start:last], unit="level", by=partners[name])
            for name, series in left.items()
        ]

    observed = imposed(first, ends[0])
    count = (ends[0] - first).n + 1
    past = simulate_quietly(on_path, Scenario(observed), count)
    outlook = _Outlook(region, path)
    outlook.restart(past.levels, past.residuals, past.residuals.columns)
    later = outlook.items(ends[0] + 1, end + PROJECTION, first)
    table = simulate_quietly(on_path, Scenario([*observed, *later]), len(path) - _MARGIN).levels
    if len(ends) == 1:
        return table

    # The ragged edge is solved around that first projection, from one end date to the next.
    start, projected = ends[0] + 1, outlook.residuals.copy()
    on_table, items = model.with_baseline(table, start=str(start)), list[Shock | Impose]()
    for previous, last in pairwise(ends):
        observed = imposed(previous + 1, last)
        freed = [item.by or item.variable for item in observed]
        items += [replace(item, announced=str(start)) for item in observed]
        items += outlook.items(previous + 1, last, start, less=projected, without=freed)
        edge = simulate_quietly(on_table, Scenario(items), (last - start).n + 1)
        residuals = edge.residuals[projected.columns] + projected[start:last]
        outlook.restart(edge.levels, pd.concat([past.residuals, residuals]), freed)
    items += outlook.items(end + 1, end + PROJECTION, start, less=projected)
    edge = simulate_quietly(on_table, Scenario(items), (end - start).n + 1 + PROJECTION)
    return pd.concat([table[: ends[0]], edge.levels])


def simulate_quietly(model: Model, scenario: Scenario, quarters: int) -> Result:
    """Under VAR expectations, where nothing looks ahead and no longer horizon is needed."""
    # The cautions are about scenarios: data may well pass a bound, or move an idle variable.
    with withheld():
        return model.simulate(scenario, quarters, horizon=quarters)


class _Outlook:
    """What residuals and exogenous variables do once no data pin them down."""

    def __init__(self, region: Region, path: pd.DataFrame) -> None:
        self._region, self._path = region, path
        is_exogenous = region.variables["exogenous"]
        self.residuals = pd.DataFrame(0.0, path.index, is_exogenous.index[~is_exogenous])
        self._exogenous = path[is_exogenous.index[is_exogenous]].copy()
        self._fresh_start = pd.Series(index=path.index[:0], dtype=float)

    def restart(
        self, levels: pd.DataFrame, residuals: pd.DataFrame, freed: Collection[str]
    ) -> None:
        """Carry on from the last row of `levels`. Residuals not `freed` stay on course."""
        end = levels.index[-1]
        ahead = np.arange(len(self._path[end + 1 :]))
        names = self.residuals.columns.intersection(freed)
        recent = residuals[names].tail(RECENT_QUARTERS).median()
        self.residuals.loc[end + 1 :, names] = np.outer(FADE ** (ahead + 1), recent)
        region, ratio = self._region, levels.loc[end] / self._path.loc[end].replace(0, np.nan)
        public = region(_PUBLIC_PRODUCTIVITY)
        if recent.get(public):
            self.residuals.loc[end + 1 :, public] = 0.0
            self._fresh_start = ratio[public] * self._path.loc[end + 1 : end + 1, public]
            # Public pay then returns to what keeps its unit cost in line.
            ratio[region("government_wage")] *= ratio[region("productivity")] / ratio[public]
            names = names.union([region("government_wage")])
        for name, other in region.pairs(GROWS_WITH).items():
            if name in names:
                distance = np.log(ratio[other] / ratio[name])
                self.residuals.loc[end + 1 :, name] = (1 - SLOW_FADE) * distance * SLOW_FADE**ahead
        self._carry_exogenous(levels.loc[end], end, SLOW_FADE ** (ahead + 1))

    def items(
        self,
        start: pd.Period,
        last: pd.Period,
        known: pd.Period,
        less: pd.DataFrame | float = 0.0,
        without: Collection[str] = (),
    ) -> list[Shock | Impose]:
        """The outlook as a scenario, on a baseline that already has the residuals `less`."""
        # Known from the first quarter, all is one solve; VAR expectations do not look ahead anyway.
        paths = {
            **dict(self._exogenous[start:last].items()),
            self._region(_PUBLIC_PRODUCTIVITY): self._fresh_start[start:last],
        }
        return [
            Shock(name, sizes, announced=str(known))
            for name, sizes in (self.residuals - less)[start:last].items()
            if sizes.any() and name not in without
        ] + [
            Impose(name, levels, unit="level", announced=str(known))
            for name, levels in paths.items()
            if len(levels) and name not in without
        ]

    def _carry_exogenous(self, last: pd.Series, end: pd.Period, left: np.ndarray) -> None:
        """Population, productivity and foreign prices keep their distance from the growth path.

        That gives a new path, with the same ratios, on which the other variables close in.
        """
        region, normal = self._region, self._path.loc[end]
        levels = [name for name in self._exogenous if region.is_level(name)]
        ratio = last[levels] / normal[levels]
        supply = ratio[region("population")] * ratio[region("trend_productivity")]
        lasting = {**ratio, region("potential_output"): supply}
        leaders = region.pairs(MOVES_WITH)
        for name in self._exogenous:
            future = self._path.loc[end + 1 :, name]
            if name in levels:
                final = lasting[leaders.get(name, name)]
                future = future * final * (ratio[name] / final) ** left
            else:
                future = future + (last[name] - normal[name]) * left
            self._exogenous.loc[end + 1 :, name] = future


def _with_lead_ins(data: pd.DataFrame, path: pd.DataFrame, region: Region) -> dict[str, pd.Series]:
    """Each series from the start of `path`, and the exogenous levels that move with one."""
    for name, column in data.items():
        if region.is_level(name) and (column <= 0).any():
            raise BaselineError(
                f"The data for {name} must be positive.",
                hint="Check its steps in the recipe.",
                variable=name,
                quarter=str((column <= 0).idxmax()),
            )
    given = {
        name: _with_lead_in(data[name].dropna(), path[name], region.is_level(name)) for name in data
    }
    for name, leader in region.pairs(MOVES_WITH).items():
        if name not in given and leader in given:
            given[name] = (given[leader] * path[name] / path[leader]).dropna()
    return given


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
