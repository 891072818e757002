"""`Mode`: the peak of a posterior, and the normal approximation around it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.bayes import archives
from base_model.bayes.density import Density, Estimable
from base_model.bayes.search import Search
from base_model.errors import ScenarioError
from base_model.files import FilePath
from base_model.jobs.progress import progress_bar
from base_model.linear.filter_result import FilterResult


@dataclass(frozen=True, eq=False)
class Summit:
    """A density's `peak`, and the `centre` and `covariance` of its approximation."""

    density: Density
    peak: Floats
    centre: Floats
    covariance: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Mode:
    """The peak is that of the parameters' own density.

    The approximation is made in unbounded coordinates, where it is closer and where the peak
    is never on an edge.
    """

    _summit: Summit

    @property
    def parameters(self) -> dict[str, float]:
        """The estimated parameters at the peak."""
        prior = self._summit.density.prior
        return dict(zip(prior.names, prior.bounded(self._summit.peak).tolist(), strict=True))

    @property
    def model(self) -> Estimable:
        """The model with those parameters."""
        return self._summit.density.model_at(self._summit.density.prior.bounded(self._summit.peak))

    def filter(self) -> FilterResult:
        """The filter's account of the data at the mode."""
        return self._summit.density.filter(self._summit.density.prior.bounded(self._summit.peak))

    @property
    def log_likelihood(self) -> float:
        """The log likelihood of the data at the peak."""
        return self.filter().log_likelihood

    @property
    def log_posterior(self) -> float:
        """The log likelihood plus the log prior at the peak."""
        return self._summit.density(self._summit.peak, transformed=False)

    @property
    def log_marginal_density(self) -> float:
        """Laplace's approximation."""
        volume = np.linalg.slogdet(2 * np.pi * self._summit.covariance)[1] / 2
        return self._summit.density(self._summit.centre) + float(volume)

    def summary(self) -> pd.DataFrame:
        """Each parameter's prior, mode and approximate standard deviation."""
        prior = self._summit.density.prior
        sd = np.exp(prior.log_slopes(self._summit.centre)) * np.sqrt(
            self._summit.covariance.diagonal()
        )
        columns = {
            "prior": list(map(repr, prior.priors.values())),
            "mode": prior.bounded(self._summit.peak),
            "sd": sd,
        }
        return pd.DataFrame(columns, pd.Index(prior.names, name="parameter"))

    def __repr__(self) -> str:
        return (
            f"<Mode of {len(self._summit.peak)} parameters: log posterior {self.log_posterior:.2f}>"
        )


def summit_of(mode: Mode, density: Density) -> Summit:
    """What is behind a mode that the user hands back; it must be this density's."""
    if isinstance(mode, Mode):
        summit = mode._summit  # noqa: SLF001 - its coordinates are no part of the interface
        is_alike = summit.density.fingerprint() == density.fingerprint()
        if is_alike and density.gives(summit.centre, summit.density(summit.centre)):
            return summit
    raise ScenarioError("mode is not this posterior's.", hint="Pass posterior.mode().")


def find_mode(
    density: Density, start: Floats, file: FilePath | None, progress: bool | None
) -> Summit:
    size, fingerprint = len(start), density.fingerprint(*start.round(9).tolist())
    shapes = {"peak": (size,), "centre": (size,), "covariance": (size, size), "level": ()}
    if stored := archives.load(file, fingerprint, shapes):
        peak, centre, covariance, level = stored.values()
        is_covariance = np.linalg.eigvalsh(covariance).min() > 0
        if not (is_covariance and density.gives(centre, float(level))):
            raise archives.foreign(file)
        return Summit(density, peak, centre, covariance)

    with progress_bar("Mode", None, progress) as bar:
        search = Search(density, bar.update)
        mode = mode_near(density, search, *search.peak(search.feasible(start), transformed=True))
    if file is not None:
        found = (mode.peak, mode.centre, mode.covariance, density(mode.centre))
        archives.save(file, fingerprint, dict(zip(shapes, found, strict=True)))
    return mode


def mode_near(density: Density, search: Search, centre: Floats, axes: Floats) -> Summit:
    """Completes a climb that has reached `centre`, the peak in unbounded coordinates."""
    covariance = search.covariance(centre, axes)
    peak, _ = search.peak(centre, transformed=False, axes=np.linalg.cholesky(covariance))
    return Summit(density, peak, centre, covariance)
