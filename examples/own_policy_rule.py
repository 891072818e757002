"""Replace the policy rule with a block of your own, and compare it with the model's.

Dearer oil raises the new rule's rate by less. GDP falls later and less; at first a weaker euro even
lifts it.
"""

from base_model import Input, Parameter
from blocks.euro_area import PolicyRule
from calibration import euro_area
from scenarios import compare, shocks


class DomesticRule(PolicyRule):
    """Looks through import prices: it answers the GDP deflator, not consumer prices."""

    inflation, output_gap = Input(), Input()
    inertia = Parameter("Weight of last quarter's rate", default=0.85)

    def equations(self):
        neutral = self.natural_rate + self.inflation_target
        desired = neutral + 2 * (self.inflation - self.inflation_target) + self.output_gap
        yield self.short_rate == self.inertia * self.short_rate[-1] + (1 - self.inertia) * desired


model = euro_area("hybrid")
rules = {"consumer prices": model, "domestic prices": model.replace(DomesticRule())}
print(compare(rules, shocks.oil_price(30)).yearly(["gdp", "short_rate"]).round(2))
