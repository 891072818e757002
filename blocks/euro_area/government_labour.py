from base_model import Block, Equations, Exogenous, Input, Parameter, Variable, growth, identity
from base_model.units import INDEX, NOMINAL, PERSONS
from blocks.euro_area.conventions import follows


class GovernmentLabour(Block):
    """Public employment, pay and productivity (WP 2802, equations 10 and 11)."""

    government_employment = Variable("Government employment", unit=PERSONS, aliases=("GO_LNN",))
    government_wage = Variable(
        "Government compensation per head", unit=NOMINAL, aliases=("GO_C_CEN",)
    )
    government_compensation = Variable("Government wage bill", unit=NOMINAL, aliases=("GO_CEN",))
    government_productivity = Variable("Government productivity", unit=INDEX, aliases=("TFPLG",))
    government_wage_premium = Exogenous("Discretionary shift in public pay", unit=INDEX)
    real_government_compensation, compensation_per_head, productivity = Input(), Input(), Input()
    wage_bill_share = Input("wages.government_share")

    productivity_persistence = Parameter("Persistence of productivity growth", bounds=(0, 1))

    def equations(self) -> Equations:
        gain = growth(self.government_productivity)
        yield gain == follows(gain, growth(self.productivity), self.productivity_persistence)
        # The rest of a public pay rise arrives through the economy-wide average.
        yield growth(self.government_wage) == (
            growth(self.compensation_per_head)
            + (1 - self.wage_bill_share) * growth(self.government_wage_premium)
        )
        yield identity(
            self.government_employment
            == self.real_government_compensation / self.government_productivity
        )
        yield identity(
            self.government_compensation == self.government_employment * self.government_wage
        )
