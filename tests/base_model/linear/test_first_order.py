import numpy as np
import pandas as pd
import pytest

from base_model import Impose, Shock
from base_model.errors import DeterminacyError, ScenarioError, UnknownNameError
from base_model.linear import first_order
from tests.toy_models import autoregression, model_of, new_keynesian


def two_shocks():
    return model_of(lambda b: [b.x == 0.8 * b.x[-1] + b.u + b.v], exogenous="u v")


def test_moments_of_an_autoregression():
    moments = first_order(autoregression(0.9), {"z": 2}).moments("x").loc["x"]
    assert moments.tolist() == pytest.approx([2 / np.sqrt(1 - 0.81), 0.9])


def test_the_state_space_is_labelled():
    tables = first_order(autoregression(0.9), {"z": 2}).state_space()
    assert tables["transition"].loc["x[-1]", "x[-1]"] == pytest.approx(0.9)
    assert (
        tables["on_shock"].loc["x", "z"] == tables["impact"].loc["x[-1]", "z"] == pytest.approx(2)
    )


def test_a_model_without_lags_has_moments():
    solution = first_order(new_keynesian(), {"demand": 1})
    assert solution.moments("y").loc["y"].tolist() == pytest.approx([1 / 1.15, 0])
    assert solution.correlations(["y", "pi"]).loc["y", "pi"] == pytest.approx(1)


def test_variance_shares_and_groups():
    solution = first_order(two_shocks(), {"u": 1, "v": 2})
    assert solution.variance_decomposition("x").loc["x"].tolist() == pytest.approx([0.2, 0.8])
    both = solution.variance_decomposition("x", groups={"both": "*"})
    assert both.to_dict() == {"both": {"x": pytest.approx(1)}}
    with pytest.raises(ScenarioError, match="in both"):
        solution.variance_decomposition("x", groups={"a": "u", "b": ["u", "v"]})


def test_forecast_error_shares_change_with_the_horizon():
    model = model_of(lambda b: [b.x == b.u + 2 * b.v[-1]], exogenous="u v")
    solution = first_order(model, {"u": 1, "v": 1})
    shares = [solution.variance_decomposition("x", quarters=h).loc["x", "v"] for h in (1, 2, 9)]
    assert shares == pytest.approx([0, 0.8, 0.8])


@pytest.mark.parametrize("seed", range(5))
def test_moments_are_sums_of_squared_responses(seed):
    a, b, c, d = np.random.default_rng(seed).uniform(-0.4, 0.4, 4)

    def equations(m):
        yield m.x == a * m.x[-1] + b * m.y[+1] + m.u
        yield m.y == c * m.y[-2] + d * m.x[+2] + m.v + m.u[-1]

    solution = first_order(
        model_of(equations, "x y", exogenous="u v", modality="mce"), {"u": 1, "v": 3}
    )
    paths = np.array([solution.responses(shock, 300, ["x", "y"]) for shock in "uv"])
    expected = np.einsum("kta,ktb->ab", paths, paths)
    assert solution.covariances(["x", "y"]).to_numpy() == pytest.approx(expected)


def test_a_unit_root_leaves_the_growth_rate_its_moments():
    def equations(b):
        yield b.g == 0.5 * b.g[-1] + b.z
        yield b.x == b.x[-1] + b.g
        yield b.change == b.x - b.x[-1]
        yield b.idle == b.idle[-1] + b.z - b.z[-1]

    solution = first_order(model_of(equations, "g x change idle", exogenous="z"), {"z": 1})
    assert solution.stationary == ["g", "change", "idle", "z"]
    assert solution.moments(["change", "idle"])["sd"].tolist() == pytest.approx([0.75**-0.5, 1])
    with pytest.raises(DeterminacyError, match="move x for good"):
        solution.moments("x")
    assert solution.variance_decomposition("x", quarters=8).loc["x", "z"] == pytest.approx(1)


def test_the_euro_area_agrees_with_its_nonlinear_solution(model):
    names, size = ["gdp", "inflation", "short_rate", "exchange_rate", "debt_ratio"], 1e-5
    shocks = {"short_rate": size, "consumption": size}
    solution = first_order(model, shocks)
    for name in shocks:
        exact = model.simulate(Shock(name, size), 20).deviations[names].to_numpy()
        linear = solution.responses(name, 20, names).to_numpy()
        assert np.abs(linear - exact).max() < 1e-3 * np.abs(exact).max()
    paths = [solution.responses(name, 1500, "gdp")["gdp"] for name in shocks]
    assert solution.moments("gdp")["sd"].item() == pytest.approx(np.linalg.norm(paths), rel=1e-5)
    assert "hicp" not in solution.stationary


def test_a_table_is_linearised_at_its_end():
    model = model_of(lambda b: [b.x == b.z**2], exogenous="z")
    table = pd.DataFrame({"z": [1.0, 2.0, 3.0], "x": [1.0, 4.0, 9.0]}, [1, 2, 3])
    solution = first_order(model.with_baseline(table), {"z": 1})
    assert solution.moments("x").loc["x", "sd"] == pytest.approx(6)


def test_an_exogenous_shock_is_an_imposed_path():
    model = autoregression()
    exact = model.simulate(Impose("z", 3), 5).deviations["x"]
    assert first_order(model, {"z": 3}).responses("z", 5)["x"].tolist() == pytest.approx(
        list(exact)
    )


def test_simulation_is_seeded_and_has_the_theoretical_variance():
    solution = first_order(autoregression(0.5), {"z": 1})
    path = solution.simulate(4000, "x", seed=1)
    assert path["x"].std() == pytest.approx(0.75**-0.5, rel=0.05)
    assert solution.simulate(9, seed=1).equals(solution.simulate(9, seed=1))
    assert not solution.simulate(9, seed=1).equals(solution.simulate(9, seed=2))


@pytest.mark.parametrize(
    ("ask", "error", "text"),
    [
        (lambda: first_order(new_keynesian(phi=0.5)), DeterminacyError, ""),
        (lambda: first_order(autoregression(1.2)), DeterminacyError, "explosive"),
        (lambda: first_order(autoregression()).moments(), ScenarioError, "no Innovation"),
        (lambda: first_order(autoregression(), {"z": -1}), ScenarioError, "0 or more"),
        (lambda: first_order(autoregression(), ["z"]), ScenarioError, "mapping"),
        (lambda: first_order(two_shocks(), {"u": 1}).responses("v"), UnknownNameError, "shock"),
        (
            lambda: first_order(two_shocks(), {"u": 1}).moments("v"),
            ScenarioError,
            "No shock moves v",
        ),
        (lambda: first_order(two_shocks(), {"u": 1}).simulate(seed=-1), ScenarioError, "seed"),
    ],
)
def test_refusals(ask, error, text):
    with pytest.raises(error, match=text or None):
        ask()
