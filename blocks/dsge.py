"""Units and patterns that the log-linear models share."""

from typing import Any

from base_model import Expression, Parameter, ParameterGroup
from base_model.units import Unit

DEVIATION = Unit("percent from the steady state", "rate", "percent", 1.0)
QUARTERLY_RATE = Unit("percent a quarter, less the steady state", "rate", "pp", 1.0)
ANNUAL_RATE = Unit("percent a year, less the steady state", "rate", "pp", 1.0)
POINTS = Unit("percent, less the steady state", "rate", "pp", 1.0)
SHARE_OF_GDP = Unit(
    "percent of steady-state quarterly GDP", "rate", "percent of quarterly GDP", 1.0
)


class Process(ParameterGroup):
    """The persistence and innovation size of a disturbance, and any further parameters."""

    def __init__(self, subject: str, **others: Parameter) -> None:
        super().__init__(
            {
                "persistence": Parameter(f"Persistence of {subject}", bounds=(-1, 1)),
                "sd": Parameter(
                    f"Standard deviation of innovations to {subject}", bounds=(0, None)
                ),
                **others,
            }
        )


def autoregression(x: Expression, process: Any, innovation: Expression) -> Expression:
    """The right side of an AR(1) with the parameters of a `Process`."""
    return process.persistence * x[-1] + process.sd * innovation


def calvo_slope(stickiness: Expression, discount: Expression) -> Expression:
    """How strongly a Calvo setter's average choice responds to today's incentive."""
    return (1 - stickiness) * (1 - discount * stickiness) / stickiness
