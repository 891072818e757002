from base_model import (
    AnnualRow,
    AnnualRows,
    Block,
    Equations,
    Exogenous,
    Input,
    Parameter,
    Variable,
    Wording,
)
from base_model.units import INDEX, PERCENT_A_YEAR
from blocks.euro_area.annual import OIL_USD, USD_PER_EUR
from blocks.euro_area.conventions import mix


class RestOfWorld(Block):
    """Foreign demand, prices and interest rates, which the euro area does not move."""

    world_demand = Exogenous(
        "Demand for euro area exports", unit=INDEX, wording=Wording("World demand")
    )
    foreign_price = Exogenous("Competitors' prices in foreign currency", unit=INDEX)
    oil_price = Exogenous(
        "Oil price in foreign currency",
        unit=INDEX,
        wording=Wording(
            "Oil price", phrase="the oil price", note="in foreign currency", names=("oil",)
        ),
    )
    other_commodity_price = Exogenous("Other commodity prices in foreign currency", unit=INDEX)
    gas_price_shift = Exogenous(
        "Gas price, against the level that usually goes with oil",
        unit=INDEX,
        optional=True,
        wording=Wording(
            "Gas price",
            phrase="the gas price",
            note="at a given oil price",
            names=("gas", "gas price"),
        ),
    )
    foreign_short_rate = Exogenous("Foreign short rate", unit=PERCENT_A_YEAR)
    foreign_long_rate = Exogenous("Foreign long rate", unit=PERCENT_A_YEAR)
    foreign_anchor = Exogenous("Foreign long-run inflation expectations", unit=PERCENT_A_YEAR)
    energy_price = Variable("Price of imported energy in euro", unit=INDEX)
    competitor_price = Variable("Competitors' prices in euro", unit=INDEX)
    us_term_premium_gap = Variable("US term premium above normal", unit=PERCENT_A_YEAR)
    exchange_rate = Input()

    oil_share = Parameter("Share of oil in imported energy", bounds=(0, 1))
    gas_share = Parameter("Share of gas in imported energy", bounds=(0, 1), default=0.25)
    dollar_weight = Parameter(
        "Move of the effective exchange rate per unit of that against the dollar",
        bounds=(0.1, 1),
        default=0.5,
    )
    us_premium_persistence = Parameter("Persistence of the US term premium", bounds=(0, 1))

    def equations(self) -> Equations:
        commodities = mix(self.other_commodity_price, self.oil_price, self.oil_share)
        gas = self.gas_price_shift**self.gas_share
        yield self.energy_price == commodities * gas * self.exchange_rate
        yield self.competitor_price == self.foreign_price * self.exchange_rate
        yield self.us_term_premium_gap == self.us_premium_persistence * self.us_term_premium_gap[-1]

    def annual_rows(self) -> AnnualRows:
        dollar = self.exchange_rate ** (-1 / self.dollar_weight)
        oil = self.oil_price * self.exchange_rate * dollar
        for scale, description, unit, price in (
            (OIL_USD, "Oil price", "USD per barrel", oil),
            (USD_PER_EUR, "The euro", "USD per EUR", dollar),
        ):
            yield AnnualRow(
                scale.name,
                description,
                price,
                unit=unit,
                quarters="mean",
                scale=scale,
                headline=False,
            )
