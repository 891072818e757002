"""What pins down the euro area's balanced growth path."""

from base_model import Block, Equations, Input, Parameter, growth, in_base_quarter
from blocks.euro_area.conventions import quarterly
from blocks.euro_area.long_run import LongRunRates


class GrowthPath(LongRunRates, Block):
    """Long-run shares of GDP; quarterly GDP and all price indices are 1 in the base quarter.

    Everything else follows from the model's equations: exports close GDP, depreciation closes
    the capital stock, other revenue closes the debt ratio, and each target's scale is backed out.
    """

    consumption_share = Parameter("Consumption over GDP", bounds=(0, 1))
    business_investment_share = Parameter("Business investment over GDP", bounds=(0, 1))
    residential_investment_share = Parameter("Residential investment over GDP", bounds=(0, 1))
    import_share = Parameter("Extra-area imports over GDP", bounds=(0, 1))
    inventory_ratio = Parameter("Inventories over quarterly GDP", bounds=(0, None))
    capital_ratio = Parameter("Capital over quarterly GDP", bounds=(0, None))
    mixed_income_share = Parameter("Mixed income over GDP", bounds=(0, 1))
    dividend_share = Parameter("Dividends received over GDP", bounds=(0, 1))
    other_property_share = Parameter("Other property income over GDP", bounds=(0, 1))
    household_investment_share = Parameter("Household investment over GDP", bounds=(0, 1))
    other_saving_share = Parameter("Other saving flows over GDP", bounds=(0, 1))
    unemployment = Parameter("Natural rate of unemployment, percent", bounds=(1, 100))
    participation_rate = Parameter("Labour force over population, percent", bounds=(1, 100))

    gdp, nominal_gdp, gdp_deflator, output_gap, capital = (Input() for _ in range(5))
    consumption, business_investment, residential_investment = Input(), Input(), Input()
    imports, inventory_stock, mixed_income, dividends = Input(), Input(), Input(), Input()
    other_property_income, other_saving, real_house_price = Input(), Input(), Input()
    population, trend_productivity, trend_participation = Input(), Input(), Input()
    natural_unemployment, employment, government_employment = Input(), Input(), Input()
    real_government_compensation, government_compensation = Input(), Input()
    inflation = Input()
    government_share = Input("employment.government_share")
    household_investment_ratio = Input("wealth.investment_ratio")

    def growth_path(self) -> Equations:
        gdp = self.gdp
        for index in (gdp, self.gdp_deflator, self.real_house_price):
            yield in_base_quarter(index == 1)
        yield in_base_quarter(self.population == 1)
        yield in_base_quarter(self.trend_productivity == 1)
        yield growth(self.population) == self.population_growth
        yield growth(self.trend_productivity) == quarterly(self.long_run_productivity_growth)
        yield self.natural_unemployment == self.unemployment
        yield self.trend_participation == self.participation_rate
        yield self.output_gap == 0
        yield self.inflation == self.inflation_target

        yield self.consumption == self.consumption_share * gdp
        yield self.business_investment == self.business_investment_share * gdp
        yield self.residential_investment == self.residential_investment_share * gdp
        yield self.imports == self.import_share * gdp
        yield self.inventory_stock == self.inventory_ratio * gdp
        yield self.capital == self.capital_ratio * gdp
        yield self.mixed_income == self.mixed_income_share * self.nominal_gdp
        yield self.dividends == self.dividend_share * gdp
        yield self.other_property_income == self.other_property_share * gdp
        yield self.other_saving == self.other_saving_share * gdp
        yield self.household_investment_ratio == (
            self.household_investment_share / self.residential_investment_share
        )
        yield self.government_employment == self.government_share * self.employment
        yield in_base_quarter(self.real_government_compensation == self.government_compensation)


class CommonGrowthPath(LongRunRates, Block):
    """The rest of the world grows as the euro area does, and the exchange rate is constant."""

    gdp, gdp_deflator, short_rate, long_rate = Input(), Input(), Input(), Input()
    exchange_rate, world_demand, foreign_price = Input(), Input(), Input()
    oil_price, other_commodity_price = Input(), Input()
    foreign_short_rate, foreign_long_rate, foreign_anchor = Input(), Input(), Input()

    def growth_path(self) -> Equations:
        yield self.short_rate == self.natural_rate + self.inflation_target
        yield self.exchange_rate == 1
        yield self.world_demand == self.gdp
        for price in (self.foreign_price, self.oil_price, self.other_commodity_price):
            yield price == self.gdp_deflator
        yield self.foreign_short_rate == self.short_rate
        yield self.foreign_long_rate == self.long_rate
        yield self.foreign_anchor == self.inflation_target
