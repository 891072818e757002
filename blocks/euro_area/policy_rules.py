"""Textbook alternatives to the policy rule, from neither paper. Each keeps the lower bound."""

from base_model import Equations, Expression, Input, Parameter, Variable, diff, growth
from base_model.units import PERCENT
from blocks.euro_area.conventions import follows
from blocks.euro_area.monetary_policy import PolicyRule


class InertialTaylorRule(PolicyRule):
    """Taylor's rule in consumer inflation and the output gap, reached gradually."""

    consumption_inflation_yoy, output_gap = Input(), Input()

    smoothing = Parameter("Weight of last quarter's rate", bounds=(0, 1))
    inflation_response = Parameter("Long-run response to inflation above target")
    gap_response = Parameter("Long-run response to the output gap")

    def equations(self) -> Equations:
        desired = (
            self.natural_rate
            + self.inflation_target
            + self.inflation_response * (self.consumption_inflation_yoy - self.inflation_target)
            + self.gap_response * self.output_gap
            + self.make_up()
        )
        yield self.short_rate == follows(self.short_rate, desired, self.smoothing)

    def make_up(self) -> Expression | float:
        """What the rule adds for past misses of the target."""
        return 0.0


class AverageInflationTargeting(InertialTaylorRule):
    """The Taylor rule also makes up for average inflation over a window of years."""

    inflation_average_gap = Variable("Average consumer inflation above target", unit=PERCENT)
    consumption_deflator = Input()

    window = Parameter("Mean age of the average, in quarters", bounds=(1, None))
    average_response = Parameter("Long-run response to average inflation above target")

    def equations(self) -> Equations:
        yield from super().equations()
        miss = 400 * (growth(self.consumption_deflator) - self.price_growth)
        average = self.inflation_average_gap
        yield average == follows(average, miss, 1 - 1 / self.window)

    def make_up(self) -> Expression:
        return self.average_response * self.inflation_average_gap


class PriceLevelTargeting(InertialTaylorRule):
    """The Taylor rule also brings consumer prices back to the path that the target implies."""

    price_level_gap = Variable("Consumer prices above their target path", unit=PERCENT)
    consumption_deflator = Input()

    level_response = Parameter("Long-run response to the price level gap")

    def equations(self) -> Equations:
        yield from super().equations()
        miss = 100 * (growth(self.consumption_deflator) - self.price_growth)
        yield diff(self.price_level_gap) == miss

    def make_up(self) -> Expression:
        return self.level_response * self.price_level_gap


class FirstDifferenceRule(PolicyRule):
    """The rate changes with inflation and with growth above potential; it needs no natural rate."""

    consumption_inflation_yoy, output_gap = Input(), Input()

    inflation_step = Parameter("Change in the rate per point of inflation above target")
    growth_step = Parameter("Change in the rate per point of yearly growth above potential")

    def equations(self) -> Equations:
        yield diff(self.short_rate) == (
            self.inflation_step * (self.consumption_inflation_yoy - self.inflation_target)
            + self.growth_step * (self.output_gap - self.output_gap[-4])
        )
