from base_model import Block, Constant, Equations, Exogenous, Input, Parameter, Variable
from base_model.units import FRACTION, NOMINAL, REAL
from blocks.operators import Forecast, Forecasts, Pac, growth


class PropertyIncome(Block):
    """Households' rents, interest (WP 2802 files) and PAC dividends (WP 2965, equation 23)."""

    expectations = "var"

    gross_property_income = Variable("Property income before taxes", unit=NOMINAL)
    household_surplus = Variable("Households' operating surplus, mainly rent", unit=NOMINAL)
    net_interest_ratio = Variable("Households' net interest income over GDP", unit=FRACTION)
    dividends = Variable("Real dividends received", unit=REAL)
    dividends_target = Variable("Target of real dividends", unit=REAL)
    other_property_income = Exogenous("Other real property income", unit=REAL)
    nominal_gdp, gdp_deflator, consumption_deflator = Input(), Input(), Input()
    housing_stock, residential_deflator, real_house_price = Input(), Input(), Input()
    short_rate, mortgage_rate, deposit_rate = Input(), Input(), Input()
    mixed_income, trend_growth = Input(), Input()

    rental_yield = Parameter("Surplus per unit of housing at replacement cost")
    house_price_effect = Parameter("Response of the surplus, over GDP, to real house prices")
    house_price_level = Parameter("Level of the authors' real house price index")
    interest_constant = Parameter("Constant of net interest income")
    interest_persistence = Parameter("Persistence of net interest income", bounds=(0, 1))
    interest_rate_effect = Parameter("Response of net interest to the short rate")
    interest_margin_effect = Parameter("Fall in net interest per point of banks' margin")
    adjustment = Pac(order=4)
    scale = Constant("Scale of the dividend target")

    def equations(self) -> Equations:
        dearness = self.house_price_level * self.real_house_price - 1
        yield self.household_surplus == (
            self.rental_yield * self.housing_stock * self.residential_deflator
            + self.house_price_effect * self.nominal_gdp * dearness
        )
        yield self.net_interest_ratio == (
            self.interest_constant
            + self.interest_persistence * self.net_interest_ratio[-1]
            + self.interest_rate_effect * self.short_rate
            - self.interest_margin_effect * (self.mortgage_rate - self.deposit_rate)
        )
        yield self.dividends_target == (
            self.scale * (self.household_surplus + self.mixed_income) / self.consumption_deflator
        )
        yield growth(self.dividends) == self.adjustment(
            self.dividends, self.dividends_target, trend=self.trend_growth[-1]
        )
        yield self.gross_property_income == (
            self.household_surplus
            + self.net_interest_ratio * self.nominal_gdp
            + self.dividends * self.consumption_deflator
            + self.other_property_income * self.gdp_deflator
        )

    def forecasts(self) -> Forecasts:
        yield Forecast("target_var", growth(self.dividends_target), trend=self.trend_growth)
