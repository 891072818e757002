"""Public labour, published price indices, and the channels that neither paper has."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import BaseModelWarning, Block, Constant, Input, Variable
from base_model.estimation import estimate
from base_model.units import NOMINAL, PERCENT_A_YEAR
from calibration import euro_area, monetary_union, with_blocks, with_calibration
from scenarios import shocks

ADDED = [
    "inflation_target_shift",
    "neutral_rate_shift",
    "debt_target_shift",
    "debt_rule_yield",
    "debt_rule_levy",
    "gas_price_shift",
    "sovereign_premium",
    "export_tariff_rate",
    "import_tariff_rate",
    "tariff_revenue_ratio",
]


@pytest.mark.parametrize("quarters", [16, 40])
def test_public_jobs_return_to_their_baseline(models, quarters):
    hiring = shocks.fiscal("government_employment", quarters=quarters)
    jobs = models["var"].simulate(hiring, 100).deviations["government_employment"]
    assert jobs[quarters] > 9
    assert jobs.loc[quarters + 1 :].abs().max() < 1


def test_a_public_pay_rise_still_cuts_public_jobs(models):
    jobs = models["var"].simulate(shocks.fiscal("government_wage")).yearly("government_employment")
    assert jobs.iloc[3].item() < -5


@pytest.mark.parametrize("blocks", [(), ("hicp_with_food",)])
def test_every_price_index_includes_indirect_taxes(models, blocks):
    model = with_blocks(models["var"], *blocks)
    impact = model.simulate(shocks.fiscal("vat", -1) + shocks.fixed("exchange_rate"), 1).deviations
    for index in ("hicp_core", "hicp_food", "hicp_energy", "hicp_excluding_energy"):
        assert impact[index].item() == pytest.approx(impact["hicp"].item(), abs=0.05)
    assert impact["hicp_core"].item() == pytest.approx(0.72 / 0.67, abs=0.05)


def test_a_sovereign_spread_does_not_strengthen_the_euro(model):
    found = model.simulate(shocks.sovereign_spread(), 8).deviations
    assert found["exchange_rate"].iloc[:4].min() > -0.01
    assert found["long_rate"][1] == pytest.approx(1, abs=0.1)


def test_duties_are_the_rate_times_imports_and_reach_the_budget(models):
    x = models["var"].simulate(shocks.import_tariff(10), 8).levels
    duties = 0.1 * x.imports * x.import_deflator
    assert_allclose(x.tariff_revenue_ratio, 100 * duties / x.nominal_gdp)
    assert_allclose(x.indirect_taxes, x.indirect_tax_rate * x.indirect_tax_base + duties)


def test_a_foreign_tariff_cuts_exports_by_their_own_price_elasticity(models):
    model = models["var"]
    scenario = shocks.export_tariff(10) + shocks.fixed("export_deflator", "exchange_rate")
    exports = model.simulate(scenario, 200).deviations["exports"].iloc[-1]
    expected = 100 * (1.1 ** -model.parameters["trade.export_price_elasticity"] - 1)
    assert exports == pytest.approx(expected, abs=0.05)


def test_the_levy_that_households_pay_is_what_the_budget_gets(policy_models):
    x = policy_models["var"].simulate(shocks.debt_target(-10), 8).levels
    levy = x.debt_rule_yield / 100 * x.nominal_potential
    assert x.debt_rule_yield[1] == pytest.approx(0.4)
    assert_allclose(x.direct_taxes - x.household_direct_tax - x.firm_direct_tax, levy)
    income = policy_models["var"].simulate(shocks.debt_target(-10), 1).deviations
    assert income["disposable_income"].item() < -0.5


def test_a_table_without_the_later_variables_is_still_a_baseline(models, policy_models):
    table = models["var"].with_baseline(None, start="2020Q1").baseline(60).drop(columns=ADDED)
    for model in (models["var"], policy_models["var"]):
        on_table = model.with_baseline(table, start="2022Q1").simulate(
            shocks.gas_price(quarters=4), 8
        )
        on_path = model.simulate(shocks.gas_price(quarters=4), 8)
        assert_allclose(on_table.deviations["gdp"], on_path.deviations["gdp"], atol=1e-7)


def test_data_without_the_later_variables_still_estimate_an_equation(models):
    data = models["var"].simulate(shocks.oil_price(quarters=8), 40).levels.drop(columns=ADDED)
    fit = estimate(models["var"], data, "short_rate", ["smoothing"])
    assert fit.parameters["monetary_policy.smoothing"].value == pytest.approx(0.85)


def test_a_block_without_the_later_variables_still_assembles(models):
    class Closure(Block):
        name = "debt_closure"
        other_revenue = Variable("Other revenue", unit=NOMINAL)
        share = Constant("Its share of potential")
        debt, nominal_potential = Input(), Input()

        def equations(self):
            excess = (self.debt / self.nominal_potential)[-1] - 3.4
            yield self.other_revenue == (self.share + 0.01 * excess) * self.nominal_potential

        def growth_path(self):
            yield self.debt == 3.4 * self.nominal_potential

    found = models["var"].replace(Closure()).simulate(shocks.oil_price(), 4).deviations
    assert found["gdp"][4] == pytest.approx(
        models["var"].simulate(shocks.oil_price(), 4).deviations["gdp"][4], abs=1e-3
    )


def test_every_rule_follows_a_new_target_or_says_that_it_does_not(policy_models):
    model = policy_models["var"]
    for rule in ("taylor", "first_difference", "average_inflation", "price_level"):
        found = with_blocks(model, rule).simulate(shocks.inflation_target(0.5), 120).deviations
        assert found["consumption_inflation_yoy"].iloc[-1] == pytest.approx(0.5, abs=0.06), rule

    class OwnRule(Block):
        name = "monetary_policy"
        short_rate = Variable("Short rate", unit=PERCENT_A_YEAR)
        inflation = Input()

        def equations(self):
            yield self.short_rate == 3.2 + 1.5 * (self.inflation - 1.9)

    with pytest.warns(BaseModelWarning, match="keeps the old target"):
        model.replace(OwnRule()).simulate(shocks.inflation_target(), 4)


def test_another_calibration_undoes_policy(models, policy_models):
    back = with_calibration(policy_models["hybrid"], "default")
    assert back.parameters == models["hybrid"].parameters
    assert with_calibration(euro_area(calibration="joint"), "policy").parameters == (
        policy_models["var"].parameters
    )


def test_equity_has_no_bubble_on_the_growth_path():
    prices = (
        monetary_union({"a": 1, "b": 2, "c": 4}, "full").baseline(1).filter(like="equity_price")
    )
    assert np.ptp(prices.to_numpy()) < 1e-8
