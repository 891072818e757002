"""The expectations VAR: from its coefficients to the weights of each expectation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial

from base_model.arrays import Floats
from base_model.errors import ParameterError
from base_model.language import nodes
from base_model.language.block import Block
from base_model.language.declarations import Parameter
from base_model.language.expectations import Forecast
from base_model.language.expressions import as_node
from base_model.language.nodes import Node

# Places in the state, ahead of the variables and their lags.
_CONSTANT, _TREND, _DRIFT, _FIRST_VARIABLE = range(4)


@dataclass(frozen=True)
class VarRow:
    """A block's `Forecast`, under its full name."""

    block: str
    name: str
    expression: Node
    trend: Node
    drift: Node
    lags: int
    constant: bool
    core: bool
    prefix: str

    @classmethod
    def of(cls, block: Block, row: Forecast) -> VarRow:
        terms = (as_node(term) for term in (row.expression, row.trend, row.drift))
        expression, trend, drift = terms
        shape = (row.lags, row.constant, row.core, block.scope.prefix)
        return cls(block.name, row.name, expression, trend, drift, *shape)

    def coefficient(self, lag: int, regressor: VarRow) -> str:
        """The parameter on a regressor's level (`lag` 0) or on its change `lag` quarters ago."""
        term = f"change{lag}" if lag else "level"
        return f"{self.block}.{self.name}.{term}.{regressor.label}"

    @cached_property
    def forecasts(self) -> tuple[Node, Node]:
        """What the row forecasts, and its change, in a form that can be compared."""
        level, change = self.expression, Node("change", (self.expression,))
        return nodes.simplify_timing(level), nodes.simplify_timing(change)

    @property
    def label(self) -> str:
        return self.name if self.core else "own"

    @property
    def intercept(self) -> str:
        return f"{self.block}.{self.name}.constant"


@dataclass(frozen=True)
class Var:
    """The core rows, with the auxiliary row if any, that forecast `subject`.

    Its state is (1, trend, drift, v, v[-1], ...), with v each row's distance from its trend.
    """

    rows: tuple[VarRow, ...]
    subject: VarRow

    @classmethod
    def around(cls, subject: VarRow, all_rows: Sequence[VarRow]) -> Var:
        cores = [row for row in all_rows if row.core]
        own = tuple(row for row in cores if row.prefix == subject.prefix)
        core = own or tuple(row for row in cores if not row.prefix)
        return cls(core if subject.core else (*core, subject), subject)

    @property
    def lags(self) -> int:
        return max(row.lags for row in self.rows)

    def parameters(self) -> Iterator[tuple[str, Parameter]]:
        """The coefficients of the subject's row."""
        row = self.subject
        if row.constant:
            yield row.intercept, Parameter("VAR constant")
        for lag in range(row.lags):
            for regressor in self.rows:
                term = f"change at lag {lag}" if lag else "lagged level"
                yield row.coefficient(lag, regressor), Parameter(f"VAR coefficient on the {term}")

    @cached_property
    def state(self) -> list[tuple[str, Node]]:
        """The label and formula of each entry of the state."""
        has_constant = any(row.constant for row in self.rows)
        entries = [
            ("constant", nodes.number(has_constant)),
            ("trend", self.subject.trend),
            ("drift", self.subject.drift),
        ]
        for lag in range(self.lags):
            for row in self.rows:
                trend = nodes.subtract(row.trend, nodes.multiply(nodes.number(lag), row.drift))
                label = f"{row.label}[{-lag}]" if lag else row.label
                entries.append((label, nodes.subtract(nodes.shift(row.expression, -lag), trend)))
        return entries

    def companion(self, value: Callable[[str], float]) -> Floats:
        """The matrix that takes the state one quarter forward."""
        count = len(self.rows)
        size = _FIRST_VARIABLE + count * self.lags
        matrix = np.zeros((size, size))
        matrix[:_FIRST_VARIABLE, :_FIRST_VARIABLE] = np.eye(_FIRST_VARIABLE)
        matrix[_TREND, _DRIFT] = 1
        older = np.arange(_FIRST_VARIABLE + count, size)
        matrix[older, older - count] = 1
        for i, row in enumerate(self.rows, start=_FIRST_VARIABLE):
            matrix[i, i] = 1
            if row.constant:
                matrix[i, _CONSTANT] = value(row.intercept)
            for j, regressor in enumerate(self.rows, start=_FIRST_VARIABLE):
                if not (regressor.core or regressor == row):
                    continue
                matrix[i, j] += value(row.coefficient(0, regressor))
                for lag in range(1, row.lags):
                    coefficient = value(row.coefficient(lag, regressor))
                    matrix[i, j + (lag - 1) * count] += coefficient
                    matrix[i, j + lag * count] -= coefficient
        return matrix


@dataclass(frozen=True)
class VarExpectation:
    """N(F)/Q(F) applied to a VAR's subject, or to its change if `differenced`."""

    name: str
    block: str
    var: Var
    numerator: tuple[Node, ...]
    denominator: tuple[Node, ...]
    information_lag: int
    differenced: bool

    def weight_names(self) -> dict[str, str]:
        """The name of the derived parameter on each entry of the state, by label."""
        return {label: f"{self.name}.weight.{label}" for label, _ in self.var.state}

    def formula(self) -> Node:
        terms = (
            nodes.multiply(nodes.parameter(name), nodes.shift(entry, -self.information_lag))
            for name, (_, entry) in zip(self.weight_names().values(), self.var.state, strict=True)
        )
        return nodes.add(*terms)

    def weights(self, value: Callable[[str], float]) -> dict[str, float]:
        """The derived parameters' values, by name."""
        companion = self.var.companion(value)
        numerator, denominator = (
            [nodes.evaluate(nodes.simplify_timing(t), lambda leaf: value(leaf.name)) for t in terms]
            for terms in (self.numerator, (nodes.ONE, *self.denominator))
        )
        self._check_sum_converges(companion, denominator)
        subject = np.zeros(len(companion))
        subject[[_TREND, _FIRST_VARIABLE + self.var.rows.index(self.var.subject)]] = 1
        lag = self.information_lag
        if self.differenced:
            subject, lag = subject @ companion - subject, lag - 1
        subject = subject @ np.linalg.matrix_power(companion, lag) @ _at(numerator, companion)
        weights = np.linalg.solve(_at(denominator, companion).T, subject)
        return dict(zip(self.weight_names().values(), weights.tolist(), strict=True))

    def _check_sum_converges(self, companion: Floats, denominator: list[float]) -> None:
        if len(denominator) == 1:
            return
        discount = np.abs(polynomial.polyroots(denominator[::-1])).max(initial=0)
        root = np.abs(np.linalg.eigvals(companion)).max()
        if discount * root >= 1:
            raise ParameterError(
                f"The expectation {self.name} is an infinite sum that does not converge: its "
                f"weights change by {discount:.4f} a quarter and the VAR's largest root is "
                f"{root:.4f}.",
                hint="Check the discount factor, the PAC coefficients and the VAR's coefficients.",
                block=self.block,
            )


def _at(coefficients: list[float], matrix: Floats) -> Floats:
    """A polynomial evaluated at a matrix, by Horner's rule."""
    unit, total = np.eye(len(matrix)), np.zeros_like(matrix)
    for coefficient in reversed(coefficients):
        total = total @ matrix + coefficient * unit
    return total
