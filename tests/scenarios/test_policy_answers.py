"""Under the calibration "policy", answers have the signs and long run that economists expect."""

import numpy as np
import pytest

from base_model import BaseModelWarning
from scenarios import multipliers, shocks
from scenarios.library.instruments import INSTRUMENTS
from scenarios.papers.replications.wp2802 import published_tables
from tests.conftest import SETTINGS

DEMAND = "+gdp +hicp +short_rate +employment"
SLUMP = "-gdp -short_rate -employment"
# A size, and which way each variable goes on average over the first two years.
SIGNS = {
    "household_direct_tax": (1, f"{DEMAND} +consumption -balance_ratio"),
    "household_social_contribution": (1, f"{DEMAND} +consumption -balance_ratio"),
    "social_transfers": (1, f"{DEMAND} +consumption -balance_ratio"),
    "government_purchases": (1, f"{DEMAND} +imports -balance_ratio"),
    "government_investment": (1, f"{DEMAND} +potential_output -balance_ratio"),
    "government_employment": (1, f"{DEMAND} -unemployment_rate -balance_ratio"),
    "government_wage": (1, "+hicp +wage -government_employment -balance_ratio"),
    "firm_direct_tax": (1, "+gdp +business_investment -balance_ratio"),
    "firm_social_contribution": (1, "+gdp -hicp +employment -balance_ratio"),
    "indirect_tax": (1, "+gdp +consumption -hicp -hicp_core -balance_ratio"),
    "subsidies": (1, "+gdp +consumption -hicp -balance_ratio"),
    "other_revenue": (1, "-balance_ratio +debt_ratio"),
    "other_spending": (1, "-balance_ratio +debt_ratio"),
    "policy_rate": (5, "-gdp -hicp +short_rate -exchange_rate -business_investment"),
    "forward_guidance": (-25, "+gdp +hicp +exchange_rate -long_rate"),
    "asset_purchases": (10, "+gdp +hicp +exchange_rate -long_rate"),
    "term_premium": (5, f"{SLUMP} +long_rate -business_investment"),
    "sovereign_spread": (100, f"{SLUMP} +long_rate +exchange_rate -balance_ratio"),
    "oil_price": (10, "-gdp -consumption +hicp -trade_balance_ratio"),
    "gas_price": (10, "-gdp -consumption +hicp +hicp_energy"),
    "productivity": (1, "+gdp +potential_output -hicp"),
    "population": (1, "+gdp +employment +unemployment_rate"),
    "world_demand": (1, f"{DEMAND} +exports"),
    "consumption": (0.05, f"{DEMAND} +consumption"),
    "business_investment": (0.01, "+gdp +short_rate +business_investment +potential_output"),
    "exchange_rate": (-2, "-gdp -hicp -exports +imports -short_rate"),
    "export_tariff": (10, f"{SLUMP} -exports +exchange_rate"),
    "import_tariff": (5, "-imports -real_disposable_income +hicp +balance_ratio"),
    "inflation_target": (1, "+gdp +hicp +inflation_anchor +exchange_rate"),
    "neutral_rate": (-1, "-short_rate -long_rate +business_investment"),
    "debt_target": (-10, f"{SLUMP} -consumption +balance_ratio"),
}
RAMP = np.linspace(1.5 / 16, 1.5, 16)
DEFENCE = shocks.fiscal("government_purchases", 0.6 * RAMP, permanent=True) + shocks.fiscal(
    "government_investment", 0.4 * RAMP, permanent=True
)


@pytest.fixture(params=SETTINGS)
def policy(request, policy_models):
    return policy_models[request.param]


def first_year(model, scenario):
    return model.simulate(scenario, 4).deviations.mean()


def test_the_table_has_every_instrument_and_standard_shock():
    helpers = {"fiscal", "fixed", "named", "debt_rule_delay"}
    assert set(SIGNS) == set(INSTRUMENTS) | set(shocks.__all__) - helpers


# A sign needs no long horizon.
@pytest.mark.filterwarnings("ignore:The path has not settled")
@pytest.mark.parametrize("shape", [{"quarters": 8}, {"permanent": True}], ids=["8", "permanent"])
def test_signs(policy, shape):
    wrong = []
    for name, (size, signs) in SIGNS.items():
        is_idle = name == "asset_purchases" and policy.setting == "var"
        # A rate pegged for good leaves no unique path.
        if is_idle or (name == "forward_guidance" and "permanent" in shape):
            continue
        scenario = shocks.named(name, size, **shape)
        found = policy.simulate(scenario, 8, horizon=100).deviations.mean()
        wrong += [
            f"{name}: {sign[1:]} is {found[sign[1:]]:.4f}"
            for sign in signs.split()
            if not float(f"{sign[0]}1") * found[sign[1:]] > 1e-4
        ]
    assert wrong == []


def test_a_defence_ramp_raises_gdp_and_leaves_the_euro_near_its_baseline(policy):
    found = policy.simulate(DEFENCE, 16).deviations
    assert found["gdp"].iloc[:4].mean() > 0.1
    assert found["exchange_rate"].abs().max() < 2.5


@pytest.mark.parametrize("setting", ["var", "financial", "hybrid"])
def test_the_first_years_tax_multiplier_hardly_depends_on_duration(policy_models, setting):
    cuts = (shocks.fiscal("household_direct_tax", quarters=quarters) for quarters in (8, 40, 200))
    assert np.ptp([first_year(policy_models[setting], cut)["gdp"] for cut in cuts]) < 0.1


def test_public_jobs_return(policy):
    hiring = shocks.fiscal("government_employment", quarters=16)
    assert policy.simulate(hiring, 60).deviations["government_employment"].loc[17:].abs().max() < 1


def test_a_new_inflation_target_is_reached(policy):
    found = policy.simulate(shocks.inflation_target(1), 80)
    inflation = found.yearly("hicp_inflation_yoy").iloc[:, 0]
    assert 0.1 < inflation.iloc[0] < 0.4
    assert inflation.iloc[-1] == pytest.approx(1, abs=0.1)


def test_dearer_gas_adds_a_tenth_to_inflation(policy):
    found = policy.simulate(shocks.gas_price(10, quarters=40), 4).deviations
    assert found["hicp_inflation_yoy"][4] == pytest.approx(0.1, abs=0.03)


@pytest.mark.parametrize("name", ["government_purchases", "social_transfers", "GO_HH_DTN"])
def test_after_a_permanent_measure_the_gap_closes_and_debt_settles(policy, name):
    result = policy.simulate(shocks.fiscal(name, permanent=True), 400)
    gap, debt = result.yearly(["output_gap", "debt_ratio"]).to_numpy().T
    assert abs(gap[-1]) < 0.1
    assert abs(debt[-1] - debt[-2]) < 0.15


@pytest.mark.parametrize(
    ("name", "variable", "expected"),
    [
        ("oil_price", "gdp", -0.3),
        ("debt_target", "debt_ratio", -10),
        ("neutral_rate", "short_rate", -1),
    ],
)
def test_other_permanent_shocks_end_where_they_should(policy_models, name, variable, expected):
    last = (
        policy_models["var"].simulate(shocks.named(name, permanent=True), 400).deviations.iloc[-1]
    )
    assert abs(last["output_gap"]) < 0.1
    assert last[variable] == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize(("table", "monetary"), [("6", "rule"), ("D.5", "fixed")])
def test_the_papers_multipliers_are_still_matched(policy_models, table, monetary):
    paper = published_tables().sort_index().loc[table, "gdp"]
    found = multipliers(policy_models["var"], monetary=monetary)["gdp"]
    assert (found - paper).abs().to_numpy().mean() < 0.06


def test_the_default_points_to_policy_when_the_euro_drives_the_answer(models):
    with pytest.warns(
        BaseModelWarning, match=r'% stronger in the first year.*calibration "policy"'
    ):
        models["hybrid"].simulate(DEFENCE, 8)
    for model, scenario in [
        (models["var"], DEFENCE),
        (models["hybrid"], DEFENCE + shocks.fixed("exchange_rate")),
        (models["hybrid"], shocks.fiscal("government_purchases", quarters=16)),
        (models["hybrid"], shocks.fiscal("government_purchases", [1] * 20 + [-2] * 20)),
        (models["hybrid"], shocks.fiscal("GO_PUR", quarters=80, financed_by="social_transfers")),
    ]:
        assert not model.simulate(scenario, 8).warnings
