from base_model import Block, Equations, Input, Parameter, ParameterGroup, Variable, Wording
from base_model.units import FRACTION
from blocks.euro_area.conventions import follows

TAX_RULE = {
    "long_run": Parameter("Rate on the growth path", bounds=(0, 1)),
    "lag1": Parameter("Weight of last quarter's distance from trend"),
    "lag2": Parameter("Weight of the distance two quarters ago"),
    "cyclical": Parameter("Revenue, in percent of GDP, per point of output gap"),
    "base_share": Parameter("The tax base over GDP, which turns that into a rate", bounds=(0, 1)),
    "debt_rule_share": Parameter("Its share of the debt rule", bounds=(0, 1), default=0),
}


class TaxRates(Block):
    """Implicit tax rates return to their trends and lean on the cycle (WP 2802, equations 2, 3)."""

    household_direct_tax_rate = Variable("Direct tax rate on wages", unit=FRACTION)
    firm_direct_tax_rate = Variable("Direct tax rate on the operating surplus", unit=FRACTION)
    indirect_tax_rate = Variable(
        "Indirect tax rate on consumption and purchases",
        unit=FRACTION,
        wording=Wording("Indirect tax rate", phrase="the indirect tax rate", names=("vat rate",)),
    )
    household_contribution_rate = Variable("Employees' contribution rate", unit=FRACTION)
    firm_contribution_rate = Variable("Employers' contribution rate", unit=FRACTION)
    imputed_contribution_rate = Variable("Imputed contribution rate", unit=FRACTION)
    household_direct_tax_trend = Variable("Trend of the household tax rate", unit=FRACTION)
    firm_direct_tax_trend = Variable("Trend of the firm tax rate", unit=FRACTION)
    indirect_tax_trend = Variable("Trend of the indirect tax rate", unit=FRACTION)
    household_contribution_trend = Variable("Trend of employees' contribution rate", unit=FRACTION)
    firm_contribution_trend = Variable("Trend of employers' contribution rate", unit=FRACTION)
    imputed_contribution_trend = Variable("Trend of the imputed contribution rate", unit=FRACTION)
    output_gap, debt_rule_yield = Input(), Input(default=0)

    household_direct_tax = ParameterGroup(TAX_RULE)
    firm_direct_tax = ParameterGroup(TAX_RULE)
    indirect_tax = ParameterGroup(TAX_RULE)
    household_contribution = ParameterGroup(TAX_RULE)
    firm_contribution = ParameterGroup(TAX_RULE)
    imputed_contribution = ParameterGroup(TAX_RULE)
    trend_persistence = Parameter("Persistence of the trends", bounds=(0, 1))

    def equations(self) -> Equations:
        for tax in (
            "household_direct_tax",
            "firm_direct_tax",
            "indirect_tax",
            "household_contribution",
            "firm_contribution",
            "imputed_contribution",
        ):
            rate, trend, p = (getattr(self, name) for name in (f"{tax}_rate", f"{tax}_trend", tax))
            yield rate == (
                trend
                + p.lag1 * (rate - trend)[-1]
                + p.lag2 * (rate - trend)[-2]
                + p.cyclical * self.output_gap / 100 / p.base_share
            )
            for_debt = p.debt_rule_share * self.debt_rule_yield / 100 / p.base_share
            yield trend == follows(trend, p.long_run + for_debt, self.trend_persistence)
