"""Estimates one of a model's equations, as its block wrote it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.entries import Entry, Relation
from base_model.errors import EstimationError, unknown_name
from base_model.estimation.estimates import Estimates, summarise
from base_model.estimation.formulas import check_backward, filled_in, left_side
from base_model.estimation.least_squares import solve
from base_model.estimation.regression import Regression
from base_model.estimation.sample import Date, Sample
from base_model.jobs.notices import announce
from base_model.language import nodes
from base_model.language.nodes import Node
from base_model.model import Model
from base_model.specification.specification import Specification

METHODS = {"nls": "least squares", "iterated_ols": "iterated OLS"}


def estimate(
    model: Model,
    data: pd.DataFrame,
    variable: str,
    parameters: Sequence[str],
    *,
    start: Date = None,
    end: Date = None,
    method: str = "nls",
    intercept: bool = False,
    fill: Sequence[str] = (),
    instruments: pd.DataFrame | None = None,
    robust: bool = False,
) -> Estimates:
    """Estimate `parameters` from the equation that determines `variable`.

    `data` holds levels, a column per variable and a row per quarter. The search starts from the
    model's values and keeps within each parameter's bounds.

    - `parameters`: full names, or names within the equation's block.
    - `method`: "nls", which is OLS for a linear equation, or "iterated_ols" for a PAC equation.
    - `intercept`: adds a constant for the estimation only.
    - `fill`: variables to compute from their own equations rather than read from the data.
    - `instruments`: series by quarter for two-stage least squares; a constant is added.
    - `robust`: Newey-West standard errors.
    """
    specification = model.specification
    if not isinstance(method, str) or method not in METHODS:
        raise unknown_name("method", method, METHODS)
    entry = specification.structure.entry(variable)
    with located(entry.relation, entry.name):
        relation, dependent = _on_data(specification, entry, fill)
        if instruments is None:
            check_backward(relation.residual)
        sample = Sample(specification.structure, data, start, end)
        names = _full_names(specification, entry.block, parameters)
        regression = Regression(
            specification,
            sample,
            relation,
            dependent,
            names,
            intercept=intercept,
            instruments=instruments,
        )
        _check_appear(names, relation, regression)
        solution = solve(regression, iterated=method == "iterated_ols", robust=robust)
    _warn_if_censored(specification, entry, sample, regression)
    label = "two-stage " * (instruments is not None) + METHODS[method]
    return Estimates([summarise(specification, entry.name, label, regression, solution)])


def variables_read(model: Model, variable: str, *, fill: Sequence[str] = ()) -> list[str]:
    """The columns that the data need for the equation that determines `variable`."""
    specification = model.specification
    relation, _ = _on_data(specification, specification.structure.entry(variable), fill)
    return nodes.names(relation.residual, "variable")


@contextmanager
def located(relation: Relation, variable: str | None = None) -> Iterator[None]:
    """Make errors name the equation that was being estimated."""
    try:
        yield
    except EstimationError as error:
        error.block, error.variable = error.block or relation.block, error.variable or variable
        error.equation = relation.text
        raise


def _on_data(model: Specification, entry: Entry, fill: Sequence[str]) -> tuple[Relation, Node]:
    """The equation and its left side, in terms of the variables that the data supply."""
    filled = set(model.select(fill)) - {entry.name}
    residual, left = (
        filled_in(node, model.structure, filled)
        for node in (entry.relation.residual, left_side(entry.relation))
    )
    return replace(entry.relation, residual=residual), left


def _full_names(model: Specification, block: str, parameters: Sequence[str]) -> list[str]:
    known = model.structure.parameters
    names = []
    for name in [parameters] if isinstance(parameters, str) else parameters:
        full_name = name if name in known else f"{block}.{name}"
        if full_name not in known:
            raise unknown_name("parameter", name, [n.removeprefix(f"{block}.") for n in known])
        names.append(full_name)
    if not names:
        raise EstimationError("No parameter was named.", hint="List those to estimate.")
    return list(dict.fromkeys(names))


def _check_appear(names: Sequence[str], relation: Relation, regression: Regression) -> None:
    terms = [term for e in regression.expectations for term in (*e.numerator, *e.denominator)]
    present = nodes.names(nodes.add(relation.residual, *terms), "parameter")
    for name in names:
        if name not in present:
            declared = [each for each in present if ".weight." not in each]
            raise EstimationError(
                f"{name} does not appear in the equation.",
                hint=f"It has {', '.join(declared) or 'no parameters'}. `fill` brings in those "
                "of a variable's own equation; estimate_var estimates the VAR.",
            )


def _warn_if_censored(
    model: Specification, entry: Entry, sample: Sample, regression: Regression
) -> None:
    def levels(of: Entry) -> Floats:
        stored = sample.stored(model.structure.position(of.name), 0)[regression.used]
        return np.exp(stored) if of.unit.kind == "level" else stored

    for side, bound in zip((1, -1), entry.bounds, strict=True):
        if bound is None:
            continue
        limit: Floats | float
        if bound.op == "variable":
            limit = levels(model.structure.entry(bound.name))
        else:
            limit = model.values.of(bound)
        if count := (side * (levels(entry) - limit) < 1e-9).sum():
            announce(
                [
                    f"{entry.name} is at or beyond its bound in {count} quarters of the sample. "
                    "Its equation does not hold there, which biases the estimates."
                ],
                stacklevel=3,
            )
