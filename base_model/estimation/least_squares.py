"""The estimators: least squares in one search or by iteration, and their covariance."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg

from base_model.arrays import Flags, Floats
from base_model.errors import EstimationError
from base_model.estimation.regression import Regression, Values

MOST_EVALUATIONS = 500
MOST_ROUNDS = 200
_SETTLED = 1e-9
_LEAST_STEP = 1e-3
_STEP = 6e-6
# Numerical derivatives are good to about 1e-10, so exact collinearity shows at that size.
_COLLINEAR = 1e-7

Function = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Solution:
    """The estimates. Those `at_bound` count as given, and have NaN for a covariance."""

    point: Floats
    covariance: Floats
    residuals: Floats
    at_bound: Flags


def solve(
    regression: Regression,
    *,
    iterated: bool = False,
    robust: bool = False,
    prior: Function | None = None,
) -> Solution:
    """Minimise the squared residuals, projected on any instruments, plus those of a prior."""
    basis = _instrument_basis(regression)

    def criterion(point: Floats, held: Values | None = None) -> Floats:
        residuals = regression.residuals(point, held)
        if basis is not None:
            residuals = basis @ (basis.T @ residuals)
        return residuals if prior is None else np.concatenate([residuals, prior(point)])

    point, held = regression.first_guess, None
    if iterated:
        point = _iterate(criterion, regression)
        held = regression.values(point)
    else:
        point = _minimise(criterion, point, regression)
    free = (point > regression.lower) & (point < regression.upper)
    slopes = _jacobian(criterion, point)[:, free]
    regressors = slopes if held is None else _jacobian(lambda p: criterion(p, held), point)[:, free]
    _check_identified(regressors, np.array([*regression.names, "the intercept"])[: len(free)][free])
    residuals = regression.residuals(point)
    covariance = np.full((len(point), len(point)), np.nan)
    if free.any():
        covariance[np.ix_(free, free)] = _covariance(regressors, slopes, residuals, robust)
    return Solution(point, covariance, residuals, ~free)


def _instrument_basis(regression: Regression) -> Floats | None:
    if regression.instruments is None:
        return None
    basis = linalg.orth(_unit_columns(regression.instruments)[0])
    if not len(regression.first_guess) <= basis.shape[1] < len(basis):
        raise EstimationError(
            f"There are {basis.shape[1]} independent instruments, the constant included, for "
            f"{len(regression.first_guess)} parameters and {len(basis)} quarters.",
            hint="Give at least as many as parameters, and far fewer than quarters.",
        )
    return basis


def _minimise(criterion: Function, start: Floats, regression: Regression) -> Floats:
    from scipy.optimize import least_squares

    size = float(np.linalg.norm(criterion(start))) or 1.0
    found = least_squares(
        lambda point: criterion(point) / size,
        start,
        lambda point: _jacobian(criterion, point) / size,
        bounds=(regression.lower, regression.upper),
        method="dogbox",
        x_scale="jac",
        ftol=1e-15,
        xtol=1e-12,
        gtol=1e-12,
        max_nfev=MOST_EVALUATIONS,
    )
    if not (found.success and _is_stationary(found.jac, found.fun, found.active_mask == 0)):
        raise EstimationError(
            f"Least squares found no minimum; it stopped at {_reached(regression, found.x)}.",
            hint="Start from other values (model.with_parameters), or estimate fewer parameters.",
        )
    return found.x


def _is_stationary(slopes: Floats, residuals: Floats, free: Flags) -> bool:
    """A search also stops at the edge of where the equation has a value, which is no minimum."""
    if not free.any():
        return True
    directions, lengths = _unit_columns(slopes[:, free])
    is_level = np.abs(residuals @ directions).max() <= 1e-4 * np.linalg.norm(residuals)
    # A perfect fit leaves rounding errors, which point anywhere but call for no step.
    step = np.linalg.lstsq(directions, residuals, rcond=_COLLINEAR)[0] / lengths
    return bool(is_level or np.abs(step).max() <= _SETTLED)


def _iterate(criterion: Callable[..., Floats], regression: Regression) -> Floats:
    """Fit with the weights held, derive them again, and repeat until nothing moves."""
    point, damping, previous = regression.first_guess, 1.0, np.inf
    for _ in range(MOST_ROUNDS):
        held = regression.values(point)
        fitted = _minimise(partial(criterion, held=held), point, regression)
        move = float((np.abs(fitted - point) / np.maximum(1, np.abs(point))).max())
        if move <= _SETTLED:
            return fitted
        damping /= 2 if move >= previous else 1
        # The weights exist only where their sum converges, so a step may have to stop short.
        while damping >= _LEAST_STEP and np.isnan(criterion(point + damping * (fitted - point))[0]):
            damping /= 2
        if damping < _LEAST_STEP:
            break
        point, previous = point + damping * (fitted - point), move
    raise EstimationError(
        f"Iterated OLS does not settle; it stopped at {_reached(regression, point)}.",
        hint='Try method="nls".',
    )


def _reached(regression: Regression, point: Floats) -> str:
    pairs = zip(regression.names, point, strict=False)
    return ", ".join(f"{name} = {value:.4g}" for name, value in pairs)


def _jacobian(function: Function, point: Floats) -> Floats:
    """Central differences, or one-sided ones where the function has no value on the other."""
    columns = []
    for shift in np.diag(_STEP * np.maximum(1, np.abs(point))):
        above, below, width = function(point + shift), function(point - shift), 2 * shift.sum()
        if not np.isfinite(above).all():
            above, width = function(point), width / 2
        elif not np.isfinite(below).all():
            below, width = function(point), width / 2
        columns.append((above - below) / width)
    return np.nan_to_num(np.column_stack(columns), posinf=0, neginf=0)


def _unit_columns(matrix: Floats) -> tuple[Floats, Floats]:
    lengths = np.linalg.norm(matrix, axis=0)
    lengths[lengths == 0] = 1
    return matrix / lengths, lengths


def _check_identified(regressors: Floats, names: Floats) -> None:
    _, sizes, directions = np.linalg.svd(_unit_columns(regressors)[0], full_matrices=False)
    loose = (np.abs(directions[sizes < _COLLINEAR]) > 1e-3).any(axis=0)
    if loose.any():
        raise EstimationError(
            f"The data do not determine {' and '.join(names[loose])}: other values fit as well.",
            hint="Estimate fewer of them, or use data in which their terms vary.",
        )


def _covariance(regressors: Floats, slopes: Floats, residuals: Floats, robust: bool) -> Floats:
    """That of a root of X'e = 0, where X is `regressors` and e has the derivative `slopes`.

    The two differ only in iterated OLS, whose weights move with the estimates.
    """
    count, size = len(residuals), regressors.shape[1]
    regressors, lengths = _unit_columns(regressors)
    orthogonal = np.linalg.qr(regressors)[0]
    influence = np.linalg.solve(orthogonal.T @ (slopes / lengths), orthogonal.T).T / lengths
    if not robust:
        return residuals @ residuals / (count - size) * influence.T @ influence
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    return count / (count - size) * S_hac_simple(influence * residuals[:, None])
