from typing import Any

from base_model import Block, Equations, Input, Parameter, ParameterGroup, Variable
from base_model.units import NOMINAL, REAL
from blocks.euro_area.conventions import gap
from blocks.operators import Expression, growth

ERROR_CORRECTION = {
    "correction": Parameter("Share of the distance from trend closed each quarter"),
    "lag1": Parameter("Weight of own growth at lag 1"),
    "lag2": Parameter("Weight of own growth at lag 2"),
}
SPENDING_RULE = ERROR_CORRECTION | {
    "share": Parameter("Share of nominal potential output in the long run", bounds=(0, 1)),
    "cyclical": Parameter("Spending, in percent of GDP, per point of output gap"),
    "debt_rule_share": Parameter("Its share of the debt rule", bounds=(0, 1), default=0),
}


def return_to_trend(item: Expression, trend: Expression, p: Any) -> Expression:
    """Growth of a budget item around its trend (WP 2802, equation 5, without the cycle)."""
    return (
        p.lag1 * growth(item)[-1]
        + p.lag2 * growth(item)[-2]
        + (1 - p.lag1 - p.lag2) * growth(trend)
        - p.correction * gap(item, trend)
    )


class Spending(Block):
    """Spending returns to trends that settle at shares of potential (WP 2802, equations 4 to 6)."""

    social_benefits = Variable(
        "Social benefits in cash", unit=NOMINAL, aliases=("GO_SBCN", "social_transfers")
    )
    subsidies = Variable("Subsidies", unit=NOMINAL, aliases=("GO_SIN",))
    government_purchases = Variable("Government purchases", unit=REAL, aliases=("GO_PUR",))
    government_investment = Variable("Government investment", unit=REAL, aliases=("GO_ITR",))
    real_government_compensation = Variable(
        "Volume of government labour", unit=REAL, aliases=("GO_CER",)
    )
    other_spending = Variable("Other spending", unit=NOMINAL, aliases=("GO_REN",))
    benefits_trend = Variable("Trend of social benefits", unit=NOMINAL)
    subsidies_trend = Variable("Trend of subsidies", unit=NOMINAL)
    purchases_trend = Variable("Trend of government purchases", unit=REAL)
    government_investment_trend = Variable("Trend of government investment", unit=REAL)
    government_compensation_trend = Variable("Trend of the volume of government labour", unit=REAL)
    potential_output, nominal_potential, output_gap = Input(), Input(), Input()
    consumption_deflator, government_investment_deflator = Input(), Input()
    government_compensation, debt_rule_yield = Input(), Input(default=0)

    benefits = ParameterGroup(SPENDING_RULE)
    subsidy = ParameterGroup(SPENDING_RULE)
    purchases = ParameterGroup(SPENDING_RULE)
    investment = ParameterGroup(SPENDING_RULE)
    compensation = ParameterGroup(SPENDING_RULE)
    trend_correction = Parameter("Error correction of the trends", bounds=(0, 1))
    other_share = Parameter("Other spending over nominal potential output", bounds=(0, 1))

    def equations(self) -> Equations:
        real, nominal = self.potential_output, self.nominal_potential
        trend = self.benefits_trend
        yield from self._rule(self.social_benefits, trend, trend, nominal, self.benefits)
        trend = self.subsidies_trend
        yield from self._rule(self.subsidies, trend, trend, nominal, self.subsidy)
        trend = self.purchases_trend
        cost = trend * self.consumption_deflator
        yield from self._rule(self.government_purchases, trend, cost, real, self.purchases)
        trend = self.government_investment_trend
        cost = trend * self.government_investment_deflator
        yield from self._rule(self.government_investment, trend, cost, real, self.investment)
        trend, cost = self.government_compensation_trend, self.trend_wage_bill()
        yield from self._rule(
            self.real_government_compensation, trend, cost, real, self.compensation
        )
        yield self.other_spending == self.other_share * nominal

    def trend_wage_bill(self) -> Expression:
        """Trend times deflator (footnote 11): higher pay cuts jobs, but hiring leaves no scar."""
        deflator = self.government_compensation / self.real_government_compensation
        return self.government_compensation_trend * deflator

    def cycle(self, item: Expression, p: Any) -> Expression:
        """What the output gap adds to an item's growth."""
        return p.cyclical * self.output_gap / 100 / p.share

    def _rule(
        self, item: Expression, trend: Expression, cost: Expression, pace: Expression, p: Any
    ) -> Equations:
        """`trend` grows with `pace`, and corrects until `cost` has its share of potential."""
        share = p.share - p.debt_rule_share * self.debt_rule_yield / 100
        yield growth(item) == return_to_trend(item, trend, p) + self.cycle(item, p)
        yield growth(trend) == (
            growth(pace) - self.trend_correction * gap(cost, share * self.nominal_potential)
        )
