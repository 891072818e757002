"""Household wealth as WP 2965 revalues it."""

from base_model import Expression
from blocks.euro_area.wealth import Wealth


class MarketWealth(Wealth):
    """Wealth is revalued at bond and equity prices in every setting (WP 2965, equation 9)."""

    def returns(self) -> list[Expression]:
        return self.market_returns()
