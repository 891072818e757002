from base_model import Block, Equations, Input, Parameter, Variable
from base_model.linear import Innovation
from blocks.dsge import DEVIATION, Process, autoregression


class Households(Block):
    """The Euler equation with habit; tastes are forecast rationally (WP 4/2020, equation 1)."""

    expectations = "mce"

    consumption = Variable("Consumption", unit=DEVIATION, aliases=("c",))
    preference = Variable("Preference for consuming today", unit=DEVIATION)
    preference_shock = Innovation("Innovation to preferences")
    short_rate, expected_consumption, expected_inflation = Input(), Input(), Input()

    discount = Parameter("Discount factor, beta", bounds=(0, 1))
    habit = Parameter("Habit, h", bounds=(0, 1))
    risk_aversion = Parameter("Inverse intertemporal elasticity, sigma", bounds=(0, None))
    preferences = Process("preferences")

    def equations(self) -> Equations:
        c, h, taste = self.consumption, self.habit, self.preference
        real_rate = self.short_rate - self.expected_inflation
        yield c - h * c[-1] == (
            self.expected_consumption
            - h * c
            - (1 - h) / self.risk_aversion * (real_rate - (taste - taste[+1]))
        )
        yield taste == autoregression(taste, self.preferences, self.preference_shock)
