"""The model's first-order solution: terminal condition, determinacy check and preconditioner."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import linalg

from base_model.arrays import Floats, Integers
from base_model.assembly.structure import Structure
from base_model.solver import diagnosis
from base_model.solver.roots import NoManifoldError, Roots, is_singular, stable_manifold
from base_model.solver.timing import Timing

# (equation, variable) pairs: the equation's row holds that variable instead.
Holds = tuple[tuple[int, int], ...]
OWN_EQUATION = -1

# Any value that is not a root shows whether the equations are independent.
_TRIAL_ROOT = np.exp(0.8376291j)


class FirstOrder:
    """Solves J y = e in every quarter, for y = (state s, current values u, leads f).

    With k the part of the leads that is due to shocks still to come,

        k = foresight k[+1] + news e          u = on_state s + on_shock e + on_news k[+1]
        s[+1] = transition s + ...            f = manifold s[+1] + k[+1]
    """

    def __init__(self, structure: Structure, timing: Timing, equations: Floats, holds: Holds):
        self.timing, self._equations = timing, equations
        self.held = np.full(len(equations), OWN_EQUATION)
        for row, variable in holds:
            self.held[row] = variable
        jacobian = self.rows(np.arange(len(equations)), self.held)
        if is_singular(trial := _at_root(jacobian, timing, _TRIAL_ROOT)):
            raise diagnosis.singular(structure, trial, holds)

        self.manifold: Floats = np.zeros((0, timing.state_size))
        self._roots: Roots | None = None
        if timing.future_size:
            try:
                self.manifold, self._roots = stable_manifold(jacobian, timing)
            except NoManifoldError as fault:
                # A root at zero or infinity would overflow; a nearby one shows the same equations.
                root = (
                    fault.root
                    if 1e-3 < abs(fault.root) < 1e3
                    else 1e-3 ** np.sign(1 - abs(fault.root))
                )
                at_root, forward = (
                    _at_root(jacobian, timing, root),
                    np.abs(jacobian[:, timing.future]).sum(axis=1) > 0,
                )
                raise diagnosis.not_determinate(structure, holds, fault, at_root, forward) from None

        known = timing.future.start
        on_leads = jacobian[:, timing.future]
        reduced = jacobian[:, :known].copy()
        reduced[:, timing.next_state] += on_leads @ self.manifold
        impact = reduced[:, timing.current]
        if is_singular(impact):
            raise diagnosis.singular(structure, impact, holds)
        self.on_shock = linalg.inv(impact, check_finite=False)
        self.on_state = -self.on_shock @ reduced[:, timing.state]
        self.on_news = -self.on_shock @ on_leads

        # y as a function of the state, of the part of u that is due to shocks, and of k[+1].
        moved = np.eye(timing.width)
        moved[timing.current, timing.state] = self.on_state
        moved[timing.future] += self.manifold @ moved[timing.next_state]
        self.y_of_state, self.y_of_impulse = moved[:, timing.state], moved[:, timing.current]
        self.transition = self.y_of_state[timing.next_state]
        self.state_of_impulse = self.y_of_impulse[timing.next_state]
        lead_of_impulse = self.y_of_impulse[timing.last_future]
        self.news = lead_of_impulse @ self.on_shock
        self.foresight = lead_of_impulse @ self.on_news + moved[timing.last_future, timing.future]

    @cached_property
    def roots(self) -> Roots:
        if self._roots is not None:
            return self._roots
        moduli = np.abs(linalg.eigvals(self.transition)) if self.transition.size else np.zeros(0)
        return Roots(tuple(np.sort(moduli).tolist()), ())

    def rows(self, equations: Integers, held: Integers) -> Floats:
        """Rows of J: each equation's own, or the one that picks the variable it holds."""
        rows = self._equations[equations]
        holding = np.flatnonzero(held != OWN_EQUATION)
        rows[holding] = 0
        rows[holding, self.timing.current.start + held[holding]] = 1
        return rows

    def solve(
        self, forcing: Floats, state: Floats | None = None, later: Floats | None = None
    ) -> Floats:
        """y in each quarter, from an initial `state` and with `later` as k after the last one."""
        timing = self.timing
        ahead = self._anticipate(forcing, later)[1:]
        impulses = forcing @ self.on_shock.T + ahead @ self.on_news.T
        states = np.zeros((len(forcing) + 1, timing.state_size))
        if state is not None:
            states[0] = state
        states[1:] = impulses @ self.state_of_impulse.T
        _accumulate(self.transition, states)
        current = states[:-1] @ self.on_state.T + impulses
        return np.hstack([states[:-1], current, states[1:] @ self.manifold.T + ahead])

    def anticipation(self, forcing: Floats) -> Floats:
        """k for shocks that follow `forcing`, and then go on changing as in its last quarter."""
        before, last = forcing[-2:]
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.nan_to_num(last / before, nan=0, posinf=1, neginf=1).clip(0, 1).round(12)
        later, unit = np.zeros(self.timing.future_size), np.eye(self.timing.future_size)
        for ratio in np.unique(ratios[last != 0]):
            news = self.news @ np.where(ratios == ratio, last, 0)
            later += np.linalg.solve(unit - ratio * self.foresight, news)
        return self._anticipate(forcing[:-1], later)[0]

    def responses(self, observed: Floats, shocked: Integers, count: int) -> Floats:
        """R[a, b, t, s]: `observed[a] @ y` in quarter t after a unit in row `shocked[b]` in s.

        Every shock is known from quarter 0. Moving both t and s a quarter on adds only the
        effect of one more quarter of anticipation, so R is a sum along its diagonals.
        """
        timing, pairs = self.timing, (len(observed), len(shocked))
        ahead = np.zeros((count, timing.future_size, len(shocked)))
        for lead in range(1, count):
            ahead[lead] = self.foresight @ ahead[lead - 1] if lead > 1 else self.news[:, shocked]
        impulses = self.on_news @ ahead
        impulses[0] = self.on_shock[:, shocked]
        traces = np.empty((count, len(observed), timing.state_size))
        traces[0] = observed @ self.y_of_state
        for lag in range(1, count):
            traces[lag] = traces[lag - 1] @ self.transition

        responses = np.empty((count, pairs[0], count, pairs[1]))
        at_once = observed @ self.y_of_impulse @ impulses + observed[:, timing.future] @ ahead
        responses[0] = at_once.swapaxes(0, 1)
        responses[1:] = np.tensordot(traces[:-1], self.state_of_impulse @ impulses, axes=(2, 1))
        for quarter in range(1, count):
            responses[quarter, :, 1:] += responses[quarter - 1, :, :-1]
        return responses.transpose(1, 3, 0, 2)

    def _anticipate(self, forcing: Floats, later: Floats | None) -> Floats:
        """k in each quarter and the one after."""
        backwards = np.zeros((len(forcing) + 1, self.timing.future_size))
        if later is not None:
            backwards[0] = later
        backwards[1:] = (forcing @ self.news.T)[::-1]
        _accumulate(self.foresight, backwards)
        return np.ascontiguousarray(backwards[::-1])


def _at_root(jacobian: Floats, timing: Timing, root: complex) -> Floats:
    """The equations, by variable, for paths that change by the factor `root` each quarter."""
    collapsed = np.zeros((len(jacobian), len(jacobian)), complex)
    powers = root ** np.arange(-timing.lags, timing.leads + 1.0)
    np.add.at(collapsed, timing.variables, (jacobian * powers[timing.offsets + timing.lags]).T)
    return collapsed.T


def _accumulate(matrix: Floats, rows: Floats) -> None:
    """In place, rows[t] += matrix @ rows[t-1] for each t in turn."""
    if matrix.size:
        for before, row in pairwise(rows):
            row += matrix @ before
