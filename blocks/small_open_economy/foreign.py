from base_model import Block, Equations, Variable, diff, identity
from base_model.linear import Innovation
from blocks.dsge import DEVIATION, QUARTERLY_RATE, Process, autoregression


class Foreign(Block):
    """The foreign VAR(2), cut to the own first lags that are reported (WP 4/2020, equation 12)."""

    foreign_gdp = Variable("Foreign output", unit=DEVIATION, aliases=("ys",))
    foreign_inflation = Variable("Foreign inflation", unit=QUARTERLY_RATE, aliases=("pis",))
    foreign_rate = Variable("Foreign short rate", unit=QUARTERLY_RATE, aliases=("rs",))
    foreign_gdp_growth = Variable("Growth of foreign output", unit=QUARTERLY_RATE, aliases=("dys",))
    foreign_gdp_shock = Innovation("Innovation to foreign output")
    foreign_inflation_shock = Innovation("Innovation to foreign inflation")
    foreign_rate_shock = Innovation("Innovation to the foreign rate")

    output = Process("foreign output")
    prices = Process("foreign inflation")
    rate = Process("the foreign rate")

    def equations(self) -> Equations:
        y, pi, r = self.foreign_gdp, self.foreign_inflation, self.foreign_rate
        yield y == autoregression(y, self.output, self.foreign_gdp_shock)
        yield pi == autoregression(pi, self.prices, self.foreign_inflation_shock)
        yield r == autoregression(r, self.rate, self.foreign_rate_shock)
        yield identity(self.foreign_gdp_growth == diff(y))
