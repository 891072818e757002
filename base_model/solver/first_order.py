"""The model's first-order solution: terminal condition, determinacy check and preconditioner."""

from __future__ import annotations

import math
import weakref
from functools import cached_property, lru_cache, partial

import numpy as np
from scipy import linalg

from base_model.arrays import Floats, Integers
from base_model.assembly.structure import Structure
from base_model.solver import verdicts
from base_model.solver.recurrence import Recurrence, without_specks
from base_model.solver.roots import (
    INFINITE_ROOT,
    LARGEST_STABLE_ROOT,
    DependentEquationsError,
    NoManifoldError,
    Roots,
    core_only,
    inverse,
    quick_manifold,
    stable_manifold,
)
from base_model.solver.timing import Holds, Timing

OWN_EQUATION = -1

_SQUARINGS = 13


class FirstOrder:
    """Solves J y = e in every quarter, for y = (state s, current values u, leads f).

    With k the part of the leads that is due to shocks still to come,

        k = foresight k[+1] + news e          u = on_state s + on_shock e + on_news k[+1]
        s[+1] = transition s + ...            f = manifold s[+1] + k[+1]

    A backward root may be up to `largest_root`. With None, no manifold is sought: the leads do not
    follow the state, and the solution serves only as a rough guide.
    """

    def __init__(
        self,
        structure: Structure,
        timing: Timing,
        equations: Floats,
        holds: Holds,
        largest_root: float | None = LARGEST_STABLE_ROOT,
    ) -> None:
        self.timing, self._equations = timing, equations
        self.held = np.full(len(equations), OWN_EQUATION)
        for row, variable in holds:
            self.held[row] = variable
        jacobian = self.rows(np.arange(len(equations)), self.held) if holds else equations

        self.manifold: Floats = np.zeros((timing.future_size, timing.state_size))
        self._roots, self._has_all_roots = Roots((), ()), False
        quick = None
        if timing.future_size and largest_root is not None:
            quick = quick_manifold(jacobian, timing)
            if quick is None:
                self._find_manifold(structure, jacobian, holds, largest_root)
            else:
                self.manifold = quick
        self._is_known_stable = quick is not None

        on_leads = jacobian[:, timing.future]
        reduced = jacobian[:, : timing.future.start].copy()
        looking_ahead = np.flatnonzero(on_leads.any(axis=1))
        reduced[np.ix_(looking_ahead, timing.next_state)] += on_leads[looking_ahead] @ self.manifold
        on_shock = inverse(reduced[:, timing.current])
        if on_shock is None:
            raise verdicts.singular(structure, reduced[:, timing.current], holds)
        self.on_shock = on_shock
        self.on_state = -on_shock @ reduced[:, timing.state]
        self.on_news = -on_shock[:, looking_ahead] @ on_leads[looking_ahead]

        # Next quarter's state is this quarter's values, and its lags moved back by one.
        self.latest = slice(0, np.count_nonzero(timing.next_state >= timing.current.start))
        self.lagged = timing.next_state[self.latest] - timing.current.start
        older = np.arange(self.latest.stop, timing.state_size)
        self.transition = np.zeros((timing.state_size, timing.state_size))
        self.transition[self.latest] = self.on_state[self.lagged]
        self.transition[older, timing.next_state[older]] = 1

        read = np.zeros((timing.future_size, timing.width))
        read[np.arange(len(read)), timing.last_future] = 1
        lead_of_impulse = self._of_impulse(read)
        self.news = lead_of_impulse @ on_shock
        self.foresight = lead_of_impulse @ self.on_news + read[:, timing.future]
        if quick is not None:
            moduli = np.sort(1 / np.abs(linalg.eigvals(self.foresight)).clip(1e-100))
            self._roots = Roots((), tuple(moduli[moduli < INFINITE_ROOT].tolist()))
        self._responses: dict[tuple[bytes, bytes], Floats] = {}

    def _find_manifold(
        self, structure: Structure, jacobian: Floats, holds: Holds, largest_root: float
    ) -> None:
        timing = self.timing
        try:
            try:
                self.manifold, self._roots = stable_manifold(jacobian, timing, largest_root)
                self._has_all_roots = True
            except NoManifoldError:
                if (core := core_only(jacobian, timing)) is None:
                    raise
                jacobian = core
                manifold, self._roots = stable_manifold(core, timing, largest_root)
                # Rounding must not pass an exploding memo item on to the leads.
                self.manifold = np.where(np.abs(manifold) < 1e-14, 0, manifold)
        except DependentEquationsError:
            raise verdicts.singular(structure, timing.collapse(jacobian, 1j), holds) from None
        except NoManifoldError as fault:
            raise verdicts.not_determinate(structure, timing, jacobian, holds, fault) from None

    @property
    def smallest_unstable_root(self) -> float:
        return self._roots.smallest_unstable

    @cached_property
    def state_of_impulse(self) -> Floats:
        """How next quarter's state moves with this quarter's values."""
        matrix = np.zeros((self.timing.state_size, len(self.held)))
        matrix[np.arange(len(self.lagged)), self.lagged] = 1
        return matrix

    @cached_property
    def roots(self) -> Roots:
        if self._has_all_roots:
            return self._roots
        moduli = np.abs(linalg.eigvals(self.transition)) if self.transition.size else np.zeros(0)
        return Roots(tuple(np.sort(moduli).tolist()), self._roots.unstable)

    @cached_property
    def explosion(self) -> tuple[float, list[int]] | None:
        """The largest root and the variables behind it, if anything explodes."""
        if self._is_known_stable:
            return None
        if not self._has_all_roots:
            # A high power bounds the roots cheaply.
            with np.errstate(all="ignore"):
                power = without_specks(self.transition.astype(np.float32))
                for _ in range(_SQUARINGS):
                    power = without_specks(power @ power)
                if np.abs(power).sum() <= LARGEST_STABLE_ROOT**2**_SQUARINGS:
                    return None
        if self.roots.is_stable:
            return None
        root = max(linalg.eigvals(self.transition), key=abs)
        jacobian = self.rows(np.arange(len(self.held)), self.held)
        return abs(root), verdicts.sources_of_root(self.timing, jacobian, root)

    @cached_property
    def exact(self) -> Paths:
        return Paths(self, np.float64)

    @cached_property
    def rough(self) -> Paths:
        """Single precision is twice as fast, and accurate enough for a step."""
        return Paths(self, np.float32)

    def rows(self, equations: Integers, held: Integers) -> Floats:
        """Rows of J: each equation's own, or the one that picks the variable it holds."""
        rows = self._equations[equations]
        holding = np.flatnonzero(held != OWN_EQUATION)
        rows[holding] = 0
        rows[holding, self.timing.current.start + held[holding]] = 1
        return rows

    def pad(self, path: Floats, history: Floats | float, later: Floats | float) -> Floats:
        """A path with its lags, and with the leads that the stable manifold gives it."""
        timing, end = self.timing, self.timing.lags + len(path)
        padded = np.empty((end + timing.leads, path.shape[1]))
        padded[: timing.lags], padded[timing.lags : end], padded[end:] = history, path, 0
        if timing.leads:
            leads = self.manifold @ padded[timing.cells(timing.state, end)] + later
            padded[timing.cells(timing.future, end - 1)] = leads
        return padded

    def anticipation(self, forcing: Floats) -> Floats:
        """k for shocks that follow `forcing`, and then go on changing as in its last quarter."""
        later, unit = np.zeros(self.timing.future_size), np.eye(self.timing.future_size)
        if not later.size or not forcing.any():
            return later
        before, last = forcing[-2:]
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.nan_to_num(last / before, nan=0, posinf=1, neginf=1).clip(0, 1).round(12)
        for ratio in np.unique(ratios[last != 0]):
            news = self.news @ np.where(ratios == ratio, last, 0)
            later += np.linalg.solve(unit - ratio * self.foresight, news)
        return self.exact.anticipate(forcing[:-1], later)[0]

    def anticipation_of_lasting(self, forcing: Floats, ratio: float = 1.0) -> Floats:
        """k for one quarter's forcing, repeated for good and multiplied by `ratio` each time."""
        unit = np.eye(self.timing.future_size)
        return np.linalg.solve(unit - ratio * self.foresight, self.news @ forcing)

    def responses(self, rows: Integers, held: Integers, count: int) -> Floats:
        """R[a, b, t, s]: `self.rows(rows, held)[a] @ y` at t, after a unit in `rows[b]` at s.

        Every shock is known from quarter 0. The latest few results are kept.
        """
        key = (rows.tobytes(), held.tobytes())
        known = self._responses.get(key)
        if known is None or known.shape[-1] < count:
            known = self._find_responses(self.rows(rows, held), rows, count)
            self._responses = dict([*list(self._responses.items())[-3:], (key, known)])
        return known

    def _find_responses(self, observed: Floats, shocked: Integers, count: int) -> Floats:
        """Moving t and s on adds one quarter of anticipation, so R sums along its diagonals."""
        timing = self.timing
        ahead = np.zeros((count, timing.future_size, len(shocked)))
        for lead in range(1, count if timing.leads else 0):
            ahead[lead] = self.foresight @ ahead[lead - 1] if lead > 1 else self.news[:, shocked]
        impulses = self.on_news @ ahead
        impulses[0] = self.on_shock[:, shocked]
        traces = np.empty((count, len(observed), timing.state_size))
        traces[0] = (
            observed[:, timing.state]
            + observed[:, timing.current] @ self.on_state
            + observed[:, timing.future] @ self.manifold @ self.transition
        )
        for lag in range(1, count):
            traces[lag] = traces[lag - 1] @ self.transition

        responses = np.empty((count, len(observed), count, len(shocked)))
        at_once = self._of_impulse(observed) @ impulses + observed[:, timing.future] @ ahead
        responses[0] = at_once.swapaxes(0, 1)
        responses[1:] = np.tensordot(traces[:-1, :, self.latest], impulses[:, self.lagged], (2, 1))
        for quarter in range(1, count):
            responses[quarter, :, 1:] += responses[quarter - 1, :, :-1]
        return responses.transpose(1, 3, 0, 2)

    def _of_impulse(self, observed: Floats) -> Floats:
        """How `observed @ y` moves with this quarter's values, the leads following."""
        effect = observed[:, self.timing.current].copy()
        effect[:, self.lagged] += observed[:, self.timing.future] @ self.manifold[:, self.latest]
        return effect


class Paths:
    """Runs a first-order solution over many quarters, in one floating-point precision."""

    def __init__(self, solution: FirstOrder, precision: type[np.floating]) -> None:
        # The solution keeps this; a circle would hold its megabytes until the next collection.
        self._precision, self._solution = precision, weakref.proxy(solution)
        self._stored = partial(_stored, precision)
        self._news = self._stored(solution.news)
        self._backward = Recurrence(self._stored(solution.foresight).T)
        self._closing = lru_cache(maxsize=4)(partial(_closing, self._solution, precision))

    @cached_property
    def _forward(self) -> tuple[Recurrence, Floats, Floats, Floats, Integers]:
        solution = self._solution
        # The recurrence itself gives every variable that has a lag, so those come first.
        unlagged = np.setdiff1d(np.arange(len(solution.held)), solution.lagged)
        variables = np.concatenate([solution.lagged, unlagged])
        parts = (
            solution.on_shock[variables],
            solution.on_news[variables],
            solution.on_state[unlagged],
        )
        on_shock, on_news, on_state = map(self._stored, parts)
        older = solution.timing.next_state[solution.latest.stop :]
        recurrence = Recurrence(self._stored(solution.transition).T, older)
        return recurrence, on_shock, on_news, on_state, np.argsort(variables)

    @cached_property
    def on_every_state(self) -> Floats:
        """Times this, rows of states give their quarters' values."""
        return self._stored(self._solution.on_state)

    def solve(
        self,
        forcing: Floats,
        state: Floats | None = None,
        later: Floats | None = None,
        has_fixed_end: bool = False,
    ) -> Floats:
        """u in each quarter, from an initial `state` and with `later` as k after the last one.

        `forcing` is quarters by equations, or several such tables. For one table alone,
        `has_fixed_end` chooses that k so that the leads past the last quarter are zero.
        """
        solution, forcing = self._solution, forcing.astype(self._precision, copy=False)
        *several, count, _ = forcing.shape
        recurrence, on_shock, on_news, on_state, order = self._forward
        impulses = _product(forcing, on_shock)
        if solution.timing.leads:
            impulses += _product(self.anticipate(forcing, later)[..., 1:, :], on_news)
            if has_fixed_end and (closing := self._closing(count)) is not None:
                backwards = np.zeros((count, len(on_news)), self._precision)
                backwards[0] = recurrence.last(self._on_states(impulses)) @ closing
                self._backward.accumulate(backwards)
                impulses += np.ascontiguousarray(backwards[::-1]) @ on_news
        if count > 1 or state is not None:
            states = np.zeros((*several, count + 1, solution.timing.state_size), self._precision)
            if state is not None:
                states[..., 0, :] = state
            lagged = solution.latest
            states[..., 1:, lagged] = impulses[..., lagged]
            recurrence.accumulate(states)
            impulses[..., lagged] = states[..., 1:, lagged]
            impulses[..., lagged.stop :] += _product(states[..., :-1, :], on_state)
        return impulses.take(order, axis=-1, mode="clip")

    def _on_states(self, impulses: Floats) -> Floats:
        solution = self._solution
        states = np.zeros((len(impulses), solution.timing.state_size), self._precision)
        states[:, solution.latest] = impulses[:, solution.latest]
        return states

    def solve_early(self, forcing: Floats, later: Floats | None, count: int) -> Floats:
        """u in the first `count` quarters only."""
        if self._solution.timing.leads and count < len(forcing):
            later = self.anticipate(forcing[count:].astype(self._precision), later)[0]
        return self.solve(forcing[:count], None, later)

    def anticipate(self, forcing: Floats, later: Floats | None) -> Floats:
        """k in each quarter and the one after."""
        *several, count, _ = forcing.shape
        backwards = np.zeros((*several, count + 1, self._news.shape[1]), self._precision)
        if later is not None:
            backwards[..., 0, :] = later
        backwards[..., 1:, :] = _product(forcing, self._news)[..., ::-1, :]
        self._backward.accumulate(backwards)
        return np.ascontiguousarray(backwards[..., ::-1, :])


def _closing(solution: FirstOrder, precision: type[np.floating], count: int) -> Floats | None:
    """Times this, the state after `count` quarters gives the k that cancels its leads."""
    # That k moves the state too, by the sum over j of transition^j (its impulse) foresight^j.
    block = solution.state_of_impulse @ solution.on_news
    total = np.zeros_like(block)
    forward: Floats = solution.transition
    back: Floats = solution.foresight
    with np.errstate(all="ignore"):
        for bit in f"{count:b}"[::-1]:
            total = block + forward @ total @ back if bit == "1" else total
            block = block + forward @ block @ back
            forward, back = without_specks(forward @ forward), without_specks(back @ back)
        effect = np.eye(len(back)) + solution.manifold @ total
    remedy = inverse(effect) if np.isfinite(effect).all() else None
    return None if remedy is None else _stored(precision, -remedy @ solution.manifold)


def _stored(precision: type[np.floating], matrix: Floats) -> Floats:
    return np.ascontiguousarray(without_specks(matrix.astype(precision)).T)


def _product(rows: Floats, matrix: Floats) -> Floats:
    """As one product, however many tables of rows there are."""
    flat = rows.reshape(math.prod(rows.shape[:-1]), len(matrix)) @ matrix
    return flat.reshape(*rows.shape[:-1], matrix.shape[1])
