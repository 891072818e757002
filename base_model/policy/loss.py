"""A discounted quadratic loss."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.checks import check_quarters, is_finite_number
from base_model.errors import ScenarioError
from base_model.model import Model
from base_model.planning.items import Item, Scenario
from base_model.results.result import Result
from base_model.results.tables import Span


@dataclass(frozen=True)
class Loss:
    """The discounted sum, over `quarters` quarters, of weighted squares.

    `weights` apply to deviations from the baseline in their reported units, and `change_weights`
    to the quarterly changes in those. A variable in `targets` is measured from that level
    instead of from its baseline.
    """

    weights: Mapping[str, float]
    change_weights: Mapping[str, float] = field(default_factory=dict)
    targets: Mapping[str, float] = field(default_factory=dict)
    discount: float = 0.99
    quarters: int = 80

    def __post_init__(self) -> None:
        check_quarters("The loss's quarters", self.quarters)
        for name in ("weights", "change_weights", "targets"):
            given = getattr(self, name)
            if not isinstance(given, Mapping) or not all(map(is_finite_number, given.values())):
                raise ScenarioError(f"{name} must map variables to finite numbers, not {given!r}.")
            object.__setattr__(self, name, dict(given))
        weights = [*self.weights.values(), *self.change_weights.values()]
        if min(weights, default=0) < 0 or not any(weights):
            raise ScenarioError("A loss needs weights that are not negative, and not all zero.")
        if not (is_finite_number(self.discount) and 0 < self.discount <= 1):
            raise ScenarioError(f"discount must be above 0 and at most 1, not {self.discount!r}.")
        for name in self.targets.keys() - self.weights.keys():
            raise ScenarioError(f"{name} has a target but no weight.", hint="Add it to weights.")

    def of(self, model: Model, scenario: Scenario | Item) -> pd.Series:
        """The loss in a scenario, term by term and in total."""
        outcome = model.simulate(scenario, self.quarters).outcome
        misses = weighted_misses(self, outcome.span, outcome.path, outcome.initial)
        misses = misses.reshape(-1, self.quarters)
        names = [*self.weights, *(f"change in {name}" for name in self.change_weights)]
        terms = pd.Series((misses**2).sum(axis=1), names)
        return pd.concat([terms, pd.Series({"total": terms.sum()})])

    def table(self, results: Mapping[str, Result]) -> pd.DataFrame:
        """The loss in each case of a comparison."""
        return pd.DataFrame({label: self.of(r.model, r.scenario) for label, r in results.items()}).T

    @property
    def variables(self) -> list[str]:
        """The variable of each term."""
        return [*self.weights, *self.change_weights]


def weighted_misses(loss: Loss, span: Span, path: Floats, initial: Floats) -> Floats:
    """The numbers whose squares sum to the loss. `initial` is how far the span's past is moved."""
    structure, deviations, levels = span.structure, span.deviations(path), span.levels(path)
    positions = [structure.position(name) for name in loss.variables]
    gaps = deviations[:, positions].T
    for term, name in enumerate(loss.weights):
        if name in loss.targets:
            unit = structure.entry(name).unit
            if unit.kind != "rate":
                raise ScenarioError(f"{name} grows, so it cannot have a constant target.")
            gaps[term] = unit.factor * (levels[:, positions[term]] - loss.targets[name])
    moved, changing = initial[-1:].sum(axis=0), positions[len(loss.weights) :]
    before = structure.unit_factors * np.expm1(moved, out=moved, where=structure.in_logs)
    return weighted(loss, gaps.reshape(-1, 1), before[changing].reshape(-1, 1, 1)).ravel()


def weighted(loss: Loss, gaps: Floats, before: Floats | float = 0) -> Floats:
    """Difference and scale columns whose rows run over (term, quarter), from `before` the first."""
    terms = gaps.reshape(len(loss.variables), loss.quarters, -1).copy()
    terms[len(loss.weights) :] = np.diff(terms[len(loss.weights) :], axis=1, prepend=before)
    weights = [*loss.weights.values(), *loss.change_weights.values()]
    scale = np.sqrt(np.outer(weights, loss.discount ** np.arange(loss.quarters)))
    return (terms * scale[..., None]).reshape(gaps.shape)
