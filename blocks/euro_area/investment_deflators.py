from base_model import Block, Equations, Input, Parameter, Variable, growth
from base_model.units import INDEX
from blocks.euro_area.conventions import gap, mix


class InvestmentDeflators(Block):
    """Prices of investment: public (WP 2802, equations 8 and 9) and private (its files)."""

    business_deflator = Variable("Deflator of business investment", unit=INDEX)
    residential_deflator = Variable("Deflator of residential investment", unit=INDEX)
    government_investment_deflator = Variable(
        "Deflator of government investment", unit=INDEX, aliases=("GO_ITD",)
    )
    gdp_deflator, import_deflator = Input(), Input()

    private_import_content = Parameter("Weight of import prices, private", bounds=(0, 1))
    business_correction = Parameter("Error correction, business")
    business_impact = Parameter("Pass-through of the GDP deflator at once, business")
    residential_correction = Parameter("Error correction, residential")
    residential_persistence = Parameter("Persistence of inflation, residential")
    government_import_content = Parameter("Weight of import prices, government", bounds=(0, 1))
    government_correction = Parameter("Error correction, government")
    government_lag1 = Parameter("Weight of own growth at lag 1, government")
    government_lag2 = Parameter("Weight of own growth at lag 2, government")
    government_lag3 = Parameter("Weight of own growth at lag 3, government")
    government_lag4 = Parameter("Weight of own growth at lag 4, government")

    def equations(self) -> Equations:
        p = growth(self.gdp_deflator)
        target = mix(self.gdp_deflator, self.import_deflator, self.private_import_content)
        yield growth(self.business_deflator) == (
            self.business_impact * p
            + (1 - self.business_impact) * p[-1]
            - self.business_correction * gap(self.business_deflator, target)
        )
        yield growth(self.residential_deflator) == (
            self.residential_persistence * growth(self.residential_deflator)[-1]
            + (1 - self.residential_persistence) * p
            - self.residential_correction * gap(self.residential_deflator, target)
        )

        public = self.government_investment_deflator
        target = mix(self.gdp_deflator, self.import_deflator, self.government_import_content)
        yield growth(public) == (
            p
            + self.government_lag1 * (growth(public)[-1] - p)
            + self.government_lag2 * (growth(public)[-2] - p)
            + self.government_lag3 * (growth(public)[-3] - p)
            + self.government_lag4 * (growth(public)[-4] - p)
            - self.government_correction * gap(public, target)
        )
