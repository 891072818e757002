from base_model import Block, Constant, Equations, Input, Parameter, Variable, growth, identity
from base_model.units import INDEX, REAL
from blocks.euro_area.conventions import gap


class IntraTrade(Block):
    """Imports from the other members follow demand and relative prices, as extra-area ones do.

    Exports have no equation of their own: they are the partners' imports.
    """

    intra_imports = Variable("Imports from the other members", unit=REAL)
    intra_import_demand = Variable("Final demand weighted by its intra-area content", unit=REAL)
    intra_import_price = Variable("Price of those imports over the GDP deflator", unit=INDEX)
    total_exports = Variable("Exports, within the area and beyond", unit=REAL)
    total_imports = Variable("Imports, from within the area and beyond", unit=REAL)
    consumption, business_investment, residential_investment = Input(), Input(), Input()
    government_purchases, government_investment = Input(), Input()
    exports, imports, intra_exports = Input(), Input(), Input()
    partner_price, gdp_deflator, trend_growth = Input(), Input(), Input()

    consumption_content = Parameter("Intra-area content of consumption", bounds=(0, 1))
    government_content = Parameter("Intra-area content of government purchases", bounds=(0, 1))
    public_investment_content = Parameter("Intra-area content of public investment", bounds=(0, 1))
    investment_content = Parameter("Intra-area content of private investment", bounds=(0, 1))
    export_content = Parameter("Intra-area content of exports", bounds=(0, 1))
    price_elasticity = Parameter("Long-run price elasticity of imports")
    correction = Parameter("Error correction of imports")
    demand_impact = Parameter("Short-run demand elasticity of imports")
    partner_weight = Parameter("Long-run weight of partners' prices in imports", bounds=(0, 1))
    partner_impact = Parameter("Pass-through of partners' prices at once")
    price_correction = Parameter("Error correction of import prices")
    scale = Constant("Scale of the import target")

    def equations(self) -> Equations:
        price, dearness = self.intra_import_price, self.partner_price / self.gdp_deflator
        yield growth(price) == (
            self.partner_impact * growth(dearness)
            - self.price_correction * gap(price, dearness**self.partner_weight)
        )
        demand, trend = self.intra_import_demand, self.trend_growth
        yield demand == (
            self.consumption_content * self.consumption
            + self.government_content * self.government_purchases
            + self.public_investment_content * self.government_investment
            + self.investment_content * (self.business_investment + self.residential_investment)
            + self.export_content * self.total_exports
        )
        target = self.scale * demand * price**-self.price_elasticity
        yield growth(self.intra_imports) == (
            trend
            + self.demand_impact * (growth(demand) - trend)
            - self.correction * gap(self.intra_imports, target)
        )
        yield identity(self.total_exports == self.exports + self.intra_exports)
        yield identity(self.total_imports == self.imports + self.intra_imports)
