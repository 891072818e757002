from base_model import Block, Equations, Forecast, Forecasts, Input, Parameter, Variable
from base_model.units import PERCENT_A_YEAR
from blocks.euro_area.conventions import follows


class ExpectationsVar(Block):
    """The core VAR that backward-looking agents forecast with (WP 2965, equation 12).

    It reads the simulated variables and never moves them. Other blocks add auxiliary rows.
    """

    rate_anchor = Variable("Long-run expectation of the short rate", unit=PERCENT_A_YEAR)
    inflation, inflation_anchor, output_gap, short_rate = Input(), Input(), Input(), Input()
    neutral_rate_shift = Input(default=0)
    rate_anchor_persistence = Parameter("Persistence of the rate anchor", bounds=(0, 1))

    def equations(self) -> Equations:
        # A new neutral rate is public knowledge. The rest is learnt from the short rate.
        shift = self.neutral_rate_shift
        anchor = self.rate_anchor - shift
        yield anchor == follows(anchor, self.short_rate - shift, self.rate_anchor_persistence)

    def forecasts(self) -> Forecasts:
        yield Forecast("inflation", self.inflation, trend=self.inflation_anchor, core=True)
        yield Forecast("output_gap", self.output_gap, core=True)
        yield Forecast("short_rate", self.short_rate, trend=self.rate_anchor, core=True)
