from base_model import Block, Equations, Input, Parameter, Variable, diff, identity
from base_model.linear import Innovation
from blocks.dsge import ANNUAL_RATE, DEVIATION, QUARTERLY_RATE, Process, autoregression


class MonetaryPolicy(Block):
    """An inertial rule and drifting target (WP 433, equations 16, 18); R is `short_rate / 4`."""

    short_rate = Variable("Short-term interest rate", unit=ANNUAL_RATE, aliases=("sti",))
    output_gap = Variable("Output over its flexible-price level", unit=DEVIATION)
    inflation_target = Variable("Inflation target", unit=QUARTERLY_RATE)
    target_drift = Variable("Drift of the inflation target", unit=QUARTERLY_RATE)
    inflation_target_shock = Innovation("Innovation to the drift of the inflation target")
    gdp, flexible_gdp, inflation, policy_deviation = Input(), Input(), Input(), Input()

    smoothing = Parameter("Weight of last quarter's rate, rho_R", bounds=(0, 1))
    inflation_response = Parameter("Long-run response to inflation above target, phi_pi")
    gap_response = Parameter("Long-run response to the output gap, phi_y")
    growth_response = Parameter("Response to the change in the output gap, phi_dy")
    target_persistence = Parameter("Persistence of the target", bounds=(0, 1))
    drift = Process("the target's drift")

    def equations(self) -> Equations:
        target, drift, gap = self.inflation_target, self.target_drift, self.output_gap
        desired = self.inflation_response * (self.inflation - target) + self.gap_response * gap
        yield self.short_rate == 4 * (
            target
            + self.smoothing * (self.short_rate / 4 - target)[-1]
            + (1 - self.smoothing) * desired
            + self.growth_response * diff(gap)
            + self.policy_deviation
        )
        yield identity(gap == self.gdp - self.flexible_gdp)
        yield target == self.target_persistence * target[-1] + drift
        yield drift == autoregression(drift, self.drift, self.inflation_target_shock)
