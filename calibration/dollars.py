"""The dollar and the dollar price of oil, which the model knows only as indices.

The model has one exchange rate, an effective one. These functions give levels up to a factor: a
baseline's `scales["usd_per_eur"]` and `scales["oil_usd"]` turn them into dollars per euro and
dollars per barrel.
"""

from __future__ import annotations

from typing import Any, TypeVar

Levels = TypeVar("Levels", bound=Any)

# The effective rate moves by half the log change of euro per dollar. Assumed; a regression on
# annual changes since 2000 gives 0.47.
DOLLAR_WEIGHT = 0.5


def usd_per_eur(exchange_rate: Levels) -> Levels:
    return exchange_rate ** (-1 / DOLLAR_WEIGHT)


def oil_in_euro(oil_price: Levels, exchange_rate: Levels) -> Levels:
    return oil_price * exchange_rate


def oil_in_dollars(oil_price: Levels, exchange_rate: Levels) -> Levels:
    return oil_in_euro(oil_price, exchange_rate) * usd_per_eur(exchange_rate)
