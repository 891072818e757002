"""The growth path, the derived weights and determinacy, against the published and closed forms."""

import numpy as np
import pytest

from base_model import Hold
from base_model.errors import BaselineError, DeterminacyError, UnknownNameError
from calibration import euro_area
from scenarios import shocks


def test_one_growth_path_solves_every_setting(model, models):
    declared = [name for name in model.baseline(1) if "." not in name]
    assert model.baseline_residuals(200).abs().max().max() < 1e-10
    np.testing.assert_allclose(
        model.baseline(200)[declared], models["var"].baseline(200)[declared], rtol=1e-10, atol=1e-10
    )
    assert not model.simulate().deviations.any().any()


def test_the_closing_values_of_the_growth_path(models):
    model = models["var"]
    first = model.baseline(1).iloc[0]
    real = (first / first["gdp"])[["exports", "housing_stock"]]
    assert list(real) == pytest.approx([0.2330, 6.055], rel=3e-4)
    nominal = {
        "compensation": 0.4765,
        "wages_and_salaries": 0.3971,
        "operating_surplus": 0.4068,
        "other_revenue": 0.0497,
        "labour_income": 0.3521,
        "transfer_income": 0.1769,
        "property_income": 0.1191,
        "housing_wealth": 6.067,
        "financial_wealth": 4.070,
    }
    assert (first / first["nominal_gdp"])[list(nominal)].to_dict() == pytest.approx(
        nominal, rel=2e-4, abs=1e-4
    )
    rates = {
        "long_rate": 4.718,
        "firm_financing_cost": 6.681,
        "effective_rate": 4.054,
        "balance_ratio": -3.27,
        "debt_ratio": 85,
        "unemployment_rate": 8.7,
        "trend_wage_growth": 3.1228,
    }
    assert first[list(rates)].to_dict() == pytest.approx(rates, rel=1e-3)
    depreciation = model.parameter_table().loc["production.depreciation"]
    assert (depreciation["value"], depreciation["status"]) == (
        pytest.approx(0.01953, rel=1e-3),
        "backed out",
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_growth_path_follows_the_parameters(seed, models):
    random = np.random.default_rng(seed)
    model = list(models.values())[seed]
    scaled = [
        n for n in model.parameters if n.startswith(("long_run.", "growth_path.", "spending."))
    ]
    changes = {name: model.parameters[name] * random.uniform(0.95, 1.05) for name in scaled}
    changed = model.with_parameters(changes)
    last = changed.baseline(8).iloc[-1]
    assert changed.baseline_residuals(200).abs().max().max() < 1e-10
    assert last["consumption"] / last["gdp"] == pytest.approx(
        changes["growth_path.consumption_share"]
    )
    assert last["gdp_growth_yoy"] == pytest.approx(changes["long_run.gdp_growth"])
    assert last["hicp_inflation_yoy"] == pytest.approx(changes["long_run.inflation_target"])


@pytest.mark.parametrize(
    ("parameter", "value", "victim"),
    [("consumption_share", 0.6, "financial_wealth"), ("business_investment_share", 0.4, "exports")],
)
def test_an_impossible_share_names_what_gives_way(models, parameter, value, victim):
    with pytest.raises(
        BaselineError, match=f"{victim} would have to be zero or negative.*{parameter}"
    ):
        models["var"].with_parameters({f"growth_path.{parameter}": value}).baseline()


# From the authors' model files: inflation, gap, rate, their lags, then own and its lag.
AUTHORS_WEIGHTS = {
    "prices.next_quarter.inflation": [0.1565, 0.1334, -0.01172, 0.3157, 0.02096, -0.3345],
    "bonds.mean_ahead.short_rate": [-0.02936, 0.1067, 0.06983, -0.01605, -0.09132, 0.04681],
    "spreads.mean_ahead.output_gap": [0.004691, 0.4953, -0.4484, -0.0003806, -0.2102, 0.1700],
    "permanent_income.present_value.output_gap": [
        -0.01499,
        0.8792,
        -0.6424,
        -0.01283,
        -0.3868,
        0.2884,
    ],
    "permanent_income.present_value.income_ratio_gap": [
        -0.009230,
        0.07590,
        0.3127,
        0.01696,
        0.1080,
        -0.2606,
        0.3939,
        -0.007312,
    ],
    "consumption.pac_term.consumption_target": [
        5.441e-4,
        -2.336e-3,
        5.722e-5,
        3.115e-4,
        1.930e-3,
        -9.722e-5,
        0.1406,
        0.1153,
    ],
    "employment.pac_term.employment_target": [
        1.579e-5,
        -8.570e-5,
        -2.746e-4,
        -1.338e-5,
        -1.683e-4,
        1.972e-4,
        0.01568,
        0.01031,
    ],
}


@pytest.mark.parametrize("name", AUTHORS_WEIGHTS)
def test_derived_var_weights_match_the_authors(name, models):
    core = ["inflation", "output_gap", "short_rate"]
    expected = np.array(AUTHORS_WEIGHTS[name])
    state = [*core, *(f"{label}[-1]" for label in core), "own", "own[-1]"][: len(expected)]
    found = models["var"].var_weights()[name][state]
    # The coefficients are printed to four digits, which allows 0.1% of the largest weight.
    np.testing.assert_allclose(found, expected, atol=1e-3 * np.abs(expected).max(), rtol=0)


def test_pac_weights_sum_as_published(models):
    sums = models["var"].var_weights().loc["trend"].filter(like="pac_term")
    assert sums.rename(lambda name: name.split(".")[0]).to_dict() == pytest.approx(
        {
            "consumption": 0.9531,
            "business_investment": 0.3541,
            "residential_investment": 0.6571,
            "house_prices": 0.2984,
            "employment": 0.3292,
            "property_income": 0.6419,
        },
        abs=2e-4,
    )


def test_unstable_roots_are_as_many_as_in_the_prototype(models):
    roots = [model.roots() for model in models.values()]
    assert [len(r.unstable) for r in roots] == [0, 5, 7, 25]
    assert [r.smallest_unstable for r in roots[1:]] == pytest.approx(
        [1.014, 1.014, 1.013], abs=5e-4
    )


@pytest.mark.parametrize("seed", range(10))
def test_random_mixes_of_modalities_share_the_growth_path_and_solve(seed, models):
    random, var = np.random.default_rng(seed), models["var"]
    mixed = var.with_expectations(**{b: str(random.choice(["var", "mce"])) for b in var.modalities})
    assert mixed.baseline_residuals(200).abs().max().max() < 1e-10
    headline = var.select()
    np.testing.assert_allclose(mixed.baseline()[headline], var.baseline()[headline], rtol=1e-10)
    assert not mixed.simulate().deviations.any().any()
    assert -1 < mixed.simulate(shocks.policy_rate()).deviations["gdp"].min() < -0.05


@pytest.mark.parametrize("setting", ["financial", "hybrid", "full"])
def test_a_permanent_peg_with_uip_is_indeterminate(setting, models):
    message = r"short_rate held for good, the model is indeterminate.*exchange_rate"
    with pytest.raises(DeterminacyError, match=message):
        models[setting].simulate(shocks.fiscal("GO_PUR", quarters=8) + Hold("short_rate"))
    fixed = models[setting].roots(Hold("short_rate") + shocks.fixed("exchange_rate", "spreads"))
    assert fixed.smallest_unstable > 1.001


def test_a_passive_rule_with_uip_is_indeterminate(models):
    passive = {"monetary_policy.inflation_response": 0.8, "monetary_policy.gap_response": 0}
    with pytest.raises(DeterminacyError, match="The model is indeterminate"):
        models["hybrid"].with_parameters(passive).roots()


def test_every_parameter_states_its_source(models):
    table = models["var"].parameter_table()
    assert set(table["status"]) == {"published", "backed out", "fitted", "assumed"}
    assert not table["source"].isin(["", "the block's default", "set by the user"]).any()


def test_the_setting_is_named(models):
    assert [model.setting for model in models.values()] == list(models)
    assert models["hybrid"].with_expectations(consumption="mce").setting == "hybrid+consumption=mce"
    mixed = models["full"].with_expectations(wages="var+adaptive", spreads="mce")
    assert models["var"].with_expectations(mixed.setting).modalities == mixed.modalities


@pytest.mark.parametrize(
    ("call", "suggestion"),
    [
        (lambda: euro_area("hybird"), "hybrid"),
        (lambda: euro_area().with_expectations(consumtion="mce"), "consumption"),
        (lambda: euro_area().with_expectations(consumption="MCE"), "mce"),
        (lambda: euro_area().with_parameters({"smoothing": 1}), "monetary_policy.smoothing"),
        (lambda: euro_area().simulate(Hold("shortrate")), "short_rate"),
        (lambda: euro_area().describe("tarde"), "trade"),
        (lambda: shocks.fiscal("goverment_purchases"), "government_purchases"),
        (lambda: shocks.oil_price(quaters=3), "quarters"),
    ],
)
def test_unknown_names_get_a_suggestion(call, suggestion):
    with pytest.raises(UnknownNameError, match=f"Did you mean '{suggestion}'"):
        call()


@pytest.mark.parametrize("a0", [1e-3, 1e-5])
def test_a_target_that_barely_matters_still_has_its_scale(a0):
    slow = euro_area("full").with_parameters({"residential_investment.adjustment.a0": a0})
    levels = slow.baseline(1).iloc[0]
    assert levels["residential_investment_target"] == pytest.approx(
        levels["residential_investment"], rel=1e-4
    )
