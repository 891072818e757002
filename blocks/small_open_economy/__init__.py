"""Justiniano and Preston's small open economy, as in Norges Bank Working Paper 4/2020."""

from blocks.small_open_economy.beliefs import Beliefs
from blocks.small_open_economy.exchange_rate import ExchangeRate
from blocks.small_open_economy.foreign import Foreign
from blocks.small_open_economy.households import Households
from blocks.small_open_economy.importers import Importers
from blocks.small_open_economy.markets import Markets
from blocks.small_open_economy.monetary_policy import MonetaryPolicy
from blocks.small_open_economy.producers import Producers

STANDARD_BLOCKS = (
    Households,
    Producers,
    Importers,
    Markets,
    MonetaryPolicy,
    ExchangeRate,
    Foreign,
    Beliefs,
)

__all__ = [
    "STANDARD_BLOCKS",
    "Beliefs",
    "ExchangeRate",
    "Foreign",
    "Households",
    "Importers",
    "Markets",
    "MonetaryPolicy",
    "Producers",
]
