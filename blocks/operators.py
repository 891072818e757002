"""The engine's operators and expectation terms, for a block whose imports would overflow a line."""

from base_model import (
    Equations,
    Expression,
    Forecast,
    Forecasts,
    Pac,
    diff,
    exp,
    growth,
    in_base_quarter,
    log,
    mean_ahead,
    next_quarter,
    present_value,
)

__all__ = [
    "Equations",
    "Expression",
    "Forecast",
    "Forecasts",
    "Pac",
    "diff",
    "exp",
    "growth",
    "in_base_quarter",
    "log",
    "mean_ahead",
    "next_quarter",
    "present_value",
]
