"""Two flows of either sign, which give a member a growth path whatever its shares."""

from base_model import Block, Constant, Equations, Expression, Input, Parameter, amend
from blocks.euro_area import Revenue, Wealth


def _restated(block: Block, variable: Expression) -> Equations:
    """Its equation without logs. The search may pass through a flow too negative to have one."""
    for equation in block.equations():
        if equation.left == variable.node:
            yield Expression(equation.right) / variable == 1


class MemberWealth(Wealth):
    """Household wealth. Further saving, of either sign, holds it at a given ratio to GDP."""

    nominal_potential = Input()
    financial_ratio = Parameter("Financial wealth, percent of annual GDP", bounds=(1, None))
    further_saving = Constant("Saving that the accounts leave out, over GDP", positive=False)

    def equations(self) -> Equations:
        saving = self.further_saving * self.nominal_potential
        yield from amend(super().equations(), self.financial_wealth, plus=saving)

    def growth_path(self) -> Equations:
        yield from super().growth_path()
        yield self.financial_wealth == 4 * self.financial_ratio / 100 * self.nominal_potential
        yield from _restated(self, self.financial_wealth)


class MemberRevenue(Revenue):
    """Taxes and other revenue, with an item of either sign that holds debt steady."""

    debt, budget_balance = Input(), Input()
    other_share = Parameter("Other revenue over GDP", bounds=(1e-4, 1))
    balancing_share = Constant("Revenue that holds debt steady, over GDP", positive=False)

    def equations(self) -> Equations:
        balancing = self.balancing_share * self.nominal_potential
        yield from amend(super().equations(), self.government_revenue, plus=balancing)

    def growth_path(self) -> Equations:
        yield from super().growth_path()
        yield self.other_revenue == self.other_share * self.nominal_potential
        yield from _restated(self, self.government_revenue)
        # Likewise the search may pass through a surplus that is larger than a small debt.
        yield (self.debt[-1] - self.budget_balance) / self.debt == 1
