from base_model import Block, Equations, Input, Parameter, Variable
from base_model.units import PERCENT_A_YEAR
from blocks.euro_area.conventions import follows


class InflationAnchor(Block):
    """Long-run inflation expectations, between experience and target (WP 2965, section 2.2.1)."""

    inflation_anchor = Variable("Long-run expectation of inflation", unit=PERCENT_A_YEAR)
    inflation, inflation_target_shift = Input(), Input(default=0)
    inflation_target = Input("long_run.inflation_target")

    persistence = Parameter("Persistence of the anchor", bounds=(0, 1))
    experience = Parameter("Weight of actual inflation against the target", bounds=(0, 1))

    def equations(self) -> Equations:
        target = self.inflation_target + self.inflation_target_shift
        pull = self.experience * self.inflation[-1] + (1 - self.experience) * target
        yield self.inflation_anchor == follows(self.inflation_anchor, pull, self.persistence)
