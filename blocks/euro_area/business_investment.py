from base_model import Block, Constant, Equations, Input, Parameter, Variable
from base_model.units import FRACTION, INDEX, REAL
from blocks.euro_area.conventions import follows
from blocks.euro_area.long_run import LongRunRates
from blocks.operators import Forecast, Forecasts, Pac, growth


class BusinessInvestment(LongRunRates, Block):
    """Firms invest toward the capital that output and user cost call for (WP 2802, C.6 to C.8)."""

    expectations = "var"

    business_investment = Variable("Business investment", unit=REAL)
    business_investment_target = Variable("Desired business investment", unit=REAL)
    user_cost = Variable("User cost of capital per quarter", unit=INDEX)
    relative_investment_price = Variable("Investment deflator over GDP deflator", unit=INDEX)
    expected_gain = Variable("Expected growth of that relative price", unit=FRACTION)
    gdp, potential_output, trend_growth, gdp_deflator = Input(), Input(), Input(), Input()
    investment, nominal_investment = Input(), Input()
    firm_financing_cost, inflation_anchor, firm_direct_tax_rate = Input(), Input(), Input()
    normal_firm_tax_rate = Input("tax_rates.firm_direct_tax.long_run")

    depreciation = Parameter("Depreciation of business capital per quarter", bounds=(0, 1))
    corporate_tax = Parameter("Corporate tax rate on the growth path", bounds=(0, 1))
    gain_persistence = Parameter("Persistence of the expected gain", bounds=(0, 1))
    accelerator = Parameter("Share of firms that follow current output", bounds=(0, 1))
    adjustment = Pac(order=2)
    scale = Constant("Scale of desired investment")

    def equations(self) -> Equations:
        price, delta = self.relative_investment_price, self.depreciation
        yield price == self.nominal_investment / self.investment / self.gdp_deflator
        yield self.expected_gain == follows(
            self.expected_gain, growth(price), self.gain_persistence
        )

        real_rate = (self.firm_financing_cost - self.inflation_anchor) / 400
        tax = self.corporate_tax + self.firm_direct_tax_rate - self.normal_firm_tax_rate
        yield self.user_cost == (
            price * (delta + real_rate - (1 - delta) * self.expected_gain / 4) / (1 - tax)
        )
        actual, target = self.business_investment, self.business_investment_target
        yield target == self.scale * self.gdp * (self.trend_growth + delta) / self.user_cost

        trend = growth(self.potential_output)[-1]
        yield growth(actual) == (
            self.adjustment(actual, target, trend=trend, share=1 - self.accelerator)
            + self.accelerator * (growth(self.gdp) - self.real_growth)
        )

    def forecasts(self) -> Forecasts:
        target = self.business_investment_target
        yield Forecast("target_var", growth(target), trend=self.trend_growth)
