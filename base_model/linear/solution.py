"""`Solution`: a model's first-order solution and what follows from it."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.checks import check_quarters, is_finite_number
from base_model.errors import (
    DomainError,
    ScenarioError,
    unknown_name,
)
from base_model.jobs.threads import one_thread
from base_model.linear import covariances
from base_model.linear.covariances import Propagation
from base_model.linear.dynamics import Dynamics
from base_model.linear.filter_result import FilterResult
from base_model.linear.filters import Belief
from base_model.linear.linearise import Shocks
from base_model.linear.observations import observe
from base_model.linear.predictions import draw_paths, generator
from base_model.linear.shock_groups import Groups, grouped
from base_model.linear.switching import SwitchingModel
from base_model.model import Model
from base_model.specification.specification import Names

_NEGLIGIBLE_VARIANCE = 1e-24


def first_order(
    model: Model | SwitchingModel, shocks: Shocks = None, *, require_stability: bool = True
) -> Solution:
    """Solve the model to first order around its growth path, or the end of its baseline.

    The shocks are the model's `Innovation`s, or else `shocks`: the standard deviation of white
    noise in each named variable's equation, in that equation's units. A switching model that is
    not mean-square stable is refused unless `require_stability` is false.
    """
    dynamics = Dynamics(model, shocks)
    if require_stability:
        with one_thread():
            dynamics.check_stability()
    return Solution(dynamics)


class Solution:
    """Made by `first_order`. Everything is a deviation, in the unit that results report it in."""

    def __init__(self, dynamics: Dynamics) -> None:
        self._dynamics = dynamics

    @property
    def regimes(self) -> list[str]:
        """The names of the regimes."""
        return list(self._dynamics.regimes)

    @property
    def shocks(self) -> Mapping[str, float]:
        """Each shock's standard deviation."""
        return MappingProxyType(self._dynamics.shocks)

    @property
    def ergodic_probabilities(self) -> pd.Series:
        """The share of quarters spent in each regime in the long run."""
        return self._by_regime(self._dynamics.space.ergodic, "probability")

    @property
    def largest_roots(self) -> pd.Series:
        """The modulus of the largest root while each regime stays in force."""
        return self._by_regime(self._dynamics.largest_roots, "largest_root")

    @property
    def mean_square_radius(self) -> float:
        """Below one, variances are finite. With one regime it is the largest root squared."""
        return self._dynamics.mean_square_radius

    @property
    def is_determinate(self) -> bool:
        """Whether the future is discounted enough, in mean square, to rule out other solutions."""
        return self._dynamics.is_determinate

    @property
    def stationary(self) -> list[str]:
        """The variables that have a finite variance under these shocks."""
        return self._dynamics.stationary

    def state_space(self, regime: str | None = None) -> dict[str, pd.DataFrame]:
        """The tables in s[+1] = transition s + impact e and variables = on_state s + on_shock e."""
        j, timing, names = (
            self._dynamics.regime(regime),
            self._dynamics.specification.system.timing,
            self._dynamics.structure.names,
        )
        lagged = zip(timing.variables[timing.state], timing.offsets[timing.state], strict=True)
        states, shocks = [f"{names[i]}[{lag}]" for i, lag in lagged], list(self._dynamics.shocks)
        labels = {
            "transition": (states, states),
            "impact": (states, shocks),
            "on_state": (names, states),
            "on_shock": (names, shocks),
        }
        return {
            name: pd.DataFrame(getattr(self._dynamics.space, name)[j], *axes, copy=True)
            for name, axes in labels.items()
        }

    def responses(
        self,
        shock: str | Mapping[str, float],
        quarters: int = 40,
        variables: Names = None,
        *,
        regime: str | None = None,
    ) -> pd.DataFrame:
        """After a shock of one standard deviation, or several of given sizes, in quarter 1.

        `regime` stays in force throughout, though people go on expecting it to end.
        """
        quarters, (names, positions) = (
            check_quarters("quarters", quarters),
            self._dynamics.select(variables),
        )
        space, listed = self._dynamics.random(), list(self._dynamics.shocks)
        shocks = np.zeros((quarters, 1, space.shocks))
        for name, size in (shock if isinstance(shock, Mapping) else {shock: 1.0}).items():
            own_name = (
                self._dynamics.structure.entry(name).name
                if name in self._dynamics.structure.positions
                else name
            )
            if own_name not in listed:
                raise unknown_name("shock", name, listed)
            if not is_finite_number(size):
                raise ScenarioError(f"The size of {name} must be a finite number, not {size!r}.")
            shocks[0, 0, listed.index(own_name)] += size
        regimes = np.full((quarters, 1), self._dynamics.regime(regime))
        with np.errstate(over="ignore", invalid="ignore"):
            path = space.only(positions).paths(np.zeros((1, space.states)), shocks, regimes)
        return _by_quarter(path[:, 0], names)

    def covariances(self, variables: Names = None) -> pd.DataFrame:
        """The unconditional covariances of the variables' deviations."""
        names, space = self._dynamics.stationary_part(variables)
        values = covariances.variable_covariances(space, self._dynamics.state_moments)[0]
        return pd.DataFrame((values + values.T) / 2, names, names)

    def correlations(self, variables: Names = None) -> pd.DataFrame:
        """The unconditional correlations of the variables' deviations."""
        table = self.covariances(variables)
        sizes = np.sqrt(_moving(table.to_numpy().diagonal(), table.index))
        return table / np.outer(sizes, sizes)

    def moments(self, variables: Names = None) -> pd.DataFrame:
        """The unconditional standard deviation and first autocorrelation."""
        names, space = self._dynamics.stationary_part(variables)
        variances = _moving(self.covariances(names).to_numpy().diagonal(), names)
        lagged = covariances.first_autocovariances(space, self._dynamics.state_moments[0])
        return pd.DataFrame({"sd": variances**0.5, "autocorrelation": lagged / variances}, names)

    def variance_decomposition(
        self, variables: Names = None, *, quarters: int | None = None, groups: Groups = None
    ) -> pd.DataFrame:
        """Each shock's share of the variance, or of the forecast error's `quarters` ahead."""
        if quarters is None:
            names, space = self._dynamics.stationary_part(variables)
            moments = covariances.state_moments(space, by_shock=True)
        else:
            names, positions = self._dynamics.select(variables)
            space = self._dynamics.random().only(positions)
            additions = covariances.shock_covariances(space, space.impact, by_shock=True)
            step, moments = Propagation(space.transition, space.switching), 0 * additions
            with np.errstate(over="ignore", invalid="ignore"):
                for _ in range(check_quarters("quarters", quarters) - 1):
                    moments = step(moments) + additions
            _check_finite(moments)
        parts = covariances.variable_covariances(space, moments, by_shock=True)
        variances = parts.diagonal(axis1=1, axis2=2).clip(0)
        shares = variances / _moving(variances.sum(axis=0), names)
        return grouped(pd.DataFrame(shares.T, names, list(self._dynamics.shocks)), groups)

    def simulate(
        self, quarters: int = 200, variables: Names = None, *, seed: int = 0
    ) -> pd.DataFrame:
        """One random path from the baseline. With switching, a column `regime` follows."""
        quarters, (names, positions) = (
            check_quarters("quarters", quarters),
            self._dynamics.select(variables),
        )
        space = self._dynamics.random().only(positions)
        at_rest = Belief(space.ergodic, np.zeros(space.transition.shape[:2]), 0 * space.transition)
        with np.errstate(over="ignore", invalid="ignore"):
            path, regimes = draw_paths(space, at_rest, quarters, 1, None, generator(seed))
        table = _by_quarter(path[:, 0], names)
        if space.regimes > 1:
            table["regime"] = np.array(self._dynamics.regimes)[regimes[:, 0]]
        return table

    def filter(
        self,
        data: pd.DataFrame,
        *,
        measurement_errors: Mapping[str, float] | None = None,
        presample: int = 0,
    ) -> FilterResult:
        """Run the Kalman or Kim filter on deviations by quarter and variable; NaN is missing.

        The first `presample` quarters inform the filter but not the likelihood.
        """
        return FilterResult(
            self._dynamics, observe(self._dynamics.structure, data, measurement_errors, presample)
        )

    def _by_regime(self, values: Floats, name: str) -> pd.Series:
        return pd.Series(
            values, pd.Index(self._dynamics.regimes, name="regime"), name=name, copy=True
        )

    def __repr__(self) -> str:
        space = self._dynamics.space
        regimes = f", {space.regimes} regimes" if space.regimes > 1 else ""
        sizes = f"{space.states} states, {space.shocks} shocks{regimes}"
        return f"<Solution of {self._dynamics.specification.name}: {sizes}>"


def _by_quarter(path: Floats, names: pd.Index) -> pd.DataFrame:
    _check_finite(path)
    return pd.DataFrame(path, pd.RangeIndex(1, len(path) + 1, name="quarter"), names)


def _check_finite(values: Floats) -> None:
    if not np.isfinite(values).all():
        raise DomainError("The path explodes beyond any number.", hint="Ask for fewer quarters.")


def _moving(variances: Floats, names: pd.Index) -> Floats:
    """The variances, which are about to be divided by."""
    if len(still := names[variances <= _NEGLIGIBLE_VARIANCE]):
        raise ScenarioError(
            f"No shock moves {', '.join(still)}, so shares and correlations are undefined.",
            hint="Choose other variables, or add a shock.",
            variable=still[0],
        )
    return variances
