"""Bayesian estimation of a model's parameters from its first-order solution."""

from base_model.bayes.chains import Chains
from base_model.bayes.mode import Mode
from base_model.bayes.peaks import Peaks
from base_model.bayes.posterior import Posterior
from base_model.bayes.priors import Beta, Gamma, InverseGamma, Normal, Prior, Uniform, read_priors
from base_model.bayes.rolling import ForecastErrors

__all__ = [
    "Beta",
    "Chains",
    "ForecastErrors",
    "Gamma",
    "InverseGamma",
    "Mode",
    "Normal",
    "Peaks",
    "Posterior",
    "Prior",
    "Uniform",
    "read_priors",
]
