"""`Chains`: draws from a posterior, and what they say."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import linalg, special

from base_model.arrays import Floats
from base_model.bayes.density import Density
from base_model.bayes.metropolis import ACCEPTED, LOG_DENSITY
from base_model.checks import MOST_VALUES, check_count, check_quarters
from base_model.errors import ConvergenceError
from base_model.linear.filter_result import FilterResult
from base_model.linear.predictions import Prediction, generator, pooled
from base_model.linear.switching import first_regime
from base_model.specification.specification import Names

LARGEST_R_HAT, LEAST_EFFECTIVE_DRAWS = 1.05, 100
_COVERAGE = 0.9


class Chains:
    """The draws after the warm-up."""

    def __init__(self, density: Density, records: Floats) -> None:
        self._density, self._records = density, records
        self._points = records[..., :LOG_DENSITY]
        self._values = density.prior.bounded(self._points)
        self._names = pd.Index(density.prior.names, name="parameter")

    @property
    def draws(self) -> pd.DataFrame:
        """The parameters' values, with a row for each (chain, draw)."""
        counts = [range(1, count + 1) for count in self._values.shape[:2]]
        index = pd.MultiIndex.from_product(counts, names=["chain", "draw"])
        return pd.DataFrame(self._values.reshape(len(index), -1), index, self._names, copy=True)

    @property
    def acceptance(self) -> list[float]:
        """The share of proposals that each chain accepted."""
        return self._records[..., ACCEPTED].mean(axis=1).tolist()

    def summary(self) -> pd.DataFrame:
        """Moments and quantiles, with ArviZ's rank-normalised R-hat and effective sample sizes."""
        draws = self.draws
        columns = {"mean": draws.mean(), "sd": draws.std()}
        columns |= {f"{share:.0%}": draws.quantile(share) for share in (0.05, 0.5, 0.95)}
        return pd.DataFrame(columns).join(self._diagnostics)

    @property
    def warnings(self) -> list[str]:
        """Why the chains should not be trusted yet; empty if they pass."""
        r_hat, effective = self._diagnostics["r_hat"], self._diagnostics["ess_bulk"]
        faults = []
        if r_hat.max() > LARGEST_R_HAT:
            faults.append(
                f"The chains disagree: R-hat is above {LARGEST_R_HAT} for "
                f"{(r_hat > LARGEST_R_HAT).sum()} of {len(r_hat)} parameters, and "
                f"{r_hat.max():.2f} for {r_hat.idxmax()}. Take more draws."
            )
        if effective.min() < LEAST_EFFECTIVE_DRAWS:
            faults.append(
                f"The chains are worth only {effective.min():.0f} independent draws of "
                f"{effective.idxmin()}. Take more draws."
            )
        return faults

    @cached_property
    def log_marginal_density(self) -> float:
        """Geweke's modified harmonic mean, weighted by a normal cut off at 90%.

        Each chain's weights are fitted to the other chains; its own would bias the result.
        """
        size, ratios = len(self._names), []
        for chain, points in enumerate(self._points):
            others = np.delete(self._points, chain, axis=0).reshape(-1, size)
            try:
                factor = linalg.cholesky(np.atleast_2d(np.cov(others.T)), lower=True)
            except linalg.LinAlgError:
                continue
            standard = linalg.solve_triangular(factor, (points - others.mean(axis=0)).T, lower=True)
            distances = (standard**2).sum(axis=0)
            weights = -distances / 2 - np.log(np.sqrt(2 * np.pi) * factor.diagonal()).sum()
            weights[distances > special.chdtri(size, 1 - _COVERAGE)] = -np.inf
            ratios.append(weights - np.log(_COVERAGE) - self._records[chain, :, LOG_DENSITY])
        if not np.isfinite(ratios).any():
            raise ConvergenceError(
                "The chains overlap too little for a harmonic mean.", hint="Take more draws."
            )
        return float(np.log(np.size(ratios)) - special.logsumexp(ratios))

    def regime_probabilities(self, *, parameter_draws: int = 100) -> pd.DataFrame:
        """Smoothed probabilities, averaged over the posterior."""
        count = self._count(parameter_draws)
        tables = [filtered.regime_probabilities() for filtered in self._filtered(count)]
        return sum(tables[1:], tables[0]) / len(tables)

    def forecast(
        self,
        quarters: int = 12,
        variables: Names = None,
        *,
        draws: int = 1000,
        parameter_draws: int = 100,
        regime: str | None = None,
        seed: int = 0,
    ) -> Prediction:
        """`FilterResult.forecast` with uncertain parameters too; paths share `parameter_draws`."""
        draws = check_count(
            "draws", draws, 1, MOST_VALUES // check_quarters("quarters", quarters) // 20
        )
        count = min(draws, self._count(parameter_draws))
        shares = map(len, np.array_split(np.arange(draws), count))
        seeds = generator(seed).integers(2**62, size=count)
        return pooled(
            first_regime(self._density.model),
            [
                filtered.forecast(quarters, variables, draws=share, regime=regime, seed=own_seed)
                for filtered, share, own_seed in zip(
                    self._filtered(count), shares, seeds, strict=True
                )
            ],
        )

    def _count(self, parameter_draws: int) -> int:
        wanted = check_count("parameter_draws", parameter_draws, 1, MOST_VALUES)
        return min(wanted, self._values[..., 0].size)

    def _filtered(self, count: int) -> Iterator[FilterResult]:
        """At evenly spaced draws."""
        values = self._values.reshape(-1, len(self._names))
        chosen = ((np.arange(count) + 0.5) * len(values) / count).astype(int)
        return map(self._density.filter, values[chosen])

    @cached_property
    def _diagnostics(self) -> pd.DataFrame:
        from arviz_stats.base import array_stats

        values = np.moveaxis(self._values, -1, 0)
        is_stuck = (np.ptp(values, axis=2) == 0).any(axis=1)
        with np.errstate(all="ignore"):
            columns = {
                "r_hat": np.where(is_stuck, np.inf, array_stats.rhat(values)),
                "ess_bulk": np.where(is_stuck, 0, array_stats.ess(values, method="bulk")),
                "ess_tail": np.where(
                    is_stuck, 0, array_stats.ess(values, method="tail", prob=(0.05, 0.95))
                ),
            }
        return pd.DataFrame(columns, self._names)

    def __repr__(self) -> str:
        chains, draws, size = self._values.shape
        return f"<Chains: {chains} of {draws} draws of {size} parameters>"
