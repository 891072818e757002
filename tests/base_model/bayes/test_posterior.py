import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from base_model import BaseModelWarning
from base_model.bayes import Beta, InverseGamma, Normal, Posterior, Uniform
from base_model.errors import (
    DeterminacyError,
    FileError,
    ParameterError,
    ScenarioError,
    UnknownNameError,
)
from base_model.linear import SwitchingModel, first_order
from calibration.safe_assets_model import safe_assets
from tests.shared_files import ROOT
from tests.toy_models import autoregression, model_of

short_chains = pytest.mark.filterwarnings("ignore:The chains")
SD_PRIOR = InverseGamma(1, 0.5)
Z, U, V = np.random.default_rng(5).normal(size=(3, 8))
DATA = pd.DataFrame({"z": Z, "x": 0.7 * Z + U, "y": 2 * V})


def conjugate(data=DATA, noise=1):
    """A regression slope with a normal prior, and a standard deviation with an inverse gamma."""

    def equations(b):
        yield b.x == b.slope * b.z + noise * b.u
        yield b.y == b.sd * b.v

    model = model_of(equations, "x y", exogenous="z u v", slope=0.0, sd=1.0)
    priors = {"toy.slope": Normal(0, 1), "toy.sd": SD_PRIOR}
    return Posterior(model, data, priors, shocks=dict.fromkeys("zuv", 1))


def exact(data=DATA):
    """The two posteriors, and the log marginal density."""
    z, x, y = data.to_numpy().T
    slope = stats.norm(z @ x / (1 + z @ z), (1 + z @ z) ** -0.5)
    shape, scale = SD_PRIOR._arguments["a"], SD_PRIOR._arguments["scale"]
    sd = stats.gengamma(shape + len(y) / 2, -2, scale=np.sqrt(scale**2 + y @ y / 2))
    of_y, _ = integrate.quad(
        lambda s: stats.norm.pdf(y, scale=s).prod() * SD_PRIOR.distribution.pdf(s), 0, 50, epsabs=0
    )
    of_x = stats.multivariate_normal(cov=np.eye(len(z)) + np.outer(z, z)).logpdf(x)
    return slope, sd, stats.norm.logpdf(z).sum() + of_x + np.log(of_y)


@pytest.fixture(scope="module")
def posterior():
    return conjugate()


@pytest.fixture(scope="module")
def mode(posterior):
    return posterior.mode()


@pytest.fixture(scope="module")
def chains(posterior, mode):
    return posterior.sample(mode, 700, warmup=100)


def test_the_mode_and_laplaces_approximation(posterior, mode):
    slope, sd, marginal = exact()
    shape, scale = sd.args[0], sd.kwds["scale"]
    peaks = [slope.mean(), scale / np.sqrt(shape + 0.5)]
    assert list(mode.parameters.values()) == pytest.approx(peaks, abs=5e-3)
    assert mode.summary().loc["toy.slope", "sd"] == pytest.approx(slope.std(), rel=1e-4)
    assert mode.log_marginal_density == pytest.approx(marginal, abs=0.02)
    parts = posterior.log_likelihood(mode.parameters) + posterior.log_prior(mode.parameters)
    assert mode.log_posterior == pytest.approx(parts)


def test_the_sampler_recovers_a_known_posterior(chains):
    *distributions, marginal = exact()
    for (name, row), known in zip(chains.summary().iterrows(), distributions, strict=True):
        assert row["r_hat"] < 1.02
        assert abs(row["mean"] - known.mean()) < 3 * known.std() / row["ess_bulk"] ** 0.5
        assert row["sd"] == pytest.approx(known.std(), rel=0.12)
        assert stats.kstest(chains.draws[name].iloc[::4], known.cdf).pvalue > 0.01
    assert chains.log_marginal_density == pytest.approx(marginal, abs=0.05)


@short_chains
def test_the_sampler_corrects_a_poor_approximation(posterior, mode):
    good = mode._summit
    poor = type(mode)(type(good)(good.density, good.peak, good.centre + 0.6, good.covariance * 4))
    chains = posterior.sample(poor, 700, warmup=100)
    for (_, row), known in zip(chains.summary().iterrows(), exact()[:2], strict=True):
        assert abs(row["mean"] - known.mean()) < 3 * known.std() / row["ess_bulk"] ** 0.5
    assert min(chains.acceptance) > 0.15


def test_forecasts_include_parameter_uncertainty(chains):
    _, sd, _ = exact()
    paths = chains.forecast(20, "y", draws=4000, parameter_draws=100).paths("y").to_numpy()
    assert paths.var() == pytest.approx(sd.moment(2), rel=0.15)
    assert stats.kurtosis(paths.ravel()) > 0.2  # a mixture of normals, not one


class Interrupting(ThreadPoolExecutor):
    allowed = 2

    def submit(self, *arguments):
        self.allowed -= 1
        if self.allowed < 0:
            raise KeyboardInterrupt
        return super().submit(*arguments)


@short_chains
def test_an_interrupted_run_resumes_and_extends_to_the_same_draws(
    posterior, mode, chains, tmp_path
):
    options = {"warmup": 100, "file": tmp_path / "chains.npz"}
    with Interrupting(1) as executor, pytest.raises(KeyboardInterrupt):
        posterior.sample(mode, 30, executor=executor, **options)
    assert np.load(options["file"])["records"].shape[1] == 100
    for draws in (30, 60, 20):
        found = posterior.sample(mode, draws, **options).draws
        assert found.equals(chains.draws.query(f"draw <= {draws}"))
    with pytest.raises(FileError, match="belongs to another"):
        posterior.sample(mode, 30, seed=1, **options)


def test_a_saved_mode_is_used_only_by_the_same_estimation(posterior, mode, tmp_path):
    file = tmp_path / "mode.npz"
    posterior.mode(file=file)
    written = file.stat().st_mtime_ns
    assert conjugate().mode(file=file).parameters == mode.parameters
    assert file.stat().st_mtime_ns == written
    with pytest.raises(FileError, match="belongs to another"):
        conjugate(DATA + 1).mode(file=file)
    with pytest.raises(FileError, match="belongs to another"):
        conjugate(noise=2).mode(file=file)
    stored = dict(np.load(file))
    for change, text in (
        ({"format": 2}, "format 2"),
        ({"peak": np.zeros(3)}, "not the saved output"),
        ({"peak": np.array([{}, {}])}, "not the saved output"),
    ):
        np.savez(file, **stored | change)
        with pytest.raises(FileError, match=text):
            posterior.mode(file=file)
    file.write_text("mode")
    with pytest.raises(FileError, match="not the saved output"):
        posterior.mode(file=file)


@short_chains
def test_chains_in_other_processes_give_the_same_draws():
    model = safe_assets("posa_nostiex")
    data = first_order(model).simulate(6, ["dy", "dc"])
    posterior = Posterior(model, data, {"households.habit": Beta(0.7, 0.05)})
    mode = posterior.mode()
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        apart = posterior.sample(mode, 10, warmup=0, executor=executor)
    assert np.allclose(apart.draws, posterior.sample(mode, 10, warmup=0).draws, atol=1e-12)


def stored_posterior():
    data = pd.DataFrame({"x": [0.5, 1.0, np.nan, -0.25, 0.75]})
    return Posterior(autoregression(), data, {"toy.rho": Beta(0.5, 0.2)}, shocks={"z": 1})


@short_chains
def test_files_of_format_1_still_resume(tmp_path):
    files = {
        name: shutil.copyfile(ROOT / f"tests/formats/{name}-1.npz", tmp_path / f"{name}.npz")
        for name in ("mode", "chains")
    }
    posterior, stored = stored_posterior(), np.load(files["chains"])["records"]
    mode = posterior.mode(file=files["mode"])
    assert mode.parameters == pytest.approx(posterior.mode().parameters, abs=1e-2)
    posterior.sample(mode, 20, warmup=5, file=files["chains"])
    extended = np.load(files["chains"])["records"]
    assert (stored.shape[1], extended.shape[1]) == (15, 25)
    assert (extended[:, :15] == stored).all()


def test_short_chains_draw_a_warning(posterior, mode):
    with pytest.warns(BaseModelWarning, match="Take more draws"):
        posterior.sample(mode, 10, warmup=0)


def test_the_search_starts_outside_the_stable_region_and_stays_inside():
    data = first_order(autoregression(0.9), {"z": 1}).simulate(40, "x")
    posterior = Posterior(autoregression(1.1), data, {"toy.rho": Normal(1, 0.5)}, shocks={"z": 1})
    with pytest.raises(DeterminacyError):
        posterior.log_likelihood()
    grid = [{"toy.rho": rho} for rho in np.arange(0.5, 1, 0.01)]
    best = max(grid, key=lambda at: posterior.log_likelihood(at) + posterior.log_prior(at))
    assert posterior.mode().parameters == pytest.approx(best, abs=0.01)


@short_chains
def test_parameters_of_regimes_and_transitions_are_estimated():
    model = SwitchingModel(
        model_of(lambda b: [b.x == b.sd * b.z], exogenous="z", sd=1.0),
        {"calm": {}, "wild": {"toy.sd": 2.0}},
        {("calm", "wild"): 0.3, ("wild", "calm"): 0.1},
    )
    data = pd.DataFrame({"x": [0.5, -0.5] * 6 + [6, -6] * 4})
    priors = {"regime.wild.toy.sd": InverseGamma(3, 5), "transition.calm.wild": Uniform(0, 1)}
    posterior = Posterior(model, data, priors, shocks={"z": 1})
    mode = posterior.mode()
    assert 5 < mode.parameters["regime.wild.toy.sd"] < 6
    assert mode.parameters["transition.calm.wild"] < 0.15
    wild = posterior.sample(mode, 20, warmup=0).regime_probabilities(parameter_draws=5)["wild"]
    assert (wild > 0.5).tolist() == [False] * 12 + [True] * 8


@pytest.mark.parametrize("window", [None, 10])
def test_rolling_forecasts_use_only_the_past(window):
    model = autoregression(0.5)
    data = first_order(model, {"z": 1}).simulate(20, "x")
    data.index = pd.period_range("2000Q1", periods=20, freq="Q")

    def posterior(rows):
        return Posterior(model, rows, {"toy.rho": Beta(0.5, 0.2)}, shocks={"z": 1})

    found = posterior(data).forecast_errors("2003Q3", 2, reestimate=4, window=window)
    assert list(map(str, found.parameters.index)) == ["2003Q2", "2004Q2"]
    rho = found.parameters["toy.rho"].iloc[0]
    known = data.loc[:"2003Q2"].tail(window or 99)
    assert rho == pytest.approx(posterior(known).mode().parameters["toy.rho"], abs=5e-3)
    x = data["x"]
    error = found.errors.loc[(pd.Period("2004Q1"), 2), "x"]
    assert error == pytest.approx(x["2004Q3"] - rho**2 * x["2004Q1"])
    assert found.errors.groupby("horizon").size().tolist() == [6, 5]
    one_ahead = found.errors.xs(1, level="horizon")["x"]
    assert found.rmse().loc[1, "x"] == pytest.approx(np.sqrt((one_ahead**2).mean()))


@pytest.mark.parametrize(
    ("ask", "error", "text"),
    [
        (lambda p, m: Posterior(autoregression(), DATA[["x"]], {}), ParameterError, "priors"),
        (
            lambda p, m: Posterior(autoregression(), DATA[["x"]], {"toy.roh": Normal(0, 1)}),
            UnknownNameError,
            "toy.rho",
        ),
        (lambda p, m: p.log_likelihood({"toy.s": 1}), UnknownNameError, "estimated parameter"),
        (lambda p, m: p.sample(m, chains=1), ScenarioError, "chains"),
        (lambda p, m: p.sample(m, 10**12), ScenarioError, "draws"),
        (lambda p, m: conjugate(DATA + 1).sample(m), ScenarioError, "not this posterior's"),
        (lambda p, m: p.forecast_errors(0), ScenarioError, "cannot start"),
    ],
)
def test_refusals(posterior, mode, ask, error, text):
    with pytest.raises(error, match=text):
        ask(posterior, mode)
