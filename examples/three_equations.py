"""A model from nothing: a backward-looking economy with a Taylor rule."""

from base_model import Block, Model, Parameter, Shock, Variable
from base_model.units import PERCENT, PERCENT_A_YEAR


class Economy(Block):
    gap = Variable("Output gap", unit=PERCENT)
    inflation = Variable("Inflation", unit=PERCENT_A_YEAR)
    rate = Variable("Policy rate", unit=PERCENT_A_YEAR, bounds=(0, None))
    target = Parameter("Inflation target")
    natural_rate = Parameter("Natural real rate")

    def equations(self):
        tightness = self.rate - self.inflation - self.natural_rate
        miss = self.inflation - self.target
        yield self.gap == 0.8 * self.gap[-1] - 0.2 * tightness[-1]
        yield miss == 0.8 * miss[-1] + 0.1 * self.gap[-1]
        yield self.rate == self.natural_rate + self.inflation + 0.5 * miss + 0.5 * self.gap


model = Model([Economy()], {"economy.target": 2, "economy.natural_rate": 1})
result = model.simulate(Shock("gap", -6), quarters=12)
print(result.levels.round(2).assign(at_bound=result.binding["rate"]))
