from base_model import Block, Equations, Input, Parameter, Variable, diff, identity
from blocks.dsge import DEVIATION, QUARTERLY_RATE, SHARE_OF_GDP


class Markets(Block):
    """Relative prices, market clearing and foreign assets (WP 4/2020, equations 5 to 8 and 11)."""

    gdp = Variable("Output", unit=DEVIATION, aliases=("y",))
    inflation = Variable("CPI inflation", unit=QUARTERLY_RATE, aliases=("pi",))
    terms_of_trade = Variable("Import over home prices", unit=DEVIATION, aliases=("tot",))
    foreign_assets = Variable("Net foreign assets", unit=SHARE_OF_GDP, aliases=("d",))
    gdp_growth = Variable("Growth of output", unit=QUARTERLY_RATE, aliases=("dy",))
    terms_of_trade_growth = Variable(
        "Change in the terms of trade", unit=QUARTERLY_RATE, aliases=("dtot",)
    )
    consumption, foreign_gdp, one_price_gap = Input(), Input(), Input()
    home_inflation, import_inflation = Input(), Input()
    discount = Input("households.discount")

    openness = Parameter("Share of imports in consumption, alpha", bounds=(0, 1))
    substitution = Parameter("Elasticity between home and foreign goods, eta", bounds=(0, None))

    def equations(self) -> Equations:
        y, c, d = self.gdp, self.consumption, self.foreign_assets
        tot, gap, alpha = self.terms_of_trade, self.one_price_gap, self.openness
        yield identity(diff(tot) == self.import_inflation - self.home_inflation)
        yield identity(self.inflation == self.home_inflation + alpha * diff(tot))
        yield y == (
            (1 - alpha) * c
            + alpha * self.substitution * ((2 - alpha) * tot + gap)
            + alpha * self.foreign_gdp
        )
        yield d == d[-1] / self.discount + y - c - alpha * (tot + gap)
        yield identity(self.gdp_growth == diff(y))
        yield identity(self.terms_of_trade_growth == diff(tot))
