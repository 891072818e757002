"""An estimation of a DSGE model on real data, from its published values to its chains."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from base_model.bayes import Chains, Mode, Peaks, Posterior
from base_model.errors import ConvergenceError, DeterminacyError
from base_model.linear import FilterResult

# The figures in which one variant gains over another, with their short headings.
_GAINS = {
    "likelihood at the published values": "likelihood at the published values",
    "marginal density, Laplace": "Laplace",
    "marginal density, harmonic mean": "harmonic mean",
    "paper: Laplace": "paper: Laplace",
    "paper: harmonic mean": "paper: harmonic mean",
}


@dataclass(frozen=True)
class Sampling:
    """The arguments of `Posterior.sample`; with no draws, a run stops at the mode."""

    draws: int = 0
    warmup: int = 1000
    chains: int = 2
    seed: int = 0
    executor: Executor | None = None
    proposal: str = "laplace"


@dataclass(frozen=True)
class Run:
    """`paper` holds the published log marginal densities: Laplace's, then the harmonic mean."""

    posterior: Posterior
    paper: tuple[float, float] | None = None
    mode: Mode | None = None
    chains: Chains | None = None
    peaks: Peaks | None = None

    def estimated(
        self, name: str, sampling: Sampling, folder: Path | None = None, starts: int = 1
    ) -> Run:
        """Climb from the published values and any further starts, then sample from the best peak.

        Files in `folder` are resumed.
        """

        def file(what: str) -> Path | None:
            return None if folder is None else folder / f"{name}_{what}.npz"

        mode, peaks, chains = self.posterior.mode(file=file("mode")), None, None
        if starts != 1:
            peaks = self.posterior.peaks(
                mode, starts, seed=sampling.seed, executor=sampling.executor, file=file("peaks")
            )
            mode = peaks.best
        if sampling.draws:
            chains = self.posterior.sample(mode, **vars(sampling), file=file("chains"))
        return replace(self, mode=mode, chains=chains, peaks=peaks)

    def filter(self) -> FilterResult:
        """At the mode or, before estimation, at the published values."""
        return (self.mode or self.posterior).filter()

    def regime_probabilities(self) -> pd.DataFrame:
        """Smoothed, and averaged over the posterior if there are chains."""
        return (self.chains or self.filter()).regime_probabilities()

    def figures(self) -> dict[str, float]:
        """Densities are in logs."""
        figures = {}
        # The adaptive economy is explosive at the switching model's estimates.
        with suppress(DeterminacyError):
            figures["likelihood at the published values"] = self.posterior.log_likelihood()
        if self.mode:
            figures["likelihood at the mode"] = self.mode.log_likelihood
            figures["posterior at the mode"] = self.mode.log_posterior
            figures["marginal density, Laplace"] = self.mode.log_marginal_density
        if self.peaks:
            figures["peaks found"] = len(self.peaks.modes)
            figures["starts that led to the best"] = self.peaks.summary()["starts"].iloc[0]
            figures["starts that led to none"] = self.peaks.failures
        if self.chains:
            summary = self.chains.summary()
            with suppress(ConvergenceError):  # chains that short have already drawn a warning
                figures["marginal density, harmonic mean"] = self.chains.log_marginal_density
            figures["largest R-hat"] = summary["r_hat"].max()
            figures["fewest effective draws"] = summary["ess_bulk"].min()
            figures["median effective draws"] = summary["ess_bulk"].median()
            figures["fewest effective draws in the tails"] = summary["ess_tail"].min()
            figures["lowest acceptance rate"] = min(self.chains.acceptance)
        if self.paper:
            figures["paper: Laplace"], figures["paper: harmonic mean"] = self.paper
        return figures

    def parameters(self) -> pd.DataFrame:
        table = pd.DataFrame({"published": self.posterior.parameters}).rename_axis("parameter")
        if self.mode:
            table = table.join(self.mode.summary()[["mode"] if self.chains else ["mode", "sd"]])
        return table.join(self.chains.summary()) if self.chains else table


def gains(figures: pd.DataFrame, rivals: Iterable[tuple[str, str]]) -> pd.DataFrame:
    """By how much each variant's log densities exceed its rival's, where `figures` has both.

    Estimates are compared by their marginal densities, and published values by their likelihoods.
    """
    rows = {
        f"{variant} over {rival}": figures[variant] - figures[rival]
        for variant, rival in rivals
        if variant in figures and rival in figures
    }
    table = pd.DataFrame(rows).reindex(list(_GAINS)).dropna(how="all").rename(_GAINS).T
    if "Laplace" in table:
        table = table.drop(columns="likelihood at the published values", errors="ignore")
    return table.rename_axis(columns="gain")
