"""The random part of a stochastic model."""

from __future__ import annotations

from base_model.language.declarations import Exogenous
from base_model.units import Unit

STANDARD_DEVIATIONS = Unit("standard deviations", "rate", "s.d.", 1.0)


class Innovation(Exogenous):
    """An exogenous variable that first-order analysis treats as independent standard normal."""

    def __init__(self, description: str, *, aliases: tuple[str, ...] = ()) -> None:
        super().__init__(description, unit=STANDARD_DEVIATIONS, aliases=aliases)
