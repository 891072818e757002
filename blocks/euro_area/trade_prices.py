from base_model import Block, Equations, Input, Parameter, Variable, growth
from base_model.units import INDEX
from blocks.euro_area.conventions import gap, quarterly


class TradePrices(Block):
    """Import and export deflators mix foreign, energy and domestic prices (WP 2802 files)."""

    import_deflator = Variable("Deflator of extra-area imports", unit=INDEX)
    export_deflator = Variable("Deflator of extra-area exports", unit=INDEX)
    gdp_deflator, competitor_price, energy_price = Input(), Input(), Input()
    inflation_anchor = Input()

    import_foreign_weight = Parameter("Weight of competitors' prices in imports", bounds=(0, 1))
    import_energy_weight = Parameter("Weight of energy in imports", bounds=(0, 1))
    import_correction = Parameter("Error correction of import prices")
    import_foreign_impact = Parameter("Pass-through of competitors' prices to imports at once")
    import_energy_impact = Parameter("Pass-through of energy to imports at once")
    import_energy_delayed = Parameter("Pass-through of energy to imports after a quarter")
    export_foreign_weight = Parameter("Weight of competitors' prices in exports", bounds=(0, 1))
    export_import_weight = Parameter("Weight of import prices in exports", bounds=(0, 1))
    export_correction = Parameter("Error correction of export prices")
    export_foreign_impact = Parameter("Pass-through of competitors' prices to exports at once")
    export_import_impact = Parameter("Pass-through of import prices to exports at once")

    def equations(self) -> Equations:
        home, abroad, energy = self.gdp_deflator, self.competitor_price, self.energy_price
        anchor = quarterly(self.inflation_anchor)
        target = (
            home
            * (abroad / home) ** self.import_foreign_weight
            * (energy / home) ** self.import_energy_weight
        )
        yield growth(self.import_deflator) == (
            anchor
            + self.import_foreign_impact * (growth(abroad) - anchor)
            + self.import_energy_impact * (growth(energy) - anchor)
            + self.import_energy_delayed * (growth(energy) - anchor)[-1]
            - self.import_correction * gap(self.import_deflator, target)
        )
        target = (
            home
            * (abroad / home) ** self.export_foreign_weight
            * (self.import_deflator / home) ** self.export_import_weight
        )
        yield growth(self.export_deflator) == (
            growth(home)
            + self.export_foreign_impact * growth(abroad / home)
            + self.export_import_impact * growth(self.import_deflator / home)
            - self.export_correction * gap(self.export_deflator, target)
        )
