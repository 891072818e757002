"""Smets and Wouters's model with preferences over safe assets, as in NBB Working Paper 433."""

from base_model import Block
from blocks.safe_assets.capital import Capital
from blocks.safe_assets.disturbances import Disturbances
from blocks.safe_assets.employment import Employment
from blocks.safe_assets.firms import Firms
from blocks.safe_assets.flexible import FlexibleEconomy, flexible_twin
from blocks.safe_assets.government import Government
from blocks.safe_assets.households import Households
from blocks.safe_assets.monetary_policy import MonetaryPolicy
from blocks.safe_assets.news import forward_rates, policy_news
from blocks.safe_assets.observables import Observables
from blocks.safe_assets.prices import Prices
from blocks.safe_assets.saving import Saving
from blocks.safe_assets.steady_state import SteadyState
from blocks.safe_assets.wages import Wages


def standard_blocks(anticipated: int) -> list[Block]:
    """The model with policy shocks known, and forward rates seen, up to `anticipated` quarters."""
    real: list[type[Block]] = [Households, Capital, Firms, Government]
    blocks = [SteadyState(), Saving(), *(kind() for kind in real)]
    blocks += [Prices(), Wages(), MonetaryPolicy(), policy_news(anticipated)(), Employment()]
    blocks += [Disturbances(), FlexibleEconomy(), *(flexible_twin(kind)() for kind in real)]
    return [*blocks, Observables(), *([forward_rates(anticipated)()] if anticipated else [])]


__all__ = [
    "Capital",
    "Disturbances",
    "Employment",
    "Firms",
    "FlexibleEconomy",
    "Government",
    "Households",
    "MonetaryPolicy",
    "Observables",
    "Prices",
    "Saving",
    "SteadyState",
    "Wages",
    "standard_blocks",
]
