"""One equation on data: its compiled residual as a function of the parameters sought."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.entries import Relation
from base_model.assembly.kernel import compile_relations
from base_model.assembly.var import VarExpectation
from base_model.errors import EstimationError, ParameterError
from base_model.estimation.formulas import rewritten
from base_model.estimation.sample import Sample
from base_model.language import nodes
from base_model.language.nodes import Node, UndefinedError
from base_model.specification.specification import Specification

Values = dict[str, float]


class Regression:
    """The residual of `relation` in every wanted quarter that has all the data it reads.

    `dependent` is what the fit is measured against. `names` are the parameters sought; an
    intercept, if any, follows them. `expectations` and `given` values are added to the model's.
    """

    def __init__(
        self,
        model: Specification,
        sample: Sample,
        relation: Relation,
        dependent: Node,
        names: Sequence[str],
        *,
        intercept: bool = False,
        instruments: pd.DataFrame | None = None,
        expectations: Sequence[VarExpectation] = (),
        given: Mapping[str, float] | None = None,
    ) -> None:
        structure = model.structure
        self.names, self.has_intercept = list(names), intercept
        read = set(nodes.names(relation.residual, "parameter"))
        self.expectations = [
            expectation
            for expectation in (*structure.var_expectations, *expectations)
            if read.intersection(expectation.weight_names().values())
        ]
        self._sums = {_weight_sum(e): f"{e.name}.weight_sum" for e in self.expectations}
        residual = rewritten(
            relation.residual, lambda n: nodes.parameter(self._sums[n]) if n in self._sums else None
        )
        self._kernel = kernel = compile_relations(
            structure, [replace(relation, residual=node) for node in (residual, dependent)]
        )
        self._values = dict(model.values)
        self._values.update(given or {})
        self._constants = structure.constants
        self._values.update(dict.fromkeys(self._constants, 1.0))
        if read & self._constants.keys():
            self._values.update(
                model.calibrated.parameter_table().loc[list(self._constants), "value"]
            )

        declared = [structure.parameters[name] for name in names]
        self.first_guess = np.array([*(self._values[name] for name in names), *[0.0] * intercept])
        limits = np.array([*(p.bounds for p in declared), *[(None, None)] * intercept], float)
        self.lower = np.nan_to_num(limits[:, 0], nan=-np.inf)
        self.upper = np.nan_to_num(limits[:, 1], nan=np.inf)

        pairs = zip(kernel.variables.tolist(), kernel.offsets.tolist(), strict=True)
        references = np.column_stack([sample.stored(*pair) for pair in pairs])
        tools = references[:, :0] if instruments is None else sample.aligned(instruments)
        self.used = sample.wanted & ~np.isnan(np.hstack([references, tools])).any(axis=1)
        self.index, self._references = sample.index[self.used], references[self.used]
        self.instruments = None if instruments is None else tools[self.used]
        self._check_usable()

    def values(self, point: Floats) -> Values:
        """All values at `point`, with the expectations' weights derived again."""
        values = self._values | self._named(point)
        for expectation in self.expectations:
            values |= expectation.weights(values.__getitem__)
        return values | {name: _value(node, values) for node, name in self._sums.items()}

    def residuals(self, point: Floats, held: Values | None = None) -> Floats:
        """`held` supplies the expectations' weights. NaN marks a point with no model."""
        try:
            values = self.values(point) if held is None else held | self._named(point)
            return self._evaluate(values)[:, 0] - (point[-1] if self.has_intercept else 0)
        except (ParameterError, UndefinedError, np.linalg.LinAlgError):
            return np.full(len(self.index), np.nan)

    def dependent(self, point: Floats) -> Floats:
        return self._evaluate(self.values(point))[:, 1]

    def _named(self, point: Floats) -> dict[str, float]:
        return dict(zip(self.names, point.tolist(), strict=False))

    def _evaluate(self, values: Values) -> Floats:
        with np.errstate(all="ignore"):
            fixed = [
                np.log(values[n]) if c.positive else values[n] for n, c in self._constants.items()
            ]
            fixed += [_value(node, values) for node in self._kernel.coefficients]
            repeated = np.tile(fixed, (len(self.index), 1))
            return self._kernel.residuals(np.hstack([self._references, repeated]))

    def _check_usable(self) -> None:
        if len(self.index) <= len(self.first_guess):
            raise EstimationError(
                f"{len(self.index)} quarters have all the data that the equation reads, which is "
                f"too few for {len(self.first_guess)} parameters.",
                hint="Widen the sample, fill its gaps, or estimate fewer parameters.",
            )
        faults = ~np.isfinite(self._evaluate(self.values(self.first_guess))).all(axis=1)
        if faults.any():
            raise EstimationError(
                "The equation has no finite value on these data.",
                hint="Check the units of what it takes a log or a power of, or divides by.",
                quarter=str(self.index[faults.argmax()]),
            )


def _value(node: Node, values: Values) -> float:
    try:
        return nodes.evaluate(node, lambda leaf: values[leaf.name])
    except UndefinedError:
        return np.nan


def _weight_sum(expectation: VarExpectation) -> Node:
    """How the sum of an expectation's weights stands in a PAC rule's growth-neutrality term."""
    sums = nodes.add(*expectation.numerator), nodes.add(nodes.ONE, *expectation.denominator)
    return nodes.simplify_timing(Node("div", sums))
