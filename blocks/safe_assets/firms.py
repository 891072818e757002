from base_model import Block, Equations, Expression, Input, Parameter, Variable
from blocks.dsge import DEVIATION, SHARE_OF_GDP
from blocks.safe_assets.steady_state import Ratios


class Costs(Ratios):
    """Gives a block the firms' real marginal cost."""

    rental_rate, real_wage, productivity = Input(), Input(), Input()

    @property
    def marginal_cost(self) -> Expression:
        factors = self.alpha * self.rental_rate + (1 - self.alpha) * self.real_wage
        return (factors - self.productivity).named("marginal_cost")


class Firms(Ratios, Block):
    """Demand sets output; costs set hours and the rental rate (WP 433, equations 1, 4, 5, 22)."""

    gdp = Variable("Output", unit=DEVIATION, aliases=("y",))
    hours = Variable("Hours worked", unit=DEVIATION, aliases=("n",))
    rental_rate = Variable("Rental rate of capital", unit=DEVIATION, aliases=("rk",))
    profits = Variable("Taxable capital income", unit=SHARE_OF_GDP, aliases=("pr",))
    consumption, investment, exogenous_spending = Input(), Input(), Input()
    capital, utilisation, real_wage, productivity = Input(), Input(), Input(), Input()

    markup = Parameter("Gross price markup, one plus the fixed cost, Phi", bounds=(1, None))

    def equations(self) -> Equations:
        y, n, w, alpha = self.gdp, self.hours, self.real_wage, self.alpha
        services = self.capital[-1] + self.utilisation
        yield (
            y == self.c_y * self.consumption + self.i_y * self.investment + self.exogenous_spending
        )
        production = self.markup * (alpha * services + (1 - alpha) * n + self.productivity)
        yield (y == production).determines(n)
        yield self.rental_rate == w + n - services
        yield self.profits == (
            y
            - (1 + self.tau_wf) * self.wn_y * (w + n)
            - self.k_y * (self.delta * self.capital[-1] + self.r_k * self.utilisation)
        )
