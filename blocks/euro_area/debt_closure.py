from base_model import (
    Block,
    Constant,
    Exogenous,
    Input,
    Parameter,
    ParameterGroup,
    Variable,
    Wording,
)
from base_model.units import NOMINAL, PERCENT
from blocks.euro_area.spending import ERROR_CORRECTION, return_to_trend
from blocks.operators import Equations, Expression, growth


class DebtClosure(Block):
    """A rule steers debt to its target through other revenue (WP 2802, equation 14).

    Nobody pays that revenue. A lump-sum levy on labour income can take its place, and so can each
    tax and spending item, by its own `debt_rule_share`.
    """

    other_revenue = Variable("Other revenue", unit=NOMINAL, aliases=("GO_RRN",))
    other_revenue_trend = Variable("Trend of other revenue", unit=NOMINAL)
    debt_rule_yield = Variable(
        "What the debt rule asks for, percent of potential GDP",
        unit=PERCENT,
        optional=True,
        wording=Wording("Debt rule", phrase="the debt rule", share_of="GDP"),
    )
    debt_rule_levy = Variable(
        "The part of that which is a levy on households, percent of potential GDP",
        unit=PERCENT,
        optional=True,
        wording=Wording("Levy on households", phrase="the levy on households", share_of="GDP"),
    )
    debt_target_shift = Exogenous(
        "Change in the debt target, percent of annual GDP",
        unit=PERCENT,
        optional=True,
        wording=Wording("Debt target", phrase="the debt target", share_of="GDP"),
    )
    debt, nominal_potential = Input(), Input()

    debt_target = Parameter("Debt in the long run, percent of annual GDP", bounds=(5, None))
    debt_feedback = Parameter("Quarterly yield of the rule per unit of debt above target")
    debt_rule_share = Parameter("Other revenue's share of the rule", bounds=(0, 1), default=1)
    levy_share = Parameter(
        "Share of the rule that is a levy on households", bounds=(0, 1), default=0
    )
    revenue = ParameterGroup(ERROR_CORRECTION)
    revenue_share = Constant("Other revenue over GDP that keeps debt on target")

    def equations(self) -> Equations:
        trend = self.other_revenue_trend
        target = self.target_ratio + 4 * self.debt_target_shift / 100
        excess_debt = (self.debt / self.nominal_potential)[-1] - target
        yield self.debt_rule_yield == 100 * self.debt_feedback * excess_debt
        # Not an identity: a forecast made without the levy then keeps its budget and incomes.
        yield self.debt_rule_levy == self.levy_share * self.debt_rule_yield
        yield trend == self.nominal_potential * (
            self.revenue_share + self.debt_rule_share * self.debt_rule_yield / 100
        )
        yield growth(self.other_revenue) == return_to_trend(self.other_revenue, trend, self.revenue)

    @property
    def target_ratio(self) -> Expression:
        """The target over quarterly GDP."""
        return 4 * self.debt_target / 100

    def growth_path(self) -> Equations:
        yield self.debt == self.target_ratio * self.nominal_potential
