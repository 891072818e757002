from base_model import Block, Constant, Equations, Input, Parameter, Variable, growth
from base_model.units import REAL
from blocks.euro_area.conventions import gap, without


class Trade(Block):
    """Extra-area trade follows demand and relative prices (WP 2802, equation A.3 and files)."""

    exports = Variable("Extra-area exports", unit=REAL)
    imports = Variable("Extra-area imports", unit=REAL)
    import_demand = Variable("Final demand weighted by its import content", unit=REAL)
    consumption, business_investment, residential_investment = Input(), Input(), Input()
    government_purchases, government_investment, world_demand = Input(), Input(), Input()
    import_deflator, export_deflator, gdp_deflator = Input(), Input(), Input()
    energy_price, competitor_price, exchange_rate, trend_growth = Input(), Input(), Input(), Input()
    import_tariff_rate, export_tariff_rate = Input(default=0), Input(default=0)
    energy_share = Input("trade_prices.import_energy_weight")

    consumption_content = Parameter("Import content of consumption", bounds=(0, 1))
    government_content = Parameter("Import content of government demand", bounds=(0, 1))
    investment_content = Parameter("Import content of private investment", bounds=(0, 1))
    export_content = Parameter("Import content of exports", bounds=(0, 1))
    import_price_elasticity = Parameter("Long-run price elasticity of imports")
    import_correction = Parameter("Error correction of imports")
    import_demand_impact = Parameter("Short-run demand elasticity of imports")
    import_currency_impact = Parameter("Fall in imports at once per percent of depreciation")
    export_price_elasticity = Parameter("Long-run price elasticity of exports")
    export_correction = Parameter("Error correction of exports")
    export_demand_impact = Parameter("Short-run demand elasticity of exports")
    export_currency_impact = Parameter("Rise in exports at once per percent of depreciation")
    import_scale = Constant("Scale of the import target")
    export_scale = Constant("Scale of the export target")

    def equations(self) -> Equations:
        trend, depreciation = self.trend_growth, growth(self.exchange_rate)
        # To buyers, a tariff is like a move in the currency.
        own_tariff, foreign_tariff = 1 + self.import_tariff_rate, 1 + self.export_tariff_rate
        yield self.import_demand == (
            self.consumption_content * self.consumption
            + self.government_content * (self.government_purchases + self.government_investment)
            + self.investment_content * (self.business_investment + self.residential_investment)
            + self.export_content * self.exports
        )
        price = without(self.import_deflator, self.energy_price, self.energy_share)
        relative = price * own_tariff / self.gdp_deflator
        target = self.import_scale * self.import_demand * relative**-self.import_price_elasticity
        yield growth(self.imports) == (
            trend
            + self.import_demand_impact * (growth(self.import_demand) - trend)
            - self.import_currency_impact * (depreciation + growth(own_tariff))
            - self.import_correction * gap(self.imports, target)
        )
        relative = self.export_deflator * foreign_tariff / self.competitor_price
        target = self.export_scale * self.world_demand * relative**-self.export_price_elasticity
        yield growth(self.exports) == (
            trend
            + self.export_demand_impact * (growth(self.world_demand) - trend)
            + self.export_currency_impact * (depreciation - growth(foreign_tariff))
            - self.export_correction * gap(self.exports, target)
        )
