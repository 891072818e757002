from base_model import Equations, Expression, Parameter, Variable, diff
from base_model.units import FRACTION
from blocks.euro_area.exchange_rate import ExchangeRate


class AnchoredExchangeRate(ExchangeRate):
    """The real exchange rate has an anchor, which gives way slowly while real rates differ.

    From neither paper. With no anchor, parity brings a lasting shock's whole long run forward to
    today. With a fixed one, that long run never comes, and an output gap stays for good.
    """

    exchange_rate_anchor = Variable(
        "Shift in the normal real exchange rate: up is weaker", unit=FRACTION, optional=True
    )
    revision = Parameter("Its quarterly move per point of the gap in real rates", bounds=(0, None))

    def equations(self) -> Equations:
        yield from super().equations()
        abroad = self.foreign_short_rate - self.foreign_anchor
        home = self.short_rate - self.inflation_anchor
        yield diff(self.exchange_rate_anchor) == self.revision * (abroad - home)[-1]

    def growth_path(self) -> Equations:
        yield self.exchange_rate_anchor == 0

    def parity(self) -> Expression:
        return super().parity() + self.exchange_rate_anchor
