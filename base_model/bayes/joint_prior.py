"""Independent priors taken together, and the unbounded coordinates that searches work in."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy import special

from base_model.arrays import Flags, Floats
from base_model.bayes.priors import Prior

_WIDEST = 5.0


class JointPrior:
    """A parameter is z itself, exp(z) above a floor, or a logistic function of z between two."""

    def __init__(self, priors: Mapping[str, Prior]) -> None:
        self.priors, self.names = dict(priors), list(priors)
        listed = list(priors.values())
        self.low, self.high = np.array([prior.distribution.support() for prior in listed]).T
        self._between = np.isfinite(self.high)
        self._above = np.isfinite(self.low) & ~self._between
        self._width = (self.high - self.low)[self._between]
        # One call per family costs far less than one per parameter.
        self._families = []
        for family in dict.fromkeys(prior.family for prior in listed):
            members = [i for i, prior in enumerate(listed) if prior.family == family]
            each = [listed[i].distribution.kwds for i in members]
            arguments = {key: np.array([given[key] for given in each]) for key in each[0]}
            self._families.append((family, members, arguments))

    def log_density(self, values: Floats) -> float:
        from scipy import stats

        if not self.contains(values).all():
            return -np.inf
        with np.errstate(over="ignore", divide="ignore"):
            return sum(
                float(getattr(stats, family).logpdf(values[members], **arguments).sum())
                for family, members, arguments in self._families
            )

    def contains(self, values: Floats) -> Flags:
        return (values > self.low) & (values < self.high)

    def quantile(self, probability: float | Floats) -> Floats:
        """At one probability, or at one for each parameter."""
        each = zip(self.priors.values(), np.broadcast_to(probability, len(self.names)), strict=True)
        return np.array([prior.distribution.ppf(own) for prior, own in each])

    def spreads(self) -> Floats:
        """Roughly each prior's standard deviation in unbounded coordinates."""
        with np.errstate(divide="ignore", invalid="ignore"):
            upper, lower = (self.unbounded(self.quantile(share)) for share in (0.84, 0.16))
            spreads = (upper - lower) / 2
        # A prior piled up at a bound has quantiles that round to it.
        return np.where(self._above | self._between, np.fmin(spreads, _WIDEST), spreads)

    def bounded(self, z: Floats) -> Floats:
        values, above, between = np.array(z, dtype=float), self._above, self._between
        values[..., above] = self.low[above] + np.exp(z[..., above].clip(max=700))
        values[..., between] = self.low[between] + self._width * special.expit(z[..., between])
        return values

    def unbounded(self, values: Floats) -> Floats:
        z, above, between = np.array(values, dtype=float), self._above, self._between
        z[above] = np.log(values[above] - self.low[above])
        z[between] = special.logit((values[between] - self.low[between]) / self._width)
        return z

    def log_slopes(self, z: Floats) -> Floats:
        """The log of each parameter's derivative by its coordinate."""
        slopes, inner = np.where(self._above, z, 0.0), z[..., self._between]
        slopes[..., self._between] = (
            np.log(self._width) + special.log_expit(inner) + special.log_expit(-inner)
        )
        return slopes
