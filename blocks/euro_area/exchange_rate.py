from base_model import (
    Block,
    Equations,
    Expression,
    Input,
    Parameter,
    Variable,
    Wording,
    log,
    next_quarter,
)
from base_model.units import FRACTION, INDEX


class ExchangeRate(Block):
    """The euro follows real long rates, or uncovered interest parity (WP 2965, equation 28)."""

    expectations = "var"

    exchange_rate = Variable(
        "Euro per unit of foreign currency: up is weaker",
        unit=INDEX,
        wording=Wording(
            "Euro exchange rate",
            phrase="the euro",
            note="up is a weaker euro",
            moves=("weaker", "stronger"),
            names=("euro", "fx"),
        ),
    )
    exchange_rate_shock = Variable("Persistent shift in the exchange rate", unit=FRACTION)
    gdp_deflator, short_rate, long_rate = Input(), Input(), Input()
    inflation_anchor, app_wedge = Input(), Input()
    foreign_price, foreign_short_rate, foreign_long_rate = Input(), Input(), Input()
    foreign_anchor, sovereign_premium = Input(), Input(default=0)

    rate_response = Parameter("Response to the gap in real long rates")
    shock_persistence = Parameter("Persistence of the shift", bounds=(0, 1))
    purchase_channel = Parameter("Share of the asset purchase wedge that enters parity")
    real_anchor = Parameter("Pull of the real exchange rate in parity", bounds=(0, None))

    def equations(self) -> Equations:
        rate, shock = log(self.exchange_rate), self.exchange_rate_shock
        parity = self.parity()
        if self.forward_looking:
            home = self.short_rate + self.purchase_channel * self.app_wedge
            yield rate == (
                next_quarter(rate)
                - (home - self.foreign_short_rate) / 400
                - self.real_anchor * (rate - parity)
                + (1 - self.shock_persistence) * shock
            )
        else:
            abroad = self.foreign_long_rate - self.foreign_anchor
            home = self.long_rate - self.sovereign_premium - self.inflation_anchor
            yield rate == parity + self.rate_response * (abroad - home) + shock
        yield shock == self.shock_persistence * shock[-1]

    def parity(self) -> Expression:
        """The log of the rate at which the real exchange rate is normal."""
        return log(self.gdp_deflator / self.foreign_price)
