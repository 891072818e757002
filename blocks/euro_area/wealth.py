from base_model import Block, Constant, Equations, Exogenous, Input, Parameter, Variable
from base_model.units import INDEX, NOMINAL, REAL
from blocks.euro_area.long_run import LongRunRates
from blocks.operators import Expression, exp, growth


class Wealth(LongRunRates, Block):
    """Household wealth grows with saving and with revaluations (WP 2965, equation 9).

    Forward-looking markets revalue at bond and equity prices. Otherwise assets are revalued
    from their yields, as if each had a duration of one year.
    """

    expectations = "var"

    real_wealth = Variable("Real household wealth", unit=REAL, annual="end")
    financial_wealth = Variable("Financial wealth", unit=NOMINAL, annual="end")
    housing_wealth = Variable("Housing wealth", unit=NOMINAL, annual="end")
    revaluation = Variable("Factor by which financial wealth is revalued", unit=INDEX)
    other_saving = Exogenous("Other real saving flows", unit=REAL)
    disposable_income, consumption, consumption_deflator = Input(), Input(), Input()
    residential_investment, residential_deflator, house_price = Input(), Input(), Input()
    long_rate, corporate_bond_rate, cost_of_equity = Input(), Input(), Input()
    long_bond_return, corporate_bond_return, equity_price = Input(), Input(), Input()
    gdp_deflator = Input()

    government_bond_share = Parameter("Portfolio share of government bonds", bounds=(0, 1))
    corporate_bond_share = Parameter("Portfolio share of corporate bonds", bounds=(0, 1))
    equity_share = Parameter("Portfolio share of equity", bounds=(0, 1))
    housing_depreciation = Parameter("Depreciation of housing wealth per quarter", bounds=(0, 1))
    investment_ratio = Constant("Household investment over residential investment")

    def equations(self) -> Equations:
        government, corporate, equity = self.returns()
        yield self.revaluation == (
            1
            + self.government_bond_share * (government - 1)
            + self.corporate_bond_share * (corporate - 1)
            + self.equity_share * (equity - 1)
        )
        building = self.residential_investment * self.residential_deflator
        yield self.financial_wealth == (
            self.financial_wealth[-1] * self.revaluation
            + self.disposable_income
            - self.consumption * self.consumption_deflator
            + self.other_saving * self.gdp_deflator
            - self.investment_ratio * building
        )
        kept = self.house_price / self.house_price[-1] - self.housing_depreciation
        yield self.housing_wealth == self.housing_wealth[-1] * kept + building
        yield self.real_wealth == (
            (self.financial_wealth + self.housing_wealth) / self.consumption_deflator
        )

    def returns(self) -> list[Expression]:
        """Gross revaluations of government bonds, corporate bonds and equity."""
        if self.forward_looking:
            return self.market_returns()
        yields = (self.long_rate, self.corporate_bond_rate, self.cost_of_equity)
        return [(100 + rate[-1]) / (100 + rate) for rate in yields]

    def market_returns(self) -> list[Expression]:
        """Net of coupons and trend gains, which are already in income and saving."""
        equity = exp(growth(self.equity_price) - self.real_growth - self.price_growth)
        return [self.long_bond_return, self.corporate_bond_return, equity]
