from base_model import Block, Equations, Expression, Input, Parameter, Variable
from blocks.dsge import DEVIATION, calvo_slope
from blocks.safe_assets.households import LabourSupply


class Wages(LabourSupply, Block):
    """Calvo wages with Kimball demand, indexed to inflation and target (WP 433, equation 15)."""

    expectations = "mce"

    real_wage = Variable("Real wage", unit=DEVIATION, aliases=("w",))
    inflation, inflation_target, wage_markup = Input(), Input(), Input()

    stickiness = Parameter("Share of wages that are not reset, omega_w", bounds=(0, 1))
    indexation = Parameter("Indexation to past inflation, iota_w", bounds=(0, 1))
    markup = Parameter("Gross wage markup, mu_w", bounds=(1, None))
    kimball = Parameter("Kimball curvature of labour demand, eps_w", bounds=(0, None))

    @property
    def slope(self) -> Expression:
        rigidity = (self.markup - 1) * self.kimball + 1
        return (calvo_slope(self.stickiness, self.beta) / rigidity).named("kappa_w")

    def equations(self) -> Equations:
        w, pi, target = self.real_wage, self.inflation, self.inflation_target
        beta, iota = self.beta, self.indexation
        indexed = (
            beta * pi[+1]
            - (1 + beta * iota) * pi
            + iota * pi[-1]
            + (1 - iota) * (target - beta * target[+1])
        )
        pressure = self.slope * (self.desired_wage - w) + beta * w[+1] + w[-1] + indexed
        yield w == pressure / (1 + beta) + self.wage_markup
