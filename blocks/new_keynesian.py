"""The three-equation model of NBB WP 471, section 2: the smallest example of writing a model.

Variables are deviations from the steady state, and rates are per quarter.
"""

from base_model import Block, Equations, Input, Parameter, Variable, next_quarter
from base_model.units import PERCENT


class Demand(Block):
    """Output falls with the real interest rate (WP 471, equations 2 and 5)."""

    expectations = "mce"

    output = Variable("Output gap", unit=PERCENT)
    demand_shock = Variable("Shift in demand", unit=PERCENT)
    inflation, short_rate = Input(), Input()

    foresight = Parameter("Weight of next quarter's output against the last", bounds=(0, 1))
    rate_response = Parameter("Response to the real rate")
    persistence = Parameter("Persistence of the shift", bounds=(0, 1))

    def equations(self) -> Equations:
        yield self.output == (
            self.foresight * next_quarter(self.output)
            + (1 - self.foresight) * self.output[-1]
            - self.rate_response * (self.short_rate - next_quarter(self.inflation))
            + self.demand_shock
        )
        yield self.demand_shock == self.persistence * self.demand_shock[-1]


class PhillipsCurve(Block):
    """Inflation rises with output (WP 471, equations 1 and 4)."""

    expectations = "mce"

    inflation = Variable("Inflation", unit=PERCENT)
    cost_shock = Variable("Shift in costs", unit=PERCENT)
    output = Input()

    foresight = Parameter("Weight of next quarter's inflation against the last", bounds=(0, 1))
    discount = Parameter("Discount factor", bounds=(0, 1))
    slope = Parameter("Response to output")
    persistence = Parameter("Persistence of the shift", bounds=(0, 1))

    def equations(self) -> Equations:
        yield self.inflation == (
            self.foresight * self.discount * next_quarter(self.inflation)
            + (1 - self.foresight) * self.inflation[-1]
            + self.slope * self.output
            + self.cost_shock
        )
        yield self.cost_shock == self.persistence * self.cost_shock[-1]


class MonetaryPolicy(Block):
    """Taylor's rule (WP 471, equation 3)."""

    short_rate = Variable("Policy rate", unit=PERCENT, aliases=("policy_rate",))
    inflation, output = Input(), Input()

    smoothing = Parameter("Weight of last quarter's rate", bounds=(0, 1))
    inflation_response = Parameter("Response to inflation")
    output_response = Parameter("Response to output")

    def equations(self) -> Equations:
        desired = self.inflation_response * self.inflation + self.output_response * self.output
        yield (
            self.short_rate == self.smoothing * self.short_rate[-1] + (1 - self.smoothing) * desired
        )


__all__ = ["Demand", "MonetaryPolicy", "PhillipsCurve"]
