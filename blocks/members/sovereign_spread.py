from base_model import Block, Equations, Input, Parameter, Variable
from base_model.units import PERCENT_A_YEAR
from blocks.euro_area.conventions import follows


class SovereignSpread(Block):
    """A member's spread over the area's yield curve returns to its mean, and may follow debt."""

    sovereign_premium = Variable("Sovereign spread in the long rate", unit=PERCENT_A_YEAR)
    debt_ratio, debt_target = Input(), Input("debt_closure.debt_target")

    mean = Parameter("Spread on the growth path, percent a year")
    persistence = Parameter("Persistence", bounds=(0, 1))
    debt_slope = Parameter("Rise in the spread per point of the debt ratio")

    def equations(self) -> Equations:
        normal = self.mean + self.debt_slope * (self.debt_ratio - self.debt_target)
        yield self.sovereign_premium == follows(self.sovereign_premium, normal, self.persistence)
