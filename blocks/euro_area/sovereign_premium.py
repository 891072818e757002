from base_model import Block, Exogenous, Wording
from base_model.units import PERCENT_A_YEAR


class SovereignPremium(Block):
    """A spread for the risk of default, in the long rate. Unlike a safe yield, it draws no capital.

    Neither paper has one. Replace this block to make the spread follow debt.
    """

    sovereign_premium = Exogenous(
        "Sovereign spread in the long rate",
        unit=PERCENT_A_YEAR,
        optional=True,
        wording=Wording("Sovereign spread", phrase="the sovereign spread"),
    )
