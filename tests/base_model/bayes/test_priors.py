import math

import numpy as np
import pytest

from base_model.bayes import Beta, Gamma, InverseGamma, Normal, Uniform, read_priors
from base_model.bayes.joint_prior import JointPrior
from base_model.errors import FileError, ParameterError

PRIORS = [Normal(1, 2), Beta(0.7, 0.1), Gamma(1.5, 0.75), InverseGamma(0.5, 0.2), Uniform(-1, 3)]


@pytest.mark.parametrize(
    "prior", [*PRIORS[:4], InverseGamma(0.1, 2), InverseGamma(1, 0.01)], ids=repr
)
def test_a_prior_has_the_mean_and_sd_it_was_given(prior):
    found = prior.distribution.mean(), prior.distribution.std()
    assert found == pytest.approx((prior.mean, prior.sd), rel=1e-6)


def test_an_infinite_sd_means_two_degrees_of_freedom():
    scale, x = 2 * 0.5**2 / math.pi, 0.3
    density = scale * x**-3 * math.exp(-scale / (2 * x**2))
    assert InverseGamma(0.5, math.inf).distribution.pdf(x) == pytest.approx(density)


def test_unbounded_coordinates_keep_the_density():
    joint = JointPrior(dict(zip("abcde", PRIORS, strict=True)))
    for z in np.random.default_rng(0).normal(size=(20, 5)):
        values = joint.bounded(z)
        assert joint.unbounded(values) == pytest.approx(z)
        slopes = (joint.bounded(z + 1e-6) - joint.bounded(z - 1e-6)) / 2e-6
        assert joint.log_slopes(z) == pytest.approx(np.log(slopes), abs=1e-6)
        each = [prior.distribution.logpdf(v) for prior, v in zip(PRIORS, values, strict=True)]
        assert joint.log_density(values) == pytest.approx(sum(each))


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (Beta, (0.5, 0.6)),
        (Beta, (1.5, 0.1)),
        (Gamma, (-1, 1)),
        (Normal, (0, 0)),
        (Normal, ("0", 1)),
        (Gamma, (1, math.inf)),
        (Uniform, (1, 1)),
        (Beta, (0.5, 1e308)),
        (Gamma, (1, 1e-300)),
        (InverseGamma, (1, 1e-9)),
    ],
)
def test_impossible_priors(kind, arguments):
    with pytest.raises(ParameterError, match=kind.__name__):
        kind(*arguments)


def test_prior_files(tmp_path):
    file = tmp_path / "priors.toml"
    file.write_text('format = 1\n[a]\nsource = "x"\nb.c = { prior = "beta", mean = 0.7, sd = 0.1 }')
    assert read_priors(file) == {"a.b.c": Beta(0.7, 0.1)}
    for entry in (
        "0.7",
        '{ prior = "cauchy" }',
        '{ prior = "beta", mean = 7, sd = 1 }',
        "{prior = []}",
    ):
        file.write_text(f"format = 1\na.b = {entry}")
        with pytest.raises(FileError, match=r"a\.b"):
            read_priors(file)
