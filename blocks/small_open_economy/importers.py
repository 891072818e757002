from base_model import Block, Equations, Input, Parameter, Variable
from base_model.linear import Innovation
from blocks.dsge import DEVIATION, QUARTERLY_RATE, Process, autoregression, calvo_slope


class Importers(Block):
    """Retailers buy at world prices and set Calvo prices at home (WP 4/2020, equation 4)."""

    import_inflation = Variable("Import price inflation", unit=QUARTERLY_RATE, aliases=("piF",))
    one_price_gap = Variable("Law-of-one-price gap", unit=DEVIATION, aliases=("lop",))
    import_markup = Variable("Cost push on import prices", unit=QUARTERLY_RATE)
    cost_push_shock = Innovation("Innovation to the import cost push")
    real_exchange_rate, terms_of_trade, expected_import_inflation = Input(), Input(), Input()
    discount, openness = Input("households.discount"), Input("markets.openness")

    stickiness = Parameter("Share of retailers that do not reset, theta_F", bounds=(0, 1))
    indexation = Parameter("Indexation to past inflation, delta_F", bounds=(0, 1))
    cost_push = Process("the import cost push")

    def equations(self) -> Equations:
        pi, gap, markup = self.import_inflation, self.one_price_gap, self.import_markup
        yield pi - self.indexation * pi[-1] == (
            calvo_slope(self.stickiness, self.discount) * gap
            + self.discount * (self.expected_import_inflation - self.indexation * pi)
            + markup
        )
        yield gap == self.real_exchange_rate - (1 - self.openness) * self.terms_of_trade
        yield markup == autoregression(markup, self.cost_push, self.cost_push_shock)
