"""A new PAC equation with its own VAR row: a sovereign spread that follows public debt."""

from base_model import Block, Forecast, Input, Pac, Parameter, Variable, amend, diff
from base_model.units import PERCENT_A_YEAR
from blocks.euro_area import Bonds
from calibration import euro_area
from scenarios import compare, shocks


class SovereignRisk(Block):
    """Investors move the spread gradually toward what the debt ratio warrants."""

    expectations = "var"

    sovereign_spread = Variable("Sovereign spread", unit=PERCENT_A_YEAR)
    warranted_spread = Variable("The spread that debt warrants", unit=PERCENT_A_YEAR)
    debt_ratio, debt_target = Input(), Input("debt_closure.debt_target")
    slope = Parameter("Spread per point of debt above target", default=0.03)
    adjustment = Pac(order=1)

    def equations(self):
        yield self.warranted_spread == self.slope * (self.debt_ratio - self.debt_target)
        yield diff(self.sovereign_spread) == self.adjustment(
            self.sovereign_spread, self.warranted_spread
        )

    def forecasts(self):
        yield Forecast("row", diff(self.warranted_spread), lags=1)


class RiskyBonds(Bonds):
    """The model's bonds, with the spread in the long rate."""

    sovereign_spread = Input()

    def equations(self):
        yield from amend(super().equations(), self.long_rate, plus=self.sovereign_spread)


parameters = {
    "sovereign_risk.adjustment.a0": 0.2,
    "sovereign_risk.adjustment.discount": 0.98,
    "sovereign_risk.row.level.own": -0.5,
    "sovereign_risk.row.level.inflation": 0,
    "sovereign_risk.row.level.output_gap": -0.005,
    "sovereign_risk.row.level.short_rate": 0,
}
model = euro_area()
risky = model.add(SovereignRisk(), parameters=parameters).replace(RiskyBonds())
transfers = shocks.fiscal("social_transfers", percent_of_gdp=2, quarters=20)
results = compare(
    {"safe": model, "risky": risky}, transfers, expectations=["var", "full"], quarters=20
)
print(results.summary(["long_rate", "gdp"]).round(2))
