from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from base_model.errors import DeterminacyError, ScenarioError, SingularError, UnknownNameError
from base_model.linear import SwitchingModel, first_order
from calibration.small_open_economy_model import small_open_economy, switching_economy
from tests.toy_models import autoregression, model_of

OBSERVED = ["dy", "pi", "dq", "dtot", "r", "dys", "pis", "rs"]


@pytest.fixture(scope="module")
def rational():
    return first_order(small_open_economy())


@pytest.fixture(scope="module")
def switching():
    return first_order(switching_economy())


@pytest.fixture(scope="module")
def data(rational):
    table = rational.simulate(40, OBSERVED, seed=3)
    table = table.mask(np.random.default_rng(0).random(table.shape) < 0.2)
    table.iloc[7] = np.nan
    return table.set_axis(pd.period_range("2000Q1", periods=40, freq="Q"))


def arrays(solution, names, regime=None):
    tables = solution.state_space(regime)
    rows = [tables[name].loc[names] for name in ("on_state", "on_shock")]
    return [table.to_numpy() for table in (tables["transition"], tables["impact"], *rows)]


def test_the_kalman_filter_and_smoother_agree_with_statsmodels(rational, data):
    transition, impact, on_state, on_shock = arrays(rational, data.columns)
    states, shocks = impact.shape
    reference = KalmanSmoother(8, states + shocks, shocks, tolerance=0)
    reference.bind(np.ascontiguousarray(data))
    reference["design"] = np.hstack([on_state, on_shock])
    reference["obs_cov"] = np.diag([0.3**2] + [0] * 7)
    reference["transition"] = np.block(
        [[transition, impact], [np.zeros((shocks, states + shocks))]]
    )
    reference["selection"] = np.eye(states + shocks)[:, states:]
    reference["state_cov"] = np.eye(shocks)
    reference.initialize_stationary()
    expected = reference.smooth()

    history = rational.filter(data, measurement_errors={"dy": 0.3}, presample=4)
    assert history.log_likelihoods.to_numpy() == pytest.approx(expected.llf_obs[4:], abs=1e-8)
    assert history.log_likelihood == pytest.approx(expected.llf_obs[4:].sum(), abs=1e-8)
    assert history.shocks.to_numpy() == pytest.approx(expected.smoothed_state[states:].T, abs=1e-8)
    smoothed = history.smoothed(OBSERVED).to_numpy()
    assert smoothed == pytest.approx(expected.smoothed_forecasts.T, abs=1e-8)


def test_kim_equals_kalman_when_the_regimes_are_alike(rational, data):
    transitions = {("a", "b"): 0.1, ("b", "c"): 0.3, ("c", "a"): 0.2}
    alike = first_order(SwitchingModel(small_open_economy(), {n: {} for n in "abc"}, transitions))
    kim, kalman = alike.filter(data), rational.filter(data)
    assert kim.log_likelihood == pytest.approx(kalman.log_likelihood, abs=1e-8)
    for ask in (lambda h: h.smoothed(), lambda h: h.decomposition("y"), lambda h: h.expected()):
        assert ask(kim).to_numpy() == pytest.approx(ask(kalman).to_numpy(), abs=1e-8)
    assert np.allclose(kim.regime_probabilities(), alike.ergodic_probabilities)


def enumerate_paths(model, solution, data):
    """The exact likelihood, probabilities and shocks: one joint normal for each path of regimes."""
    chain, ergodic = model.transitions.to_numpy(), solution.ergodic_probabilities.to_numpy()
    by_regime = [arrays(solution, data.columns, regime) for regime in solution.regimes]
    states, shocks = by_regime[0][1].shape
    moments = np.zeros((2, states, states))
    for _ in range(600):
        inherited = np.tensordot(chain.T, moments, 1)
        moments = np.array(
            [
                t @ q @ t.T + p * r @ r.T
                for (t, r, *_), q, p in zip(by_regime, inherited, ergodic, strict=True)
            ]
        )
    width, values = states + shocks * len(data), data.to_numpy().ravel()
    paths, logs, means = np.array(list(product((0, 1), repeat=len(data) + 1))), [], []
    for before, *path in paths:
        prior, state, rows = np.eye(width), np.eye(states, width), []
        prior[:states, :states] = moments[before] / ergodic[before]
        for t, regime in enumerate(path):
            transition, impact, on_state, on_shock = by_regime[regime]
            shock = np.eye(shocks, width, states + t * shocks)
            rows.append(on_state @ state + on_shock @ shock)
            state = transition @ state + impact @ shock
        loadings = np.vstack(rows)
        covariance = loadings @ prior @ loadings.T
        weights = np.linalg.solve(covariance, values)
        density = -(np.linalg.slogdet(2 * np.pi * covariance)[1] + values @ weights) / 2
        logs.append(density + np.log(ergodic[before] * chain[[before, *path[:-1]], path].prod()))
        means.append(loadings.T[states:] @ weights)
    posterior = special.softmax(logs)
    return (
        special.logsumexp(logs),
        posterior @ paths[:, 1:],
        (posterior @ means).reshape(-1, shocks),
    )


def test_kim_is_close_to_exact_enumeration():
    model = switching_economy().with_parameters({"transition.rational.adaptive": 0.09})
    solution, gaps = first_order(model), []
    for seed in range(9):
        data = solution.simulate(46, OBSERVED, seed=seed).iloc[-6:].drop(columns="regime")
        likelihood, probabilities, shocks = enumerate_paths(model, solution, data)
        history = solution.filter(data)
        found = history.regime_probabilities()["adaptive"]
        gaps.append(
            [
                abs(history.log_likelihood - likelihood),
                np.abs(found - probabilities).max(),
                np.abs(history.shocks.to_numpy() - shocks).max(),
            ]
        )
    assert (np.median(gaps, axis=0) < [0.05, 0.05, 0.1]).all()
    assert np.max(gaps, axis=0)[0] < 0.5


def test_kim_is_hamiltons_exact_filter_when_the_state_is_observed():
    model = SwitchingModel(
        model_of(lambda b: [b.x == b.sd * b.z], exogenous="z", sd=1.0),
        {"calm": {}, "wild": {"toy.sd": 4.0}},
        {("calm", "wild"): 0.1, ("wild", "calm"): 0.3},
    )
    solution, data = first_order(model, {"z": 1}), pd.DataFrame({"x": [0.2, -5, 3, 0.1, 1]})
    likelihood, probabilities, _ = enumerate_paths(model, solution, data)
    history = solution.filter(data)
    assert history.log_likelihood == pytest.approx(likelihood)
    assert history.regime_probabilities()["wild"].tolist() == pytest.approx(probabilities)
    first = np.array([0.75, 0.25]) * stats.norm.pdf(0.2, scale=[1, 4])
    filtered = history.regime_probabilities(smoothed=False).iloc[0]
    assert filtered.tolist() == pytest.approx(first / first.sum())


def test_the_smoother_finds_the_regimes_and_the_parts_add_up(switching):
    path = switching.simulate(400, OBSERVED, seed=2)
    history = switching.filter(path.drop(columns="regime"))
    assert (path["regime"] == "adaptive").sum() > 5
    assert (history.regime_probabilities().idxmax(axis=1) == path["regime"]).mean() > 0.95
    parts = history.decomposition("inflation", {"foreign": "foreign_*"})
    assert parts.columns[[0, -1]].tolist() == ["foreign", "initial state"]
    assert parts.sum(axis=1).to_numpy() == pytest.approx(path["inflation"].to_numpy(), abs=1e-9)


def test_forecast_of_an_autoregression():
    history = first_order(autoregression(0.5), {"z": 1}).filter(pd.DataFrame({"x": [1, 4, None]}))
    assert history.expected(2)["x"].to_dict() == pytest.approx({3: 1, 4: 0.5})
    paths = history.forecast(2, draws=20_000).paths("x")
    assert paths.mean(axis=1).tolist() == pytest.approx([1, 0.5], abs=0.03)
    assert paths.var(axis=1).tolist() == pytest.approx([1.25, 1.3125], rel=0.04)


def test_forecasts_with_regimes(switching, data, tmp_path):
    history = switching.filter(data)
    forecast = history.forecast(8, "dq", draws=20_000)
    paths = forecast.paths("dq")
    assert str(paths.index[0]) == "2010Q1"
    error = paths.mean(axis=1) - history.expected(8, "dq").iloc[:, 0]
    assert (error.abs() < 4 * paths.std(axis=1) / 20_000**0.5).all()
    ahead = history.regime_probabilities().iloc[-1] @ switching_economy().transitions
    assert forecast.regime_probabilities().iloc[0].tolist() == pytest.approx(list(ahead), abs=0.01)
    held = history.forecast(8, "dtot", draws=5000, regime="adaptive")
    rational = history.forecast(8, "dtot", draws=5000, regime="rational")
    assert (held.regime_probabilities()["adaptive"] == 1).all()
    assert held.paths("dtot").iloc[-1].std() > 1.5 * rational.paths("dtot").iloc[-1].std()
    held.plot(file=tmp_path / "fan.png")
    assert (tmp_path / "fan.png").stat().st_size > 1000


def test_growth_rates_of_a_random_walk_can_be_filtered_but_not_its_level():
    def equations(b):
        yield b.x == b.x[-1] + b.z
        yield b.change == b.x - b.x[-1]

    solution = first_order(model_of(equations, "x change", exogenous="z"), {"z": 1})
    history = solution.filter(pd.DataFrame({"change": [1.0, 2.0]}))
    assert history.log_likelihood == pytest.approx(stats.norm.logpdf([1, 2]).sum())
    assert history.smoothed("x")["x"].tolist() == pytest.approx([1, 3])
    with pytest.raises(DeterminacyError, match="for good"):
        solution.filter(pd.DataFrame({"x": [1.0, 2.0]}))


def test_observations_that_repeat_each_other_are_named(rational):
    data = rational.simulate(9, ["y", "dy", "pi"])
    with pytest.raises(SingularError, match="gdp, gdp_growth taken together"):
        rational.filter(data)
    assert np.isfinite(rational.filter(data, measurement_errors={"y": 0.1}).log_likelihood)


@pytest.mark.parametrize(
    ("data", "options", "error", "text"),
    [
        ([1, 2], {}, ScenarioError, "DataFrame"),
        (pd.DataFrame({"xx": [1.0]}), {}, UnknownNameError, "'x'"),
        (pd.DataFrame({"x": ["1"]}), {}, ScenarioError, "text"),
        (pd.DataFrame({"x": [np.nan]}), {}, ScenarioError, "no number"),
        (pd.DataFrame({"x": [1, np.inf]}), {}, ScenarioError, "quarter 1"),
        (pd.DataFrame({"x": [1, 2]}, [1, 3]), {}, ScenarioError, "consecutive"),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), {}, ScenarioError, "twice"),
        (pd.DataFrame({"x": [1, 2]}), {"presample": 2}, ScenarioError, "presample"),
        (pd.DataFrame({"x": [1]}), {"measurement_errors": {"z": 1}}, ScenarioError, "no data"),
    ],
)
def test_faulty_data(data, options, error, text):
    with pytest.raises(error, match=text):
        first_order(autoregression(), {"z": 1}).filter(data, **options)
