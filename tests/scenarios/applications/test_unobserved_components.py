import numpy as np
import pytest
from numpy.testing import assert_allclose

from scenarios.papers.applications.unobserved_components import condition, project


def sample(rng, count, series, persistence=0.5, drift=0.3):
    cycle = rng.normal(size=(count + 50, series))
    for t in range(1, len(cycle)):
        cycle[t] += persistence * cycle[t - 1]
    return 5 + cycle[50:] + drift * rng.normal(size=(count, series)).cumsum(axis=0)


@pytest.mark.parametrize(("persistence", "drift"), [(0.6, 0.2), (-0.3, 2.0)])
def test_forecasts_match_the_kalman_filter_of_statsmodels(persistence, drift):
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    values = sample(np.random.default_rng(0), 60, 1)[:, 0]
    model = UnobservedComponents(values, "rwalk", autoregressive=1, use_exact_diffuse=True)
    filtered = model.filter([drift**2, 1, persistence])
    forecast, found = filtered.get_forecast(8), condition(values, 8, persistence, drift)
    assert_allclose(found.mean, forecast.predicted_mean)
    assert_allclose((found.factor**2).sum(axis=1), forecast.var_pred_mean)
    errors, variances = filtered.forecasts_error[0, 1:], filtered.forecasts_error_cov[0, 0, 1:]
    likelihood = -np.log(variances).sum() / 2 - 59 / 2 * np.log((errors**2 / variances).sum())
    assert found.log_likelihood == pytest.approx(likelihood)


def test_the_bands_cover_what_they_claim():
    rng = np.random.default_rng(1)
    values = sample(rng, 44, 100)
    low, high = np.percentile(project(values[:40], 4, 100, rng), [16, 84], axis=0)
    assert ((low < values[40:]) & (values[40:] < high)).mean() == pytest.approx(0.68, abs=0.08)


def test_draws_keep_past_correlation_and_constants():
    rng = np.random.default_rng(2)
    first, second = sample(rng, 80, 2).T
    drawn = project(np.column_stack([first, -first, second, np.full(80, 3.0)]), 1, 500, rng)[:, 0]
    correlation = np.corrcoef(drawn[:, :3].T)[0]
    assert correlation[1] < -0.9
    assert abs(correlation[2]) < 0.35
    assert (drawn[:, 3] == 3).all()
