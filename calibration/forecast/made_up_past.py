"""Where a forecast starts from if there are no data: two years that resemble its first."""

from __future__ import annotations

import numpy as np
import pandas as pd

from base_model import Impose, Model, Scenario
from calibration.history.completion import complete, growth_path, simulate_quietly
from calibration.regions import Region

YEARS = 2


def made_up_past(model: Model, region: Region, figures: pd.DataFrame) -> pd.DataFrame:
    """Every variable from two years before the figures on, with the projection that follows.

    Growth, inflation, rates and ratios are each row's first figure, or else the growth path's.
    """
    year, first = figures.index[0], figures.bfill().iloc[0].to_dict()
    path = growth_path(model, pd.Period(f"{year - YEARS}Q1"), pd.Period(f"{year - 1}Q4"))
    normal = {name: path[region(name)] for name in _READ}

    def usual_growth(name: str) -> float:
        return float(100 * (normal[name].iloc[4] / normal[name].iloc[0] - 1))

    def growing(name: str, percent: float) -> pd.Series:
        factors = (1 + percent / 100) ** (np.arange(len(path)) / 4)
        return pd.Series(normal[name].iloc[0] * factors, path.index)

    growth = first.get("gdp", usual_growth("gdp"))
    inflation = first.get("gdp_deflator", first.get("hicp", usual_growth("gdp_deflator")))
    data = {
        "gdp": growing("gdp", growth),
        "gdp_deflator": growing("gdp_deflator", inflation),
        "hicp": growing("hicp", first.get("hicp", inflation)),
    }
    data["potential_output"] = data["gdp"] / np.exp(first.get("output_gap", 0) / 100)
    data |= {name: first[name] for name in _CONSTANT if name in first}
    if "unemployment_rate" in first:
        data["natural_unemployment"] = first["unemployment_rate"]

    nominal = data["gdp"] * data["gdp_deflator"]
    # Pay that lagged behind high inflation would start a boom in jobs.
    data["compensation"] = nominal * normal["compensation"] / normal["nominal_gdp"]
    usual_balance = normal["balance_ratio"].iloc[0]
    usual_interest = normal["primary_balance_ratio"].iloc[0] - usual_balance
    balance, interest = _budget(first, usual_balance, usual_interest)
    data |= {"balance_ratio": balance, "interest_payments": interest / 100 * nominal}
    if "debt_ratio" in first:
        # The debt from which the first year's deficit leads to the first year's debt.
        factor = (1 + growth / 100) * (1 + inflation / 100)
        inherited = max(first["debt_ratio"] + balance, first["debt_ratio"] / 2) / 100 * factor
        data["debt"] = inherited * nominal.iloc[-4:].sum() * nominal / nominal.iloc[-1]
    # Both are positive amounts, so the one that has to rise delivers the balance.
    is_looser = balance + interest < usual_balance + usual_interest
    by = {region("balance_ratio"): region("other_spending" if is_looser else "other_revenue")}
    # A member's yield moves with the curve that all share, and its spread stays.
    by |= {region("long_rate"): "term_premium", **region.calm()}
    frame = pd.DataFrame(data).rename(columns=region).join(path[list(region.calm())])
    table = complete(model, frame, prefix=region.prefix, by=by)
    return _with_calm_neighbours(model, region, table, path).loc[path.index[0] :]


def _with_calm_neighbours(
    model: Model, region: Region, table: pd.DataFrame, path: pd.DataFrame
) -> pd.DataFrame:
    """The other regions stay on their growth path after the made-up years too."""
    if not (calm := region.calm()):
        return table
    last = path.index[-1]
    scenario = Scenario(
        Impose(name, path.at[last, name], unit="level", by=by, permanent=True)
        for name, by in calm.items()
    )
    on_table = model.with_baseline(table, start=str(last + 1))
    later = simulate_quietly(on_table, scenario, len(table[last + 1 :])).levels
    return pd.concat([table[:last], later])


_READ = (
    *("gdp", "gdp_deflator", "hicp", "nominal_gdp", "compensation"),
    *("balance_ratio", "primary_balance_ratio"),
)
_CONSTANT = ("unemployment_rate", "short_rate", "long_rate")
_LEAST_INTEREST = 0.1


def _budget(first: dict[str, float], balance: float, interest: float) -> tuple[float, float]:
    """The balance and interest payments, in percent of GDP, from whichever rows there are."""
    given = first.get("balance_ratio")
    if given is None and "deficit_ratio" in first:
        given = -first["deficit_ratio"]
    if given is None and {"revenue_ratio", "spending_ratio"} <= first.keys():
        given = first["revenue_ratio"] - first["spending_ratio"]
    primary = first.get("primary_balance_ratio")
    if given is not None and primary is not None:
        interest = max(primary - given, _LEAST_INTEREST)
    interest = first.get("interest_ratio", interest)
    if given is None:
        given = balance if primary is None else primary - interest
    return given, interest
