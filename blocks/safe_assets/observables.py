from base_model import Block, Equations, Input, Variable, diff, expected_sum, identity
from blocks.dsge import ANNUAL_RATE, POINTS, QUARTERLY_RATE
from blocks.safe_assets.steady_state import Ratios

_FIVE_YEARS = 20


class Observables(Ratios, Block):
    """What the data measure, where that is not already a variable."""

    expectations = "mce"

    gdp_growth = Variable("Growth of output", unit=QUARTERLY_RATE, aliases=("dy",))
    consumption_growth = Variable("Growth of consumption", unit=QUARTERLY_RATE, aliases=("dc",))
    investment_growth = Variable("Growth of investment", unit=QUARTERLY_RATE, aliases=("di",))
    real_wage_growth = Variable("Growth of the real wage", unit=QUARTERLY_RATE, aliases=("dw",))
    long_run_inflation = Variable("Inflation expected in years 6 to 10", unit=ANNUAL_RATE)
    direct_tax_ratio = Variable("Direct taxes over GDP", unit=POINTS)
    deficit_ratio = Variable("Government deficit over GDP", unit=POINTS)
    gdp, consumption, investment, real_wage = Input(), Input(), Input(), Input()
    inflation, hours, profits, labour_tax, debt = Input(), Input(), Input(), Input(), Input()

    def equations(self) -> Equations:
        y, pi, b = self.gdp, self.inflation, self.debt
        yield identity(self.gdp_growth == diff(y))
        yield identity(self.consumption_growth == diff(self.consumption))
        yield identity(self.investment_growth == diff(self.investment))
        yield identity(self.real_wage_growth == diff(self.real_wage))

        weights = [0.0] * (1 + _FIVE_YEARS) + [1 / _FIVE_YEARS] * _FIVE_YEARS
        yield identity(self.long_run_inflation == 4 * expected_sum(pi, weights))

        direct_taxes = self.tau_k * (self.r_k - self.delta) * self.k_y + self.tau_n * self.wn_y
        on_labour = self.wn_y * (self.tau_n * (self.real_wage + self.hours) + self.labour_tax)
        yield identity(
            self.direct_tax_ratio == self.tau_k * self.profits + on_labour - direct_taxes * y
        )
        nominal_growth = self.Pi * self.gamma
        yield identity(
            self.deficit_ratio
            == b - (b[-1] - self.b_y * (pi - (nominal_growth - 1) * y)) / nominal_growth
        )
