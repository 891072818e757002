from base_model import Block, Equations, Input, Variable, identity
from base_model.units import FRACTION, NOMINAL


class Revenue(Block):
    """Each tax is its rate times its base (WP 2802, equation 1 and table 2)."""

    household_direct_tax = Variable(
        "Direct taxes on households", unit=NOMINAL, aliases=("GO_HH_DTN", "household_tax")
    )
    firm_direct_tax = Variable("Direct taxes on firms", unit=NOMINAL, aliases=("GO_BU_DTN",))
    direct_taxes = Variable("Direct taxes", unit=NOMINAL, aliases=("GO_DTN",))
    indirect_taxes = Variable("Indirect taxes", unit=NOMINAL, aliases=("GO_TIN", "indirect_tax"))
    indirect_tax_base = Variable("Consumption and government purchases", unit=NOMINAL)
    net_tax_rate = Variable("Indirect taxes less subsidies, over their base", unit=FRACTION)
    household_social_contribution = Variable(
        "Employees' contributions", unit=NOMINAL, aliases=("GO_HH_SCN",)
    )
    firm_social_contribution = Variable(
        "Employers' contributions", unit=NOMINAL, aliases=("GO_BU_SCN",)
    )
    imputed_social_contribution = Variable(
        "Imputed contributions", unit=NOMINAL, aliases=("GO_RW_SCN",)
    )
    contributions = Variable("Social contributions", unit=NOMINAL, aliases=("GO_SCN",))
    government_revenue = Variable("Total revenue", unit=NOMINAL, aliases=("GO_TRN",))
    household_direct_tax_rate, firm_direct_tax_rate, indirect_tax_rate = Input(), Input(), Input()
    household_contribution_rate, firm_contribution_rate = Input(), Input()
    imputed_contribution_rate, wages_and_salaries, operating_surplus = Input(), Input(), Input()
    consumption, consumption_deflator, nominal_government_purchases = Input(), Input(), Input()
    subsidies, other_revenue, nominal_gdp, nominal_potential = Input(), Input(), Input(), Input()
    tariff_revenue_ratio, debt_rule_levy = Input(default=0), Input(default=0)

    def equations(self) -> Equations:
        wages, spending = self.wages_and_salaries, self.indirect_tax_base
        duties = self.tariff_revenue_ratio / 100 * self.nominal_gdp
        levy = self.debt_rule_levy / 100 * self.nominal_potential
        identities = (
            spending
            == self.consumption * self.consumption_deflator + self.nominal_government_purchases,
            self.household_direct_tax == self.household_direct_tax_rate * wages,
            self.firm_direct_tax == self.firm_direct_tax_rate * self.operating_surplus,
            self.indirect_taxes == self.indirect_tax_rate * spending + duties,
            self.household_social_contribution == self.household_contribution_rate * wages,
            self.firm_social_contribution == self.firm_contribution_rate * wages,
            self.imputed_social_contribution == self.imputed_contribution_rate * wages,
            self.net_tax_rate == (self.indirect_taxes - self.subsidies) / spending,
            self.direct_taxes == self.household_direct_tax + self.firm_direct_tax + levy,
            self.contributions
            == self.household_social_contribution
            + self.firm_social_contribution
            + self.imputed_social_contribution,
            self.government_revenue
            == self.direct_taxes + self.indirect_taxes + self.contributions + self.other_revenue,
        )
        yield from map(identity, identities)
