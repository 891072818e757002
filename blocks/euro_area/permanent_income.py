from base_model import Block, Equations, Input, Parameter, Variable
from base_model.units import FRACTION, PERCENT, REAL
from blocks.euro_area.conventions import follows
from blocks.euro_area.long_run import LongRunRates
from blocks.operators import Forecast, Forecasts, exp, next_quarter, present_value


class PermanentIncome(LongRunRates, Block):
    """The annuity value of each kind of income (WP 2965, equations 16 and 21).

    With the VAR, income is potential output times slow-moving ratios, corrected by the present
    value of the gaps from them.
    """

    expectations = "var"

    permanent_labour = Variable(
        "Permanent labour income", unit=REAL, aliases=("permanent_labour_income",)
    )
    permanent_transfer = Variable("Permanent transfer income", unit=REAL)
    permanent_property = Variable("Permanent property income", unit=REAL)
    trend_income_ratio = Variable("Trend of real income over GDP", unit=FRACTION, guess=1)
    trend_labour_share = Variable("Trend of labour's share of income", unit=FRACTION, guess=1)
    trend_transfer_share = Variable("Trend of transfers' share of income", unit=FRACTION, guess=1)
    trend_property_share = Variable("Trend of property's share of income", unit=FRACTION, guess=1)
    income_ratio_gap = Variable("Real income over GDP, against its trend", unit=PERCENT)
    labour_share_gap = Variable("Labour's share of income, against its trend", unit=PERCENT)
    transfer_share_gap = Variable("Transfers' share of income, against its trend", unit=PERCENT)
    property_share_gap = Variable("Property's share of income, against its trend", unit=PERCENT)
    labour_income, transfer_income, property_income = Input(), Input(), Input()
    disposable_income, real_disposable_income, consumption_deflator = Input(), Input(), Input()
    gdp, potential_output, output_gap = Input(), Input(), Input()

    discount = Parameter("Households' quarterly discount factor, net of growth", bounds=(0, 1))
    trend_persistence = Parameter("Persistence of the trend ratios", bounds=(0, 1))

    def equations(self) -> Equations:
        beta, total = self.discount, self.disposable_income
        permanent = (self.permanent_labour, self.permanent_transfer, self.permanent_property)
        incomes = (self.labour_income, self.transfer_income, self.property_income)
        shares = (self.trend_labour_share, self.trend_transfer_share, self.trend_property_share)
        gaps = (self.labour_share_gap, self.transfer_share_gap, self.property_share_gap)

        for ratio, trend, gap in [
            (
                self.real_disposable_income / self.gdp,
                self.trend_income_ratio,
                self.income_ratio_gap,
            ),
            *zip((income / total for income in incomes), shares, gaps, strict=True),
        ]:
            yield trend == follows(trend, ratio, self.trend_persistence)
            yield gap == 100 * (ratio / trend - 1)

        for value, income, share, gap in zip(permanent, incomes, shares, gaps, strict=True):
            if self.forward_looking:
                # The paper leaves out trend growth, which would lift the value above income.
                later = beta * exp(-self.real_growth) * next_quarter(value)
                yield value == (1 - beta) * income / self.consumption_deflator + later
            else:
                outlook = (
                    present_value(self.output_gap, beta)
                    + present_value(self.income_ratio_gap, beta)
                    + present_value(gap, beta)
                )
                normal = self.potential_output * self.trend_income_ratio * share
                yield value == normal * exp(outlook / 100)

    def forecasts(self) -> Forecasts:
        yield Forecast("income_ratio_var", self.income_ratio_gap)
        yield Forecast("labour_var", self.labour_share_gap)
        yield Forecast("transfer_var", self.transfer_share_gap)
        yield Forecast("property_var", self.property_share_gap)
