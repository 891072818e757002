from base_model import (
    AnnualRows,
    Block,
    Equations,
    Expression,
    Input,
    Parameter,
    Variable,
    Wording,
    identity,
    own_move,
)
from base_model.units import AMOUNT, INDEX, NOMINAL, PERCENT, PERCENT_A_YEAR, REAL
from blocks.euro_area.annual import euro_row, ratio_row
from blocks.euro_area.conventions import follows


class Budget(Block):
    """Total spending, interest, the balance and debt (WP 2802, equation 7 and table A.1)."""

    nominal_government_purchases = Variable(
        "Government purchases at current prices", unit=NOMINAL, aliases=("GO_PUN",)
    )
    nominal_government_investment = Variable(
        "Government investment at current prices", unit=NOMINAL, aliases=("GO_ITN",)
    )
    government_consumption = Variable("Government consumption", unit=REAL, aliases=("GO_COR",))
    nominal_government_consumption = Variable(
        "Government consumption at current prices", unit=NOMINAL, aliases=("GO_CON",)
    )
    government_consumption_deflator = Variable(
        "Deflator of government consumption", unit=INDEX, aliases=("GO_COD",)
    )
    effective_rate = Variable("Average interest rate on public debt", unit=PERCENT_A_YEAR)
    interest_payments = Variable("Interest payments", unit=AMOUNT, aliases=("GO_IPN",))
    government_spending = Variable("Total spending", unit=NOMINAL, aliases=("GO_TOE",))
    budget_balance = Variable("Budget balance", unit=AMOUNT, aliases=("GO_B9N",))
    debt = Variable("Public debt", unit=NOMINAL, aliases=("GO_MAL",), annual="end")
    balance_ratio = Variable(
        "Budget balance, percent of GDP",
        unit=PERCENT,
        wording=Wording(
            "Budget balance",
            phrase="the budget balance",
            share_of="GDP",
            note="down is a larger deficit",
            names=("balance", "fiscal balance", "surplus"),
            opposites=("deficit", "budget deficit", "deficit ratio"),
        ),
    )
    primary_balance_ratio = Variable(
        "Balance before interest, percent of GDP",
        unit=PERCENT,
        wording=Wording(
            "Primary balance",
            phrase="the primary balance",
            share_of="GDP",
            names=("primary balance",),
            opposites=("primary deficit",),
        ),
    )
    debt_ratio = Variable(
        "Public debt, percent of annual GDP",
        unit=PERCENT,
        annual="end",
        wording=Wording(
            "Public debt", share_of="GDP", names=("public debt", "government debt", "debt to GDP")
        ),
    )
    government_revenue, social_benefits, subsidies = Input(), Input(), Input()
    government_purchases, government_investment, other_spending = Input(), Input(), Input()
    government_compensation, real_government_compensation = Input(), Input()
    consumption_deflator, government_investment_deflator = Input(), Input()
    short_rate, long_rate, nominal_gdp = Input(), Input(), Input()
    # For the ex-ante cost of measures only.
    household_direct_tax_rate, firm_direct_tax_rate = Input(default=0), Input(default=0)
    household_contribution_rate, firm_contribution_rate = Input(default=0), Input(default=0)
    indirect_tax_rate, indirect_tax_base = Input(default=0), Input(default=0)
    wages_and_salaries, operating_surplus = Input(default=0), Input(default=0)
    other_revenue, government_wage_premium = Input(default=0), Input(default=0)

    rollover = Parameter("Share of debt refinanced each quarter", bounds=(0, 1))
    long_weight = Parameter("Weight of the long rate in new borrowing", bounds=(0, 1))

    def equations(self) -> Equations:
        market = self.long_weight * self.long_rate + (1 - self.long_weight) * self.short_rate
        yield self.effective_rate == follows(self.effective_rate, market, 1 - self.rollover)
        # Its residual is the stock-flow adjustment.
        yield self.debt == self.debt[-1] - self.budget_balance

        purchases, consumption = (
            self.nominal_government_purchases,
            self.nominal_government_consumption,
        )
        identities = (
            purchases == self.government_purchases * self.consumption_deflator,
            self.nominal_government_investment
            == self.government_investment * self.government_investment_deflator,
            self.government_consumption
            == self.real_government_compensation + self.government_purchases,
            consumption == self.government_compensation + purchases,
            self.government_consumption_deflator == consumption / self.government_consumption,
            self.interest_payments == self.effective_rate / 400 * self.debt[-1],
            self.government_spending
            == consumption
            + self.nominal_government_investment
            + self.social_benefits
            + self.subsidies
            + self.other_spending
            + self.interest_payments,
            self.budget_balance == self.government_revenue - self.government_spending,
            self.balance_ratio == 100 * self.budget_balance / self.nominal_gdp,
            self.primary_balance_ratio
            == self.balance_ratio + 100 * self.interest_payments / self.nominal_gdp,
            self.debt_ratio == 100 * self.debt / (4 * self.nominal_gdp),
        )
        yield from map(identity, identities)

    def annual_rows(self) -> AnnualRows:
        gdp, balance, interest = self.nominal_gdp, self.budget_balance, self.interest_payments
        yield ratio_row("balance_ratio", "Budget balance", balance, gdp)
        yield ratio_row("debt_ratio", "Public debt at the end of the year", self.debt, gdp)
        yield from self._ex_ante()
        yield euro_row("balance", "Budget balance", balance)
        yield euro_row("debt", "Public debt at the end of the year", self.debt, "end")
        for name, description, amount in (
            ("primary_balance", "Balance before interest", balance + interest),
            ("interest", "Interest payments", interest),
            ("revenue", "Government revenue", self.government_revenue),
            ("spending", "Government spending", self.government_spending),
        ):
            yield ratio_row(f"{name}_ratio", description, amount, gdp, headline=False)
            yield euro_row(name, description, amount, headline=False)

    def _ex_ante(self) -> AnnualRows:
        """What the scenario's measures cost at the baseline's prices and tax bases."""
        wages, pay = self.wages_and_salaries, self.government_compensation
        spending = _worth(
            (self.government_purchases, self.nominal_government_purchases),
            (self.government_investment, self.nominal_government_investment),
            (self.real_government_compensation, pay),
            (self.government_wage_premium, pay),
            (self.social_benefits, self.social_benefits),
            (self.subsidies, self.subsidies),
            (self.other_spending, self.other_spending),
        )
        revenue = _worth(
            (self.household_direct_tax_rate, wages),
            (self.household_contribution_rate, wages),
            (self.firm_contribution_rate, wages),
            (self.firm_direct_tax_rate, self.operating_surplus),
            (self.indirect_tax_rate, self.indirect_tax_base),
            (self.other_revenue, self.other_revenue),
        )
        cost = spending - revenue
        yield euro_row("ex_ante_spending", "Spending measures, ex ante", spending)
        yield euro_row("ex_ante_revenue", "Revenue measures, ex ante", revenue)
        yield euro_row("ex_ante_cost", "Net cost of the measures, ex ante", cost)


def _worth(*instruments: tuple[Expression, Expression]) -> Expression:
    """Each instrument's own move times the amount that it applies to, where the model has it."""
    moves = (own_move(x) * amount for x, amount in instruments if x.node.op == "variable")
    return sum(moves, 0 * instruments[0][1])
