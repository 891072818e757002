"""The value of a formula in many quarters at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from base_model.language.nodes import TIE, Node

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "add": lambda *terms: sum(terms),
    "neg": np.negative,
    "mul": np.multiply,
    "div": np.divide,
    "pow": np.power,
    "log": np.log,
    "exp": np.exp,
    "abs": np.abs,
    "max": np.maximum,
    "min": np.minimum,
    "less": lambda a, b: a < b - TIE,
    "less_equal": lambda a, b: a <= b + TIE,
    "where": np.where,
}


def evaluate_arrays(node: Node, lookup: Callable[[Node], Any]) -> Any:
    """For a tree with simplified timing. `lookup` values whatever is no number or operation.

    Where the formula is undefined, the value is not finite.
    """

    def value(part: Node) -> Any:
        if part.op == "number":
            return part.value
        if part.op not in _FUNCTIONS:
            return lookup(part)
        return _FUNCTIONS[part.op](*map(value, part.args))

    with np.errstate(all="ignore"):
        return value(node)
