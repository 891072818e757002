from base_model import Block, Equations, Input, Parameter, Variable, Wording
from base_model.units import NOMINAL, PERCENT, PERCENT_A_YEAR
from blocks.euro_area.conventions import annualised_growth, quarterly
from blocks.euro_area.long_run import LongRunRates
from blocks.operators import Forecast, Forecasts, exp, growth, log, next_quarter


class Wages(LongRunRates, Block):
    """The wage Phillips curve (WP 2965, section 2.2.1, with the form of the WP 2802 files)."""

    expectations = "var"

    wage = Variable(
        "Wage per head, before employer contributions",
        unit=NOMINAL,
        wording=Wording("Wage per head", phrase="wages", names=("wages", "pay")),
    )
    wage_inflation = Variable("Growth of the wage", unit=PERCENT_A_YEAR)
    compensation_per_head = Variable("Compensation per head", unit=NOMINAL)
    compensation_growth = Variable("Growth of compensation per head", unit=PERCENT_A_YEAR)
    expected_wage_growth = Variable("Wage growth expected next quarter", unit=PERCENT_A_YEAR)
    trend_wage_growth = Variable("Trend of wage growth", unit=PERCENT_A_YEAR)
    wage_gap = Variable("Compensation above its long-run share of potential", unit=PERCENT)
    gdp_deflator, potential_output, trend_employment = Input(), Input(), Input()
    inflation_anchor, trend_growth, unemployment_gap = Input(), Input(), Input()
    firm_contribution_rate, government_wage_premium = Input(), Input()
    capital_share, markup = Input("production.capital_share"), Input("production.markup")

    indexation = Parameter("Weight of last quarter's wage growth", bounds=(0, 1))
    foresight = Parameter("Weight of expected wage growth", bounds=(0, 1))
    unemployment_slope = Parameter("Response to the unemployment gap")
    correction = Parameter("Response to the wage gap")
    government_share = Parameter("Government's share of the wage bill", bounds=(0, 1))

    def equations(self) -> Equations:
        public_rise = 400 * self.government_share * growth(self.government_wage_premium)
        yield self.wage_inflation == (
            self.indexation * self.wage_inflation[-1]
            + self.foresight * self.expected_wage_growth
            + (1 - self.indexation - self.foresight) * self.trend_wage_growth
            - self.unemployment_slope * self.unemployment_gap[-1]
            - self.correction * self.wage_gap
            + public_rise
            - self.indexation * public_rise[-1]
        )
        if self.forward_looking:
            # One-off changes in public pay or contributions would otherwise be pre-empted.
            yield self.expected_wage_growth == next_quarter(self.wage_inflation - public_rise)
        else:
            yield self.expected_wage_growth == next_quarter(self.compensation_growth)

        yield growth(self.wage) == quarterly(self.wage_inflation)
        yield self.compensation_per_head == self.wage * (1 + self.firm_contribution_rate)
        yield self.compensation_growth == annualised_growth(self.compensation_per_head)

        labour_share = (1 - self.capital_share) / self.markup
        normal = labour_share * self.gdp_deflator * self.potential_output / self.trend_employment
        yield self.wage_gap == 100 * log(self.compensation_per_head / normal)
        real_trend = exp(4 * (self.trend_growth - self.population_growth))
        yield self.trend_wage_growth == 100 * ((1 + self.inflation_anchor / 100) * real_trend - 1)

    def forecasts(self) -> Forecasts:
        yield Forecast("growth_var", self.compensation_growth, trend=self.trend_wage_growth)
