from base_model import (
    AnnualRow,
    AnnualRows,
    Block,
    Constant,
    Equations,
    Input,
    Variable,
    Wording,
    diff,
    identity,
)
from base_model.units import NOMINAL, PERCENT, REAL
from blocks.euro_area.annual import euro_row, growth_row
from blocks.euro_area.conventions import year_on_year


class Accounts(Block):
    """The national accounts: GDP by expenditure and by income."""

    gdp = Variable(
        "Real GDP", unit=REAL, wording=Wording(phrase="real GDP", names=("real GDP", "output"))
    )
    gdp_growth_yoy = Variable(
        "Real GDP growth, year on year",
        unit=PERCENT,
        wording=Wording("Real GDP growth", note="year on year", names=("growth", "GDP growth")),
    )
    nominal_gdp = Variable("Nominal GDP", unit=NOMINAL)
    nominal_potential = Variable("Potential output at current prices", unit=NOMINAL)
    investment = Variable("Total fixed investment", unit=REAL)
    nominal_investment = Variable("Total fixed investment at current prices", unit=NOMINAL)
    nominal_inventory_ratio = Variable(
        "Inventory change and discrepancy, percent of nominal GDP", unit=PERCENT
    )
    compensation = Variable("Compensation of employees", unit=NOMINAL)
    wages_and_salaries = Variable("Wages and salaries", unit=NOMINAL)
    operating_surplus = Variable("Gross operating surplus and mixed income", unit=NOMINAL)
    consumption, consumption_deflator, inventory_stock = Input(), Input(), Input()
    government_consumption, nominal_government_consumption = Input(), Input()
    business_investment, business_deflator = Input(), Input()
    residential_investment, residential_deflator = Input(), Input()
    government_investment, nominal_government_investment = Input(), Input()
    exports, imports, trade_balance_ratio = Input(), Input(), Input()
    gdp_deflator, potential_output, indirect_taxes, subsidies = Input(), Input(), Input(), Input()
    compensation_per_head, wage, employees = Input(), Input(), Input()

    net_tax_share = Constant("Net over gross indirect taxes on the growth path", positive=False)

    def equations(self) -> Equations:
        yield identity(
            self.gdp
            == self.consumption
            + self.government_consumption
            + self.investment
            + diff(self.inventory_stock)
            + self.exports
            - self.imports
        )
        yield identity(self.gdp_growth_yoy == year_on_year(self.gdp))
        yield identity(self.nominal_gdp == self.gdp * self.gdp_deflator)
        yield identity(self.nominal_potential == self.potential_output * self.gdp_deflator)
        yield identity(
            self.investment
            == self.business_investment + self.residential_investment + self.government_investment
        )
        yield identity(
            self.nominal_investment
            == self.business_investment * self.business_deflator
            + self.residential_investment * self.residential_deflator
            + self.nominal_government_investment
        )
        home_demand = (
            self.consumption * self.consumption_deflator
            + self.nominal_government_consumption
            + self.nominal_investment
        )
        yield identity(
            self.nominal_inventory_ratio
            == 100 * (1 - home_demand / self.nominal_gdp) - self.trade_balance_ratio
        )
        yield identity(self.compensation == self.compensation_per_head * self.employees)
        yield identity(self.wages_and_salaries == self.wage * self.employees)
        yield identity(
            self.operating_surplus
            == self.nominal_gdp - self.compensation - self.net_tax_share * self.indirect_taxes
        )

    def growth_path(self) -> Equations:
        yield self.net_tax_share == 1 - self.subsidies / self.indirect_taxes

    def annual_rows(self) -> AnnualRows:
        yield growth_row("gdp_growth", "Real GDP growth", self.gdp)
        yield AnnualRow("gdp_level", "Real GDP", self.gdp, unit="baseline = 100", indexed=True)
        deflator = self.nominal_gdp / self.gdp
        yield growth_row("gdp_deflator_growth", "GDP deflator, growth", deflator, headline=False)
        yield euro_row("nominal_gdp", "Nominal GDP", self.nominal_gdp)
