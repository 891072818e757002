from base_model import Block, Equations, Input, Parameter, Variable
from blocks.dsge import DEVIATION
from blocks.safe_assets.steady_state import Ratios


class Capital(Ratios, Block):
    """The value of capital, which households like to hold, and investment (WP 433, equation 14)."""

    expectations = "mce"

    capital_value = Variable("Tobin's q", unit=DEVIATION, aliases=("q",))
    investment = Variable("Private investment", unit=DEVIATION, aliases=("i",))
    capital = Variable("Installed capital", unit=DEVIATION, aliases=("kb",))
    utilisation = Variable("Utilisation of capital", unit=DEVIATION, aliases=("z",))
    marginal_utility, rental_rate, investment_efficiency = Input(), Input(), Input()

    curvature = Parameter("Curvature of utility in capital, sigma_K")
    adjustment_cost = Parameter("Cost of changing investment, xi_I", bounds=(0, None))
    utilisation_cost = Parameter("Cost of changing utilisation, psi", bounds=(0, 1))

    def equations(self) -> Equations:
        q, i, k, xi = self.capital_value, self.investment, self.capital, self.marginal_utility
        beta, efficiency = self.beta, self.investment_efficiency
        payoff = (1 - self.tau_k) * self.r_k * self.rental_rate[+1] + (1 - self.delta) * q[+1]
        yield q == (
            self.theta * xi[+1]
            - xi
            + beta / self.gamma * payoff
            - (1 - self.theta) * self.curvature * k
        )
        cost = self.gamma**2 * self.adjustment_cost
        yield i == (i[-1] + beta * i[+1] + q / cost) / (1 + beta) + efficiency
        surviving = (1 - self.delta) / self.gamma
        yield k == surviving * k[-1] + (1 - surviving) * (i + (1 + beta) * cost * efficiency)
        psi = self.utilisation_cost
        yield self.utilisation == (1 - psi) / psi * self.rental_rate
