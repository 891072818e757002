from base_model import Block, Constant, Equations, Input, Parameter, ParameterGroup, Variable
from base_model.units import NOMINAL
from blocks.euro_area.spending import ERROR_CORRECTION, return_to_trend
from blocks.operators import Expression, growth


class DebtClosure(Block):
    """Other revenue, which has no macroeconomic effect, steers debt (WP 2802, equation 14)."""

    other_revenue = Variable("Other revenue", unit=NOMINAL, aliases=("GO_RRN",))
    other_revenue_trend = Variable("Trend of other revenue", unit=NOMINAL)
    debt, nominal_potential = Input(), Input()

    debt_target = Parameter("Debt in the long run, percent of annual GDP", bounds=(5, None))
    debt_feedback = Parameter("Rise in other revenue per unit of debt above target")
    revenue = ParameterGroup(ERROR_CORRECTION)
    revenue_share = Constant("Other revenue over GDP that keeps debt on target")

    def equations(self) -> Equations:
        trend = self.other_revenue_trend
        excess_debt = (self.debt / self.nominal_potential)[-1] - self.target_ratio
        yield trend == self.nominal_potential * (
            self.revenue_share + self.debt_feedback * excess_debt
        )
        yield growth(self.other_revenue) == return_to_trend(self.other_revenue, trend, self.revenue)

    @property
    def target_ratio(self) -> Expression:
        """The target over quarterly GDP."""
        return 4 * self.debt_target / 100

    def growth_path(self) -> Equations:
        yield self.debt == self.target_ratio * self.nominal_potential
