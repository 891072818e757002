"""`Mode`: the peak of a posterior, and the normal approximation around it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.bayes import archives
from base_model.bayes.density import Density, Estimable
from base_model.bayes.search import Search
from base_model.files import FilePath
from base_model.jobs.progress import progress_bar
from base_model.linear.filter_result import FilterResult


@dataclass(frozen=True, eq=False, repr=False)
class Mode:
    """The peak is that of the parameters' own density.

    The approximation is made in unbounded coordinates, where it is closer and where the peak
    is never on an edge.
    """

    _density: Density
    _peak: Floats
    _centre: Floats
    _covariance: Floats

    @property
    def parameters(self) -> dict[str, float]:
        prior = self._density.prior
        return dict(zip(prior.names, prior.bounded(self._peak).tolist(), strict=True))

    @property
    def model(self) -> Estimable:
        return self._density.model_at(self._density.prior.bounded(self._peak))

    def filter(self) -> FilterResult:
        """The filter's account of the data at the mode."""
        return self._density.filter(self._density.prior.bounded(self._peak))

    @property
    def log_likelihood(self) -> float:
        return self.filter().log_likelihood

    @property
    def log_posterior(self) -> float:
        return self._density(self._peak, transformed=False)

    @property
    def log_marginal_density(self) -> float:
        """Laplace's approximation."""
        volume = np.linalg.slogdet(2 * np.pi * self._covariance)[1] / 2
        return self._density(self._centre) + float(volume)

    def summary(self) -> pd.DataFrame:
        """Each parameter's prior, mode and approximate standard deviation."""
        prior = self._density.prior
        sd = np.exp(prior.log_slopes(self._centre)) * np.sqrt(self._covariance.diagonal())
        columns = {
            "prior": list(map(repr, prior.priors.values())),
            "mode": prior.bounded(self._peak),
            "sd": sd,
        }
        return pd.DataFrame(columns, pd.Index(prior.names, name="parameter"))

    def _belongs_to(self, density: Density) -> bool:
        is_alike = self._density.fingerprint() == density.fingerprint()
        return is_alike and density.gives(self._centre, self._density(self._centre))

    def __repr__(self) -> str:
        return f"<Mode of {len(self._peak)} parameters: log posterior {self.log_posterior:.2f}>"


def find_mode(
    density: Density, start: Floats, file: FilePath | None, progress: bool | None
) -> Mode:
    size, fingerprint = len(start), density.fingerprint(*start.round(9).tolist())
    shapes = {"peak": (size,), "centre": (size,), "covariance": (size, size), "level": ()}
    if stored := archives.load(file, fingerprint, shapes):
        peak, centre, covariance, level = stored.values()
        is_covariance = np.linalg.eigvalsh(covariance).min() > 0
        if not (is_covariance and density.gives(centre, float(level))):
            raise archives.foreign(file)
        return Mode(density, peak, centre, covariance)

    with progress_bar("Mode", None, progress) as bar:
        search = Search(density, bar.update)
        mode = mode_near(density, search, *search.peak(search.feasible(start), transformed=True))
    if file is not None:
        found = (mode._peak, mode._centre, mode._covariance, density(mode._centre))
        archives.save(file, fingerprint, dict(zip(shapes, found, strict=True)))
    return mode


def mode_near(density: Density, search: Search, centre: Floats, axes: Floats) -> Mode:
    """Completes a climb that has reached `centre`, the peak in unbounded coordinates."""
    covariance = search.covariance(centre, axes)
    peak, _ = search.peak(centre, transformed=False, axes=np.linalg.cholesky(covariance))
    return Mode(density, peak, centre, covariance)
