"""Expectation operators, and the VAR rows that value them for backward-looking blocks.

Every operator is a ratio of polynomials in the lead operator F, applied to an expression:
N(F)/Q(F) x. Model-consistent expectations solve Q(F) z = N(F) x; VAR expectations put the
companion matrix in the place of F; adaptive expectations put one running average in the place of
every future value. So all modalities rest on the same coefficients.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral

from base_model.errors import DefinitionError
from base_model.language.expressions import MAX_OFFSET, Expression, Term, as_node
from base_model.language.nodes import Node


@dataclass(frozen=True, eq=False)
class Forecast:
    """A row of the expectations VAR, for `expression` measured against its attractor `trend`.

    With v = expression - trend and z the regressors, the row is

        diff(v) = constant + level . z[-1] + change1 . diff(z)[-1] + ...      (`lags` in levels)

    and its coefficients are the parameters `block.name.level.REGRESSOR` and so on. The
    regressors are the `core` rows, by name; an auxiliary row adds itself, as "own", and feeds
    nothing back. Inside the VAR the trend is a random walk that gains `drift` each quarter, and
    every lag is measured against the latest trend.
    """

    name: str
    expression: Expression
    _: KW_ONLY
    trend: Term = 0.0
    drift: Term = 0.0
    lags: int = 2
    constant: bool = False
    core: bool = False


def lead_polynomial(
    kind: str,
    x: Expression,
    numerator: Sequence[Term],
    denominator: Sequence[Term] = (),
    information_lag: int = 0,
) -> Expression:
    """The expectation of N(F)/Q(F) x. `denominator` leaves out Q's leading coefficient, 1."""
    _check_count("information_lag", information_lag, least=0)
    polynomials = (Node("list", tuple(map(as_node, terms))) for terms in (numerator, denominator))
    return Expression(Node("expectation", (as_node(x), *polynomials), kind, information_lag))


def next_quarter(x: Expression) -> Expression:
    """The expected value of `x` one quarter ahead."""
    return lead_polynomial("next_quarter", x, [0, 1])


def mean_ahead(x: Expression, quarters: int) -> Expression:
    """The expected mean of `x` over `quarters` quarters, this one included."""
    _check_count("quarters", quarters, least=1)
    return lead_polynomial("mean_ahead", x, [1 / quarters] * quarters)


def present_value(x: Expression, discount: Term, *, information_lag: int = 0) -> Expression:
    """The annuity value of `x`: (1 - discount) times its expected discounted sum from now on.

    VAR expectations use the information of `information_lag` quarters ago.
    """
    return lead_polynomial("present_value", x, [1 - discount], [-discount], information_lag)


def expected_sum(x: Expression, weights: Sequence[Term], *, information_lag: int = 0) -> Expression:
    """The expectation of `weights[0] * x + weights[1] * x[+1] + ...`."""
    _check_count("the number of weights", len(weights), least=1)
    return lead_polynomial("expected_sum", x, weights, (), information_lag)


def _check_count(what: str, count: int, least: int) -> None:
    if not isinstance(count, Integral) or not least <= count <= MAX_OFFSET:
        raise DefinitionError(f"{what} must be a whole number from {least} to {MAX_OFFSET}.")
