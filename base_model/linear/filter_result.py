"""`FilterResult`: what a solved model makes of a sample of data."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd

from base_model.checks import MOST_VALUES, check_count, check_quarters
from base_model.jobs.threads import one_thread
from base_model.linear.dynamics import Dynamics
from base_model.linear.filters import Filtered, Smoothed, run_filter, smooth
from base_model.linear.observations import Observations
from base_model.linear.predictions import Prediction, draw_paths, expected_path, generator
from base_model.linear.shock_groups import Groups, grouped
from base_model.specification.specification import Names

INITIAL_STATE = "initial state"


class FilterResult:
    """The likelihood of the data, and the regimes, shocks and variables behind them."""

    def __init__(self, dynamics: Dynamics, data: Observations) -> None:
        self._dynamics, self._space, self._data = dynamics, dynamics.space, data
        with one_thread():
            self._start = dynamics.long_run_belief(data)
            self._summary = run_filter(self._space, data, self._start)
        self._terms = self._summary.log_likelihoods[data.presample :]

    @property
    def log_likelihood(self) -> float:
        """The log likelihood of the data after the presample."""
        return float(self._terms.sum())

    @property
    def log_likelihoods(self) -> pd.Series:
        """The log density of each quarter after the presample, given the earlier ones."""
        index = self._data.index[self._data.presample :]
        return pd.Series(self._terms, index, name="log_likelihood", copy=True)

    def regime_probabilities(self, *, smoothed: bool = True) -> pd.DataFrame:
        """Given all the data or, if not `smoothed`, the data up to each quarter."""
        if smoothed:
            values = self._smoothed.probabilities
        else:
            values = np.array([belief.probabilities for belief in self._filtered.beliefs[1:]])
        regimes = pd.Index(self._dynamics.regimes, name="regime")
        return pd.DataFrame(values, self._data.index, regimes, copy=True)

    def smoothed(self, variables: Names = None) -> pd.DataFrame:
        """Expected values given all the data, missing observations included."""
        names, positions = self._dynamics.select(variables)
        return pd.DataFrame(self._smoothed.variables[:, positions], self._data.index, names)

    @property
    def shocks(self) -> pd.DataFrame:
        """The smoothed shocks, in standard deviations."""
        names = pd.Index(self._dynamics.shocks, name="shock")
        return pd.DataFrame(self._smoothed.shocks, self._data.index, names, copy=True)

    def decomposition(self, variable: str, groups: Groups = None) -> pd.DataFrame:
        """What each shock, or group of shocks, and the initial state add to a smoothed variable.

        With switching, each quarter's most probable regime is taken as known.
        """
        space, smoothed = self._space, self._smoothed
        path = smoothed.probabilities.argmax(axis=1)
        if space.regimes > 1:
            origins = space.ergodic * space.switching[:, path[0]]
            covariance = np.average(self._start.covariances, axis=0, weights=origins)
            start = self._start._replace(covariances=np.array([covariance] * space.regimes))
            known = run_filter(space, self._data, start, keep=True, regimes=path)
            smoothed = smooth(space, self._data, known)
        states = np.zeros((space.shocks + 1, space.states))
        states[-1] = smoothed.first_state
        shocks = smoothed.shocks[:, None] * np.eye(len(states), space.shocks)
        regimes = np.repeat(path[:, None], len(states), axis=1)
        parts = space.only(self._dynamics.select([variable])[1]).paths(states, shocks, regimes)
        table = pd.DataFrame(parts[:, :-1, 0], self._data.index, list(self._dynamics.shocks))
        return grouped(table, groups).assign(**{INITIAL_STATE: parts[:, -1, 0]})

    def expected(self, quarters: int = 12, variables: Names = None) -> pd.DataFrame:
        """The exact mean forecast, by default of the observed variables."""
        quarters = check_quarters("quarters", quarters)
        names, positions = self._dynamics.select(variables, self._data.names)
        path = expected_path(self._space.only(positions), self._summary.beliefs[-1], quarters)
        return pd.DataFrame(path, self._data.following(quarters), names)

    def forecast(
        self,
        quarters: int = 12,
        variables: Names = None,
        *,
        draws: int = 1000,
        regime: str | None = None,
        seed: int = 0,
    ) -> Prediction:
        """Paths with an uncertain present, future shocks and, unless `regime` is held, regimes."""
        dynamics, quarters = self._dynamics, check_quarters("quarters", quarters)
        names, positions = dynamics.select(variables, self._data.names)
        width = quarters * (len(names) + self._space.shocks) + self._space.states
        paths, regimes = draw_paths(
            self._space.only(positions),
            self._summary.beliefs[-1],
            quarters,
            check_count("draws", draws, 1, MOST_VALUES // width),
            None if regime is None else dynamics.regime(regime),
            generator(seed),
        )
        index, known = self._data.following(quarters), pd.Index(dynamics.regimes, name="regime")
        shares = pd.DataFrame(np.eye(len(known))[regimes].mean(axis=1), index, known)
        return Prediction(dynamics.specification, list(names), index, paths.swapaxes(0, 1), shares)

    @cached_property
    def _filtered(self) -> Filtered:
        with one_thread():
            return run_filter(self._space, self._data, self._start, keep=True)

    @cached_property
    def _smoothed(self) -> Smoothed:
        with one_thread():
            return smooth(self._space, self._data, self._filtered)

    def __repr__(self) -> str:
        first, last = self._data.index[[0, -1]]
        return f"<FilterResult of {first} to {last}: log likelihood {self.log_likelihood:.2f}>"
