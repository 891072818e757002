from base_model import (
    Block,
    Equations,
    Expression,
    Input,
    Variable,
    Wording,
    growth,
    in_base_quarter,
)
from base_model.units import INDEX, PERCENT
from blocks.euro_area.conventions import year_on_year


class ConsumerDeflator(Block):
    """The consumption deflator moves with the HICP (WP 2965, appendix C)."""

    consumption_deflator = Variable("Deflator of private consumption", unit=INDEX)
    consumption_inflation_yoy = Variable(
        "Consumer inflation, year on year",
        unit=PERCENT,
        wording=Wording("Consumer inflation", note="year on year"),
    )
    hicp = Input()

    def equations(self) -> Equations:
        yield growth(self.consumption_deflator) == self.price_change()
        yield self.consumption_inflation_yoy == year_on_year(self.consumption_deflator)

    def price_change(self) -> Expression:
        return growth(self.hicp)

    def growth_path(self) -> Equations:
        yield in_base_quarter(self.consumption_deflator == 1)
