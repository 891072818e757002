"""`Solution`: a model's first-order solution and what follows from it."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.checks import check_quarters, is_finite_number
from base_model.errors import (
    BaseModelWarning,
    DeterminacyError,
    DomainError,
    ScenarioError,
    unknown_name,
)
from base_model.jobs.threads import one_thread
from base_model.linear import covariances
from base_model.linear.covariances import MOST_UNKNOWNS, Propagation, StablePart
from base_model.linear.filter_result import FilterResult
from base_model.linear.filters import Belief
from base_model.linear.linearise import Shocks, linearise, shock_sizes
from base_model.linear.observations import Observations, observe
from base_model.linear.predictions import draw_paths, generator
from base_model.linear.shock_groups import Groups, grouped
from base_model.linear.state_space import StateSpace
from base_model.linear.switching import SwitchingModel, regimes_of
from base_model.model import Model
from base_model.results.result import Names
from base_model.solver.roots import LARGEST_STABLE_ROOT

_NEGLIGIBLE_VARIANCE = 1e-24


def first_order(
    model: Model | SwitchingModel, shocks: Shocks = None, *, require_stability: bool = True
) -> Solution:
    """Solve the model to first order around its growth path, or the end of its baseline.

    The shocks are the model's `Innovation`s, or else `shocks`: the standard deviation of white
    noise in each named variable's equation, in that equation's units. A switching model that is
    not mean-square stable is refused unless `require_stability` is false.
    """
    solution = Solution(model, shocks)
    if require_stability:
        with one_thread():
            solution._check_stability()
    return solution


class Solution:
    """Made by `first_order`. Everything is a deviation, in the unit that results report it in."""

    def __init__(self, model: Model | SwitchingModel, shocks: Shocks = None) -> None:
        models, switching = regimes_of(model)
        self._regimes, self._model = list(models), next(iter(models.values()))
        self._structure = self._model._structure
        self._shocks = shock_sizes(self._structure, shocks)
        with one_thread():
            systems = [regime._system for regime in models.values()]
            self._space, self._foresight = linearise(systems, switching, self._shocks)

    @property
    def regimes(self) -> list[str]:
        return list(self._regimes)

    @property
    def shocks(self) -> Mapping[str, float]:
        """Each shock's standard deviation."""
        return MappingProxyType(self._shocks)

    @property
    def ergodic_probabilities(self) -> pd.Series:
        return self._by_regime(self._space.ergodic, "probability")

    @property
    def largest_roots(self) -> pd.Series:
        """The modulus of the largest root while each regime stays in force."""
        return self._by_regime(self._largest_roots, "largest_root")

    @cached_property
    def mean_square_radius(self) -> float:
        """Below one, variances are finite. With one regime it is the largest root squared."""
        if self._space.regimes == 1:
            return float(self._largest_roots[0] ** 2)
        with one_thread():
            return Propagation(self._space.transition, self._space.switching).radius()

    @cached_property
    def is_determinate(self) -> bool:
        """Whether the future is discounted enough, in mean square, to rule out other solutions."""
        if self._foresight is None:
            return True
        forward = Propagation(self._foresight, self._space.switching.T)
        if forward.unknowns > MOST_UNKNOWNS:
            return forward.radius() < 1
        return forward.limits(np.zeros((0, *self._foresight.shape))) is not None

    @property
    def stationary(self) -> list[str]:
        """The variables that have a finite variance under these shocks."""
        _ = self._state_moments
        return np.array(self._structure.names)[self._stable.is_stationary].tolist()

    def state_space(self, regime: str | None = None) -> dict[str, pd.DataFrame]:
        """The tables in s[+1] = transition s + impact e and variables = on_state s + on_shock e."""
        j, timing, names = self._regime(regime), self._model._system.timing, self._structure.names
        lagged = zip(timing.variables[timing.state], timing.offsets[timing.state], strict=True)
        states, shocks = [f"{names[i]}[{lag}]" for i, lag in lagged], list(self._shocks)
        labels = {
            "transition": (states, states),
            "impact": (states, shocks),
            "on_state": (names, states),
            "on_shock": (names, shocks),
        }
        return {
            name: pd.DataFrame(getattr(self._space, name)[j], *axes, copy=True)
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
        quarters, (names, positions) = check_quarters("quarters", quarters), self._select(variables)
        space, listed = self._random(), list(self._shocks)
        shocks = np.zeros((quarters, 1, space.shocks))
        for name, size in (shock if isinstance(shock, Mapping) else {shock: 1.0}).items():
            own_name = (
                self._structure.entry(name).name if name in self._structure.positions else name
            )
            if own_name not in listed:
                raise unknown_name("shock", name, listed)
            if not is_finite_number(size):
                raise ScenarioError(f"The size of {name} must be a finite number, not {size!r}.")
            shocks[0, 0, listed.index(own_name)] += size
        regimes = np.full((quarters, 1), self._regime(regime))
        with np.errstate(over="ignore", invalid="ignore"):
            path = space.only(positions).paths(np.zeros((1, space.states)), shocks, regimes)
        return _by_quarter(path[:, 0], names)

    def covariances(self, variables: Names = None) -> pd.DataFrame:
        names, space = self._stationary(variables)
        values = covariances.variable_covariances(space, self._state_moments)[0]
        return pd.DataFrame((values + values.T) / 2, names, names)

    def correlations(self, variables: Names = None) -> pd.DataFrame:
        table = self.covariances(variables)
        sizes = np.sqrt(_moving(table.to_numpy().diagonal(), table.index))
        return table / np.outer(sizes, sizes)

    def moments(self, variables: Names = None) -> pd.DataFrame:
        """The unconditional standard deviation and first autocorrelation."""
        names, space = self._stationary(variables)
        variances = _moving(self.covariances(names).to_numpy().diagonal(), names)
        lagged = covariances.first_autocovariances(space, self._state_moments[0])
        return pd.DataFrame({"sd": variances**0.5, "autocorrelation": lagged / variances}, names)

    def variance_decomposition(
        self, variables: Names = None, *, quarters: int | None = None, groups: Groups = None
    ) -> pd.DataFrame:
        """Each shock's share of the variance, or of the forecast error's `quarters` ahead."""
        if quarters is None:
            names, space = self._stationary(variables)
            moments = covariances.state_moments(space, by_shock=True)
        else:
            names, positions = self._select(variables)
            space = self._random().only(positions)
            additions = covariances.shock_covariances(space, space.impact, by_shock=True)
            step, moments = Propagation(space.transition, space.switching), 0 * additions
            with np.errstate(over="ignore", invalid="ignore"):
                for _ in range(check_quarters("quarters", quarters) - 1):
                    moments = step(moments) + additions
            _check_finite(moments)
        parts = covariances.variable_covariances(space, moments, by_shock=True)
        variances = parts.diagonal(axis1=1, axis2=2).clip(0)
        shares = variances / _moving(variances.sum(axis=0), names)
        return grouped(pd.DataFrame(shares.T, names, list(self._shocks)), groups)

    def simulate(
        self, quarters: int = 200, variables: Names = None, *, seed: int = 0
    ) -> pd.DataFrame:
        """One random path from the baseline. With switching, a column `regime` follows."""
        quarters, (names, positions) = check_quarters("quarters", quarters), self._select(variables)
        space = self._random().only(positions)
        at_rest = Belief(space.ergodic, np.zeros(space.transition.shape[:2]), 0 * space.transition)
        with np.errstate(over="ignore", invalid="ignore"):
            path, regimes = draw_paths(space, at_rest, quarters, 1, None, generator(seed))
        table = _by_quarter(path[:, 0], names)
        if space.regimes > 1:
            table["regime"] = np.array(self._regimes)[regimes[:, 0]]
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
        return FilterResult(self, observe(self._structure, data, measurement_errors, presample))

    def _check_stability(self) -> None:
        space = self._space
        if space.regimes == 1:
            if (root := self._largest_roots[0]) > LARGEST_STABLE_ROOT:
                raise DeterminacyError(
                    f"The model is explosive: its largest root is {root:.4f}.",
                    hint="Pass require_stability=False to see its responses all the same.",
                )
            return
        if self.mean_square_radius > 1 + 1e-6:
            raise DeterminacyError(
                f"The switching model is not mean-square stable: its radius is "
                f"{self.mean_square_radius:.6f}, and the largest root is in regime "
                f"{self.largest_roots.idxmax()!r}.",
                hint="Shorten the stay in that regime, or pass require_stability=False.",
            )
        if not self.is_determinate:
            warnings.warn(
                "The switching model may have other stable solutions than this one.",
                BaseModelWarning,
                stacklevel=3,
            )

    def _long_run_belief(self, data: Observations) -> Belief:
        """The stationary distribution; what follows a unit root starts on the baseline."""
        self._check_stationary(data.names)
        basis, ergodic = self._stable.basis, self._space.ergodic
        within = self._state_moments[0] / ergodic.clip(1e-300)[:, None, None]
        return Belief(ergodic, np.zeros((len(ergodic), len(basis))), basis @ within @ basis.T)

    def _select(
        self, variables: Names, default: Sequence[str] | None = None
    ) -> tuple[pd.Index, Integers]:
        names = self._model.select(default if variables is None else variables)
        if not names:
            raise ScenarioError("No variable is chosen.")
        positions = np.array([self._structure.position(name) for name in names])
        return pd.Index(names, name="variable"), positions

    def _stationary(self, variables: Names) -> tuple[pd.Index, StateSpace]:
        """By default, those of the headline variables that have moments."""
        stationary = self.stationary
        headline = [name for name in self._model.select() if name in stationary]
        names, positions = self._select(variables, headline or None)
        self._check_stationary(list(names))
        return names, self._stable.space.only(positions)

    def _check_stationary(self, names: list[str]) -> None:
        flags, position = self._stable.is_stationary, self._structure.position
        if drifting := [name for name in names if not flags[position(name)]]:
            raise DeterminacyError(
                f"Shocks move {', '.join(drifting)} for good (the largest root is "
                f"{self._largest_roots.max():.4f}), so there is no long-run variance.",
                hint="Choose growth rates or ratios; `stationary` lists what qualifies.",
                variable=drifting[0],
            )

    def _regime(self, name: str | None) -> int:
        if name is None and len(self._regimes) == 1:
            return 0
        if name is None:
            raise ScenarioError("Name a regime.", hint=f"Choose from {', '.join(self._regimes)}.")
        if name not in self._regimes:
            raise unknown_name("regime", name, self._regimes)
        return self._regimes.index(name)

    def _random(self) -> StateSpace:
        if not self._shocks:
            raise ScenarioError(
                "The model declares no Innovation, so nothing in it is random.",
                hint='Name the shocks: first_order(model, {"variable": standard deviation}).',
            )
        return self._space

    def _by_regime(self, values: Floats, name: str) -> pd.Series:
        return pd.Series(values, pd.Index(self._regimes, name="regime"), name=name, copy=True)

    @cached_property
    def _largest_roots(self) -> Floats:
        if self._space.regimes == 1:
            return np.array([self._model._system.first_order(()).roots.largest_stable])
        return np.abs(np.linalg.eigvals(self._space.transition)).max(axis=1, initial=0)

    @cached_property
    def _stable(self) -> StablePart:
        can_split = self._space.regimes == 1 and self._largest_roots[0] >= covariances.UNIT_ROOT
        with one_thread():
            return covariances.stable_part(self._random(), can_split)

    @cached_property
    def _state_moments(self) -> Floats:
        with one_thread():
            return covariances.state_moments(self._stable.space)

    def __repr__(self) -> str:
        space = self._space
        regimes = f", {space.regimes} regimes" if space.regimes > 1 else ""
        sizes = f"{space.states} states, {space.shocks} shocks{regimes}"
        return f"<Solution of {self._model.name}: {sizes}>"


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
