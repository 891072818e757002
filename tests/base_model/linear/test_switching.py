import json

import numpy as np
import pytest

from base_model import BaseModelWarning, next_quarter
from base_model.errors import (
    BaselineError,
    DefinitionError,
    DeterminacyError,
    ParameterError,
    ScenarioError,
    UnknownNameError,
)
from base_model.linear import SwitchingModel, first_order
from base_model.linear.covariances import Propagation
from calibration.safe_assets_model import safe_assets
from tests.shared_files import ROOT
from tests.toy_models import autoregression, model_of

BENCHMARK = json.loads((ROOT / "tests/reference/dsge.json").read_text())["switching_benchmark"]
BOTH_WAYS = {("a", "b"): 0.1, ("b", "a"): 0.1}


def two_regimes(model, name, a, b, transitions=BOTH_WAYS):
    return SwitchingModel(model, {"a": {name: a}, "b": {name: b}}, transitions)


def benchmark(response):
    def equations(b):
        yield b.y == b.y[+1] - b.r + b.pi[+1]
        yield b.pi == 0.9976 * b.pi[+1] + 9 / 161 * b.y
        yield b.r == 0.8 * b.r[-1] + 0.2 * b.psi * b.pi + 0.0025 * b.e

    model = model_of(equations, "r y pi", exogenous="e", modality="mce", psi=3.1)
    return two_regimes(model, "toy.psi", 3.1, response)


@pytest.mark.parametrize("response", [0.9, 0.7])
def test_the_published_benchmark(response):
    solution = first_order(benchmark(response), {"e": 1}, require_stability=False)
    rate, expected = np.exp(0.005) / 0.9976, BENCHMARK[f"psi2_{response}"]
    found = np.array(
        [
            solution.state_space(regime)["on_state"].loc[["r", "y", "pi"], "r[-1]"]
            * [1, 0.9 / rate, 1 / rate]
            for regime in "ab"
        ]
    )
    assert found == pytest.approx(np.array(expected["published"]), abs=1e-4)
    assert found == pytest.approx(np.array(expected["prototype"]), abs=1e-7)
    assert solution.mean_square_radius == pytest.approx(expected["mean_square_radius"], abs=1e-7)


def test_a_second_stable_solution_draws_a_warning():
    with pytest.warns(BaseModelWarning, match="other stable solutions"):
        assert not first_order(benchmark(0.7), {"e": 1}).is_determinate


def test_expectations_weigh_the_regimes_to_come():
    """x = beta x[+1] + z has the loadings c = 1 + rho beta P c."""

    def equations(b):
        yield b.x == b.beta * b.x[+1] + b.z
        yield b.z == 0.8 * b.z[-1] + b.e

    model = model_of(equations, "x z", exogenous="e", modality="mce", beta=0.5)
    switching = two_regimes(model, "toy.beta", 0.5, 1.1, {("a", "b"): 0.1, ("b", "a"): 0.4})
    chain = switching.transitions.to_numpy()
    loadings = np.linalg.solve(np.eye(2) - 0.8 * np.diag([0.5, 1.1]) @ chain, np.ones(2))
    solution = first_order(switching, {"e": 1})
    assert [solution.responses("e", 1, regime=r).loc[1, "x"] for r in "ab"] == pytest.approx(
        loadings
    )
    assert solution.ergodic_probabilities.tolist() == pytest.approx([0.8, 0.2])


def test_an_explosive_regime_is_allowed_if_it_is_brief():
    brief = two_regimes(autoregression(), "toy.rho", 0.5, 1.1, {("a", "b"): 0.2, ("b", "a"): 0.8})
    solution = first_order(brief, {"z": 1})
    # These regimes are independent over time, so the variance is 1 / (1 - E rho^2).
    mean_square = 0.8 * 0.5**2 + 0.2 * 1.1**2
    assert solution.mean_square_radius == pytest.approx(mean_square)
    assert solution.moments("x").loc["x"].tolist() == pytest.approx(
        [(1 - mean_square) ** -0.5, 0.62]
    )
    path = solution.simulate(4000, "x")
    assert path["x"].std() == pytest.approx((1 - mean_square) ** -0.5, rel=0.05)
    assert (path["regime"] == "b").mean() == pytest.approx(0.2, abs=0.02)

    lasting = brief.with_parameters({"transition.b.a": 0.05})
    with pytest.raises(DeterminacyError, match=r"not mean-square stable.*'b'"):
        first_order(lasting, {"z": 1})
    with pytest.raises(DeterminacyError):
        first_order(lasting, {"z": 1}, require_stability=False).moments("x")


@pytest.mark.parametrize("seed", range(8))
def test_long_run_moments_are_the_limit_of_their_recursion(seed):
    random, count = np.random.default_rng(seed), 2 + (seed > 5)
    chain = random.dirichlet(np.ones(count), count)
    if seed == 0:
        chain = np.array([[1 - 1e-5, 1e-5], [1e-6, 1 - 1e-6]])
    step = Propagation(random.uniform(-0.4, 0.4, (count, 4, 4)), chain)
    loadings = random.normal(size=(3, count, 4, 2))
    moments = additions = loadings @ loadings.swapaxes(-1, -2)
    for _ in range(200):
        moments = step(moments) + additions
    assert step.limits(additions) == pytest.approx(moments, abs=1e-10)


def test_a_modality_switches_like_a_parameter():
    model = model_of(
        lambda b: [b.x == 0.5 * next_quarter(b.x) + b.z], exogenous="z", modality="mce"
    )
    regimes = {"a": {}, "b": {"toy": "adaptive"}}
    solution = first_order(SwitchingModel(model, regimes, BOTH_WAYS), {"z": 1})
    alone = first_order(model.with_expectations(toy="adaptive"), {"z": 1}).responses("z", 6, "x")
    assert solution.responses("z", 6, "x", regime="b").to_numpy() == pytest.approx(alone.to_numpy())


def test_alike_regimes_of_a_large_model_give_its_ordinary_solution():
    model, name = safe_assets("posa_nostiex"), "households.habit"
    habit = model.parameters[name]
    switching = first_order(two_regimes(model, name, habit, habit))
    expected = first_order(model)
    assert switching.moments().to_numpy() == pytest.approx(expected.moments().to_numpy(), rel=1e-7)
    assert switching.mean_square_radius == pytest.approx(expected.mean_square_radius, rel=1e-6)


def test_the_euro_area_can_switch_despite_its_unit_roots(models):
    model, shocks = models["hybrid"], {"short_rate": 0.25}
    regimes = {"a": {}, "b": {"wages": "adaptive", "prices": "adaptive"}}
    switching = SwitchingModel(model, regimes, {("b", "a"): 0.2})
    solution = first_order(switching, shocks, require_stability=False)
    lasting, passing = (solution.responses("short_rate", 12, regime=r) for r in "ab")
    expected = first_order(model, shocks).responses("short_rate", 12)
    assert lasting.to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-8)
    assert (passing - lasting)["inflation"].abs().max() > 1e-3


def test_equations_that_have_no_solution_without_expectations():
    """Only through the expected q does the last equation say anything about k."""

    def equations(b):
        yield b.q == b.slope * b.k[-1]
        yield (b.q[+1] == 0.5 * b.q + b.z + (b.k - b.k)).determines(b.k)

    model = model_of(equations, "q k", exogenous="z", modality="mce", slope=1.0)
    solution = first_order(two_regimes(model, "toy.slope", 1.0, 2.0), {"z": 1})
    impacts = [solution.responses("z", 1, regime=regime).loc[1, "k"] for regime in "ab"]
    assert impacts == pytest.approx([1 / 1.1, 1 / 1.9])


def test_parameters_by_regime():
    model = two_regimes(autoregression(), "toy.rho", 0.5, 0.9)
    changed = model.with_parameters({"regime.b.toy.rho": 0.7, "transition.a.b": 0.3})
    assert dict(changed.parameters) == {
        "regime.a.toy.rho": 0.5,
        "regime.b.toy.rho": 0.7,
        "transition.a.b": 0.3,
        "transition.b.a": 0.1,
    }
    assert changed.regimes["b"].parameters["toy.rho"] == 0.7
    assert model.regimes["b"].parameters["toy.rho"] == 0.9


@pytest.mark.parametrize(
    ("change", "error", "text"),
    [
        ({"toy.rho": 0.1}, ParameterError, "its own value"),
        ({"transition.a.b": 1.5}, ParameterError, "leaving regime 'a'"),
        ({"transition.a.b": 0, "transition.b.a": 0}, ParameterError, "never be reached"),
        ({"transition.a.c": 0.1}, UnknownNameError, "transition"),
        ({"regime.c.toy.rho": 0.1}, UnknownNameError, "regime"),
        ({"regime.a.toy.roh": 0.1}, UnknownNameError, "toy.rho"),
    ],
)
def test_impossible_parameters(change, error, text):
    with pytest.raises(error, match=text):
        two_regimes(autoregression(), "toy.rho", 0.5, 0.9).with_parameters(change)


def test_other_refusals():
    with pytest.raises(DefinitionError, match="2 to 16"):
        SwitchingModel(autoregression(), {"a": {}}, {})
    with pytest.raises(DefinitionError, match="pairs"):
        SwitchingModel(autoregression(), {"a": {}, "b": {}}, [[0.9, 0.1], [0.1, 0.9]])
    with pytest.raises(ScenarioError, match="Name a regime"):
        first_order(two_regimes(autoregression(), "toy.rho", 0.5, 0.9), {"z": 1}).responses("z")
    with pytest.raises(BaselineError, match="different growth paths"):
        first_order(two_regimes(model_of(lambda b: [b.x == b.mean], mean=1), "toy.mean", 1, 2))
