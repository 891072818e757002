"""Polynomial adjustment costs (PAC) of any order."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from base_model.errors import DefinitionError
from base_model.language.declarations import Parameter, ParameterGroup, Variable
from base_model.language.expectations import lead_polynomial
from base_model.language.expressions import Expression, Term, diff, growth, log


class Pac(ParameterGroup):
    """A PAC decision rule, with parameters `a0` ... `a{order-1}` and `discount`.

    It works in logs for a variable whose unit is a level, and in differences otherwise.

    In an equation, call it as `self.adjustment(x, target, trend=0, share=1)`. That gives the growth
    of `x` which the rule asks for, times the `share` of agents who follow it, and is neutral to the
    quarterly growth `trend`.

    Args:
        order: The order of the adjustment costs. The rule has `order - 1` lags of own growth.
    """

    def __init__(self, order: int) -> None:
        if not isinstance(order, int) or order < 1:
            raise DefinitionError(f"The order of a PAC rule is 1 or more, not {order!r}.")
        self._order = order
        super().__init__(
            {
                "a0": Parameter("Share of the gap to the target closed each quarter"),
                **{f"a{k}": Parameter(f"Weight of own growth at lag {k}") for k in range(1, order)},
                "discount": Parameter("Discount factor of adjustment costs", bounds=(0, 1)),
            }
        )

    def __get__(self, block: Any, owner: type | None = None) -> PacRule:
        if block is None:
            return self  # type: ignore[return-value]
        members = super().__get__(block, owner)
        coefficients = [getattr(members, f"a{k}") for k in range(self._order)]
        levels = {
            block.scope.name(name)
            for name, declared in block.declarations().items()
            if isinstance(declared, Variable) and declared.unit.kind == "level"
        }
        return PacRule(coefficients, members.discount, frozenset(levels))


@dataclass(frozen=True, eq=False)
class PacRule:
    """A block's `Pac`, ready to be called in an equation."""

    a: list[Expression]
    discount: Expression
    levels: frozenset[str]

    def __call__(
        self, x: Expression, target: Expression, *, trend: Term = 0.0, share: Term = 1.0
    ) -> Expression:
        """The growth of `x` that the rule asks for, times the `share` of agents who follow it.

        A term in `trend`, the long-run growth of `x`, makes the rule neutral to that growth:
        on a growth path with `x` on target, the result equals `trend`.
        """
        in_logs = x.node.name in self.levels
        change = growth if in_logs else diff
        gap = log(target / x) if in_logs else target - x
        numerator, denominator = self._polynomials()
        rule = self.a[0] * gap[-1]
        for lag, weight in enumerate(self.a[1:], start=1):
            rule += weight * change(x)[-lag]
        rule += lead_polynomial("pac_term", change(target), numerator, denominator, 1)
        weights = sum(numerator[1:], numerator[0]) / (1 + sum(denominator))
        carried = (sum(self.a[1:]) + weights).named("pac_weight_sum")
        return share * rule + (1 - share * carried) * trend

    def _polynomials(self) -> tuple[list[Expression], list[Expression]]:
        """N and Q with N(F)/Q(F) equal to the sum of d_j F^j (WP 2965, equation 27)."""
        a0, *rest = self.a
        alphas = [before - after for before, after in pairwise([a0 - 1, *rest])]
        alphas.append(rest[-1] if rest else a0 - 1)
        denominator = [
            alpha * (self.discount**i if i > 1 else self.discount)
            for i, alpha in enumerate(alphas, start=1)
        ]
        leads = [-(a0 * sum(denominator[k:])) for k in range(1, len(self.a))]
        return [a0, *leads], denominator
