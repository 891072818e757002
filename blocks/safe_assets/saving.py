from base_model import Block, Equations, Input, Parameter, Variable
from blocks.dsge import DEVIATION
from blocks.safe_assets.steady_state import Ratios


class Saving(Ratios, Block):
    """The bond Euler equation, with discounting and a wealth effect (WP 433, equation 13)."""

    expectations = "mce"

    marginal_utility = Variable("Marginal utility of consumption", unit=DEVIATION, aliases=("xi",))
    short_rate, inflation, debt, risk_premium = Input(), Input(), Input(), Input()

    safe_asset_curvature = Parameter("Curvature of utility in bonds, sigma_b", bounds=(0, None))

    def equations(self) -> Equations:
        xi = self.marginal_utility
        real_return = self.short_rate / 4 - self.inflation[+1] + self.risk_premium
        yield xi == (
            self.theta * (xi[+1] + real_return)
            - (1 - self.theta) * self.safe_asset_curvature * self.debt / self.b_y
        )
