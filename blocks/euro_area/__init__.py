"""The blocks of ECB-BASE (WP 2802) and ECB-(RE)BASE (WP 2965). Subclass one to vary it.

"WP 2802 files" marks an equation that neither paper prints, from the authors' public model files.
"""

from base_model import Block
from blocks.euro_area.accounts import Accounts
from blocks.euro_area.anchored_exchange_rate import AnchoredExchangeRate
from blocks.euro_area.asset_purchases import AssetPurchases
from blocks.euro_area.bonds import Bonds
from blocks.euro_area.budget import Budget
from blocks.euro_area.business_investment import BusinessInvestment
from blocks.euro_area.consumer_deflator import ConsumerDeflator
from blocks.euro_area.consumption import Consumption
from blocks.euro_area.countercyclical_spending import CountercyclicalSpending
from blocks.euro_area.debt_closure import DebtClosure
from blocks.euro_area.employment import Employment
from blocks.euro_area.equity import Equity
from blocks.euro_area.estimated_consumer_deflator import EstimatedConsumerDeflator
from blocks.euro_area.exchange_rate import ExchangeRate
from blocks.euro_area.expectations_var import ExpectationsVar
from blocks.euro_area.foreign_assets import ForeignAssets
from blocks.euro_area.government_labour import GovernmentLabour
from blocks.euro_area.hicp import Hicp
from blocks.euro_area.hicp_with_food import HicpWithFood
from blocks.euro_area.house_prices import HousePrices
from blocks.euro_area.household_income import HouseholdIncome
from blocks.euro_area.inflation_anchor import InflationAnchor
from blocks.euro_area.inventories import Inventories
from blocks.euro_area.investment_deflators import InvestmentDeflators
from blocks.euro_area.labour_supply import LabourSupply
from blocks.euro_area.lending_rates import LendingRates
from blocks.euro_area.long_run import LongRun
from blocks.euro_area.market_wealth import MarketWealth
from blocks.euro_area.monetary_policy import MonetaryPolicy, PolicyRule
from blocks.euro_area.paper_rules import Wp2802Rule, Wp2965Rule
from blocks.euro_area.permanent_income import PermanentIncome
from blocks.euro_area.policy_rules import (
    AverageInflationTargeting,
    FirstDifferenceRule,
    InertialTaylorRule,
    PriceLevelTargeting,
)
from blocks.euro_area.prices import Prices
from blocks.euro_area.production import Production
from blocks.euro_area.property_income import PropertyIncome
from blocks.euro_area.residential_investment import ResidentialInvestment
from blocks.euro_area.rest_of_world import RestOfWorld
from blocks.euro_area.revenue import Revenue
from blocks.euro_area.sovereign_premium import SovereignPremium
from blocks.euro_area.spending import Spending
from blocks.euro_area.spreads import Spreads
from blocks.euro_area.tariffs import Tariffs
from blocks.euro_area.tax_rates import TaxRates
from blocks.euro_area.trade import Trade
from blocks.euro_area.trade_prices import TradePrices
from blocks.euro_area.wages import Wages
from blocks.euro_area.wealth import Wealth

STANDARD_BLOCKS: tuple[type[Block], ...] = (
    LongRun,
    ExpectationsVar,
    Production,
    Employment,
    LabourSupply,
    Wages,
    Prices,
    InflationAnchor,
    Hicp,
    ConsumerDeflator,
    InvestmentDeflators,
    HouseholdIncome,
    PropertyIncome,
    PermanentIncome,
    Consumption,
    Wealth,
    BusinessInvestment,
    ResidentialInvestment,
    HousePrices,
    Inventories,
    Trade,
    TradePrices,
    Tariffs,
    RestOfWorld,
    ExchangeRate,
    ForeignAssets,
    MonetaryPolicy,
    AssetPurchases,
    Bonds,
    Spreads,
    SovereignPremium,
    LendingRates,
    Equity,
    TaxRates,
    Revenue,
    Spending,
    GovernmentLabour,
    Budget,
    DebtClosure,
    Accounts,
)

__all__ = [
    "STANDARD_BLOCKS",
    "Accounts",
    "AnchoredExchangeRate",
    "AssetPurchases",
    "AverageInflationTargeting",
    "Bonds",
    "Budget",
    "BusinessInvestment",
    "ConsumerDeflator",
    "Consumption",
    "CountercyclicalSpending",
    "DebtClosure",
    "Employment",
    "Equity",
    "EstimatedConsumerDeflator",
    "ExchangeRate",
    "ExpectationsVar",
    "FirstDifferenceRule",
    "ForeignAssets",
    "GovernmentLabour",
    "Hicp",
    "HicpWithFood",
    "HousePrices",
    "HouseholdIncome",
    "InertialTaylorRule",
    "InflationAnchor",
    "Inventories",
    "InvestmentDeflators",
    "LabourSupply",
    "LendingRates",
    "LongRun",
    "MarketWealth",
    "MonetaryPolicy",
    "PermanentIncome",
    "PolicyRule",
    "PriceLevelTargeting",
    "Prices",
    "Production",
    "PropertyIncome",
    "ResidentialInvestment",
    "RestOfWorld",
    "Revenue",
    "SovereignPremium",
    "Spending",
    "Spreads",
    "Tariffs",
    "TaxRates",
    "Trade",
    "TradePrices",
    "Wages",
    "Wealth",
    "Wp2802Rule",
    "Wp2965Rule",
]
