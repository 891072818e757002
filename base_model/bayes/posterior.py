"""`Posterior`: a model, data and priors, and the ways to learn from them."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from concurrent.futures import Executor

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.parameters import GivenValues, as_figures
from base_model.bayes import rolling
from base_model.bayes.chains import Chains
from base_model.bayes.density import CONSTANT, Density, Estimable
from base_model.bayes.joint_prior import JointPrior
from base_model.bayes.metropolis import LEAST_FITTED_WARMUP, PROPOSALS, record_width, run_chains
from base_model.bayes.mode import Mode, find_mode, summit_of
from base_model.bayes.peaks import MOST_STARTS, Peaks, find_peaks
from base_model.bayes.priors import Prior
from base_model.checks import MAX_QUARTERS, MOST_VALUES, check_count, check_quarters, check_seed
from base_model.errors import BaseModelWarning, ParameterError, ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.jobs.threads import one_thread
from base_model.linear.filter_result import FilterResult
from base_model.linear.linearise import Shocks, shock_sizes
from base_model.linear.observations import observe
from base_model.linear.switching import first_regime

MOST_CHAINS = 256
_LEAST_DRAWS = 10


def check_sampling(
    draws: int, warmup: int, chains: int, seed: int, parameters: int = 1, proposal: str = "laplace"
) -> tuple[int, int, int, int]:
    chains = check_count("chains", chains, 2, MOST_CHAINS)
    if proposal not in PROPOSALS:
        raise unknown_name("proposal", proposal, PROPOSALS)
    most = MOST_VALUES // (chains * record_width(parameters, proposal))
    warmup = check_count("warmup", warmup, 0, most - _LEAST_DRAWS)
    if proposal == "fitted" and warmup < LEAST_FITTED_WARMUP:
        raise ScenarioError(
            f"The fitted proposal learns in the warm-up, and {warmup} iterations are too few.",
            hint=f"Give a warmup of {LEAST_FITTED_WARMUP} or more; 2000 suits 40 parameters.",
        )
    draws = check_count("draws", draws, _LEAST_DRAWS, most - warmup)
    return draws, warmup, chains, check_seed(seed)


def check_starts(starts: int, seed: int) -> tuple[int, int]:
    return check_count("starts", starts, 1, MOST_STARTS), check_seed(seed)


class Posterior:
    """The parameters in `priors` are estimated, and the others keep the model's values.

    `data`, `measurement_errors` and `presample` are those of `Solution.filter`, and `shocks`
    that of `first_order`. Wherever `parameters` are asked for, those left out are the model's.

    `constants` says by how much a column of the data exceeds the model's variable. Each is a
    parameter, "constant.VARIABLE", which a prior makes estimated; it then defaults to zero.
    """

    def __init__(
        self,
        model: Estimable,
        data: pd.DataFrame,
        priors: Mapping[str, Prior],
        *,
        shocks: Shocks = None,
        measurement_errors: Mapping[str, float] | None = None,
        presample: int = 0,
        constants: Mapping[str, float] | None = None,
    ) -> None:
        structure = first_regime(model).structure
        if not (
            isinstance(priors, Mapping)
            and priors
            and all(isinstance(prior, Prior) for prior in priors.values())
        ):
            raise ParameterError(
                "priors must map one or more parameters to priors.",
                hint='Write {"block.parameter": Beta(0.7, 0.1)}.',
            )
        observations = observe(structure, data, measurement_errors, presample)
        own = model.parameters
        possible = [CONSTANT + name for name in observations.names if CONSTANT + name not in own]
        for name in priors:
            if name not in own and name not in possible:
                raise unknown_name("parameter", name, [*own, *possible])
        levels = {name: 0.0 for name in possible if name in priors}
        for variable, figure in as_figures({} if constants is None else constants).items():
            if (name := CONSTANT + structure.entry(variable).name) not in possible:
                raise ScenarioError("A variable with a constant has no data.", variable=variable)
            levels[name] = figure.value
        sizes = shock_sizes(structure, shocks)
        self._density = Density(model, observations, JointPrior(priors), sizes, levels)

    @property
    def priors(self) -> dict[str, Prior]:
        """The prior of each estimated parameter."""
        return dict(self._density.prior.priors)

    @property
    def parameters(self) -> dict[str, float]:
        """The model's own values of the estimated parameters."""
        return dict(zip(self._density.prior.names, self._vector(None).tolist(), strict=True))

    def filter(self, parameters: GivenValues | None = None) -> FilterResult:
        """The data, filtered with these parameter values."""
        return self._density.filter(self._vector(parameters))

    def log_likelihood(self, parameters: GivenValues | None = None) -> float:
        """Raises where the model has no unique, stationary solution."""
        return self.filter(parameters).log_likelihood

    def log_prior(self, parameters: GivenValues | None = None) -> float:
        """The log density of the priors at these parameter values."""
        return self._density.prior.log_density(self._vector(parameters))

    def mode(
        self,
        parameters: GivenValues | None = None,
        *,
        file: FilePath | None = None,
        progress: bool | None = None,
    ) -> Mode:
        """Climb from `parameters` to a local peak. `file` keeps it for the next identical call."""
        with one_thread():
            return Mode(find_mode(self._density, self._start(parameters), file, progress))

    def peaks(
        self,
        mode: Mode,
        starts: int = 4,
        *,
        seed: int = 0,
        executor: Executor | None = None,
        file: FilePath | None = None,
        progress: bool | None = None,
    ) -> Peaks:
        """Look for other peaks than `mode`, which counts as the first of the `starts`.

        With `file`, the same call resumes after an interruption, and more `starts` extend it.
        """
        starts, seed = check_starts(starts, seed)
        return find_peaks(self._density, mode, starts, seed, executor, file, progress)

    def sample(
        self,
        mode: Mode,
        draws: int = 10_000,
        *,
        warmup: int = 1000,
        chains: int = 2,
        seed: int = 0,
        proposal: str = "laplace",
        executor: Executor | None = None,
        file: FilePath | None = None,
        progress: bool | None = None,
    ) -> Chains:
        """Run Metropolis-Hastings chains of `draws` each, after their warm-up.

        With `file`, the same call resumes after an interruption, and more `draws` extend the run.
        `proposal` is "laplace", or "fitted" to learn the posterior's shape during the warm-up.
        """
        summit = summit_of(mode, self._density)
        draws, warmup, chains, seed = check_sampling(
            draws, warmup, chains, seed, len(summit.centre), proposal
        )
        records = run_chains(
            summit, chains, warmup, draws, seed, proposal, executor, file, progress
        )
        sampled = Chains(self._density, records)
        for caution in sampled.warnings:
            warnings.warn(caution, BaseModelWarning, stacklevel=2)
        return sampled

    def forecast_errors(
        self,
        start: int | str,
        quarters: int = 4,
        *,
        reestimate: int = 4,
        window: int | None = None,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> rolling.ForecastErrors:
        """Forecast `quarters` ahead from before `start`, and from each later quarter.

        The mode is found again every `reestimate` quarters, on all the data known by then or on
        the last `window` quarters of them.
        """
        data = self._density.data
        labels = [str(label) for label in data.index]
        if str(start) not in labels[data.presample + 1 :]:
            raise ScenarioError(
                f"Forecasts cannot start in {start}.",
                hint=f"Choose a quarter after {labels[data.presample]}, up to {labels[-1]}.",
            )
        if window is not None:
            window = check_count("window", window, data.presample + 1, MAX_QUARTERS)
        return rolling.forecast_errors(
            self._density,
            self._start(None),
            labels.index(str(start)),
            check_quarters("quarters", quarters),
            check_quarters("reestimate", reestimate),
            window,
            executor,
            progress,
        )

    def _vector(self, parameters: GivenValues | None) -> Floats:
        names, values = self._density.prior.names, self._density.parameters
        for name, figure in as_figures({} if parameters is None else parameters).items():
            if name not in names:
                raise unknown_name("estimated parameter", name, names)
            values[name] = figure.value
        return np.array([values[name] for name in names])

    def _start(self, parameters: GivenValues | None) -> Floats:
        """A value that its prior rules out gives way to the prior's median."""
        prior, values = self._density.prior, self._vector(parameters)
        return prior.unbounded(np.where(prior.contains(values), values, prior.quantile(0.5)))

    def __repr__(self) -> str:
        density = self._density
        return (
            f"<Posterior of {density.model.name}: {len(density.prior.names)} parameters, "
            f"{len(density.data.index)} quarters of {len(density.data.names)} series>"
        )
