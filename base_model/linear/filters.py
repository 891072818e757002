"""Kim and Nelson's filter and a smoother for it. With one regime they are Kalman's, and exact."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from base_model.arrays import Flags, Floats, Integers
from base_model.errors import SingularError
from base_model.linear.covariances import transposed
from base_model.linear.observations import Observations
from base_model.linear.state_space import StateSpace

# Stands for the log of zero, and keeps sums and differences of such logs defined.
_IMPOSSIBLE = -1e12
# An observation with less than this share of its variance to itself repeats the others.
_LEAST_OWN_VARIANCE = 1e-12
_HUGE = 1e100


class Belief(NamedTuple):
    """Next quarter's state given the data so far, for each regime that this quarter may be in."""

    probabilities: Floats
    means: Floats
    covariances: Floats


class _Joint(NamedTuple):
    """The bordered loadings of (what is seen, next state) on the state, and their noise.

    `framed` has room for the covariance F of what is seen, as [[F, I], [I, huge]]. Its Cholesky
    factor holds F's and that factor's inverse, at half the cost of two calls.
    """

    loadings: Floats
    loadings_transposed: Floats
    noise: Floats
    framed: Floats


class _Step(NamedTuple):
    """What the smoother needs of a quarter, by (last quarter's regime, this quarter's)."""

    seen: Flags
    whitener: Floats
    whitened: Floats
    origins: Floats


@dataclass(frozen=True, eq=False)
class Filtered:
    """`beliefs[t]` is held before quarter t, counted from 0; the last is held after the data."""

    log_likelihoods: Floats
    beliefs: list[Belief]
    steps: list[_Step]


class Smoothed(NamedTuple):
    """Expected values given all the data, by quarter."""

    probabilities: Floats
    variables: Floats
    shocks: Floats
    first_state: Floats


def run_filter(
    space: StateSpace,
    data: Observations,
    start: Belief,
    keep: bool = False,
    regimes: Integers | None = None,
) -> Filtered:
    """`keep` stores every quarter's beliefs; `regimes` takes the path of regimes as known.

    A belief is carried as one matrix, [[covariance, mean], [mean', 0]]. Bordered in the same way,
    the joint distribution of data and next state has a Schur complement that holds the updated
    covariance and mean and, in its corner, minus the squared standardised forecast error.
    """
    count, size = space.regimes, space.states
    if count == 1 and not keep:
        return _kalman_likelihood(space, data, start)
    bordered: Floats = np.zeros((count, size + 1, size + 1))
    bordered[:, :-1, :-1] = start.covariances
    bordered[:, :-1, -1] = bordered[:, -1, :-1] = start.means
    log_probabilities, log_switching = _log(start.probabilities), _log(space.switching)
    origins = np.ones((1, 1))
    log_likelihoods = np.empty(len(data.values))
    beliefs, steps = [start], []
    all_seen = ~np.isnan(data.values)
    changes = [*(all_seen[1:] != all_seen[:-1]).any(axis=1), True]
    known: dict[bytes, _Joint] = {}

    for t, (seen, observed) in enumerate(zip(all_seen, data.rows_seen, strict=True)):
        if (pattern := seen.tobytes()) not in known:
            known[pattern] = _joint(space, data, seen)
        loadings, loadings_transposed, noise, framed = known[pattern]
        p = len(observed)
        joint = loadings @ bordered[:, None] @ loadings_transposed
        joint += noise
        joint[..., :p, -1] -= observed
        framed[..., :p, :p] = joint[..., :p, :p]
        try:
            factor = np.linalg.cholesky(framed)
        except np.linalg.LinAlgError:
            raise _singular(data, t, joint[..., :p, :p]) from None
        pivots = factor.diagonal(0, 2, 3)[..., :p]
        if changes[t]:
            variances = joint.diagonal(axis1=2, axis2=3)[..., :p]
            if not (pivots**2 > _LEAST_OWN_VARIANCE * variances).all():
                raise _singular(data, t, joint[..., :p, :p])
        whitener = transposed(factor[..., p:, :p])
        whitened = whitener @ joint[..., :p, p:]
        updated = joint[..., p:, p:] - transposed(whitened).copy() @ whitened
        densities = updated[..., -1, -1] / 2 - np.add.reduce(np.log(pivots), 2)

        if count == 1:
            bordered, log_likelihoods[t] = updated[0], densities[0, 0]
            bordered[:, -1] = bordered[:, :, -1]
        else:
            if regimes is not None:
                log_switching = _log(np.eye(count)[[regimes[t]] * count])
            densities += log_switching + log_probabilities[:, None]
            log_probabilities = np.logaddexp.reduce(densities)
            origins = np.exp(densities - log_probabilities)
            log_likelihoods[t] = np.logaddexp.reduce(log_probabilities)
            log_probabilities -= log_likelihoods[t]
            bordered = _merge(updated, origins)
        bordered[:, -1, -1] = 0
        if keep:
            steps.append(_Step(seen, whitener, whitened, origins))
        if keep or t == len(all_seen) - 1:
            probabilities = np.exp(log_probabilities)
            beliefs.append(Belief(probabilities, bordered[:, :-1, -1], bordered[:, :-1, :-1]))
    return Filtered(log_likelihoods - np.log(2 * np.pi) / 2 * all_seen.sum(axis=1), beliefs, steps)


def _kalman_likelihood(space: StateSpace, data: Observations, start: Belief) -> Filtered:
    """`run_filter` for one regime and nothing kept, as estimation calls it at every draw.

    NumPy's overhead on stacks of matrices exceeds the arithmetic, so this calls LAPACK itself.
    """
    bordered = np.zeros((space.states + 1,) * 2)
    bordered[:-1, :-1] = start.covariances[0]
    bordered[:-1, -1] = bordered[-1, :-1] = start.means[0]
    all_seen = ~np.isnan(data.values)
    ends = [*np.flatnonzero((all_seen[1:] != all_seen[:-1]).any(axis=1)) + 1, len(all_seen)]
    pivots, corners = np.ones(all_seen.shape), np.empty(len(all_seen))
    known: dict[bytes, _Joint] = {}

    for begin, end in pairwise([0, *ends]):
        seen = all_seen[begin]
        if (pattern := seen.tobytes()) not in known:
            known[pattern] = _joint(space, data, seen)
        loadings, loadings_transposed, noise = (part[0] for part in known[pattern][:3])
        p = int(seen.sum())
        for t, observed in enumerate(data.values[begin:end, seen], begin):
            joint = loadings.dot(bordered).dot(loadings_transposed)
            joint += noise
            bordered = joint[p:, p:]
            if p:
                joint[:p, -1] -= observed
                factor, fault = lapack.dpotrf(joint[:p, :p], lower=1)
                pivots[t, :p] = own = factor.diagonal()
                if fault or (
                    t == end - 1 and not (own**2 > _LEAST_OWN_VARIANCE * joint.diagonal()[:p]).all()
                ):
                    raise _singular(data, t, joint[:p, :p])
                whitened = blas.dtrsm(1.0, factor, joint[:p, p:].T, side=1, lower=1, trans_a=1)
                bordered = blas.dgemm(-1.0, whitened, whitened, 1.0, bordered.T, trans_b=1).T
            corners[t], bordered[-1, -1] = bordered[-1, -1], 0
    densities = corners / 2 - np.log(pivots).sum(axis=1)
    last = Belief(np.ones(1), bordered[None, :-1, -1], bordered[None, :-1, :-1])
    return Filtered(densities - np.log(2 * np.pi) / 2 * all_seen.sum(axis=1), [start, last], [])


def smooth(space: StateSpace, data: Observations, filtered: Filtered) -> Smoothed:
    """Passes the score of later data back through the filter's steps.

    Unlike a smoother on the states themselves, it inverts no state covariance; those are singular.
    """
    quarters = len(filtered.steps)
    probabilities = np.empty((quarters, space.regimes))
    variables = np.empty((quarters, space.on_state.shape[1]))
    shocks = np.empty((quarters, space.shocks))
    current = filtered.beliefs[-1].probabilities
    score = np.zeros((space.regimes, space.states, 1))
    for t in reversed(range(quarters)):
        step, belief = filtered.steps[t], filtered.beliefs[t]
        observed = space.only(data.positions[step.seen])
        left_over = -step.whitened[..., -1:] - step.whitened[..., :-1] @ score
        error = transposed(step.whitener) @ left_over
        shock = transposed(observed.on_shock) @ error + transposed(space.impact) @ score
        scores = transposed(observed.on_state) @ error + transposed(space.transition) @ score
        state = belief.means[:, None, :, None] + belief.covariances[:, None] @ scores

        pairs = (step.origins * current)[..., None, None]
        probabilities[t] = current
        shocks[t] = (pairs * shock).sum(axis=(0, 1, 3))
        variables[t] = (pairs * (space.on_state @ state + space.on_shock @ shock)).sum((0, 1, 3))
        current = pairs.sum(axis=(1, 2, 3))
        score = (pairs * scores).sum(axis=1) / current.clip(1e-300)[:, None, None]
    return Smoothed(probabilities, variables, shocks, (pairs * state).sum(axis=(0, 1, 3)))


def _joint(space: StateSpace, data: Observations, seen: Flags) -> _Joint:
    observed, p = space.only(data.positions[seen]), seen.sum()
    loadings = np.zeros((space.regimes, p + space.states + 1, space.states + 1))
    loadings[:, :p, :-1], loadings[:, p:-1, :-1] = observed.on_state, space.transition
    loadings[:, -1, -1] = 1
    border = np.zeros((space.regimes, 1, space.shocks))
    on_shock = np.concatenate([observed.on_shock, space.impact, border], axis=1)
    noise = on_shock @ transposed(on_shock)
    noise[:, range(p), range(p)] += data.errors[seen] ** 2
    frame = np.eye(2 * p, k=p) + np.eye(2 * p, k=-p) + np.diag(np.repeat([0, _HUGE], p))
    framed = np.tile(frame, (space.regimes, space.regimes, 1, 1))
    return _Joint(loadings, transposed(loadings).copy(), noise, framed)


def _merge(updated: Floats, origins: Floats) -> Floats:
    """One normal per regime, with the mean and covariance of the mixture over its origins."""
    weights, by_regime = origins.T[:, None], updated.swapaxes(0, 1)
    merged = (weights @ by_regime.reshape(*origins.shape, -1)).reshape(updated.shape[1:])
    apart = by_regime[..., -1] - merged[:, None, :, -1]
    apart[..., -1] = 0
    merged += transposed(apart) * weights @ apart
    merged[:, -1] = merged[:, :, -1]
    return merged


def _log(probabilities: Floats) -> Floats:
    return np.log(
        probabilities, out=np.full(probabilities.shape, _IMPOSSIBLE), where=probabilities > 0
    )


def _singular(data: Observations, t: int, covariances: Floats) -> SingularError:
    names = np.array(data.names)[~np.isnan(data.values[t])]
    covariances = np.nan_to_num(covariances.reshape(-1, len(names), len(names)))
    sizes = np.sqrt(covariances.diagonal(axis1=1, axis2=2).clip(1e-300))
    roots, vectors = np.linalg.eigh(covariances / sizes[:, None] / sizes[..., None])
    weights = np.abs(vectors[roots[:, 0].argmin(), :, 0])
    tied = names[weights > 0.01 * weights.max()]
    return SingularError(
        f"The model leaves no room for surprise in {', '.join(tied)}"
        + (" taken together." if len(tied) > 1 else "."),
        hint="Observe no more variables than there are shocks, or give measurement_errors.",
        variable=str(names[weights.argmax()]),
        quarter=str(data.index[t]),
    )
