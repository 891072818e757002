"""Estimates the expectations VAR, row by row, from its own one-quarter forecast errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.entries import Relation
from base_model.assembly.var import Var, VarExpectation, VarRow
from base_model.checks import is_finite_number
from base_model.errors import EstimationError, unknown_name
from base_model.estimation.equations import located
from base_model.estimation.estimates import Estimates, Fit, summarise
from base_model.estimation.formulas import check_backward, filled_in
from base_model.estimation.least_squares import Function, solve
from base_model.estimation.regression import Regression
from base_model.estimation.sample import Date, Sample
from base_model.jobs.notices import announce
from base_model.language import nodes
from base_model.language.expressions import Equation
from base_model.language.nodes import Node
from base_model.model import Model
from base_model.specification.specification import Specification


@dataclass(frozen=True)
class Minnesota:
    """A prior that each variable follows its own first lag, with weight `persistence`.

    In the VAR written in levels, the weight of own lag l has the standard deviation
    `tightness / l**decay`. That of another variable's lag is `cross` times as large, and scaled
    by the ratio of the two variables' forecast errors. Constants are free.
    """

    tightness: float = 0.2
    cross: float = 0.5
    decay: float = 1.0
    persistence: float = 1.0

    def __post_init__(self) -> None:
        if not all(map(is_finite_number, vars(self).values())) or not (
            self.tightness >= 1e-8 and self.cross >= 1e-8 and 0 <= self.decay <= 10
        ):
            raise EstimationError(
                f"{self} is not a prior.",
                hint="Give finite numbers: tightness and cross above zero, decay from 0 to 10.",
            )


def var_rows(model: Model, *, fill: Sequence[str] = ()) -> pd.DataFrame:
    """By row, named "block.row": whether it is `core`, and the `variables` that its data need."""
    specification = model.specification
    rows = {}
    for name, row in _by_name(specification).items():
        residual = _Row(specification, row, fill).relation.residual
        rows[name] = (row.core, nodes.names(residual, "variable"))
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["core", "variables"])
    return table.rename_axis("row")


def estimate_var(
    model: Model,
    data: pd.DataFrame,
    rows: Sequence[str] | None = None,
    *,
    start: Date = None,
    end: Date = None,
    prior: Minnesota | None = None,
    fixed: Sequence[str] = (),
    fill: Sequence[str] = (),
    robust: bool = False,
) -> Estimates:
    """Estimate rows of the expectations VAR, by default all, by OLS or under a prior.

    The coefficients named in `fixed` keep their values. The other options are `estimate`'s.
    """
    specification = model.specification
    known = _by_name(specification)
    names = list(known) if rows is None else [rows] if isinstance(rows, str) else list(rows)
    fixed = [fixed] if isinstance(fixed, str) else fixed
    for kind, given, choices in (
        ("VAR row", names, known),
        ("parameter", fixed, specification.calibrated.figures),
    ):
        for name in given:
            if name not in choices:
                raise unknown_name(kind, name, choices)
    if not names:
        raise EstimationError("There is no VAR row to estimate.", hint="Yield a Forecast.")
    if prior is not None and (robust or not isinstance(prior, Minnesota)):
        raise EstimationError("A prior is a Minnesota(...), and cannot go with robust=True.")
    sample = Sample(specification.structure, data, start, end)
    fits = []
    for name in names:
        row = _Row(specification, known[name], fill)
        with located(row.relation):
            fits.append(row.fit(name, sample, fixed, prior, robust))
    estimates = Estimates(fits)
    _warn_if_explosive(specification, [known[name] for name in names], estimates)
    return estimates


def _warn_if_explosive(model: Specification, rows: Sequence[VarRow], estimates: Estimates) -> None:
    values = {**model.values, **estimates.table["estimate"]}

    def largest_root(row: VarRow) -> float:
        companion = Var.around(row, model.structure.var_rows).companion(values.__getitem__)
        return float(np.abs(np.linalg.eigvals(companion)).max())

    # An auxiliary row has the core's roots too, which are not its doing.
    core = max((largest_root(row) for row in model.structure.var_rows if row.core), default=1)
    roots = {"The core VAR": (core, 1.0)} if any(row.core for row in rows) else {}
    roots |= {f"{row.block}.{row.name}": (largest_root(row), core) for row in rows if not row.core}
    for name, (root, given) in roots.items():
        if root > given + 1e-6:
            announce(
                [f"{name} has the root {root:.4f}, so its forecasts do not return to trend."],
                stacklevel=3,
            )


def _by_name(model: Specification) -> dict[str, VarRow]:
    return {f"{row.block}.{row.name}": row for row in model.structure.var_rows}


class _Row:
    """A row as an equation: its subject equals what the VAR expected a quarter ago."""

    def __init__(self, model: Specification, row: VarRow, fill: Sequence[str]) -> None:
        self._model, self._fill = model, model.select(fill)
        self._var = Var.around(row, model.structure.var_rows)
        self._forecast = VarExpectation(
            name=f"{row.block}.{row.name}.forecast",
            block=row.block,
            var=self._var,
            numerator=(nodes.ONE,),
            denominator=(),
            information_lag=1,
            differenced=False,
        )
        error = nodes.subtract(row.expression, self._forecast.formula())
        written = Equation(row.expression, nodes.parameter("its VAR forecast"))
        self.relation = Relation(row.block, written, self._on_data(error))

    def fit(
        self, name: str, sample: Sample, fixed: Sequence[str], prior: Minnesota | None, robust: bool
    ) -> Fit:
        check_backward(self.relation.residual)
        free = [each for each, _ in self._var.parameters() if each not in fixed]
        if not free:
            raise EstimationError(f"Every coefficient of {name} is fixed.", hint="Leave it out.")
        change = self._on_data(Node("change", (self._var.subject.expression,)))
        regression = Regression(
            self._model, sample, self.relation, change, free, expectations=[self._forecast]
        )
        dummies = None if prior is None else self._dummy_observations(prior, sample, regression)
        solution = solve(regression, robust=robust, prior=dummies)
        method = "least squares" if prior is None else f"Minnesota prior {prior.tightness:g}"
        return summarise(self._model, name, method, regression, solution)

    def _on_data(self, node: Node) -> Node:
        return filled_in(nodes.simplify_timing(node), self._model.structure, self._fill)

    def _dummy_observations(
        self, prior: Minnesota, sample: Sample, regression: Regression
    ) -> Function:
        """The prior as further residuals, each scaled to have the variance of the row's error."""
        rows, subject = self._var.rows, self._var.subject
        sigmas = [self._own_error(row, sample) for row in rows]
        lags = np.repeat(np.arange(1, subject.lags + 1), len(rows))
        is_own = np.tile([row == subject for row in rows], subject.lags)
        scales = np.tile(sigmas, subject.lags) * lags**prior.decay / prior.tightness
        scales /= np.where(is_own, 1, prior.cross)
        means = prior.persistence * (is_own & (lags == 1))
        # The forecast's weights on the lagged variables are the VAR's coefficients in levels.
        weights = list(self._forecast.weight_names().values())[-len(rows) * self._var.lags :]

        def residuals(point: Floats) -> Floats:
            values = regression.values(point)
            return scales * (np.array([values[name] for name in weights[: len(means)]]) - means)

        return residuals

    def _own_error(self, row: VarRow, sample: Sample) -> float:
        """The standard error of a row that reads only its own past."""
        alone = _Row(self._model, row, self._fill)
        own = [row.coefficient(lag, row) for lag in range(row.lags)]
        own += [row.intercept] * row.constant
        others = {name: 0.0 for name, _ in alone._var.parameters() if name not in own}
        residual = alone.relation.residual
        regression = Regression(
            self._model,
            sample,
            alone.relation,
            residual,
            own,
            expectations=[alone._forecast],
            given=others,
        )
        errors = solve(regression).residuals
        return float(np.sqrt(errors @ errors / (len(errors) - len(own))))
