from base_model import Block, Exogenous, Expression, Input, Parameter, Wording
from base_model.units import PERCENT_A_YEAR
from blocks.euro_area.conventions import quarterly


class LongRun(Block):
    """The growth rates, inflation target and natural rate that every block shares.

    The parameters set the growth path. The shifts move policy away from it, as a transition.
    """

    inflation_target_shift = Exogenous(
        "Change in the inflation target",
        unit=PERCENT_A_YEAR,
        optional=True,
        wording=Wording("Inflation target", phrase="the inflation target"),
    )
    neutral_rate_shift = Exogenous(
        "Change in the neutral real rate that policy assumes",
        unit=PERCENT_A_YEAR,
        optional=True,
        wording=Wording("Neutral rate", phrase="the neutral real rate"),
    )

    gdp_growth = Parameter("Real GDP growth, percent a year")
    productivity_growth = Parameter("Productivity growth, percent a year")
    inflation_target = Parameter("Inflation target, percent a year")
    natural_rate = Parameter("Natural real rate of interest, percent a year")


class LongRunRates:
    """Gives a block the long-run rates, as quarterly growth in logs."""

    long_run_growth = Input("long_run.gdp_growth")
    long_run_productivity_growth = Input("long_run.productivity_growth")
    inflation_target = Input("long_run.inflation_target")
    natural_rate = Input("long_run.natural_rate")

    @property
    def real_growth(self) -> Expression:
        return quarterly(self.long_run_growth).named("real_growth")

    @property
    def population_growth(self) -> Expression:
        per_head = quarterly(self.long_run_productivity_growth)
        return (self.real_growth - per_head).named("population_growth")

    @property
    def price_growth(self) -> Expression:
        return quarterly(self.inflation_target).named("price_growth")
