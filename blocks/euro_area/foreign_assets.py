from base_model import Block, Equations, Input, Parameter, Variable, Wording, diff, growth, identity
from base_model.units import PERCENT
from blocks.euro_area.long_run import LongRunRates


class ForeignAssets(LongRunRates, Block):
    """Net foreign assets cumulate trade and revaluations, and feed nothing (WP 2802 files)."""

    trade_balance_ratio = Variable(
        "Trade balance, percent of GDP",
        unit=PERCENT,
        wording=Wording(
            "Trade balance",
            phrase="the trade balance",
            share_of="GDP",
            names=("trade balance", "net exports"),
            opposites=("trade deficit",),
        ),
    )
    net_foreign_assets = Variable(
        "Net foreign assets, percent of annual GDP",
        unit=PERCENT,
        annual="end",
        wording=Wording("Net foreign assets", share_of="GDP"),
    )
    exports, imports, export_deflator, import_deflator = Input(), Input(), Input(), Input()
    nominal_gdp, gdp_deflator, foreign_price, exchange_rate = Input(), Input(), Input(), Input()
    long_rate, foreign_long_rate = Input(), Input()

    rate_effect = Parameter("Loss, over quarterly GDP, per point of the weighted rate gap")
    home_rate_weight = Parameter("Weight of the domestic long rate")
    foreign_rate_weight = Parameter("Weight of the foreign long rate")
    currency_effect = Parameter("Loss from a depreciation")
    home_price_effect = Parameter("Loss from domestic inflation")
    foreign_price_effect = Parameter("Gain from foreign inflation")

    def equations(self) -> Equations:
        balance = self.exports * self.export_deflator - self.imports * self.import_deflator
        yield identity(self.trade_balance_ratio == 100 * balance / self.nominal_gdp)
        rates = (
            self.home_rate_weight * self.long_rate
            - self.foreign_rate_weight * self.foreign_long_rate
        )
        gain = (
            self.foreign_price_effect * (growth(self.foreign_price) - self.price_growth)
            - self.home_price_effect * (growth(self.gdp_deflator) - self.price_growth)
            - self.currency_effect * growth(self.exchange_rate)
            - self.rate_effect * diff(rates)
        )
        carried = (self.net_foreign_assets[-1] + 100 * gain / 4) * self.nominal_gdp[-1]
        yield self.net_foreign_assets == carried / self.nominal_gdp + self.trade_balance_ratio / 4
