from base_model import Block, Constant, Equations, Input, Parameter, Variable, Wording
from base_model.units import NOMINAL
from blocks.euro_area.conventions import gross
from blocks.euro_area.long_run import LongRunRates
from blocks.operators import exp, growth, next_quarter


class Equity(LongRunRates, Block):
    """Equity is worth its discounted dividends (WP 2965, equation 8).

    Backward-looking investors take today's cost of equity to last, and dividends to grow at
    trend: Gordon's formula, in logs around the growth path so that it stays finite.
    """

    expectations = "var"

    equity_price = Variable(
        "Value of equity",
        unit=NOMINAL,
        annual="mean",
        wording=Wording("Share prices", names=("share prices", "stock market")),
    )
    dividends, consumption_deflator, cost_of_equity = Input(), Input(), Input()
    short_rate, equity_spread, term_premium, app_wedge = Input(), Input(), Input(), Input()
    sovereign_premium = Input(default=0)
    long_weight = Input("lending_rates.equity_weight")

    payout = Parameter("All dividends over those that households receive", bounds=(0, None))
    normal_cost = Constant("Cost of equity on the growth path", positive=False)

    def equations(self) -> Equations:
        paid = self.payout * self.dividends * self.consumption_deflator
        if self.forward_looking:
            premium = self.long_weight * (
                self.term_premium + self.sovereign_premium + self.app_wedge
            )
            required = self.short_rate + self.equity_spread + premium
            yield self.equity_price == (paid + next_quarter(self.equity_price)) / gross(required)
        else:
            normal_yield = gross(self.normal_cost) - exp(self.real_growth + self.price_growth)
            extra_cost = (self.cost_of_equity - self.normal_cost) / 400
            yield self.equity_price == paid / normal_yield * exp(-extra_cost / normal_yield)

    def growth_path(self) -> Equations:
        yield self.cost_of_equity == self.normal_cost
        # A bubble that grows at the cost of equity would also solve the forward equation.
        yield growth(self.equity_price) == growth(self.dividends * self.consumption_deflator)
