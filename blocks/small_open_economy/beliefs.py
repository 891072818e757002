from base_model import Block, Equations, Input, Variable, next_quarter
from blocks.dsge import DEVIATION, QUARTERLY_RATE


class Beliefs(Block):
    """The five forecasts that are either rational or adaptive (WP 4/2020, equations 13 and 15)."""

    expectations = "mce"

    expected_consumption = Variable("Consumption expected next quarter", unit=DEVIATION)
    expected_inflation = Variable("CPI inflation expected next quarter", unit=QUARTERLY_RATE)
    expected_home_inflation = Variable("Home inflation expected next quarter", unit=QUARTERLY_RATE)
    expected_import_inflation = Variable(
        "Import inflation expected next quarter", unit=QUARTERLY_RATE
    )
    expected_real_exchange_rate = Variable(
        "Real exchange rate expected next quarter", unit=DEVIATION
    )
    consumption, real_exchange_rate = Input(), Input()
    inflation, home_inflation, import_inflation = Input(), Input(), Input()

    def equations(self) -> Equations:
        yield self.expected_consumption == next_quarter(self.consumption)
        yield self.expected_inflation == next_quarter(self.inflation)
        yield self.expected_home_inflation == next_quarter(self.home_inflation)
        yield self.expected_import_inflation == next_quarter(self.import_inflation)
        yield self.expected_real_exchange_rate == next_quarter(self.real_exchange_rate)
