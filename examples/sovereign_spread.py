"""A new PAC equation with its own VAR row: a sovereign spread that follows public debt.

The transfers add to debt, so the spread raises the long rate and takes a little off their effect.
"""

from base_model import Block, Forecast, Input, Pac, Parameter, Variable, diff
from base_model.units import PERCENT_A_YEAR
from calibration import euro_area
from scenarios import compare, shocks


class SovereignRisk(Block):
    """Investors move the spread gradually toward what the debt ratio warrants."""

    name = "sovereign_premium"  # takes the place of the model's exogenous spread
    expectations = "var"

    sovereign_premium = Variable("Sovereign spread", unit=PERCENT_A_YEAR)
    warranted_spread = Variable("The spread that debt warrants", unit=PERCENT_A_YEAR)
    debt_ratio, debt_target = Input(), Input("debt_closure.debt_target")
    slope = Parameter("Spread per point of debt above target", default=0.03)
    adjustment = Pac(order=1)

    def equations(self):
        yield self.warranted_spread == self.slope * (self.debt_ratio - self.debt_target)
        yield diff(self.sovereign_premium) == self.adjustment(
            self.sovereign_premium, self.warranted_spread
        )

    def forecasts(self):
        yield Forecast("row", diff(self.warranted_spread), lags=1)


parameters = {
    "sovereign_premium.adjustment.a0": 0.2,
    "sovereign_premium.adjustment.discount": 0.98,
    "sovereign_premium.row.level.own": -0.5,
    "sovereign_premium.row.level.inflation": 0,
    "sovereign_premium.row.level.output_gap": -0.005,
    "sovereign_premium.row.level.short_rate": 0,
}
model = euro_area()
risky = model.replace(SovereignRisk(), parameters=parameters)
transfers = shocks.fiscal("social_transfers", percent_of_gdp=2, quarters=20)
results = compare(
    {"safe": model, "risky": risky}, transfers, expectations=["var", "full"], quarters=20
)
print(results.summary(["long_rate", "gdp"]).round(2))
