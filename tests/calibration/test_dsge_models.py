import json

import numpy as np
import pytest

from base_model import Impose, Scenario, Switch
from base_model.errors import DeterminacyError, UnknownNameError
from base_model.linear import first_order
from calibration.safe_assets_model import CALIBRATIONS, safe_assets
from calibration.small_open_economy_model import small_open_economy, switching_economy
from scenarios import compare
from scenarios.papers.replications import nb2020, wp433, wp471
from tests.shared_files import ROOT

PROTOTYPE = json.loads((ROOT / "tests/reference/dsge.json").read_text())
SWITCHING, POSA = PROTOTYPE["switching"], PROTOTYPE["posa"]
SHOCKS = {
    "policy": "policy_shock",
    "policy_4_ahead": "policy_shock_4",
    "risk_premium": "risk_premium_shock",
    "technology": "technology_shock",
    "price_markup": "price_markup_shock",
    "labour_tax": "labour_tax_shock",
}


def assert_close(found, expected, tolerance=1e-7):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("sample", ["sample_2016", "sample_2019"])
def test_the_switching_model_matches_the_prototype(sample):
    solution, expected = first_order(switching_economy(sample)), SWITCHING[sample]
    assert_close(solution.mean_square_radius, expected["mean_square_radius"])
    assert_close(solution.largest_roots, [expected["radius_rational"], expected["radius_adaptive"]])
    assert_close(solution.ergodic_probabilities, expected["ergodic_probabilities"])
    assert_close(solution.moments(list(expected["sd"]))["sd"], list(expected["sd"].values()))
    for experiment, regimes in expected.get("irf", {}).items():
        shocks = dict.fromkeys(nb2020.EXPERIMENTS[experiment], -1)
        for regime, paths in regimes.items():
            found = solution.responses(shocks, 12, list(paths), regime=regime)
            assert_close(found.T, list(paths.values()))


def test_the_adaptive_regime_must_end_soon_enough():
    model, leaving = switching_economy(), "transition.adaptive.rational"
    assert first_order(model.with_parameters({leaving: 0.01})).mean_square_radius < 1
    with pytest.raises(DeterminacyError, match="mean-square"):
        first_order(model.with_parameters({leaving: 0.006}))


def test_settings_and_switches_keep_the_estimated_gains():
    """Nobody looks ahead in the adaptive regime, so the chance of leaving it does not matter."""
    expected = SWITCHING["sample_2016"]["irf"]["policy"]["adaptive"]["r"]
    model, shock = small_open_economy(), Impose("policy_shock", -1)
    compared = compare(model, shock, expectations=["rational", "adaptive"], quarters=12)
    assert_close(compared.deviations("short_rate")["adaptive"], expected)
    switch = Switch("beliefs", "adaptive") + Switch("monetary_policy", "adaptive")
    assert_close(model.simulate(shock + switch, 12).deviations["short_rate"], expected)


@pytest.mark.parametrize("variant", CALIBRATIONS)
def test_safe_asset_moments_match_the_prototype(variant):
    model, expected, names = safe_assets(variant), POSA[variant], POSA["moment_order"]
    solution = first_order(model)
    assert_close(solution.moments(names)["sd"], expected["sd"])
    assert_close(solution.correlations(names).iloc[0, 1:], expected["corr_with_dy"])
    shares = solution.variance_decomposition("dy").filter(like="policy_shock_")
    assert_close(shares.to_numpy().sum(), expected["anticipated_share_of_dy_variance"])
    slopes = [wp433.phillips_slope(model, block) for block in ("prices", "wages")]
    assert_close(slopes, [expected["kappa_p"], expected["kappa_w"]], 1e-10)


@pytest.mark.parametrize("variant", ["noposa_h12", "posa_h12"])
def test_safe_asset_responses_match_the_prototype(variant):
    model = safe_assets(variant)
    for shock, paths in POSA[variant]["irf"].items():
        names, expected = list(paths), list(paths.values())
        assert_close(model.simulate(Impose(SHOCKS[shock], 1), 12).deviations[names].T, expected)
        assert_close(first_order(model).responses(SHOCKS[shock], 12, names).T, expected)


@pytest.mark.parametrize("case", ["noposa_h12", "posa_h12", "posa_h12_sigma_b_zero"])
def test_pegs_match_the_prototype(case):
    model = safe_assets(case.removesuffix("_sigma_b_zero"))
    if case.endswith("zero"):
        model = model.with_parameters({"saving.safe_asset_curvature": 0})
    assert_close(wp433.peg_peaks(model).T, list(POSA[case]["peg_peak"].values()))


def test_too_strong_a_wealth_effect_has_no_stationary_solution():
    name = "saving.safe_asset_curvature"
    assert "debt" in first_order(safe_assets().with_parameters({name: 1.5})).stationary
    with pytest.raises(DeterminacyError):
        first_order(safe_assets().with_parameters({name: 2})).moments("debt")


def test_observables_are_the_expectations_and_accounts_they_claim_to_be():
    model = safe_assets()
    path = model.simulate(
        Impose("policy_shock_6", 1) + Impose("price_markup_shock", 1), 41
    ).deviations
    assert_close(path["forward_rate_9"][1], path["short_rate"].loc[2:10].mean(), 1e-10)
    assert_close(path["long_run_inflation"][1], 4 * path["inflation"].loc[22:41].mean(), 1e-10)
    # The ratios in levels, at a ten-thousandth of the shock.
    small, growth, debt = path * 1e-6, 1.0079 * 1.0032, 2.648
    stock = debt + small["debt"]
    deficit = stock - stock.shift(fill_value=debt) / (growth * np.exp(small["inflation"]))
    ratio = deficit / np.exp(small["gdp"]) - debt * (1 - 1 / growth)
    assert_close(ratio * 1e6, path["deficit_ratio"], 1e-5)


def test_forward_curves_reveal_the_effect_of_policy_in_the_safe_asset_model():
    model, random = safe_assets(), np.random.default_rng(0)
    shocks = Scenario(
        Impose(name, random.normal(0, 0.3, 12), surprises=True)
        for name in first_order(model).shocks
    )
    effects = wp471.effects(model, shocks, 12, 24)
    true = effects[wp471.TRUE]
    assert true["gdp"].abs().max() > 0.1
    assert_close(effects["staggered"], true, 1e-10)
    assert (effects["unanticipated"] - true)["gdp"].abs().max() > 0.01


def test_what_is_assumed_says_so():
    table = safe_assets("posa_h8").parameter_table()
    assert table.query("status != 'published'").index.tolist() == ["monetary_policy.drift.sd"]
    assert safe_assets().parameter_table().status["government.labour_rule.sd"] == "assumed"
    assert (small_open_economy("adaptive").parameter_table()["status"] == "published").all()


def test_unknown_variants():
    with pytest.raises(UnknownNameError, match="posa_h12"):
        safe_assets("posa_h1")
    with pytest.raises(UnknownNameError, match="sample_2016"):
        small_open_economy(calibration="2016")
