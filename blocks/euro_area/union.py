from collections.abc import Mapping

from base_model import Block, Equations, Expression, Input, Parameter, Variable, exp, log
from base_model.units import INDEX, PERCENT, PERCENT_A_YEAR, REAL
from blocks.generated import block_factory

_AGGREGATES = {
    "gdp": ("Real GDP", REAL),
    "consumption": ("Private consumption", REAL),
    "gdp_deflator": ("GDP deflator", INDEX),
    "output_gap": ("Output gap", PERCENT),
    "gdp_growth_yoy": ("Real GDP growth, year on year", PERCENT),
    "consumption_inflation_yoy": ("Consumer inflation, year on year", PERCENT),
    "consumption_deflator": ("Deflator of private consumption", INDEX),
    "inflation": ("Inflation of the GDP deflator", PERCENT_A_YEAR),
    "inflation_anchor": ("Long-run expectation of inflation", PERCENT_A_YEAR),
    "long_rate": ("Ten-year government bond yield", PERCENT_A_YEAR),
    "sovereign_premium": ("Sovereign spread in the long rate", PERCENT_A_YEAR),
}


class Union(Block):
    """Union-wide means, which the common policy rule and exchange rate answer to."""

    members: tuple[str, ...] = ()

    def equations(self) -> Equations:
        for name, (_, unit) in _AGGREGATES.items():
            values = [getattr(self, f"{member}_{name}") for member in self.members]
            if unit.kind == "level":
                yield getattr(self, name) == exp(self._mean([log(value) for value in values]))
            else:
                yield getattr(self, name) == self._mean(values)

    def _mean(self, values: list[Expression]) -> Expression:
        sizes = [getattr(self, f"{member}_size") for member in self.members]
        weighted = [size * value for size, value in zip(sizes, values, strict=True)]
        return sum(weighted[1:], weighted[0]) / sum(sizes)


@block_factory
def union(members: tuple[str, ...]) -> type[Block]:
    """The block for these members, whose declarations depend on who they are."""
    declarations: Mapping[str, object] = {
        **{
            name: Variable(text, unit=unit, optional=name == "sovereign_premium")
            for name, (text, unit) in _AGGREGATES.items()
        },
        **{f"{member}_{name}": Input() for member in members for name in _AGGREGATES},
        **{f"{m}_size": Parameter("Weight in the union", bounds=(0, None)) for m in members},
    }
    return type("Union", (Union,), {"__doc__": Union.__doc__, "members": members, **declarations})
