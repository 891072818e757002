"""The rows that a forecast may have, each defined as statisticians define it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from calibration.dollars import oil_in_dollars, oil_in_euro, usd_per_eur
from calibration.regions import Region

# Gives a variable's levels, with years along the first axis and their quarters along the second.
Quarters = Callable[[str], Floats]
Annual = Callable[[Quarters], Floats]


@dataclass(frozen=True)
class Row:
    """`annual` gives a figure for each year. The row is its "growth" in percent, the "rate"
    itself, or a "level": the figure times a scale that one of the table's years sets.

    A value outside `limits` is taken for a wrong unit.
    """

    description: str
    kind: Literal["growth", "rate", "level"]
    annual: Annual
    limits: tuple[float, float] = (-30, 30)

    def figures(self, quarters: Quarters) -> Floats:
        """By year, from the second on; a level is in the model's units."""
        values = self.annual(quarters)
        return 100 * (values[1:] / values[:-1] - 1) if self.kind == "growth" else values[1:]

    @property
    def variables(self) -> list[str]:
        """Those that it reads."""
        read: list[str] = []

        def record(name: str) -> Floats:
            read.append(name)
            return np.ones((2, 4))

        self.annual(record)
        return read


def total(*names: str) -> Annual:
    return lambda q: np.sum([q(name).sum(axis=1) for name in names], axis=0)


def mean(name: str) -> Annual:
    return lambda q: q(name).mean(axis=1)


def over(numerator: Annual, denominator: Annual, factor: float = 1) -> Annual:
    return lambda q: factor * numerator(q) / denominator(q)


def of_gdp(amount: Annual, factor: float = 100) -> Annual:
    return over(amount, total("nominal_gdp"), factor)


def at_year_end(name: str) -> Annual:
    return lambda q: q(name)[:, -1]


def _change_in(name: str) -> Annual:
    return lambda q: np.diff(at_year_end(name)(q), axis=0, prepend=np.nan)


def _growth(description: str, *names: str) -> Row:
    return Row(f"{description}, % change", "growth", total(*names))


def _price(description: str, nominal: Annual, real: str) -> Row:
    return Row(f"{description}, % change", "growth", over(nominal, total(real)))


def _rate(description: str, name: str, limits: tuple[float, float]) -> Row:
    return Row(f"{description}, %", "rate", mean(name), limits)


def _ratio(description: str, ratio: Annual, limits: tuple[float, float]) -> Row:
    return Row(f"{description}, % of GDP", "rate", ratio, limits)


def _level(description: str, quarterly: Annual, limits: tuple[float, float]) -> Row:
    return Row(description, "level", lambda q: quarterly(q).mean(axis=1), limits)


def _nominal_consumption(q: Quarters) -> Floats:
    return (q("consumption") * q("consumption_deflator")).sum(axis=1)


ROWS: Mapping[str, Row] = {
    "gdp": _growth("Real GDP", "gdp"),
    "consumption": _growth("Private consumption", "consumption"),
    "government_consumption": _growth("Government consumption", "government_consumption"),
    "investment": _growth("Fixed investment", "investment"),
    "business_investment": _growth("Business investment", "business_investment"),
    "residential_investment": _growth("Residential investment", "residential_investment"),
    "government_investment": _growth("Government investment", "government_investment"),
    "exports": _growth("Exports", "exports"),
    # Published trade includes trade within the area, which history takes to equal the model's
    # exports. It adds to both sides, so it leaves the growth of exports as it is.
    "imports": _growth("Imports", "imports", "exports"),
    "potential_output": _growth("Potential output", "potential_output"),
    "output_gap": _rate("Output gap", "output_gap", (-15, 15)),
    "nominal_gdp": _growth("Nominal GDP", "nominal_gdp"),
    "gdp_deflator": _price("GDP deflator", total("nominal_gdp"), "gdp"),
    "consumption_deflator": _price("Consumption deflator", _nominal_consumption, "consumption"),
    "hicp": _growth("HICP", "hicp"),
    "hicp_core": _growth("HICP without energy and food", "hicp_core"),
    "hicp_energy": Row("HICP energy, % change", "growth", total("hicp_energy"), (-50, 60)),
    "house_price": _growth("House prices", "house_price"),
    "employment": _growth("Employment", "employment"),
    "unemployment_rate": _rate("Unemployment rate", "unemployment_rate", (1, 35)),
    "compensation": _growth("Compensation of employees", "compensation"),
    "compensation_per_head": _price("Compensation per head", total("compensation"), "employees"),
    "real_disposable_income": _growth("Real disposable income", "real_disposable_income"),
    "world_demand": _growth("Foreign demand", "world_demand"),
    "short_rate": _rate("Three-month rate", "short_rate", (-2, 20)),
    "long_rate": _rate("Ten-year yield", "long_rate", (-2, 25)),
    "oil_usd": _level(
        "Oil, dollars per barrel",
        lambda q: oil_in_dollars(q("oil_price"), q("exchange_rate")),
        (5, 500),
    ),
    "oil_eur": _level(
        "Oil, euro per barrel", lambda q: oil_in_euro(q("oil_price"), q("exchange_rate")), (5, 500)
    ),
    "usd_per_eur": _level("Dollars per euro", lambda q: usd_per_eur(q("exchange_rate")), (0.5, 2)),
    "effective_exchange_rate": _level(
        "Effective exchange rate, index, up is stronger",
        lambda q: 1 / q("exchange_rate"),
        (40, 250),
    ),
    "balance_ratio": _ratio("Budget balance", of_gdp(total("budget_balance")), (-20, 10)),
    "deficit_ratio": _ratio("Budget deficit", of_gdp(total("budget_balance"), -100), (0, 20)),
    "primary_balance_ratio": _ratio(
        "Primary balance", of_gdp(total("budget_balance", "interest_payments")), (-20, 12)
    ),
    "interest_ratio": _ratio("Interest payments", of_gdp(total("interest_payments")), (0.1, 15)),
    "revenue_ratio": _ratio("Government revenue", of_gdp(total("government_revenue")), (20, 70)),
    "spending_ratio": _ratio("Government spending", of_gdp(total("government_spending")), (20, 70)),
    "debt_ratio": _ratio("Public debt", of_gdp(at_year_end("debt")), (5, 250)),
    "nominal_gdp_eur_bn": Row(
        "Nominal GDP, billions of euro", "level", total("nominal_gdp"), (100, 60_000)
    ),
}
# What takes up the difference between rows: GDP less its components, and debt less the deficits.
BALANCING: Mapping[str, Row] = {
    "inventories": _ratio(
        "Change in inventories", over(_change_in("inventory_stock"), total("gdp"), 100), (-1, 1.5)
    ),
    "stock_flow_adjustment": _ratio(
        "Stock-flow adjustment",
        of_gdp(lambda q: _change_in("debt")(q) + total("budget_balance")(q)),
        (-3, 3),
    ),
}
# Forecasters take these rows as given. Each sets the path of a variable.
ASSUMED = {
    **{name: name for name in ("short_rate", "long_rate", "world_demand")},
    **dict.fromkeys(("oil_usd", "oil_eur"), "oil_price"),
    **dict.fromkeys(("usd_per_eur", "effective_exchange_rate"), "exchange_rate"),
}
# The baseline's scale that each of these rows sets.
SCALES = {"nominal_gdp_eur_bn": "eur_bn", "oil_usd": "oil_usd", "usd_per_eur": "usd_per_eur"}


def annual_figures(table: pd.DataFrame, rows: Mapping[str, Row], region: Region) -> pd.DataFrame:
    """Rows by year, from the second whole year of `table` on. Levels are in the model's units."""
    first, last = (table.index[0] + 3).year, (table.index[-1] - 3).year
    levels = table.loc[f"{first}Q1" : f"{last}Q4"]
    figures = {
        name: row.figures(lambda name: levels[region(name)].to_numpy().reshape(-1, 4))
        for name, row in rows.items()
        if all(variable in region for variable in row.variables)
    }
    years = pd.RangeIndex(first + 1, last + 1, name="year")
    return pd.DataFrame(figures, years).rename_axis(columns="variable")
