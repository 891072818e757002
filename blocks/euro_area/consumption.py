from base_model import Block, Constant, Equations, Input, Parameter, Variable, Wording
from base_model.units import REAL
from blocks.euro_area.long_run import LongRunRates
from blocks.operators import Forecast, Forecasts, Pac, diff, growth


class Consumption(LongRunRates, Block):
    """Households follow permanent income and wealth, or spend what they get (WP 2802, C.4, C.5)."""

    expectations = "var"

    consumption = Variable(
        "Private consumption",
        unit=REAL,
        wording=Wording(names=("household spending", "consumer spending")),
    )
    consumption_target = Variable("Desired consumption", unit=REAL)
    permanent_labour, permanent_transfer, permanent_property = Input(), Input(), Input()
    labour_income, transfer_income, consumption_deflator = Input(), Input(), Input()
    real_wealth, consumer_credit_rate, trend_growth = Input(), Input(), Input()

    transfer_elasticity = Parameter("Elasticity to permanent transfer income", bounds=(0, 1))
    property_elasticity = Parameter("Elasticity to permanent property income", bounds=(0, 1))
    wealth_elasticity = Parameter("Elasticity to wealth", bounds=(0, 1))
    hand_to_mouth = Parameter("Share of households that spend current income", bounds=(0, 1))
    rate_effect = Parameter("Fall in growth per point rise in the consumer credit rate")
    adjustment = Pac(order=2)
    scale = Constant("Scale of desired consumption")

    def equations(self) -> Equations:
        others = self.transfer_elasticity + self.property_elasticity + self.wealth_elasticity
        yield self.consumption_target == (
            self.scale
            * self.permanent_labour ** (1 - others)
            * self.permanent_transfer**self.transfer_elasticity
            * self.permanent_property**self.property_elasticity
            * self.real_wealth**self.wealth_elasticity
        )
        theta, target = self.hand_to_mouth, self.consumption_target
        current_income = (self.labour_income + self.transfer_income) / self.consumption_deflator
        yield growth(self.consumption) == (
            self.adjustment(self.consumption, target, trend=self.trend_growth[-1], share=1 - theta)
            + theta * (growth(current_income) - self.real_growth)
            - self.rate_effect * diff(self.consumer_credit_rate)
        )

    def forecasts(self) -> Forecasts:
        yield Forecast("target_var", growth(self.consumption_target), trend=self.trend_growth)
