from base_model import Block, Constant, Equations, Input, Parameter, Variable, Wording, identity
from base_model.units import NOMINAL, REAL


class HouseholdIncome(Block):
    """Labour, transfer and property income after taxes (WP 2802, appendix C.1)."""

    labour_income = Variable("Labour income after taxes and contributions", unit=NOMINAL)
    transfer_income = Variable("Transfers after taxes and contributions", unit=NOMINAL)
    property_income = Variable("Property income after taxes", unit=NOMINAL)
    mixed_income = Variable("Income of the self-employed", unit=NOMINAL)
    disposable_income = Variable("Disposable income", unit=NOMINAL)
    real_disposable_income = Variable(
        "Real disposable income",
        unit=REAL,
        wording=Wording(names=("real income", "purchasing power")),
    )
    compensation, gross_property_income, consumption_deflator = Input(), Input(), Input()
    social_benefits, contributions, household_direct_tax = Input(), Input(), Input()
    debt_rule_levy, nominal_potential = Input(default=0), Input()

    contributions_paid = Parameter("All contributions over those paid to government")
    benefits_received = Parameter("All benefits over those paid by government")
    contributions_on_transfers = Parameter("Share of contributions on transfers", bounds=(0, 1))
    tax_on_transfers = Parameter("Share of direct taxes on transfers", bounds=(0, 1))
    tax_on_property = Parameter("Share of direct taxes on property income", bounds=(0, 1))
    mixed_income_ratio = Constant("Mixed income over compensation of employees")

    def equations(self) -> Equations:
        tax, contributions = self.household_direct_tax, self.contributions_paid * self.contributions
        levy = self.debt_rule_levy / 100 * self.nominal_potential
        yield self.mixed_income == self.mixed_income_ratio * self.compensation
        yield self.labour_income == (
            self.compensation
            + self.mixed_income
            - (1 - self.contributions_on_transfers) * contributions
            - (1 - self.tax_on_transfers - self.tax_on_property) * tax
            - levy
        )
        yield self.transfer_income == (
            self.benefits_received * self.social_benefits
            - self.contributions_on_transfers * contributions
            - self.tax_on_transfers * tax
        )
        yield self.property_income == self.gross_property_income - self.tax_on_property * tax
        yield identity(
            self.disposable_income
            == self.labour_income + self.transfer_income + self.property_income
        )
        yield identity(
            self.real_disposable_income == self.disposable_income / self.consumption_deflator
        )
