"""The posterior kernel as a function of a vector, for the search and the sampler."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, replace

import numpy as np
from scipy.linalg import LinAlgWarning

from base_model.arrays import Floats
from base_model.bayes.joint_prior import JointPrior
from base_model.errors import BaselineError, DeterminacyError, ParameterError, SolveError
from base_model.jobs.threads import warning_filter
from base_model.linear.dynamics import Dynamics
from base_model.linear.filter_result import FilterResult
from base_model.linear.observations import Observations
from base_model.linear.switching import SwitchingModel
from base_model.model import Model

Estimable = Model | SwitchingModel
_IMPOSSIBLE = (ParameterError, BaselineError, SolveError, np.linalg.LinAlgError, LinAlgWarning)
CONSTANT = "constant."


@dataclass(frozen=True, eq=False)
class Density:
    """Parameters with no unique, stationary solution have density zero.

    `constants` are the parameters "constant.VARIABLE", by which data exceed the model's variable.
    """

    model: Estimable
    data: Observations
    prior: JointPrior
    shocks: Mapping[str, float]
    constants: Mapping[str, float] = field(default_factory=dict)

    @property
    def parameters(self) -> dict[str, float]:
        return {**self.model.parameters, **self.constants}

    def model_at(self, values: Floats) -> Estimable:
        named = zip(self.prior.names, values.tolist(), strict=True)
        return self.model.with_parameters({n: v for n, v in named if n not in self.constants})

    def constants_at(self, values: Floats) -> Floats:
        """One for each column of the data."""
        named = dict(zip(self.prior.names, values.tolist(), strict=True))
        current = {name: named.get(name, given) for name, given in self.constants.items()}
        return np.array([current.get(CONSTANT + name, 0.0) for name in self.data.names])

    def data_at(self, values: Floats) -> Observations:
        """The data less their constants."""
        if not self.constants:
            return self.data
        return replace(self.data, values=self.data.values - self.constants_at(values))

    def dynamics(self, values: Floats) -> Dynamics:
        return Dynamics(self.model_at(values), self.shocks)

    def filter(self, values: Floats) -> FilterResult:
        dynamics = self.dynamics(values)
        filtered = FilterResult(dynamics, self.data_at(values))
        if not dynamics.is_determinate:
            raise DeterminacyError(
                "The switching model may have other stable solutions at these parameters.",
                hint="Shorten the stay in a regime that is indeterminate on its own.",
            )
        return filtered

    def terms(self, z: Floats, transformed: bool = True) -> Floats | None:
        """Each quarter's log likelihood and then the log prior, or None where the density is zero.

        The prior is that of z if `transformed`, and otherwise that of the parameters.
        """
        values = self.prior.bounded(z)
        log_prior = self.prior.log_density(values)
        if not np.isfinite(log_prior):
            return None
        try:
            with np.errstate(all="ignore"), warning_filter("error", LinAlgWarning):
                # A labelled series would cost a tenth of the time of every evaluation.
                likelihoods = self.filter(values)._terms  # noqa: SLF001
        except _IMPOSSIBLE:
            return None
        terms = np.append(likelihoods, log_prior + transformed * self.prior.log_slopes(z).sum())
        return terms if np.isfinite(terms).all() else None

    def __call__(self, z: Floats, transformed: bool = True) -> float:
        terms = self.terms(z, transformed)
        return -np.inf if terms is None else float(terms.sum())

    def fingerprint(self, *settings: float) -> str:
        """Of the data, priors, fixed parameters and settings, so that no stale file is resumed.

        It holds only names and numbers, and so outlasts releases. `gives` checks the equations.
        """
        data, estimated = self.data, self.prior.priors
        fixed = sorted((n, v) for n, v in self.parameters.items() if n not in estimated)
        parts = (
            fixed,
            [
                (name, prior.family, *map(float, astuple(prior)))
                for name, prior in estimated.items()
            ],
            sorted(self.shocks.items()),
            data.names,
            (data.values.round(9) + 0.0).tolist(),
            data.errors.tolist(),
            [data.presample, *settings],
        )
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

    def gives(self, z: Floats, level: float) -> bool:
        """Whether a log density found earlier is this one's, up to rounding."""
        return abs(self(z) - level) < 1e-6 * (1 + abs(level))
