from base_model import Block, Equations, Input, Parameter, Variable, diff, identity
from base_model.linear import Innovation
from blocks.dsge import DEVIATION, QUARTERLY_RATE, Process, autoregression


class ExchangeRate(Block):
    """Real uncovered parity; the premium falls as foreign assets rise (WP 4/2020, equation 10)."""

    expectations = "mce"

    real_exchange_rate = Variable(
        "Real exchange rate; up is weaker", unit=DEVIATION, aliases=("q",)
    )
    real_depreciation = Variable("Real depreciation", unit=QUARTERLY_RATE, aliases=("dq",))
    depreciation = Variable("Nominal depreciation", unit=QUARTERLY_RATE, aliases=("de",))
    risk_premium = Variable("Risk premium disturbance", unit=QUARTERLY_RATE)
    risk_premium_shock = Innovation("Innovation to the risk premium")
    short_rate, inflation, foreign_assets = Input(), Input(), Input()
    foreign_rate, foreign_inflation = Input(), Input()
    expected_inflation, expected_real_exchange_rate = Input(), Input()

    debt_elasticity = Parameter("Response of the premium to foreign debt, chi", bounds=(0, None))
    premium = Process("the risk premium")

    def equations(self) -> Equations:
        q, premium = self.real_exchange_rate, self.risk_premium
        real_rate = self.short_rate - self.expected_inflation
        foreign_real_rate = self.foreign_rate - self.foreign_inflation[+1]
        yield q == (
            self.expected_real_exchange_rate
            - (real_rate - foreign_real_rate)
            - self.debt_elasticity * self.foreign_assets
            - premium
        )
        yield premium == autoregression(premium, self.premium, self.risk_premium_shock)
        yield identity(self.real_depreciation == diff(q))
        yield identity(self.depreciation == diff(q) + self.inflation - self.foreign_inflation)
