"""Where trade within the area enters the single economy's equations."""

from base_model import Equations, Expression, Input, Parameter, amend, log
from blocks.euro_area import (
    Accounts,
    EstimatedConsumerDeflator,
    ForeignAssets,
    Hicp,
    InvestmentDeflators,
    Trade,
)


class MemberTrade(Trade):
    """Extra-area trade. The seller imports the inputs of what members sell to each other.

    The contents therefore count what arrives through partners, as the whole area's do.
    """

    intra_exports, intra_imports = Input(), Input()
    public_investment_content = Parameter("Import content of public investment", bounds=(0, 1))

    def equations(self) -> Equations:
        public = self.public_investment_content - self.government_content
        passed_on = self.export_content * (self.intra_exports - self.intra_imports)
        extra = public * self.government_investment + passed_on
        yield from amend(super().equations(), self.import_demand, plus=extra)


class MemberAccounts(Accounts):
    """The national accounts, with net exports to the other members."""

    intra_exports, intra_imports = Input(), Input()

    def equations(self) -> Equations:
        yield from amend(
            super().equations(), self.gdp, plus=self.intra_exports - self.intra_imports
        )


class MemberForeignAssets(ForeignAssets):
    """The trade balance and net foreign assets, with those toward the other members."""

    intra_export_receipts, intra_imports, intra_import_price = Input(), Input(), Input()

    def equations(self) -> Equations:
        bill = self.intra_imports * self.intra_import_price * self.gdp_deflator
        ratio = 100 * (self.intra_export_receipts - bill) / self.nominal_gdp
        yield from amend(super().equations(), self.trade_balance_ratio, plus=ratio)


class MemberHicp(Hicp):
    """Consumer prices, whose core cost includes imports from the other members."""

    intra_import_price, intra_content = Input(), Input("intra_trade.consumption_content")

    def equations(self) -> Equations:
        dearness = self.intra_import_price**self.intra_content
        yield from amend(super().equations(), self.core_cost, times=dearness)


class MemberConsumerDeflator(EstimatedConsumerDeflator):
    """The estimated consumption deflator, whose target includes imports from the other members."""

    intra_import_price, intra_content = Input(), Input("intra_trade.consumption_content")

    def price_change(self) -> Expression:
        dearness = self.intra_content * log(self.intra_import_price)[-1]
        return super().price_change() + self.correction * dearness


class MemberInvestmentDeflators(InvestmentDeflators):
    """Prices of investment, whose targets include imports from the other members."""

    intra_import_price = Input()
    private_intra_content = Input("intra_trade.investment_content")
    public_intra_content = Input("intra_trade.public_investment_content")

    def equations(self) -> Equations:
        private, public = self.private_intra_content, self.public_intra_content
        equations = list(super().equations())
        for deflator, pull in (
            (self.business_deflator, self.business_correction * private),
            (self.residential_deflator, self.residential_correction * private),
            (self.government_investment_deflator, self.government_correction * public),
        ):
            equations = amend(equations, deflator, plus=pull * log(self.intra_import_price)[-1])
        yield from equations
