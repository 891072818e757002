from base_model import Block, Constant, Equations, Input, Parameter, Variable
from base_model.units import FRACTION, REAL
from blocks.euro_area.conventions import follows
from blocks.operators import Forecast, Forecasts, Pac, growth


class ResidentialInvestment(Block):
    """Building follows house prices, building costs and finance (WP 2965, equation 23)."""

    expectations = "var"

    residential_investment = Variable("Residential investment", unit=REAL)
    residential_investment_target = Variable("Desired residential investment", unit=REAL)
    housing_stock = Variable("Housing stock", unit=REAL, annual="end")
    expected_cost_growth = Variable("Expected growth of relative building costs", unit=FRACTION)
    gdp, trend_growth, residential_deflator, house_price = Input(), Input(), Input(), Input()
    firm_loan_rate, inflation_anchor = Input(), Input()

    holding_cost = Parameter("Constant part of the user cost, percent a year")
    user_cost_elasticity = Parameter("Fall in the target per percent of user cost")
    cost_elasticity = Parameter("Fall in the target per percent of relative building cost")
    cost_persistence = Parameter("Persistence of expected cost growth", bounds=(0, 1))
    accelerator = Parameter("Response to growth above trend")
    depreciation = Parameter("Depreciation of housing per quarter", bounds=(0, 1))
    adjustment = Pac(order=3)
    scale = Constant("Scale of desired residential investment")

    def equations(self) -> Equations:
        actual, target = self.residential_investment, self.residential_investment_target
        relative_cost, expected = (
            self.residential_deflator / self.house_price,
            self.expected_cost_growth,
        )
        yield expected == follows(expected, growth(relative_cost), self.cost_persistence)
        user_cost = self.holding_cost + self.firm_loan_rate - self.inflation_anchor - 400 * expected
        yield target == (
            self.scale
            * self.gdp
            * user_cost**-self.user_cost_elasticity
            * relative_cost**-self.cost_elasticity
        )
        yield growth(actual) == (
            self.adjustment(actual, target, trend=self.trend_growth[-1])
            + self.accelerator * (growth(self.gdp) - self.trend_growth)
        )
        yield self.housing_stock == (1 - self.depreciation) * self.housing_stock[-1] + actual

    def forecasts(self) -> Forecasts:
        target = self.residential_investment_target
        yield Forecast("target_var", growth(target), trend=self.trend_growth)
