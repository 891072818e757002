from base_model import Block, Constant, Equations, Input, Parameter, Variable, Wording
from base_model.units import FRACTION, INDEX
from blocks.euro_area.conventions import follows
from blocks.operators import Forecast, Forecasts, Pac, growth


class HousePrices(Block):
    """Real house prices follow income per dwelling and the user cost (WP 2965, equation 23)."""

    expectations = "var"

    house_price = Variable(
        "House price", unit=INDEX, wording=Wording("House prices", names=("house prices",))
    )
    real_house_price = Variable("House price over the consumption deflator", unit=INDEX)
    real_house_price_target = Variable("Equilibrium real house price", unit=INDEX)
    expected_house_gain = Variable("Expected growth of real house prices", unit=FRACTION)
    real_disposable_income, housing_stock, consumption_deflator = Input(), Input(), Input()
    mortgage_rate, inflation_anchor = Input(), Input()

    income_elasticity = Parameter("Elasticity to income per unit of housing")
    user_cost_elasticity = Parameter("Fall in the target per percent of user cost")
    holding_cost = Parameter("Constant part of the user cost, percent a year")
    gain_weight = Parameter("Share of expected gains that buyers count on", bounds=(0, 1))
    gain_persistence = Parameter("Persistence of the expected gain", bounds=(0, 1))
    adjustment = Pac(order=2)
    scale = Constant("Scale of the equilibrium price")

    def equations(self) -> Equations:
        price, target = self.real_house_price, self.real_house_price_target
        gain = self.expected_house_gain
        yield gain == follows(gain, growth(price), self.gain_persistence)
        real_rate = self.mortgage_rate - self.inflation_anchor
        user_cost = self.holding_cost + real_rate - 400 * self.gain_weight * gain
        yield target == (
            self.scale
            * (self.real_disposable_income / self.housing_stock) ** self.income_elasticity
            * user_cost**-self.user_cost_elasticity
        )
        yield growth(price) == self.adjustment(price, target)
        yield self.house_price == price * self.consumption_deflator

    def forecasts(self) -> Forecasts:
        yield Forecast("target_var", growth(self.real_house_price_target))
