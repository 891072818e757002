"""Measures on top of the rules, who pays for them, and multipliers against a background."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import BaseModelWarning, Hold, Shock
from base_model.errors import ScenarioError
from scenarios import Study, debt_rule, decompose, multipliers, shocks
from scenarios.library.instruments import INSTRUMENTS

SLUMP = Shock("consumption", -6, unit="percent", quarters=8)


@pytest.fixture
def var(policy_models):
    return policy_models["var"]


def test_a_measure_of_size_zero_on_top_changes_nothing(policy_models):
    model, other = policy_models["full"], shocks.productivity(quarters=12)
    nothing = sum(shocks.fiscal(name, 0, quarters=12, on_top=True) for name in INSTRUMENTS)
    nothing += shocks.fiscal("GO_ITR", 0, quarters=12, financed_by="GO_PUR")
    found, alone = (model.simulate(s, horizon=100).deviations for s in (other + nothing, other))
    assert_allclose(found, alone, atol=1e-8)


def test_a_path_warns_where_its_rule_would_have_acted(var):
    path = shocks.fiscal("government_purchases", 0)
    with pytest.warns(BaseModelWarning, match="government_purchases switches its rule off.*on_top"):
        var.simulate(path + shocks.productivity(2))
    assert not var.simulate(path + shocks.policy_rate(25)).warnings
    assert not var.simulate(shocks.fiscal("government_purchases", 3)).warnings


def test_payers_raise_their_shares_of_the_ex_ante_cost(var):
    payers = {"vat": 0.5, "other_spending": 0.25}
    measure = shocks.fiscal("other_revenue", 0.8, quarters=4, start=3, financed_by=payers)
    still = Hold("indirect_tax_rate") + Hold("other_spending")
    result = var.simulate(measure + still, 8)
    change, baseline = result.levels - result.baseline, result.baseline
    cost = 0.008 * baseline["nominal_gdp"] * [0, 0, 1, 1, 1, 1, 0, 0]
    assert_allclose(
        change["indirect_tax_rate"] * baseline["indirect_tax_base"], cost / 2, atol=1e-12
    )
    assert_allclose(change["other_spending"], -cost / 4, atol=1e-12)


@pytest.mark.parametrize("payers", ["vat", {"GO_HH_DTN": 0.6, "GO_PUR": 0.4}, "government_wage"])
def test_financing_can_hold_the_balance(policy_models, payers):
    timing = {"quarters": 8, "start": 3, "announced": 1}
    measure = shocks.fiscal("GO_ITR", financed_by=payers, financing="balance", **timing)
    found = policy_models["hybrid"].simulate(measure, 12).deviations.loc[3:10]
    assert_allclose(found["balance_ratio"], 0, atol=1e-8)
    assert found["government_investment"].min() > 30


def test_a_financed_measure_is_one_group_of_a_decomposition(var):
    measure = shocks.fiscal("GO_ITR", quarters=8, financed_by="vat")
    parts = decompose(var, measure + shocks.oil_price(), quarters=8).contributions("gdp")
    assert_allclose(parts["government_investment"], var.simulate(measure, 8).deviations["gdp"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"financed_by": "GO_PUR"}, "cannot pay for itself"),
        ({"financed_by": "vatt"}, "Did you mean 'vat'"),
        ({"financed_by": {"vat": 60, "subsidies": 40}}, "sum to 100"),
        ({"financed_by": {"vat": -1}}, "share of vat is -1"),
        ({"financed_by": ["vat"]}, "names no shares"),
        ({"financed_by": {"vat": 0.5}, "financing": "balance"}, "sum to 0.5"),
        ({"financed_by": "vat", "financing": "balanced"}, "Did you mean 'balance'"),
        ({"financing": "balance"}, "needs financed_by"),
        ({"on_top": "yes"}, "true or false"),
    ],
)
def test_bad_financing_is_refused(options, message):
    with pytest.raises(Exception, match=message) as caught:
        shocks.fiscal("government_purchases", **options)
    assert caught.type.__module__ == ScenarioError.__module__


def test_only_fiscal_measures_are_financed():
    with pytest.raises(Exception, match="Only fiscal measures take financed_by"):
        shocks.named("oil_price", financed_by="vat")


@pytest.mark.parametrize(
    ("instrument", "variable", "sign"),
    [
        ("vat", "indirect_tax_rate", 1),
        ("household_direct_tax", "household_direct_tax_rate", 1),
        ("social_transfers", "social_benefits", -1),
        ("government_purchases", "government_purchases", -1),
        ("other_revenue", "other_revenue", 1),
    ],
)
@pytest.mark.filterwarnings("ignore:The debt rule acts through other revenue")
def test_any_instrument_can_steer_debt(var, instrument, variable, sign):
    model = var.with_parameters(debt_rule(instrument, speed=0.08))
    found = model.simulate(shocks.debt_target(-10), 240).deviations
    assert sign * found[variable][20] > 0.3
    assert found["debt_rule_yield"][1] == pytest.approx(0.8)
    assert found["debt_ratio"].iloc[-1] == pytest.approx(-10, abs=1)


def test_the_debt_rule_can_start_late(var):
    scenario = shocks.fiscal("social_transfers", quarters=8) + shocks.debt_rule_delay(20)
    asked = var.simulate(scenario, 24).deviations["debt_rule_yield"]
    assert_allclose(asked.loc[:20], 0, atol=1e-10)
    assert asked[21] > 0.05


def test_a_bad_debt_rule_is_refused():
    with pytest.raises(ScenarioError, match="between 0 and 1"):
        debt_rule(speed=5)
    with pytest.raises(ScenarioError, match=r"sum to 0\.5"):
        debt_rule({"vat": 0.5})


@pytest.mark.parametrize("monetary", ["rule", "fixed"])
def test_a_mild_background_leaves_multipliers_as_they_are(var, monetary):
    options = {"instruments": ["GO_PUR", "GO_SBCN", "vat"], "duration": 8, "monetary": monetary}
    against = multipliers(var, background=shocks.oil_price(1), **options)
    assert_allclose(against, multipliers(var, **options), atol=0.002)


def test_multipliers_are_larger_at_the_lower_bound(policy_models):
    model, options = policy_models["hybrid"], {"instruments": "GO_PUR", "measure": "cumulative"}
    rule, bound, fixed = (
        multipliers(model, **options, **given)["gdp", 3].item()
        for given in ({}, {"background": SLUMP}, {"monetary": "fixed"})
    )
    assert rule + 0.15 < bound < fixed + 0.1


def test_a_background_may_act_on_the_instrument_but_not_on_a_fixed_rate(var):
    earlier = shocks.fiscal("GO_PUR", 0.5, quarters=16)
    found = multipliers(var, instruments="GO_PUR", background=earlier)
    assert_allclose(found, multipliers(var, instruments="GO_PUR"), atol=0.02)
    with pytest.raises(ScenarioError, match="already acts on it"):
        multipliers(var, background=shocks.policy_rate(), monetary="fixed")


def test_financed_multipliers_are_about_the_difference_of_two(var):
    plain = multipliers(var, instruments=["GO_ITR", "GO_PUR"], years=2)
    financed = multipliers(var, financed_by="GO_PUR", years=2)
    assert "government_purchases" not in financed.index
    assert_allclose(financed.loc["government_investment"], plain.iloc[0] - plain.iloc[1], atol=0.02)


def test_a_balanced_budget_multiplier_does_not_pay_for_the_background(var):
    options = {"instruments": "GO_PUR", "financed_by": "GO_HH_DTN", "financing": "balance"}
    against = multipliers(var, background=shocks.oil_price(5), duration=8, **options)
    assert np.abs(against - multipliers(var, duration=8, **options)).max().max() < 0.02


def test_a_debt_target_that_nobody_pays_for_warns(models):
    with pytest.warns(BaseModelWarning, match="nobody pays"):
        models["var"].simulate(shocks.debt_target(), 4)


def test_a_lasting_shock_stays_where_its_path_ends(var):
    phased, brief = shocks.population([0.5, 1]), shocks.population([0.5, 1], permanent=False)
    assert_allclose(var.simulate(phased, 4).deviations["population"], [0.5, 1, 1, 1])
    assert_allclose(var.simulate(brief, 4).deviations["population"], [0.5, 1, 0, 0])


def gdp_in(output):
    table = pd.read_csv(io.StringIO(output))
    return table.loc[table["variable"] == "gdp", "value"].to_numpy()


def test_python_a_file_and_the_command_ask_the_same_question(var, command, tmp_path):
    model = var.with_parameters(debt_rule("social_transfers", 0.1))
    measure = shocks.fiscal("GO_ITR", permanent=True, financed_by={"vat": 0.25, "GO_PUR": 0.25})
    expected = model.simulate(measure + shocks.debt_rule_delay(6)).deviations["gdp"]
    (tmp_path / "s.toml").write_text(
        'format = 1\ncalibration = "policy"\n'
        '[debt_rule]\ninstrument = "social_transfers"\nspeed = 0.1\ndelay = 6\n'
        '[[shock]]\nname = "GO_ITR"\npermanent = true\n'
        "financed_by = { vat = 0.25, GO_PUR = 0.25 }\n"
    )
    Study.load(tmp_path / "s.toml").save(tmp_path / "saved.toml")
    irf = (
        "irf GO_ITR --permanent --financed-by vat=0.25,GO_PUR=0.25 --calibration policy "
        "--debt-rule social_transfers --debt-rule-speed 0.1 --debt-rule-delay 6"
    )
    for line in ("run s.toml", "run saved.toml", irf):
        assert_allclose(gdp_in(command(*line.split(), "--csv", "-")[1]), expected, atol=1e-6)


@pytest.mark.parametrize("name", ["inflation_target", "neutral_rate", "import_tariff", "gas_price"])
def test_a_new_shock_has_its_default_shape_in_files_and_the_command(var, command, tmp_path, name):
    expected = var.simulate(shocks.named(name, 0.5)).deviations["gdp"]
    (tmp_path / "s.toml").write_text(
        f'format = 1\ncalibration = "policy"\n[[shock]]\nname = "{name}"\n'
        f"{shocks.size_name(name)} = 0.5\n"
    )
    for line in ("run s.toml", f"irf {name} --size 0.5 --calibration policy"):
        assert_allclose(gdp_in(command(*line.split(), "--csv", "-")[1]), expected, atol=1e-6)


def test_the_command_takes_a_background_and_financing(var, command, tmp_path):
    Study(SLUMP).save(tmp_path / "slump.toml")
    line = "multipliers --calibration policy --background slump.toml --financed-by vat --csv -"
    expected = multipliers(var, background=SLUMP, financed_by="vat")["gdp"]
    assert_allclose(gdp_in(command(*line.split())[1]), expected.to_numpy().ravel(), atol=1e-6)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("irf vat --financed-by a,b", "expected one instrument, or shares"),
        ("irf oil_price --on-top", "Only fiscal measures"),
        ("irf cost_shock --model new_keynesian --financed-by vat", "Only the euro area's"),
        ("irf vat --debt-rule-speed 0.1 --set debt_closure.debt_feedback=0.1", "Keep one"),
        ("multipliers --debt-rule-delay -1", "delay must be"),
    ],
)
def test_the_command_refuses_bad_financing(command, line, message):
    status, _, errors = command(*line.split())
    assert status == 2
    assert message in errors
