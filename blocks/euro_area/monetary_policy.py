from base_model import AnnualRows, Block, Equations, Expression, Input, Parameter, Variable, Wording
from base_model.units import PERCENT_A_YEAR
from blocks.euro_area.annual import rate_row
from blocks.euro_area.conventions import follows
from blocks.euro_area.long_run import LongRunRates


class PolicyRule(LongRunRates, Block):
    """What every policy rule has: the short rate and its lower bound. Subclasses add the rule."""

    name = "monetary_policy"

    lower_bound = Parameter("Lower bound on the short rate, percent a year")
    longest_peg = Parameter("Longest peg, in quarters, that draws no warning", bounds=(0, None))
    short_rate = Variable(
        "Short-term interest rate",
        unit=PERCENT_A_YEAR,
        aliases=("policy_rate",),
        bounds=(lower_bound, None),
        longest_hold=longest_peg,
        wording=Wording(
            phrase="the short-term interest rate",
            names=("interest rate", "interest rates", "euribor"),
        ),
    )
    inflation_target_shift, neutral_rate_shift = Input(default=0), Input(default=0)
    normal_target = Input("long_run.inflation_target")
    normal_real_rate = Input("long_run.natural_rate")

    def annual_rows(self) -> AnnualRows:
        yield rate_row("short_rate", "Short-term interest rate", self.short_rate)

    # A rule reads these two as they stand in each quarter, so every rule follows a change in them.
    @property
    def inflation_target(self) -> Expression:  # type: ignore[override]
        return (self.normal_target + self.inflation_target_shift).named("target")

    @property
    def natural_rate(self) -> Expression:  # type: ignore[override]
        return (self.normal_real_rate + self.neutral_rate_shift).named("neutral_rate")


class MonetaryPolicy(PolicyRule):
    """An inertial rule in consumer inflation, the output gap and growth (WP 2802 files)."""

    consumption_inflation_yoy, output_gap, gdp_growth_yoy = Input(), Input(), Input()

    smoothing = Parameter("Weight of last quarter's rate", bounds=(0, 1))
    inflation_response = Parameter("Long-run response to inflation above target")
    gap_response = Parameter("Long-run response to the output gap")
    growth_response = Parameter("Long-run response to growth above trend")

    def equations(self) -> Equations:
        desired = (
            self.natural_rate
            + self.inflation_target
            + self.inflation_response * (self.consumption_inflation_yoy - self.inflation_target)
            + self.gap_response * self.output_gap
            + self.growth_response * (self.gdp_growth_yoy - self.long_run_growth)
        )
        yield self.short_rate == follows(self.short_rate, desired, self.smoothing)
