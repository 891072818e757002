"""Says which operation in which equation has no value."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from base_model.assembly.structure import Structure
from base_model.errors import DomainError
from base_model.language import nodes
from base_model.language.nodes import Node, UndefinedError
from base_model.language.printing import algebra
from base_model.solver.verdicts import place

SMALLER_SHOCK = "Try a smaller or shorter shock, and check its unit."


def undefined(
    structure: Structure,
    row: int,
    lookup: Callable[[Node], float],
    quarter: int | str,
    context: str,
) -> DomainError:
    entry = structure.entries[row]
    cause = f"the equation of {entry.name} gives NaN"
    try:
        with np.errstate(over="ignore"):
            nodes.evaluate(entry.relation.residual, lookup)
    except UndefinedError as fault:
        is_level = entry.relation.written.left == nodes.variable(entry.name)
        if (
            is_level
            and structure.in_logs[row]
            and nodes.negate(fault.node) in (entry.relation.residual.args)
        ):
            cause = f"{entry.name} would not stay positive"
        else:
            arguments = ", ".join(f"{value:.4g}" for value in fault.arguments)
            cause += f": {algebra(fault.node, entry.block)} is undefined at {arguments}"
    return DomainError(
        f"{context}, {cause}.", hint=SMALLER_SHOCK, quarter=quarter, **place(structure, row)
    )
