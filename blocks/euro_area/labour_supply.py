from base_model import (
    AnnualRows,
    Block,
    Equations,
    Exogenous,
    Input,
    Parameter,
    Variable,
    Wording,
    diff,
    log,
)
from base_model.units import FRACTION, PERCENT, PERSONS
from blocks.euro_area.annual import rate_row


class LabourSupply(Block):
    """Participation, unemployment and hours (WP 2802 files)."""

    trend_employment = Variable("Employment at the natural rate", unit=PERSONS)
    participation = Variable("Labour force over population", unit=PERCENT, guess=50)
    unemployment_rate = Variable(
        "Unemployment rate",
        unit=PERCENT,
        wording=Wording(phrase="the unemployment rate", names=("unemployment", "jobless rate")),
    )
    unemployment_gap = Variable("Unemployment above its natural rate", unit=PERCENT)
    hours_gap = Variable("Hours per head against their trend, in logs", unit=FRACTION)
    population = Exogenous("Population", unit=PERSONS)
    trend_participation = Exogenous("Trend of participation", unit=PERCENT, value=50)
    natural_unemployment = Exogenous("Natural rate of unemployment", unit=PERCENT)
    employment, output_gap = Input(), Input()

    participation_persistence = Parameter("Persistence of the participation gap")
    discouragement = Parameter("Fall in participation per point of excess unemployment")
    hours_correction = Parameter("Error correction of hours per head")
    hours_cyclical = Parameter("Response of hours to output per head")

    def equations(self) -> Equations:
        trend_force = self.population * self.trend_participation / 100
        yield self.trend_employment == trend_force * (1 - self.natural_unemployment / 100)

        participation_gap = self.participation - self.trend_participation
        yield participation_gap == (
            self.participation_persistence * participation_gap[-1]
            - self.discouragement * self.unemployment_gap[-1]
        )
        labour_force = self.population * self.participation / 100
        yield self.unemployment_rate == 100 * (1 - self.employment / labour_force)
        yield self.unemployment_gap == self.unemployment_rate - self.natural_unemployment

        effort = self.output_gap / 100 - log(self.employment / self.trend_employment)
        yield diff(self.hours_gap) == (
            self.hours_cyclical * diff(effort) - self.hours_correction * self.hours_gap[-1]
        )

    def annual_rows(self) -> AnnualRows:
        yield rate_row("unemployment_rate", "Unemployment rate", self.unemployment_rate)
