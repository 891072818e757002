from base_model import Block, Equations, Exogenous, Input, Variable, Wording, identity
from base_model.units import FRACTION, PERCENT


class Tariffs(Block):
    """Changes in average tariffs on extra-area trade, which buyers pay in full.

    Neither paper has them. Volumes answer with the trade block's own price elasticities. Own duties
    are indirect taxes, as in the national accounts, and reach prices as those do.
    """

    export_tariff_rate = Exogenous(
        "Rise in foreign tariffs",
        unit=FRACTION,
        optional=True,
        wording=Wording("Foreign tariffs on exports"),
    )
    import_tariff_rate = Exogenous(
        "Rise in own tariffs", unit=FRACTION, optional=True, wording=Wording("Tariffs on imports")
    )
    tariff_revenue_ratio = Variable(
        "Revenue from that rise, percent of GDP", unit=PERCENT, optional=True
    )
    imports, import_deflator, nominal_gdp = Input(), Input(), Input()

    def equations(self) -> Equations:
        duties = self.import_tariff_rate * self.imports * self.import_deflator
        yield identity(self.tariff_revenue_ratio == 100 * duties / self.nominal_gdp)
