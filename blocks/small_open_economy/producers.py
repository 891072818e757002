from base_model import Block, Equations, Input, Parameter, Variable
from base_model.linear import Innovation
from blocks.dsge import DEVIATION, QUARTERLY_RATE, Process, autoregression, calvo_slope


class Producers(Block):
    """Home firms set indexed Calvo prices on marginal cost (WP 4/2020, equations 2 and 3)."""

    home_inflation = Variable("Home goods inflation", unit=QUARTERLY_RATE, aliases=("piH",))
    marginal_cost = Variable("Real marginal cost", unit=DEVIATION, aliases=("mc",))
    productivity = Variable("Technology", unit=DEVIATION)
    technology_shock = Innovation("Innovation to technology")
    gdp, consumption, terms_of_trade = Input(), Input(), Input()
    expected_home_inflation = Input()
    discount, habit = Input("households.discount"), Input("households.habit")
    risk_aversion, openness = Input("households.risk_aversion"), Input("markets.openness")

    stickiness = Parameter("Share of firms that do not reset, theta_H", bounds=(0, 1))
    indexation = Parameter("Indexation to past inflation, delta_H", bounds=(0, 1))
    inverse_frisch = Parameter("Inverse Frisch elasticity, nu", bounds=(0, None))
    technology = Process("technology")

    def equations(self) -> Equations:
        pi, c, a = self.home_inflation, self.consumption, self.productivity
        yield pi - self.indexation * pi[-1] == (
            calvo_slope(self.stickiness, self.discount) * self.marginal_cost
            + self.discount * (self.expected_home_inflation - self.indexation * pi)
        )
        yield self.marginal_cost == (
            self.inverse_frisch * self.gdp
            - (1 + self.inverse_frisch) * a
            + self.openness * self.terms_of_trade
            + self.risk_aversion / (1 - self.habit) * (c - self.habit * c[-1])
        )
        yield a == autoregression(a, self.technology, self.technology_shock)
