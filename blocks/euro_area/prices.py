from base_model import (
    Block,
    Equations,
    Input,
    Parameter,
    Variable,
    Wording,
    diff,
    growth,
    next_quarter,
)
from base_model.units import INDEX, PERCENT_A_YEAR
from blocks.euro_area.conventions import quarterly
from blocks.euro_area.long_run import LongRunRates


class Prices(LongRunRates, Block):
    """The price Phillips curve for the GDP deflator (WP 2965, equation 11)."""

    expectations = "var"

    gdp_deflator = Variable("GDP deflator", unit=INDEX)
    inflation = Variable(
        "Inflation of the GDP deflator",
        unit=PERCENT_A_YEAR,
        wording=Wording("GDP deflator inflation", note="annualised"),
    )
    expected_inflation = Variable("Inflation expected next quarter", unit=PERCENT_A_YEAR)
    energy_inflation = Variable("Four-quarter mean of energy inflation", unit=PERCENT_A_YEAR)
    inflation_anchor, wage_gap, output_gap = Input(), Input(), Input()
    energy_price, net_tax_rate = Input(), Input()

    foresight = Parameter("Weight of expected inflation", bounds=(0, 1))
    indexation = Parameter("Indexation to last quarter's inflation", bounds=(0, 1))
    energy = Parameter("Indexation to energy inflation", bounds=(0, 1))
    slope = Parameter("Response to marginal cost")
    output_weight = Parameter("Weight of the output gap in marginal cost")
    tax_pass_through = Parameter("Share of a change in net indirect taxes passed on at once")

    def equations(self) -> Equations:
        b, delta, phi = self.foresight, self.indexation, self.energy
        total = (1 + b * delta + b * phi + delta * phi - b * delta * phi).named("total_weight")
        tax_step = 400 * self.tax_pass_through * diff(self.net_tax_rate)
        yield (
            self.inflation
            == tax_step
            + (
                (1 - delta) * (1 - b) * (1 - phi) * self.inflation_anchor
                + b * self.expected_inflation
                + delta * (self.inflation - tax_step)[-1]
                + self.slope * (self.wage_gap + self.output_weight * self.output_gap)
                + phi * self.energy_inflation
            )
            / total
        )
        # A foreseen tax step is left out, or price setters would pre-empt it.
        underlying = self.inflation - tax_step if self.forward_looking else self.inflation
        yield self.expected_inflation == next_quarter(underlying)
        yield growth(self.gdp_deflator) == quarterly(self.inflation)

        excess = growth(self.energy_price) - self.price_growth
        yield self.energy_inflation == (
            self.inflation_target + 100 * (excess + excess[-1] + excess[-2] + excess[-3])
        )
