from base_model import Block, Equations, Parameter, Variable
from base_model.linear import Innovation
from blocks.dsge import DEVIATION, QUARTERLY_RATE, SHARE_OF_GDP, Process, autoregression


def _markup(subject: str) -> Process:
    return Process(subject, carry_over=Parameter("Share of an innovation left next quarter, nu"))


class Disturbances(Block):
    """Exogenous processes and the tax innovations of both economies (WP 433, equations 3, 23)."""

    productivity = Variable("Technology", unit=DEVIATION)
    risk_premium = Variable("Risk premium on bonds", unit=QUARTERLY_RATE)
    investment_efficiency = Variable("Investment disturbance", unit=DEVIATION)
    exogenous_spending = Variable("Net exports and inventories", unit=SHARE_OF_GDP)
    price_markup = Variable("Price markup disturbance", unit=QUARTERLY_RATE)
    wage_markup = Variable("Wage markup disturbance", unit=DEVIATION)

    technology_shock = Innovation("Innovation to technology")
    risk_premium_shock = Innovation("Innovation to the risk premium")
    investment_shock = Innovation("Innovation to investment")
    spending_shock = Innovation("Innovation to exogenous spending")
    price_markup_shock = Innovation("Innovation to the price markup")
    wage_markup_shock = Innovation("Innovation to the wage markup")
    lump_sum_tax_shock = Innovation("Innovation to the lump-sum tax")
    labour_tax_shock = Innovation("Innovation to the labour tax")
    consumption_tax_shock = Innovation("Innovation to the consumption tax")

    technology = Process("technology")
    premium = Process("the risk premium")
    investment = Process("the investment disturbance")
    spending = Process(
        "exogenous spending", on_technology=Parameter("Loading on the technology innovation")
    )
    prices, wages = _markup("the price markup"), _markup("the wage markup")

    def equations(self) -> Equations:
        for x, process, shock in (
            (self.productivity, self.technology, self.technology_shock),
            (self.risk_premium, self.premium, self.risk_premium_shock),
            (self.investment_efficiency, self.investment, self.investment_shock),
        ):
            yield x == autoregression(x, process, shock)

        spending = self.exogenous_spending
        yield spending == (
            autoregression(spending, self.spending, self.spending_shock)
            + self.spending.on_technology * self.technology.sd * self.technology_shock
        )

        # The paper prints nu as the MA coefficient; only rho - nu reproduces its moments.
        for x, process, shock in (
            (self.price_markup, self.prices, self.price_markup_shock),
            (self.wage_markup, self.wages, self.wage_markup_shock),
        ):
            reversal = (process.persistence - process.carry_over) * shock[-1]
            yield x == autoregression(x, process, shock - reversal)
