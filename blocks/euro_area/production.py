from base_model import Block, Constant, Equations, Exogenous, Input, Parameter, Variable, Wording
from base_model.units import FRACTION, INDEX, PERCENT, REAL
from blocks.euro_area.conventions import follows
from blocks.operators import growth, log


class Production(Block):
    """Potential output from capital and trend employment, Cobb-Douglas (WP 2802 files)."""

    potential_output = Variable("Potential output", unit=REAL)
    output_gap = Variable("Output gap", unit=PERCENT, wording=Wording(phrase="the output gap"))
    capital = Variable("Capital stock, this quarter's investment included", unit=REAL, annual="end")
    productivity = Variable("Labour-augmenting productivity", unit=INDEX)
    trend_growth = Variable("Perceived trend growth per quarter", unit=FRACTION)
    trend_productivity = Exogenous("Trend of productivity", unit=INDEX)
    productivity_shift = Exogenous(
        "Shift in productivity, measured by its direct effect on potential output",
        unit=INDEX,
        wording=Wording(
            "Productivity shift", phrase="productivity", note="as its effect on potential output"
        ),
    )
    gdp, investment, trend_employment = Input(), Input(), Input()

    capital_share = Parameter("Elasticity of output to capital", bounds=(0, 1))
    markup = Parameter("Price mark-up over marginal cost", bounds=(1, None))
    trend_persistence = Parameter("Persistence of perceived trend growth", bounds=(0, 1))
    scale = Constant("Scale of the production function")
    depreciation = Constant("Depreciation of capital per quarter")

    def equations(self) -> Equations:
        alpha = self.capital_share
        labour = self.productivity * self.trend_employment
        yield self.potential_output == self.scale * self.capital**alpha * labour ** (1 - alpha)
        yield self.productivity == (
            self.trend_productivity * self.productivity_shift ** (1 / (1 - alpha))
        )
        yield self.capital == (1 - self.depreciation) * self.capital[-1] + self.investment
        yield self.output_gap == 100 * log(self.gdp / self.potential_output)
        yield self.trend_growth == follows(
            self.trend_growth, growth(self.potential_output)[-1], self.trend_persistence
        )
