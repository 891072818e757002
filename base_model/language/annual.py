"""The rows that a block adds to annual tables, and the real units that they may come in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from base_model.errors import BaselineError, DefinitionError
from base_model.language.expressions import Expression, as_node
from base_model.language.nodes import Node

AGGREGATIONS = ("sum", "mean", "end")


def check_aggregation(what: str, given: str | None) -> None:
    if given is not None and given not in AGGREGATIONS:
        raise DefinitionError(
            f"{what}: a year cannot be the {given!r} of its quarters.",
            hint='Write "sum" for a flow, "mean" for a rate or price, or "end" for a stock.',
        )


@dataclass(frozen=True)
class Scale:
    """A real unit, of which a baseline's `scales[name]` make one of the model's.

    `hint` tells a user whose baseline lacks it how to give it.
    """

    name: str
    hint: str = "Give it with model.with_baseline(..., scales={...})."

    def on(self, scales: Mapping[str, float], prefix: str = "") -> float | None:
        """Blocks under a prefix take the scale with that prefix, where there is one."""
        return scales.get(prefix + self.name, scales.get(self.name))

    def missing(self, needed_by: str) -> BaselineError:
        return BaselineError(
            f"The baseline has no scale {self.name}, which {needed_by} needs.", hint=self.hint
        )


@dataclass(frozen=True, eq=False)
class AnnualRow:
    """A row of `Result.annual`: `formula`, times the baseline's `scale` if it names one.

    In the formula a variable stands for its annual figure, and `[-1]` for the year before. With
    `quarters`, the formula is worked out by quarter instead, and the year is their "sum", "mean"
    or "end"; a scenario can impose such a row if it has a scale. An `indexed` row is shown with
    the baseline as 100. A row that is not `headline` appears when it is asked for.
    """

    name: str
    description: str
    formula: Expression
    _: KW_ONLY
    unit: str
    quarters: str | None = None
    scale: Scale | None = None
    indexed: bool = False
    headline: bool = True

    def __post_init__(self) -> None:
        check_aggregation(self.name, self.quarters)


def own_move(variable: Expression) -> Expression:
    """For an `AnnualRow`: what the scenario itself does to a variable, before anything reacts.

    It is a fraction of the baseline for a level, and otherwise a difference. In a formula that
    has one, all other variables stand for the baseline.
    """
    node = as_node(variable)
    if node.op != "variable" or node.offset:
        raise DefinitionError(f"own_move takes a variable, not {variable}.")
    return Expression(Node("own_move", (node,)))
