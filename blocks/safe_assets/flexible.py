"""The economy with flexible prices and wages, whose output defines the output gap.

It runs the real and fiscal blocks' own equations a second time, on variables named `flexible_...`
and with the same parameters and disturbances.
"""

from dataclasses import replace
from typing import Any

from base_model import Block, Equations, Input, Variable
from blocks.dsge import ANNUAL_RATE, DEVIATION, QUARTERLY_RATE
from blocks.generated import block_factory
from blocks.safe_assets.disturbances import Disturbances
from blocks.safe_assets.firms import Costs
from blocks.safe_assets.households import LabourSupply
from blocks.safe_assets.saving import Saving

_SHARED = {name for name, d in Disturbances.declarations().items() if isinstance(d, Variable)}


@block_factory
def flexible_twin(block: type[Block]) -> type[Block]:
    """The same equations in the flexible economy's variables, with `block`'s parameters."""
    members: dict[str, Any] = {"name": f"flexible_{block.name}"}
    members["__doc__"] = f"The block `{block.name}` under flexible prices and wages."
    original = block()
    for name, declared in block.declarations().items():
        if isinstance(declared, Variable):
            description = f"{declared.description}, under flexible prices"
            members[f"flexible_{name}"] = replace(declared, description=description, aliases=())
            members[name] = Input(f"flexible_{name}")
        elif not isinstance(declared, Input):
            members[name] = getattr(original, name)
        elif getattr(original, name).node.op == "variable" and name not in _SHARED:
            members[name] = Input(f"flexible_{name}")
    return type(f"Flexible{block.__name__}", (block,), members)


class _Clearing(Saving, Costs, LabourSupply):
    """What the flexible economy's own equations read."""


class FlexibleEconomy(flexible_twin(_Clearing)):  # type: ignore[misc]
    """Markups are constant and prices stable, so the Euler equation gives the natural rate."""

    name = "flexible_economy"

    flexible_short_rate = Variable("Natural real rate of interest", unit=ANNUAL_RATE)
    flexible_real_wage = Variable("Real wage, under flexible prices", unit=DEVIATION)
    flexible_inflation = Variable("Inflation, under flexible prices", unit=QUARTERLY_RATE)

    def equations(self) -> Equations:
        (euler,) = super().equations()
        yield euler.determines(self.short_rate)
        yield (self.marginal_cost == 0).determines(self.real_wage)
        yield (self.real_wage == self.desired_wage).determines(self.marginal_utility)
        yield self.inflation == 0
