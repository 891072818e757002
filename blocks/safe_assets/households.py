from base_model import Block, Equations, Expression, Input, Parameter, Variable
from blocks.dsge import DEVIATION
from blocks.safe_assets.steady_state import Ratios


class Households(Ratios, Block):
    """Consumption with habit follows marginal utility and its tax (WP 433, equations 6 and 7)."""

    consumption = Variable("Private consumption", unit=DEVIATION, aliases=("c",))
    marginal_utility, consumption_tax = Input(), Input()

    habit = Parameter("Habit, h", bounds=(0, 1))
    inverse_frisch = Parameter("Inverse Frisch elasticity, sigma_l", bounds=(0, None))

    def equations(self) -> Equations:
        c, xi, habit = self.consumption, self.marginal_utility, self.habit / self.gamma
        yield c == habit * c[-1] - (1 - habit) * (xi + self.consumption_tax / (1 + self.tau_c))


class LabourSupply(Ratios):
    """Gives a block the wage at which households would work more."""

    hours, marginal_utility, labour_tax = Input(), Input(), Input()
    inverse_frisch = Input("households.inverse_frisch")

    @property
    def desired_wage(self) -> Expression:
        taxed = self.labour_tax / (1 - self.tau_n - self.tau_wh)
        return (self.inverse_frisch * self.hours - self.marginal_utility + taxed).named("mrs")
