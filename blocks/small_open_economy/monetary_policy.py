from base_model import Block, Equations, Input, Parameter, Variable
from base_model.linear import Innovation
from blocks.dsge import QUARTERLY_RATE


class MonetaryPolicy(Block):
    """A Taylor rule whose smoothing depends on how expectations form (WP 4/2020, equation 16)."""

    expectations = "mce"

    short_rate = Variable("Short-term interest rate", unit=QUARTERLY_RATE, aliases=("r",))
    policy_shock = Innovation("Innovation to the policy rule")
    inflation, gdp, depreciation = Input(), Input(), Input()

    rational_smoothing = Parameter("Weight of last quarter's rate, if rational", bounds=(0, 1))
    adaptive_smoothing = Parameter("Weight of last quarter's rate, if adaptive", bounds=(0, 1))
    inflation_response = Parameter("Response to inflation within the quarter")
    output_response = Parameter("Response to output within the quarter")
    depreciation_response = Parameter("Response to nominal depreciation within the quarter")
    sd = Parameter("Standard deviation of innovations to the rule", bounds=(0, None))

    def equations(self) -> Equations:
        smoothing = self.rational_smoothing if self.forward_looking else self.adaptive_smoothing
        yield self.short_rate == (
            smoothing * self.short_rate[-1]
            + self.inflation_response * self.inflation
            + self.output_response * self.gdp
            + self.depreciation_response * self.depreciation
            + self.sd * self.policy_shock
        )
