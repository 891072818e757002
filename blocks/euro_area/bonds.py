from dataclasses import dataclass

from base_model import Block, Constant, Equations, Input, Parameter, Variable, Wording
from base_model.units import INDEX, PERCENT_A_YEAR
from blocks.euro_area.conventions import gross
from blocks.operators import Expression, mean_ahead, next_quarter

TEN_YEARS = 40


@dataclass(frozen=True, eq=False)
class Perpetuity:
    """A bond with decaying coupons that trades at par at `normal_yield` (equations 1 to 3)."""

    name: str
    normal_yield: Expression
    duration: Expression

    @property
    def decay(self) -> Expression:
        return (gross(self.normal_yield) * (1 - 1 / self.duration)).named(f"{self.name}_decay")

    @property
    def coupon(self) -> Expression:
        return (gross(self.normal_yield) - self.decay).named(f"{self.name}_coupon")

    def price(self, bond_yield: Expression) -> Expression:
        return self.coupon / (gross(bond_yield) - self.decay)

    def fair_yield(self, next_price: Expression, short_rate: Expression) -> Expression:
        """The yield at which holding the bond for a quarter earns the short rate."""
        price = (self.coupon + self.decay * next_quarter(next_price)) / gross(short_rate)
        return 400 * (self.coupon / price + self.decay - 1)

    def excess_return(self, bond_yield: Expression) -> Expression:
        """The gross return over the last quarter, relative to the growth path's."""
        payoff = self.coupon + self.decay * self.price(bond_yield)
        return payoff / self.price(bond_yield)[-1] / gross(self.normal_yield)


class Bonds(Block):
    """Long rates: expected short rates plus premia (WP 2965, equations 1 to 6).

    Premia are added to the yield, not put in the discount factor, so they keep their dynamics.
    """

    expectations = "var"

    expected_short_rate = Variable("Ten-year yield without premia", unit=PERCENT_A_YEAR)
    safe_yield = Variable("The same, with the effect of asset purchases", unit=PERCENT_A_YEAR)
    long_rate = Variable(
        "Ten-year government bond yield",
        unit=PERCENT_A_YEAR,
        wording=Wording(
            "Ten-year bond yield", phrase="the ten-year bond yield", names=("bond yield", "yield")
        ),
    )
    corporate_base_rate = Variable("Corporate bond yield without premia", unit=PERCENT_A_YEAR)
    corporate_bond_rate = Variable("Corporate bond yield", unit=PERCENT_A_YEAR)
    long_bond_return = Variable("Return on government bonds, relative to normal", unit=INDEX)
    corporate_bond_return = Variable("Return on corporate bonds, relative to normal", unit=INDEX)
    short_rate, term_premium, corporate_bond_spread, app_wedge = Input(), Input(), Input(), Input()
    sovereign_premium = Input(default=0)

    long_duration = Parameter("Duration of government bonds, quarters", bounds=(1, None))
    corporate_duration = Parameter("Duration of corporate bonds, quarters", bounds=(1, None))
    corporate_long_weight = Parameter("Weight of the long rate in corporate yields", bounds=(0, 1))
    normal_long_rate = Constant("Long rate on the growth path", positive=False, default=1)
    normal_corporate_rate = Constant(
        "Corporate yield on the growth path", positive=False, default=1
    )

    def equations(self) -> Equations:
        long = Perpetuity("long", self.normal_long_rate, self.long_duration)
        corporate = Perpetuity("corporate", self.normal_corporate_rate, self.corporate_duration)
        yield from self.risk_free_curve(long, corporate)
        yield from self.yields_and_returns(long, corporate)

    def risk_free_curve(self, long: Perpetuity, corporate: Perpetuity) -> Equations:
        expected, base = self.expected_short_rate, self.corporate_base_rate
        short, weight = self.short_rate, self.corporate_long_weight
        if self.forward_looking:
            scarce = long.price(self.safe_yield) / gross(self.app_wedge)
            yield expected == long.fair_yield(long.price(expected), short)
            yield self.safe_yield == long.fair_yield(scarce, short)
            yield base == corporate.fair_yield(corporate.price(base), short)
        else:
            yield expected == mean_ahead(short, TEN_YEARS)
            yield self.safe_yield == expected
            yield base == weight * expected + (1 - weight) * short

    def yields_and_returns(self, long: Perpetuity, corporate: Perpetuity) -> Equations:
        expected, base = self.expected_short_rate, self.corporate_base_rate
        weight = self.corporate_long_weight
        yield self.long_rate == self.safe_yield + self.term_premium + self.sovereign_premium
        yield self.corporate_bond_rate == (
            base + self.corporate_bond_spread + weight * (self.long_rate - expected)
        )
        yield self.long_bond_return == long.excess_return(self.long_rate)
        yield self.corporate_bond_return == corporate.excess_return(self.corporate_bond_rate)

    def growth_path(self) -> Equations:
        yield self.long_rate == self.normal_long_rate
        yield self.corporate_bond_rate == self.normal_corporate_rate
