from base_model import Block, Equations, Input, Parameter, Variable, identity
from base_model.units import AMOUNT, INDEX, NOMINAL, PERCENT, PERCENT_A_YEAR, REAL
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
    debt = Variable("Public debt", unit=NOMINAL, aliases=("GO_MAL",))
    balance_ratio = Variable("Budget balance, percent of GDP", unit=PERCENT)
    primary_balance_ratio = Variable("Balance before interest, percent of GDP", unit=PERCENT)
    debt_ratio = Variable("Public debt, percent of annual GDP", unit=PERCENT)
    government_revenue, social_benefits, subsidies = Input(), Input(), Input()
    government_purchases, government_investment, other_spending = Input(), Input(), Input()
    government_compensation, real_government_compensation = Input(), Input()
    consumption_deflator, government_investment_deflator = Input(), Input()
    short_rate, long_rate, nominal_gdp = Input(), Input(), Input()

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
