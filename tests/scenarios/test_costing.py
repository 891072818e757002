"""Measures in euro and prices in dollars, on an annual forecast."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from base_model.errors import BaselineError, ScenarioError
from calibration import dollars, load_forecast
from scenarios import compare, shocks
from scenarios.library.instruments import INSTRUMENTS
from tests.shared_files import ROOT

PLAN = {2026: 40, 2027: 80, 2028: 120}


@cache
def forecast():
    return load_forecast(ROOT / "examples/invented_forecast.csv")


@cache
def on_forecast(model):
    return forecast().model(model)


def by_year(quarters):
    return quarters.groupby(quarters.index.year)


def test_the_costing_matches_a_calculation_by_hand(model):
    measure = shocks.fiscal(
        "government_investment", billions=PLAN, financed_by={"vat": 0.5}, announced=2025
    )
    result = on_forecast(model).simulate(measure, 20)
    annual, euro = result.annual(), forecast().scales["eur_bn"]
    for column, path in (("baseline", result.baseline), ("scenario", result.levels)):
        years = by_year(pd.concat([forecast().table.loc["2024Q1":"2024Q4"], path]))
        sums = years.sum()
        expected = {
            "gdp_growth": 100 * sums.gdp.pct_change(),
            "hicp_inflation": 100 * years.hicp.mean().pct_change(),
            "unemployment_rate": years.unemployment_rate.mean(),
            "balance_ratio": 100 * sums.budget_balance / sums.nominal_gdp,
            "debt_ratio": 100 * years.debt.last() / sums.nominal_gdp,
            "nominal_gdp_eur_bn": euro * sums.nominal_gdp,
            "balance_eur_bn": euro * sums.budget_balance,
        }
        for name, figures in expected.items():
            np.testing.assert_allclose(annual.loc[name, column], figures.loc[2025:], 1e-10)
    for name, share in (("spending", 1), ("revenue", 0.5), ("cost", 0.5)):
        figures = annual.loc[f"ex_ante_{name}_eur_bn", "difference"]
        np.testing.assert_allclose(figures, share * np.array([0, 40, 80, 120, 0]), atol=1e-9)
    rate = result.levels.indirect_tax_rate - result.baseline.indirect_tax_rate
    paid = by_year(euro * rate * result.baseline.indirect_tax_base).sum()
    assert paid[2026] == pytest.approx(20, abs=3)  # its rule also answers the cycle


def test_the_baseline_column_is_the_forecast(models):
    names = {"gdp": "gdp_growth", "hicp": "hicp_inflation", "gdp_deflator": "gdp_deflator_growth"}
    names |= {n: n for n in ("debt_ratio", "balance_ratio", "oil_usd", "usd_per_eur", "long_rate")}
    annual = on_forecast(models["var"]).simulate(quarters=24).annual(list(names.values()))
    for row, name in names.items():
        np.testing.assert_allclose(annual.baseline[name], forecast().fitted[row], 1e-9)


@pytest.mark.parametrize("name", INSTRUMENTS)
def test_forty_billion_cost_forty(name, models):
    result = on_forecast(models["var"]).simulate(shocks.fiscal(name, billions={2026: 40}), 12)
    assert list(result.annual("ex_ante_cost_eur_bn").scenario) == pytest.approx([0, 40, 0])
    entry, baseline = INSTRUMENTS[name], result.baseline
    move = result.levels[entry.variable] - baseline[entry.variable]
    if not name.endswith(("_tax", "_contribution")):
        move /= baseline[entry.variable]
    cost = entry.sign * move * baseline[entry.amount or entry.variable]
    assert by_year(cost).sum()[2026] * forecast().scales["eur_bn"] == pytest.approx(40)


@pytest.mark.parametrize(
    ("options", "costs"),
    [
        ({"billions": {"2025Q4": 5, "2026Q1": 7}}, [5, 7, 0]),
        ({"billions": [5, 7], "start": "2026Q4"}, [0, 5, 7]),
        ({"billions": 40, "start": "2025Q3", "quarters": 6}, [20, 40, 0]),
        ({"billions": -40, "quarters": 20, "on_top": True}, [-40, -40, -40]),
        ({"billions": PLAN, "announced": 1, "cancelled": "2027Q3"}, [0, 40, 40]),
        ({"billions": PLAN, "surprises": True, "on_top": True}, [0, 40, 80]),
    ],
)
def test_billions_take_every_shape(options, costs, models):
    result = on_forecast(models["hybrid"]).simulate(shocks.fiscal("subsidies", **options), 12)
    assert list(result.annual("ex_ante_cost_eur_bn").scenario) == pytest.approx(costs)


def test_billions_with_the_balance_held_in_a_comparison(models):
    paid = shocks.fiscal("subsidies", billions=PLAN, financed_by="vat", financing="balance")
    cases = compare(on_forecast(models["var"]), {"paid": paid}, quarters=16).annual().loc["paid"]
    np.testing.assert_allclose(cases.difference["balance_ratio"], 0, atol=1e-3)
    assert list(cases.difference["ex_ante_spending_eur_bn"]) == pytest.approx([0, 40, 80, 120])


def test_prices_in_dollars_hold_together(model):
    scenario = (
        shocks.oil_price(usd_per_barrel={2026: 90, 2027: 80}, announced=2025)
        + shocks.exchange_rate(usd_per_eur={2026: 1.25})
        + shocks.policy_rate(50, start="2027Q2")
    )
    levels, scales = on_forecast(model).simulate(scenario, 12).levels, forecast().scales
    oil = scales["oil_usd"] * dollars.oil_in_dollars(levels.oil_price, levels.exchange_rate)
    euro = scales["usd_per_eur"] * dollars.usd_per_eur(levels.exchange_rate)
    np.testing.assert_allclose(oil["2026Q1":], [90] * 4 + [80] * 4)
    np.testing.assert_allclose(euro["2026Q1":"2026Q4"], 1.25)


def test_a_dollar_rate_leaves_the_dollar_price_of_oil_alone(models):
    result = on_forecast(models["var"]).simulate(shocks.exchange_rate(usd_per_eur=1.3), 12)
    annual = result.annual()
    np.testing.assert_allclose(annual.difference["oil_usd"], 0, atol=1e-8)
    assert -1 < annual.difference["hicp_inflation", 2025] < -0.2


def test_without_a_scale_the_error_gives_advice_that_works(models):
    model, measure = models["var"], shocks.fiscal("vat", billions=40, quarters=4)
    with pytest.raises(BaselineError, match="nominal_gdp_eur_bn") as caught:
        model.simulate(measure)
    scaled = eval(caught.value.hint.rpartition("yourself: ")[2].rstrip("."))
    annual = scaled.simulate(measure, 4).annual().xs(2026, level="year")
    assert annual.baseline["nominal_gdp_eur_bn"] == pytest.approx(16000)
    assert annual.difference["ex_ante_cost_eur_bn"] == pytest.approx(40)
    with pytest.raises(BaselineError, match="the row oil_usd"):
        model.simulate(shocks.oil_price(usd_per_barrel=90))


def test_two_sizes_are_refused():
    with pytest.raises(ScenarioError, match="both percent_of_gdp and billions"):
        shocks.fiscal("vat", 1, billions=40)
    with pytest.raises(ScenarioError, match="finite numbers"):
        shocks.fiscal("vat", billions={2026: "40"})
