import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import Hold, Impose, Loss, OptimalPolicy, Shock, maximum, minimum
from base_model.errors import ScenarioError
from calibration import euro_area, new_keynesian
from scenarios import compare_rules, shocks
from scenarios.library.policy_rules import RULES, STANDARD_LOSS
from tests.toy_models import autoregression, model_of

SLUMP = Shock("consumption", -0.04, quarters=8)
RATE_POLICY = OptimalPolicy("short_rate", STANDARD_LOSS)


def test_commitment_in_the_textbook_model_has_its_closed_form():
    """Gali, Monetary Policy, Inflation, and the Business Cycle, section 5.2."""
    beta, kappa, weight, rho = 0.99, 0.2, 0.25, 0.5
    values = {"discount": beta, "slope": kappa, "persistence": rho}
    model = new_keynesian().with_parameters({f"phillips_curve.{k}": v for k, v in values.items()})
    loss = Loss({"inflation": 1, "output": weight}, discount=beta, quarters=100)
    found = OptimalPolicy("short_rate", loss, quarters=80).solve(model, Shock("cost_shock", 1), 30)

    a = weight / (weight * (1 + beta) + kappa**2)
    delta = (1 - np.sqrt(1 - 4 * beta * a**2)) / (2 * a * beta)
    prices = np.convolve(
        delta ** np.arange(30), delta / (1 - delta * beta * rho) * rho ** np.arange(30)
    )
    assert_allclose(found.levels["output"], -kappa / weight * prices[:30], atol=1e-8)
    assert_allclose(found.levels["inflation"], np.diff(prices[:30], prepend=0), atol=1e-8)


def test_an_exogenous_instrument_with_a_target_and_limits():
    loss = Loss({"x": 1}, targets={"x": 3}, quarters=6)
    policy = OptimalPolicy("z", loss, limits={"z": (-2, 2)}, quarters=6)
    found = policy.solve(autoregression(0.5), Shock("x", 0), 4).levels
    assert_allclose(found["z"], [2, 2, 1.5, 1.5], atol=1e-8)


def test_the_response_matrix_is_the_derivative_of_announced_shocks(models):
    model, background = models["full"], shocks.oil_price(50, quarters=8)
    matrix = model.response_matrix(
        ["short_rate", "GO_PUR"], ["gdp", "inflation"], scenario=background, quarters=12
    )
    assert matrix.shape == (24, 24)
    for instrument, date in (("short_rate", 7), ("government_purchases", 1)):
        up, down = (
            model.simulate(
                background + Shock(instrument, size, start=date, announced=1), 12
            ).deviations
            for size in (1e-3, -1e-3)
        )
        expected = ((up - down) / 2e-3)[["gdp", "inflation"]].unstack()
        assert_allclose(matrix[instrument, date], expected, atol=2e-4)


@pytest.fixture(scope="module")
def ranking(models):
    return compare_rules(models["full"], SLUMP, optimal_policy=RATE_POLICY)


def test_optimal_policy_beats_every_rule_with_the_same_instruments(ranking):
    total = STANDARD_LOSS.table(ranking)["total"]
    assert total["optimal"] < total[["model's rule", *RULES[:-1]]].min()
    assert total.idxmin() == "optimal + countercyclical_spending"


def test_with_a_fiscal_instrument_too_it_beats_them_all(models, ranking):
    limits = {"government_purchases": (-20, 20)}
    policy = OptimalPolicy(["short_rate", "government_purchases"], STANDARD_LOSS, limits=limits)
    found = policy.solve(models["full"], SLUMP)
    rules = STANDARD_LOSS.table({name: ranking[name] for name in ["model's rule", *RULES]})
    assert STANDARD_LOSS.of(found.model, found.scenario)["total"] < rules["total"].min()
    assert found.deviations["government_purchases"].max() == pytest.approx(20, abs=1e-4)


def test_optimal_policy_respects_the_bound(ranking):
    rate = ranking["optimal"].levels["short_rate"]
    assert rate.min() == pytest.approx(-0.5, abs=1e-8)
    assert (rate < -0.4999).sum() > ranking["model's rule"].binding["short_rate"].sum()


@pytest.mark.parametrize("seed", range(6))
def test_no_small_change_of_the_path_lowers_the_loss(ranking, seed):
    best = ranking["optimal"]
    nudge = np.random.default_rng(seed // 2).normal(0, 0.003, 40) * (-1) ** seed
    changed = best.model.simulate(best.scenario + Shock("short_rate", nudge))
    assert (changed.deviations - best.deviations)["short_rate"].abs().max() > 1e-3
    loss = STANDARD_LOSS.table({"best": best, "changed": changed})["total"]
    assert loss["changed"] > loss["best"]


def test_price_level_targeting_undoes_a_price_rise_and_the_taylor_rule_does_not(models):
    rules = compare_rules(
        models["hybrid"], Shock("inflation", 2), rules=["taylor", "price_level"], quarters=200
    )
    prices = rules.deviations("consumption_deflator").iloc[-1]
    assert prices["taylor"] > 0.3
    assert abs(prices["price_level"]) < prices["taylor"] / 10


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda m: Loss({"inflation": -1}), "not negative"),
        (lambda m: Loss({"inflation": "1"}), "finite numbers"),
        (lambda m: Loss({"gdp": 1}, targets={"gdp": 1}).of(m, SLUMP), "grows"),
        (lambda m: OptimalPolicy("short_rate", Loss({"gdp": 1}, quarters=8)), "counts only 8"),
        (lambda m: OptimalPolicy("short_rate", STANDARD_LOSS, limits={"gdp": (0, 1)}), "limits"),
        (lambda m: OptimalPolicy("gdp", STANDARD_LOSS).solve(m, SLUMP), "identity"),
        (
            lambda m: RATE_POLICY.solve(m, SLUMP + Hold("short_rate", quarters=4)),
            "fixes short_rate",
        ),
        (lambda m: RATE_POLICY.solve(m, Impose("oil_price", 9, start=3)), "news after quarter 1"),
    ],
)
def test_ill_posed_problems(models, attempt, message):
    with pytest.raises(ScenarioError, match=message):
        attempt(models["var"])


def test_a_loss_that_ignores_changes_in_the_instrument_is_still_minimised():
    model = euro_area("hybrid", calibration="policy")
    measure = shocks.fiscal("government_purchases", 1, permanent=True, financed_by="indirect_tax")
    loss = Loss({"inflation": 1, "output_gap": 1})
    free = OptimalPolicy("short_rate", loss).solve(model, measure)
    smooth = RATE_POLICY.solve(model, measure)
    assert loss.of(model, free.scenario)["total"] < loss.of(model, smooth.scenario)["total"]


@pytest.mark.parametrize(("kink", "side"), [(maximum, 1), (minimum, -1)])
def test_an_instrument_keeps_to_a_limit_written_in_its_equation(kink, side):
    def equations(b):
        yield b.x == b.z - b.r
        yield b.r == kink(0.5 * b.x, b.limit - side)

    model = model_of(equations, "x r", exogenous="z limit")
    scenario = Impose("z", [-5 * side, -5 * side, -0.5 * side]) + Impose("limit", [0, -side])
    best = OptimalPolicy("r", Loss({"x": 1}, quarters=4), quarters=4).solve(model, scenario, 4)
    assert_allclose(side * best.levels["r"], [-1, -2, -0.5, 0], atol=1e-7)
    assert best.binding["r"].tolist() == [True, True, False, False]
