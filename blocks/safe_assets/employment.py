from base_model import Block, Equations, Input, Parameter, Variable, diff
from blocks.dsge import DEVIATION, calvo_slope
from blocks.safe_assets.steady_state import Ratios


class Employment(Ratios, Block):
    """Heads follow hours with a Calvo delay, and feed nothing (WP 433, equation 24)."""

    expectations = "mce"

    employment = Variable("Employment", unit=DEVIATION, aliases=("em",))
    hours = Input()

    stickiness = Parameter("Share of firms that do not adjust employment, omega_N", bounds=(0, 1))

    def equations(self) -> Equations:
        heads = self.employment
        slope = calvo_slope(self.stickiness, self.beta)
        yield diff(heads) == self.beta * diff(heads)[+1] + slope * (self.hours - heads)
