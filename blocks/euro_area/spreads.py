from typing import Any

from base_model import Block, Equations, Input, Parameter, ParameterGroup, Variable, Wording
from base_model.units import PERCENT, PERCENT_A_YEAR
from blocks.euro_area.bonds import TEN_YEARS
from blocks.operators import Expression, mean_ahead

SPREAD = {
    "mean": Parameter("Value on the growth path, percent a year"),
    "persistence": Parameter("Persistence", bounds=(0, 1)),
    "cyclical": Parameter("Fall per point of the expected output gap"),
}


class Spreads(Block):
    """The term premium and risk spreads narrow when the outlook improves (WP 2802 files)."""

    expectations = "var"

    expected_gap = Variable("Output gap expected over ten years", unit=PERCENT)
    term_premium = Variable(
        "Ten-year term premium", unit=PERCENT_A_YEAR, wording=Wording(phrase="the term premium")
    )
    consumer_credit_spread = Variable("Spread on consumer credit", unit=PERCENT_A_YEAR)
    mortgage_spread = Variable("Spread on mortgages", unit=PERCENT_A_YEAR)
    deposit_spread = Variable("Spread on deposits", unit=PERCENT_A_YEAR)
    firm_loan_spread = Variable("Spread on loans to firms", unit=PERCENT_A_YEAR)
    corporate_bond_spread = Variable("Spread on corporate bonds", unit=PERCENT_A_YEAR)
    equity_spread = Variable("Spread in the cost of equity", unit=PERCENT_A_YEAR)
    output_gap, us_term_premium_gap = Input(), Input()

    term = ParameterGroup(SPREAD)
    consumer_credit = ParameterGroup(SPREAD)
    mortgages = ParameterGroup(SPREAD)
    deposits = ParameterGroup(SPREAD)
    firm_loans = ParameterGroup(SPREAD)
    corporate_bonds = ParameterGroup(SPREAD)
    equity = ParameterGroup(SPREAD)
    us_spillover = Parameter("Loading of the term premium on that of the United States")

    def equations(self) -> Equations:
        yield self.expected_gap == mean_ahead(self.output_gap, TEN_YEARS)
        yield from self.term_structure()
        yield from self.risk_spreads()

    def term_structure(self) -> Equations:
        yield self.term_premium == (
            self._rule(self.term_premium, self.term) + self.us_spillover * self.us_term_premium_gap
        )

    def risk_spreads(self) -> Equations:
        for spread, parameters in (
            (self.consumer_credit_spread, self.consumer_credit),
            (self.mortgage_spread, self.mortgages),
            (self.deposit_spread, self.deposits),
            (self.firm_loan_spread, self.firm_loans),
            (self.corporate_bond_spread, self.corporate_bonds),
            (self.equity_spread, self.equity),
        ):
            yield spread == self._rule(spread, parameters)

    def _rule(self, spread: Expression, p: Any) -> Expression:
        return p.mean + p.persistence * (spread[-1] - p.mean) - p.cyclical * self.expected_gap
