from typing import Any

from base_model import Expression, Parameter
from blocks.euro_area.spending import Spending


class CountercyclicalSpending(Spending):
    """Benefits, purchases and investment lean against the output gap (WP 2802, section 5.1)."""

    stabilisation = Parameter("Fall in their growth, in percent, per point of output gap")

    def cycle(self, item: Expression, p: Any) -> Expression:
        tools = (self.social_benefits, self.government_purchases, self.government_investment)
        if item.node in [tool.node for tool in tools]:
            return -self.stabilisation * self.output_gap / 100
        return super().cycle(item, p)
