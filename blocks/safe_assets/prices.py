from base_model import Block, Equations, Expression, Input, Parameter, Variable, diff
from blocks.dsge import QUARTERLY_RATE, calvo_slope
from blocks.safe_assets.firms import Costs


class Prices(Costs, Block):
    """Calvo prices with Kimball demand, indexed to inflation and target (WP 433, equation 2)."""

    expectations = "mce"

    inflation = Variable("Inflation of the GDP deflator", unit=QUARTERLY_RATE, aliases=("pi",))
    inflation_target, price_markup = Input(), Input()
    markup = Input("firms.markup")

    stickiness = Parameter("Share of firms that do not reset, omega_p", bounds=(0, 1))
    indexation = Parameter("Indexation to past inflation, iota_p", bounds=(0, 1))
    kimball = Parameter("Kimball curvature of demand, eps_p", bounds=(0, None))

    @property
    def slope(self) -> Expression:
        rigidity = (self.markup - 1) * self.kimball + 1
        return (calvo_slope(self.stickiness, self.beta) / rigidity).named("kappa_p")

    def equations(self) -> Equations:
        pi, target, beta, iota = self.inflation, self.inflation_target, self.beta, self.indexation
        pressure = (
            beta * (pi - target)[+1]
            + iota * (pi[-1] - target + beta * diff(target)[+1])
            + self.slope * self.marginal_cost
        )
        yield pi == target + pressure / (1 + beta * iota) + self.price_markup
