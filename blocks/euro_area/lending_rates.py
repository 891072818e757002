from base_model import Block, Equations, Expression, Input, Parameter, Variable
from base_model.units import PERCENT_A_YEAR


class LendingRates(Block):
    """Each rate is a mix of the long and short rates, plus its spread (WP 2802 files)."""

    consumer_credit_rate = Variable("Rate on consumer credit", unit=PERCENT_A_YEAR)
    mortgage_rate = Variable("Rate on mortgages", unit=PERCENT_A_YEAR)
    deposit_rate = Variable("Rate on deposits", unit=PERCENT_A_YEAR)
    firm_loan_rate = Variable("Rate on loans to firms", unit=PERCENT_A_YEAR)
    cost_of_equity = Variable("Cost of equity", unit=PERCENT_A_YEAR)
    firm_financing_cost = Variable("Firms' cost of all finance", unit=PERCENT_A_YEAR)
    short_rate, long_rate, corporate_bond_rate = Input(), Input(), Input()
    consumer_credit_spread, mortgage_spread, deposit_spread = Input(), Input(), Input()
    firm_loan_spread, equity_spread = Input(), Input()

    consumer_credit_weight = Parameter("Weight of the long rate, consumer credit", bounds=(0, 1))
    mortgage_weight = Parameter("Weight of the long rate, mortgages", bounds=(0, 1))
    deposit_weight = Parameter("Weight of the long rate, deposits", bounds=(0, 1))
    firm_loan_weight = Parameter("Weight of the long rate, loans to firms", bounds=(0, 1))
    equity_weight = Parameter("Weight of the long rate, cost of equity", bounds=(0, 1))
    bond_finance = Parameter("Share of bonds in firms' finance", bounds=(0, 1))
    equity_finance = Parameter("Share of equity in firms' finance", bounds=(0, 1))

    def equations(self) -> Equations:
        def market(weight: Expression) -> Expression:
            return weight * self.long_rate + (1 - weight) * self.short_rate

        yield self.consumer_credit_rate == (
            market(self.consumer_credit_weight) + self.consumer_credit_spread
        )
        yield self.mortgage_rate == market(self.mortgage_weight) + self.mortgage_spread
        yield self.deposit_rate == market(self.deposit_weight) + self.deposit_spread
        yield self.firm_loan_rate == market(self.firm_loan_weight) + self.firm_loan_spread
        yield self.cost_of_equity == market(self.equity_weight) + self.equity_spread
        yield self.firm_financing_cost == (
            (1 - self.bond_finance - self.equity_finance) * self.firm_loan_rate
            + self.bond_finance * self.corporate_bond_rate
            + self.equity_finance * self.cost_of_equity
        )
