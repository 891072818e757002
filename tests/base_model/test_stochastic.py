from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from base_model import BaseModelWarning, Hold, Impose, Scenario, Shock, log, simulate_draws
from base_model.errors import ScenarioError
from base_model.stochastic.sampling import sampler
from calibration import residual_sizes
from scenarios import shocks
from tests.shared_files import require
from tests.toy_models import autoregression, model_of

LARGE = {"consumption": 0.05, "inflation": 1.0}


def test_normal_draws_give_the_closed_form_fan(tmp_path):
    fan = simulate_draws(autoregression(0.8), {"x": 2}, Impose("z", 1), draws=2000, quarters=5)
    mean, spread = 0.8 ** np.arange(5), 2 * np.sqrt(np.cumsum(0.64 ** np.arange(5)))
    # Four standard errors of a quantile and of a share, with this many draws.
    assert_allclose((fan.quantiles("x")[0.95] - mean) / spread, norm.ppf(0.95), atol=0.19)
    assert_allclose(fan.probability("x", above=3), norm.sf(3, mean, spread), atol=0.035)
    rising = fan.probability("x", above=0, change_over=4)
    assert rising.to_dict() == {5: (fan.paths("x").loc[5] > fan.paths("x").loc[1]).mean()}
    median = fan.plot("x", file=tmp_path / "fan.png").axes[0].lines[0].get_ydata()
    assert_allclose(median, fan.quantiles("x")[0.5])


def test_a_draw_is_the_scenario_plus_a_run_of_surprises(model):
    scenario = shocks.oil_price(quarters=3, start=3, announced=2) + Hold(
        "exchange_rate", quarters=2
    )
    fan = simulate_draws(model, LARGE, scenario, draws=2, quarters=5, seed=7)
    drawn = sampler(LARGE, None, 4).draw(7, 1, 5)
    surprises = sum(Shock(name, drawn[:, i], surprises=True) for i, name in enumerate(LARGE))
    expected = model.simulate(scenario + surprises, 5).levels
    for name in ("gdp", "short_rate"):
        assert_allclose(fan.paths(name)[1], expected[name], rtol=2e-4)


def test_draws_respect_the_lower_bound(models):
    rates = simulate_draws(models["var"], LARGE, draws=40).paths("short_rate")
    assert rates.min().min() == pytest.approx(-0.5, abs=1e-9)


def test_the_bootstrap_keeps_blocks_and_rows_together():
    history = pd.DataFrame({"x": np.arange(9.0), "z": -10 * np.arange(9.0)})
    drawn = sampler(history, "bootstrap", 3).draw(0, 0, 9)
    assert_allclose(drawn[:, 1], -10 * drawn[:, 0])
    assert (np.diff(drawn[:, 0].reshape(3, 3)) % 9 == 1).all()
    root = sampler(history, "normal", 3).rows
    assert_allclose(root.T @ root, history.cov())


def test_failed_draws_are_counted_and_explained():
    model = model_of(lambda b: [b.x == log(1 + b.z)], exogenous="z")
    with pytest.warns(BaseModelWarning, match=r"\d+ of 20 draws could not be solved"):
        fan = simulate_draws(model, {"z": 1}, draws=20, quarters=1)
    impossible = [n for n in range(20) if sampler({"z": 1}, None, 4).draw(0, n, 1).item() <= -1]
    assert list(fan.failures) == impossible
    assert "gives NaN" in fan.failures[impossible[0]]
    assert fan.paths("x").shape == (1, 20 - len(impossible))


def gdp_paths(model, executor):
    return simulate_draws(model, LARGE, draws=210, quarters=4, executor=executor).paths("gdp")


@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(2, get_context("spawn"))]
)
def test_any_executor_gives_the_same_draws(models, pool):
    with pool() as executor:
        assert_allclose(
            gdp_paths(models["var"], executor), gdp_paths(models["var"], None), rtol=1e-9
        )


def test_a_dask_cluster_gives_the_same_draws(models):
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        require(False, "needs the dask extra")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        found = gdp_paths(models["var"], client.get_executor())
    assert_allclose(found, gdp_paths(models["var"], None), rtol=1e-9)


@pytest.mark.parametrize(
    ("residuals", "options", "message"),
    [
        ({"gdp": 1}, {}, "identity"),
        ({"consumption": -1}, {}, "standard deviations"),
        (LARGE, {"method": "bootstrap"}, "table of past residuals"),
        (pd.DataFrame({"consumption": [0, np.nan]}), {}, "missing"),
        (LARGE, {"draws": 10**7}, "from 1 to 1000000"),
        (LARGE, {"seed": -1}, "whole number from 0"),
    ],
)
def test_bad_requests(models, residuals, options, message):
    with pytest.raises(ScenarioError, match=message):
        simulate_draws(models["var"], residuals, **options)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("setting", "within"), [("var", 1e-6), ("full", 0.02)])
def test_batches_agree_with_solving_each_draw_alone(models, setting, within, seed):
    model, sizes = models[setting], residual_sizes()
    slump = Shock("consumption", -4, unit="percent", quarters=5)
    scenario = [None, slump, shocks.oil_price(30, permanent=True) + shocks.fixed("spreads")][seed]
    names = ["gdp", "short_rate", "inflation", "exchange_rate"]
    fan = simulate_draws(model, sizes, scenario, draws=3, quarters=8, seed=seed, variables=names)
    drawn = sampler(sizes, None, 4).draw(seed, 2, 8)
    free = [i for i, name in enumerate(sizes.keys()) if seed < 2 or "spread" not in name]
    surprises = [Shock(list(sizes.keys())[i], drawn[:, i], surprises=True) for i in free]
    surprises = [item for item in surprises if seed < 2 or item.variable != "term_premium"]
    alone = model.simulate(Scenario(scenario) + Scenario(surprises), 8).levels
    assert (alone["short_rate"].min() < -0.499) == (seed == 1)
    for name, factor in zip(names, (100, 1, 1, 100), strict=True):
        assert_allclose(factor * fan.paths(name)[2], factor * alone[name], atol=within, rtol=0)


def test_a_draw_does_not_depend_on_how_many_there_are(models):
    few, many = (
        simulate_draws(models["var"], LARGE, draws=n, quarters=24).paths("gdp") for n in (3, 700)
    )
    assert_allclose(few, many.iloc[:, :3], rtol=1e-8)


def test_a_draw_that_rests_on_the_far_future_is_solved_in_full():
    def equations(b):
        return [b.x == b.x[-1] * 0.999, b.value == 0.99 * b.value[+1] + b.x**2]

    model = model_of(equations, "x value", modality="mce")
    fan = simulate_draws(model, {"x": 1}, draws=20, quarters=2)
    right = fan.paths("x") ** 2 / (1 - 0.99 * 0.999**2)
    assert_allclose(fan.paths("value"), right, atol=0.01, rtol=5e-4)
