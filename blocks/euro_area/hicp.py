from base_model import AnnualRows, Block, Constant, Equations, Input, Parameter, Variable, Wording
from base_model.units import INDEX, PERCENT
from blocks.euro_area.annual import growth_row
from blocks.euro_area.conventions import gap, mix, quarterly, without, year_on_year
from blocks.operators import Expression, exp, growth, in_base_quarter


class Hicp(Block):
    """Consumer prices: energy, core and all but energy, which food reconciles (WP 2802 files).

    Every index includes indirect taxes, as published ones do, and takes a change in them at once.
    The equations explain the price before that change.
    """

    hicp = Variable(
        "Harmonised index of consumer prices",
        unit=INDEX,
        wording=Wording(
            "Consumer prices (HICP)",
            phrase="consumer prices",
            names=("cpi", "consumer prices", "price level"),
        ),
    )
    hicp_inflation_yoy = Variable(
        "HICP inflation, year on year",
        unit=PERCENT,
        wording=Wording(
            "HICP inflation", note="year on year", names=("cpi inflation", "headline inflation")
        ),
    )
    hicp_energy = Variable("HICP energy", unit=INDEX)
    hicp_core = Variable(
        "HICP without energy and food",
        unit=INDEX,
        wording=Wording("Core consumer prices", names=("core cpi", "core prices")),
    )
    hicp_food = Variable("HICP food", unit=INDEX)
    hicp_excluding_energy = Variable("HICP without energy", unit=INDEX)
    pretax_deflator = Variable("GDP deflator net of changes in indirect taxes", unit=INDEX)
    core_cost = Variable("Cost of core goods, domestic and imported", unit=INDEX)
    unit_labour_cost = Variable("Compensation per head over productivity", unit=INDEX)
    gdp_deflator, import_deflator, energy_price = Input(), Input(), Input()
    compensation_per_head, productivity = Input(), Input()
    inflation_anchor, net_tax_rate = Input(), Input()

    energy_weight = Parameter("Weight of energy in the HICP", bounds=(0, 1))
    food_weight = Parameter("Weight of food in the HICP", bounds=(0, 1))
    import_energy_share = Parameter("Share of energy in import prices", bounds=(0, 1))
    import_content = Parameter("Share of imports in core costs", bounds=(0, 1))
    labour_content = Parameter("Weight of labour cost in non-energy prices", bounds=(0, 1))
    energy_correction = Parameter("Error correction of energy prices")
    energy_impact = Parameter("Pass-through of import energy prices at once")
    energy_delayed = Parameter("Pass-through of import energy prices after a quarter")
    core_correction = Parameter("Error correction of core prices")
    core_impact = Parameter("Pass-through of core costs at once")
    core_persistence = Parameter("Persistence of core inflation")
    non_energy_correction = Parameter("Error correction of non-energy prices")
    non_energy_impact = Parameter("Pass-through of the GDP deflator at once")
    non_energy_delayed = Parameter("Pass-through of the GDP deflator after a quarter")
    tax_in_deflator = Parameter("Pass-through of net indirect taxes taken out of the deflator")
    tax_pass_through = Parameter("Pass-through of net indirect taxes to the HICP")
    normal_tax_rate = Constant("Net indirect tax rate on the growth path", positive=False)
    labour_cost_scale = Constant("Makes unit labour cost an index")

    def equations(self) -> Equations:
        excess = self.excess
        tax_change = self.net_tax_rate - self.normal_tax_rate
        yield self.pretax_deflator == self.gdp_deflator * exp(-self.tax_in_deflator * tax_change)
        imports = without(self.import_deflator, self.energy_price, self.import_energy_share)
        yield self.core_cost == mix(self.pretax_deflator, imports, self.import_content)
        yield self.unit_labour_cost == (
            self.labour_cost_scale * self.compensation_per_head / self.productivity
        )
        yield excess(self.hicp_energy) == (
            self.energy_impact * excess(self.energy_price)
            + self.energy_delayed * excess(self.energy_price)[-1]
            - self.energy_correction * gap(self.before_tax(self.hicp_energy), self.energy_price)
        )
        yield excess(self.hicp_core) == (
            self.core_impact * excess(self.core_cost)
            + self.core_persistence * excess(self.hicp_core)[-1]
            - self.core_correction * gap(self.before_tax(self.hicp_core), self.core_cost)
        )
        yield from self.food_and_non_energy()
        yield self.hicp == mix(self.hicp_excluding_energy, self.hicp_energy, self.energy_weight)
        yield self.hicp_inflation_yoy == year_on_year(self.hicp)

    def food_and_non_energy(self) -> Equations:
        index = self.hicp_excluding_energy
        target = mix(self.core_cost, self.unit_labour_cost, self.labour_content)
        yield self.excess(index) == self.domestic_pressure(index, target)
        yield self.hicp_food == without(index, self.hicp_core, 1 - self.food_share)

    def growth_path(self) -> Equations:
        yield self.net_tax_rate == self.normal_tax_rate
        yield in_base_quarter(self.unit_labour_cost == 1)

    def annual_rows(self) -> AnnualRows:
        yield growth_row("hicp_inflation", "HICP inflation", self.hicp)
        yield growth_row("core_inflation", "Core HICP inflation", self.hicp_core, headline=False)

    def before_tax(self, price: Expression) -> Expression:
        """A component without the change in indirect taxes; any other price as it is."""
        taxed = (self.hicp_energy, self.hicp_core, self.hicp_food, self.hicp_excluding_energy)
        if price.node not in [component.node for component in taxed]:
            return price
        wedge = exp(self.tax_pass_through * (self.net_tax_rate - self.normal_tax_rate))
        return price / wedge.named("tax_wedge")

    def excess(self, price: Expression) -> Expression:
        """Quarterly inflation above the anchor, before taxes."""
        return growth(self.before_tax(price)) - quarterly(self.inflation_anchor)

    def domestic_pressure(self, index: Expression, target: Expression) -> Expression:
        domestic = self.excess(self.pretax_deflator)
        return (
            self.non_energy_impact * domestic
            + self.non_energy_delayed * domestic[-1]
            - self.non_energy_correction * gap(self.before_tax(index), target)
        )

    @property
    def food_share(self) -> Expression:
        """Food's weight within all but energy."""
        return self.food_weight / (1 - self.energy_weight)
