from base_model import Block, Equations, Input, Parameter, Variable, Wording
from base_model.units import PERSONS
from blocks.euro_area.conventions import gap
from blocks.euro_area.long_run import LongRunRates
from blocks.operators import Forecast, Forecasts, Pac, growth


class Employment(LongRunRates, Block):
    """Firms move employment toward labour demand by a PAC rule (WP 2965, equation 23)."""

    expectations = "var"

    employment = Variable(
        "Total employment", unit=PERSONS, wording=Wording("Employment", names=("jobs",))
    )
    employment_target = Variable("Labour demand", unit=PERSONS)
    self_employed = Variable("The self-employed", unit=PERSONS)
    employees = Variable("Employees", unit=PERSONS)
    gdp, nominal_gdp, potential_output = Input(), Input(), Input()
    compensation_per_head, government_employment = Input(), Input()
    capital_share, markup = Input("production.capital_share"), Input("production.markup")

    adjustment = Pac(order=2)
    cyclical = Parameter("Response to growth above potential")
    government_share = Parameter("Government's share of employment", bounds=(0, 1))
    self_employed_share = Parameter("Share of the self-employed", bounds=(0, 1))
    self_employed_correction = Parameter("Error correction of the self-employed")

    def equations(self) -> Equations:
        employment, target = self.employment, self.employment_target
        labour_share = (1 - self.capital_share) / self.markup
        yield target == labour_share * self.nominal_gdp / self.compensation_per_head

        # Public hiring counts at once, and is not carried forward by the rule's own lag.
        public_hiring = growth(self.government_employment) - growth(employment)
        yield growth(employment) == (
            self.adjustment(employment, target, trend=self.population_growth)
            + self.cyclical * (growth(self.gdp) - growth(self.potential_output))
            + self.government_share * (public_hiring - self.adjustment.a[1] * public_hiring[-1])
        )
        yield growth(self.self_employed) == (
            growth(employment)[-1]
            - self.self_employed_correction
            * gap(self.self_employed, self.self_employed_share * target)
        )
        yield self.employees == employment - self.self_employed

    def forecasts(self) -> Forecasts:
        yield Forecast("target_var", growth(self.employment_target), trend=self.population_growth)
