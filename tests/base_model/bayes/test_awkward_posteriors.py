"""Constants in the data, several peaks, and the proposal that is fitted to a skewed posterior."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from base_model.bayes import Beta, Gamma, Normal, Posterior
from base_model.bayes.emulator import fit_emulator
from base_model.bayes.proposals import Hamiltonian
from base_model.errors import FileError, ScenarioError, UnknownNameError
from tests.shared_files import ROOT
from tests.toy_models import autoregression, model_of

pytestmark = pytest.mark.filterwarnings("ignore:The chains")
X = np.array([2.5, 3.0, 1.0, 2.25, 4.0, 1.5])


def noise_around_a_constant(priors, **options):
    model = model_of(lambda b: [b.x == b.sd * b.z], exogenous="z", sd=1.0)
    return Posterior(model, pd.DataFrame({"x": X}), priors, shocks={"z": 1}, **options)


def test_an_estimated_constant_has_the_conjugate_posterior():
    posterior = noise_around_a_constant({"constant.x": Normal(0, 2)})
    mode, precision = posterior.mode(), len(X) + 1 / 4
    assert posterior.parameters == {"constant.x": 0}
    assert mode.parameters["constant.x"] == pytest.approx(X.sum() / precision, abs=5e-3)
    marginal = stats.multivariate_normal(cov=np.eye(len(X)) + 4).logpdf(X)
    assert mode.log_marginal_density == pytest.approx(marginal, abs=1e-3)
    assert dict(mode.model.parameters) == {"toy.sd": 1}
    smoothed = mode.filter().smoothed("x")["x"].to_numpy()
    assert smoothed == pytest.approx(X - mode.parameters["constant.x"])
    forecasts = posterior.forecast_errors(4, 1).forecasts["x"].to_numpy()
    assert forecasts == pytest.approx([X[:4].sum() / 4.25] * 2, abs=5e-3)


def test_a_constant_without_a_prior_is_fixed():
    posterior = noise_around_a_constant({"toy.sd": Gamma(1, 0.5)}, constants={"x": 2})
    assert posterior.log_likelihood() == pytest.approx(stats.norm.logpdf(X - 2).sum())
    with pytest.raises(ScenarioError, match="constant has no data"):
        noise_around_a_constant({"toy.sd": Gamma(1, 0.5)}, constants={"z": 2})
    with pytest.raises(UnknownNameError, match=r"constant\.x"):
        noise_around_a_constant({"constant.z": Normal(0, 1)})


def two_peaks():
    """Only the slope's square is identified, and the prior favours a positive slope."""
    model = model_of(lambda b: [b.x == b.a**2 * b.z + 0.1 * b.u], exogenous="z u", a=-1.2)
    z = np.array([1.0, -2.0, 0.5, 1.5])
    data = pd.DataFrame({"z": z, "x": z})
    return Posterior(model, data, {"toy.a": Normal(2, 2)}, shocks={"z": 1, "u": 1})


def test_several_starts_find_the_higher_peak_and_resume(tmp_path):
    posterior, file = two_peaks(), tmp_path / "peaks.npz"
    mode = posterior.mode()
    assert len(posterior.peaks(mode, 1).modes) == 1
    posterior.peaks(mode, 3, file=file)
    with ThreadPoolExecutor(2) as executor:
        peaks = posterior.peaks(mode, 8, file=file, executor=executor)
    assert [peak.parameters["toy.a"] for peak in peaks.modes] == pytest.approx([1, -1], abs=0.01)
    table = peaks.summary()
    assert table["share"][1] == pytest.approx(1 / (1 + np.exp(-1)), abs=0.005)  # the prior's odds
    assert table["starts"].sum() + peaks.failures == 8
    assert table.equals(posterior.peaks(mode, 8).summary())
    assert posterior.peaks(mode, 3, file=file).summary()["starts"].sum() == 3
    assert posterior.sample(peaks.best, 10, warmup=0).draws["toy.a"].min() > 0
    with pytest.raises(FileError, match="belongs to another"):
        posterior.peaks(mode, 8, seed=1, file=file)
    with pytest.raises(ScenarioError, match="starts"):
        posterior.peaks(mode, 0)


def test_starts_that_climb_to_an_edge_are_counted_as_failures(tmp_path):
    """The better fit lies where the model is indeterminate."""
    model = model_of(
        lambda b: [b.x == b.a**2 * b.z + 0.1 * b.u, b.y == (b.a + 0.2) * b.y[1] + b.u],
        "x y",
        exogenous="z u",
        modality="mce",
        a=-1.1,
    )
    data = pd.DataFrame({"z": X, "x": X})
    posterior = Posterior(model, data, {"toy.a": Normal(2, 2)}, shocks={"z": 1, "u": 1})
    mode, file = posterior.mode(), tmp_path / "peaks.npz"
    peaks = posterior.peaks(mode, 4, file=file)
    assert peaks.modes == [mode]
    assert 0 < peaks.failures == posterior.peaks(mode, 4, file=file).failures


@pytest.fixture(scope="module")
def emulator():
    random = np.random.default_rng(0)
    points = random.standard_normal((4000, 3))
    return fit_emulator(np.tril(random.uniform(0.5, 1, (3, 3))), points, banana(points))


def banana(x):
    return -(x[:, 0] ** 2 + (x[:, 1] - 0.3 * x[:, 0] ** 2) ** 2 + x[:, 2] ** 2) / 2


def test_the_emulator_learns_a_curved_ridge(emulator):
    points = np.random.default_rng(1).standard_normal((200, 3))
    of_normal = (banana(points) + (points**2).sum(axis=1) / 2).std()
    assert (banana(points) - emulator.evaluate(points).log_density).std() < of_normal / 3
    numerical = optimize.approx_fprime(points[0], lambda x: emulator.evaluate(x).log_density[0])
    assert emulator.slope(points[0]) == pytest.approx(numerical, abs=1e-5)


def test_a_flight_keeps_any_density_unchanged(emulator):
    """Exact draws from a normal stay so, though the emulator is that of something else."""
    random, count = np.random.default_rng(2), 2000
    points, propose = random.standard_normal((count, 3)), Hamiltonian(random, count, emulator)
    moved = 0
    for k, x in enumerate(points):
        trial, correction = propose(k, x, 1.0)
        if np.log(random.random()) < (x @ x - trial @ trial) / 2 + correction:
            points[k], moved = trial, moved + 1
    assert moved > count / 2
    for column in points.T:
        assert stats.kstest(column, "norm").pvalue > 0.01
    assert abs(np.corrcoef(points[:, 0] ** 2, points[:, 1])[0, 1]) < 0.07  # 0.39 on the ridge


def test_the_fitted_proposal_recovers_a_skewed_posterior_and_resumes(tmp_path):
    """The data say nothing about `idle`, so its posterior is its prior."""
    model = model_of(lambda b: [b.x == b.z, b.y == b.idle * b.z], "x y", exogenous="z", idle=0.5)
    prior = Gamma(1, 1)
    priors = {"constant.x": Normal(0, 2), "toy.idle": prior}
    posterior = Posterior(model, pd.DataFrame({"x": X}), priors, shocks={"z": 1})
    mode, options = posterior.mode(), {"warmup": 300, "proposal": "fitted"}
    chains = posterior.sample(mode, 600, **options)
    assert chains.summary()["ess_bulk"].min() > 1200 / 3  # as the thinning below assumes
    constant = stats.norm(X.sum() / 6.25, 6.25**-0.5)
    for (_, draws), known in zip(chains.draws.items(), (constant, prior.distribution), strict=True):
        assert stats.kstest(draws.iloc[::3], known.cdf).pvalue > 0.01
    marginal = stats.multivariate_normal(cov=np.eye(len(X)) + 4).logpdf(X)
    assert chains.log_marginal_density == pytest.approx(marginal, abs=0.06)

    file = tmp_path / "chains.npz"
    for draws in (15, 30):
        resumed = posterior.sample(mode, draws, file=file, **options)
        assert resumed.draws.equals(chains.draws.query(f"draw <= {draws}"))
    with pytest.raises(FileError, match="belongs to another"):
        posterior.sample(mode, 30, warmup=300, file=file)
    with pytest.raises(ScenarioError, match="warmup of 300"):
        posterior.sample(mode, warmup=100, proposal="fitted")
    with pytest.raises(UnknownNameError, match="fitted"):
        posterior.sample(mode, proposal="fit")


def stored_posterior():
    data = pd.DataFrame({"x": [0.5, 1.0, np.nan, -0.25, 0.75]})
    return Posterior(autoregression(), data, {"toy.rho": Beta(0.5, 0.2)}, shocks={"z": 1})


def test_peaks_and_fitted_chains_of_format_1_still_resume(tmp_path):
    mode_file, peaks_file, chains_file = (
        shutil.copyfile(ROOT / f"tests/formats/{name}-1.npz", tmp_path / f"{name}.npz")
        for name in ("mode", "peaks", "fitted-chains")
    )
    posterior, stored = stored_posterior(), np.load(chains_file)["records"]
    mode = posterior.mode(file=mode_file)
    assert posterior.peaks(mode, 4, file=peaks_file).summary()["starts"].tolist() == [4]
    posterior.sample(mode, 20, warmup=300, proposal="fitted", file=chains_file)
    extended = np.load(chains_file)["records"]
    assert (stored.shape[1], extended.shape[1]) == (310, 320)
    assert (extended[:, :310] == stored).all()
