from typing import Any

from base_model import Block, Equations, Expression, Input, Parameter, Variable
from blocks.dsge import POINTS, QUARTERLY_RATE, SHARE_OF_GDP, Process
from blocks.safe_assets.steady_state import Ratios


def _tax_rule(tax: str) -> Process:
    return Process(
        f"the {tax}",
        anticipation=Parameter(f"Share of a {tax} change known a quarter ahead", bounds=(0, 1)),
        debt_response=Parameter(f"Long-run response of the {tax} to debt"),
        output_response=Parameter(f"Response of the {tax} to output"),
    )


class Government(Ratios, Block):
    """Long-term debt, three tax rules and constant purchases (WP 433, equations 19 to 21)."""

    expectations = "mce"

    debt = Variable("Government debt", unit=SHARE_OF_GDP, aliases=("b",))
    revenue = Variable("Government revenue", unit=SHARE_OF_GDP)
    new_bond_rate = Variable("Rate on new long-term debt", unit=QUARTERLY_RATE, aliases=("rn",))
    average_bond_rate = Variable("Average rate on the debt", unit=QUARTERLY_RATE, aliases=("rl",))
    lump_sum_tax = Variable("Lump-sum tax", unit=SHARE_OF_GDP)
    labour_tax = Variable("Labour tax rate", unit=POINTS)
    consumption_tax = Variable("Consumption tax rate", unit=POINTS)
    gdp, consumption, hours, real_wage, profits = Input(), Input(), Input(), Input(), Input()
    short_rate, inflation = Input(), Input()
    lump_sum_tax_shock, labour_tax_shock, consumption_tax_shock = Input(), Input(), Input()

    maturing = Parameter("Share of the debt that matures each quarter, omega_L", bounds=(0, 1))
    lump_sum_rule = _tax_rule("lump-sum tax")
    labour_rule = _tax_rule("labour tax")
    consumption_rule = _tax_rule("consumption tax")

    def equations(self) -> Equations:
        new, average, b = self.new_bond_rate, self.average_bond_rate, self.debt
        duration = self.theta * (1 - self.maturing) / (self.gross_real_rate * self.Pi)
        yield new == (1 - duration) * self.short_rate / 4 + duration * new[+1]
        inherited = (1 - self.maturing) / (self.Pi * self.gamma)
        yield average == inherited * average[-1] + (1 - inherited) * new

        on_wages = self.tau_n + self.tau_wh + self.tau_wf
        yield self.revenue == (
            self.lump_sum_tax
            + self.wn_y * (on_wages * (self.real_wage + self.hours) + self.labour_tax)
            + self.c_y * (self.tau_c * self.consumption + self.consumption_tax)
            + self.tau_k * self.profits
        )
        carried = b[-1] + self.b_y * (average[-1] - self.inflation)
        yield b == self.gross_real_rate / self.gamma * carried - self.revenue

        for tax, rule, shock in (
            (self.lump_sum_tax, self.lump_sum_rule, self.lump_sum_tax_shock),
            (self.labour_tax, self.labour_rule, self.labour_tax_shock),
            (self.consumption_tax, self.consumption_rule, self.consumption_tax_shock),
        ):
            yield tax == self._rule(tax, rule, shock)

    def _rule(self, tax: Expression, rule: Any, shock: Expression) -> Expression:
        cyclical = rule.output_response * self.gdp
        return (
            cyclical
            + rule.persistence * (tax - cyclical)[-1]
            + (1 - rule.persistence) * rule.debt_response * self.debt[-1] / self.b_y
            + rule.sd * ((1 - rule.anticipation) * shock + rule.anticipation * shock[-1])
        )
