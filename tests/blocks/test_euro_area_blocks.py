"""Identities and expectations, recomputed here from simulated levels."""

import ast

import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import (
    Block,
    Constant,
    Forecast,
    Hold,
    Impose,
    Input,
    Pac,
    Parameter,
    Shock,
    Variable,
    growth,
    next_quarter,
)
from base_model.errors import DomainError
from base_model.units import PERCENT_A_YEAR, REAL
from scenarios import shocks
from scenarios.library.instruments import INSTRUMENTS
from tests.shared_files import ROOT

CLOSE = {"atol": 1e-9, "rtol": 0}


def random_scenario(seed):
    random = np.random.default_rng(seed)
    names = ["policy_rate", "oil_price", "productivity", "world_demand", "consumption"]
    scenario = shocks.named(names[seed % 5], quarters=int(random.integers(1, 5)))
    for instrument in random.choice(list(INSTRUMENTS), 4, replace=False):
        scenario += shocks.fiscal(str(instrument), random.uniform(-1, 2), quarters=12)
    return scenario + (Hold("exchange_rate", quarters=6) if seed % 2 else shocks.fixed())


@pytest.mark.filterwarnings("ignore:The path of .* switches its rule off")
@pytest.mark.parametrize("seed", range(5))
def test_identities_hold(model, seed):
    x = model.simulate(random_scenario(seed), 60).levels
    before = x.shift()
    investment = x.business_investment + x.residential_investment + x.government_investment
    government = x.government_purchases + x.real_government_compensation
    final_demand = x.consumption + government + investment + x.exports - x.imports
    assert_allclose(x.gdp[1:], (final_demand + x.inventory_stock.diff())[1:], **CLOSE)

    net_taxes = x.indirect_taxes * (1 - 0.014 / (0.195 * 0.67))
    assert_allclose(
        x.gdp * x.gdp_deflator, x.compensation + x.operating_surplus + net_taxes, **CLOSE
    )
    received = x.compensation + x.mixed_income + x.gross_property_income + 1.15 * x.social_benefits
    paid = x.household_direct_tax + 1.15 * x.contributions
    assert_allclose(x.disposable_income, received - paid, **CLOSE)

    wage_rates = x.household_direct_tax_rate + x.filter(like="contribution_rate").sum(axis=1)
    revenue = (
        wage_rates * x.wage * x.employees
        + x.firm_direct_tax_rate * x.operating_surplus
        + x.indirect_tax_rate * (x.consumption + x.government_purchases) * x.consumption_deflator
        + x.other_revenue
    )
    spending = (
        x.government_purchases * x.consumption_deflator
        + x.government_employment * x.government_wage
        + x.government_investment * x.government_investment_deflator
        + x[["social_benefits", "subsidies", "other_spending"]].sum(axis=1)
        + x.effective_rate / 400 * before.debt
    )
    assert_allclose(x.debt.diff()[1:], (spending - revenue)[1:], **CLOSE)


@pytest.fixture(scope="module")
def foresight(models):
    model = models["full"].with_expectations(spreads="mce")
    scenario = shocks.policy_rate() + shocks.oil_price(20, quarters=8)
    scenario += shocks.fiscal("vat", quarters=4) + shocks.fiscal("government_wage", quarters=6)
    return model.parameters, model.simulate(scenario, 1800).levels.reset_index(drop=True)


def sums_ahead(series, weights, count=12):
    return [np.dot(weights, series[t : t + len(weights)]) for t in range(count)]


def test_wage_and_price_expectations_come_true(foresight):
    _, x = foresight
    underlying = x.inflation - 240 * x.net_tax_rate.diff()
    assert_allclose(x.expected_inflation[:40], underlying[1:41], **CLOSE)
    underlying = x.wage_inflation - 84 * np.log(x.government_wage_premium).diff()
    assert_allclose(x.expected_wage_growth[:40], underlying[1:41], **CLOSE)
    assert_allclose(x.expected_gap[:12], sums_ahead(x.output_gap, np.ones(40) / 40), **CLOSE)


@pytest.mark.parametrize("kind", ["labour", "transfer", "property"])
def test_permanent_income_is_the_annuity_of_future_income(foresight, kind):
    _, x = foresight
    weights = (1 - 0.9306) * (0.9306 / 1.02**0.25) ** np.arange(600)
    expected = sums_ahead(x[f"{kind}_income"] / x.consumption_deflator, weights)
    assert_allclose(x[f"permanent_{kind}"][:12], expected, **CLOSE)


@pytest.mark.parametrize(
    "block",
    [
        "consumption",
        "business_investment",
        "residential_investment",
        "house_prices",
        "employment",
        "property_income",
    ],
)
def test_each_pac_term_is_the_weighted_sum_of_future_target_growth(foresight, block):
    parameters, x = foresight
    a = [value for name, value in parameters.items() if name.startswith(f"{block}.adjustment.a")]
    m, beta = len(a), 0.98
    alpha = [None, a[0] - a[1] - 1, *(a[i - 1] - a[i] for i in range(2, m)), a[-1]]
    d = [a[0]]
    for j in range(1, 600):
        carried = sum(alpha[i] * beta**i * d[j - i] for i in range(1, min(j, m) + 1))
        d.append(-carried - a[0] * sum(alpha[i] * beta**i for i in range(j + 1, m + 1)))
    (term,) = [name for name in x if name.startswith(f"{block}.pac_term")]
    target_growth = np.log(x[term.split(".")[-1]]).diff().to_numpy()
    assert_allclose(x[term][1:13], sums_ahead(target_growth[1:], d), **CLOSE)


def test_asset_prices_are_their_discounted_payoffs(foresight):
    _, x = foresight
    decay = (1 + 4.718 / 400) * (1 - 1 / 40)
    coupon = 1 + 4.718 / 400 - decay
    price = coupon / decay * np.cumprod(decay / (1 + x.short_rate / 400)).sum()
    assert x.expected_short_rate[0] == pytest.approx(400 * (coupon / price + decay - 1), abs=1e-8)

    required = x.short_rate + x.equity_spread + 0.9617 * x.term_premium
    paid = 2.196 * x.dividends * x.consumption_deflator
    assert x.equity_price[0] == pytest.approx(
        (paid / np.cumprod(1 + required / 400)).sum(), rel=1e-9
    )

    carry = (x.short_rate - x.foreign_short_rate)[:100].sum() / 400
    assert np.log(x.exchange_rate[100] / x.exchange_rate[0]) == pytest.approx(carry, abs=1e-9)


@pytest.mark.parametrize("setting", ["financial", "hybrid", "full"])
@pytest.mark.parametrize(
    "scenario",
    [
        shocks.policy_rate(),
        shocks.oil_price(),
        shocks.productivity(permanent=True),
        shocks.fiscal("government_purchases") + shocks.fixed("exchange_rate", "spreads"),
    ],
)
def test_doubling_the_horizon_leaves_gdp_unmoved(models, setting, scenario):
    chosen = models[setting].simulate(scenario)
    doubled = models[setting].simulate(scenario, horizon=2 * chosen.convergence.horizon)
    assert (chosen.deviations["gdp"] - doubled.deviations["gdp"]).abs().max() < 0.001


class ForecastRule(Block):
    """A user's rule that answers expected inflation."""

    expectations = "var"
    short_rate = Variable("Policy rate", unit=PERCENT_A_YEAR)
    inflation, output_gap = Input(), Input()
    response = Parameter("Response to expected inflation", default=1.8)

    def equations(self):
        desired = 3.2 + self.response * (next_quarter(self.inflation) - 1.9) + 0.5 * self.output_gap
        yield self.short_rate == 0.7 * self.short_rate[-1] + 0.3 * desired


def test_a_users_own_policy_rule_runs_under_every_setting(model):
    own = model.replace(ForecastRule())
    x = own.simulate(shocks.oil_price(quarters=8)).levels
    assert "monetary_policy" not in own.blocks
    assert own.setting.startswith(model.setting)
    if model.setting in ("var", "full"):
        expected = x.inflation.shift(-1) if model.setting == "full" else x.expected_inflation
        desired = 3.2 + 1.8 * (expected - 1.9) + 0.5 * x.output_gap
        assert_allclose(
            x.short_rate[1:-1], (0.7 * x.short_rate.shift() + 0.3 * desired)[1:-1], **CLOSE
        )
    assert own.simulate(shocks.policy_rate()).deviations["gdp"].min() < -0.05


class Emissions(Block):
    expectations = "var"
    emissions, emissions_target = Variable("Emissions", unit=REAL), Variable("Target", unit=REAL)
    gdp, trend_growth = Input(), Input()
    adjustment, scale = Pac(order=1), Constant("Scale")

    def equations(self):
        yield self.emissions_target == self.scale * self.gdp
        yield growth(self.emissions) == self.adjustment(
            self.emissions, self.emissions_target, trend=self.trend_growth[-1]
        )

    def forecasts(self):
        yield Forecast("var", growth(self.emissions_target), trend=self.trend_growth, lags=1)

    def growth_path(self):
        yield self.emissions == 0.3 * self.gdp


def test_a_new_pac_block_finds_its_own_growth_path(model):
    values = {"adjustment.a0": 0.2, "adjustment.discount": 0.98, "var.level.own": -0.5}
    values |= {f"var.level.{name}": 0 for name in ("inflation", "output_gap", "short_rate")}
    larger = model.add(Emissions(), parameters={f"emissions.{k}": v for k, v in values.items()})
    assert larger.modalities["emissions"] == ("mce" if model.setting == "full" else "var")
    last = larger.simulate(shocks.productivity(permanent=True), 200).levels.iloc[-1]
    assert last["emissions"] / last["gdp"] == pytest.approx(0.3, rel=1e-3)


def test_impossible_scenarios_name_their_cause(models):
    with pytest.raises(DomainError, match="property_income would not stay positive"):
        models["var"].simulate(Impose("household_direct_tax_rate", 300), 4)
    with pytest.raises(DomainError, match=r"real_house_price_target gives NaN.*mortgage_rate"):
        models["var"].simulate(Shock("mortgage_rate", -60) + Hold("real_house_price"), 1)


def test_blocks_hold_no_coefficients():
    """Only lags, unit conversions and the ten-year horizon may stand in a block as numbers."""
    for file in (ROOT / "blocks/euro_area").glob("*.py"):
        tree = ast.parse(file.read_text(encoding="utf-8"))
        # Guesses and bounds are keyword arguments.
        keywords = (node for node in ast.walk(tree) if isinstance(node, ast.keyword))
        guesses = {id(part) for node in keywords for part in ast.walk(node)}
        numbers = {
            node.value
            for node in ast.walk(tree)
            if isinstance(node, ast.Constant)
            and type(node.value) in (int, float)
            and id(node) not in guesses
        }
        assert numbers <= {0, 1, 2, 3, 4, 40, 100, 400}, file.name
