from base_model import Block, Equations, Exogenous, Parameter, Variable, Wording
from base_model.units import PERCENT, PERCENT_A_YEAR


class AssetPurchases(Block):
    """Central bank bond holdings lower the return that investors ask (WP 2965, section 3.2.2).

    Only forward-looking bonds, equity and UIP see the wedge.
    """

    asset_holdings = Exogenous(
        "Central bank bond holdings, percent of annual GDP",
        unit=PERCENT,
        annual="end",
        wording=Wording("Central bank bond holdings", share_of="GDP", names=("qe",)),
    )
    app_wedge = Variable("Effect of holdings on one-quarter bond returns", unit=PERCENT_A_YEAR)
    compression = Parameter("Fall in the wedge per percent of GDP held")

    def equations(self) -> Equations:
        yield self.app_wedge == -self.compression * self.asset_holdings
