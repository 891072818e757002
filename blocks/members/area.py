from collections.abc import Mapping
from dataclasses import replace

from base_model import (
    AnnualRow,
    AnnualRows,
    Block,
    Equations,
    Expression,
    Input,
    Parameter,
    Variable,
    Wording,
    identity,
    prefixed,
)
from blocks.euro_area import STANDARD_BLOCKS, Budget
from blocks.euro_area.annual import euro_row, growth_row, rate_row, ratio_row
from blocks.euro_area.conventions import year_on_year
from blocks.generated import block_factory
from blocks.members.partners import total

_SUMS = (
    "gdp",
    "nominal_gdp",
    "potential_output",
    "consumption",
    "business_investment",
    "exports",
    "imports",
    "employment",
    "budget_balance",
    "debt",
)
_MEANS = (
    "consumption_deflator",
    "hicp",
    "output_gap",
    "inflation",
    "inflation_anchor",
    "unemployment_rate",
    "long_rate",
    "sovereign_premium",
    "corporate_bond_rate",
)
_RATIOS = ("balance_ratio", "primary_balance_ratio", "debt_ratio", "trade_balance_ratio")
_GROWTH_RATES = {
    "gdp_growth_yoy": "gdp",
    "consumption_inflation_yoy": "consumption_deflator",
    "hicp_inflation_yoy": "hicp",
}

_SHOWN_AMOUNTS = ("balance_eur_bn", "ex_ante_cost_eur_bn")


class Area(Block):
    """The area's totals, which the policy rule, the yield curve and the euro answer to.

    Amounts are the members' sums. Prices and rates are their means, weighted by GDP.
    """

    members: tuple[str, ...] = ()

    gdp: Expression
    nominal_gdp: Expression
    gdp_deflator: Expression
    hicp: Expression
    unemployment_rate: Expression
    budget_balance: Expression
    debt: Expression
    substitution = Parameter("Price elasticity of an importer's choice among partners")

    def equations(self) -> Equations:
        sizes = {m: getattr(self, f"{m}_size") for m in self.members}
        weights = {m: (s / total(sizes.values())).named(f"{m}_weight") for m, s in sizes.items()}
        for name in _SUMS:
            parts = (getattr(self, f"{m}_{name}") for m in self.members)
            yield identity(getattr(self, name) == total(parts))
        for name in _MEANS:
            yield identity(getattr(self, name) == self._sum(name, weights))
        incomes = {m: getattr(self, f"{m}_nominal_gdp") for m in self.members}
        for name in _RATIOS:
            yield identity(getattr(self, name) == self._sum(name, incomes) / self.nominal_gdp)
        for name, level in _GROWTH_RATES.items():
            yield identity(getattr(self, name) == year_on_year(getattr(self, level)))
        yield identity(self.gdp_deflator == self.nominal_gdp / self.gdp)

    def annual_rows(self) -> AnnualRows:
        gdp = self.nominal_gdp
        yield growth_row("gdp_growth", "Real GDP growth", self.gdp)
        yield AnnualRow("gdp_level", "Real GDP", self.gdp, unit="baseline = 100", indexed=True)
        yield growth_row("hicp_inflation", "HICP inflation", self.hicp)
        yield rate_row("unemployment_rate", "Unemployment rate", self.unemployment_rate)
        yield ratio_row("balance_ratio", "Budget balance", self.budget_balance, gdp)
        yield ratio_row("debt_ratio", "Public debt at the end of the year", self.debt, gdp)
        yield euro_row("nominal_gdp", "Nominal GDP", gdp)
        for rows in zip(*map(_budget_rows, self.members), strict=True):
            if rows[0].scale:
                formula = total(row.formula for row in rows)
                yield replace(rows[0], formula=formula, headline=rows[0].name in _SHOWN_AMOUNTS)

    def _sum(self, name: str, weights: Mapping[str, Expression]) -> Expression:
        return total(weight * getattr(self, f"{m}_{name}") for m, weight in weights.items())


def _budget_rows(member: str) -> AnnualRows:
    blocks = prefixed(member, (kind() for kind in STANDARD_BLOCKS))
    yield from next(block for block in blocks if isinstance(block, Budget)).annual_rows()


def _of_area(variable: Variable) -> Wording:
    own = variable.wording or Wording()
    title = own.title or variable.description
    phrase = own.phrase or (title[0].lower() + title[1:] if title[1].islower() else title)
    return replace(own, title=f"Euro area: {title}", phrase=f"{phrase} in the euro area")


@block_factory
def area(members: tuple[str, ...]) -> type[Block]:
    """The block for these members, whose declarations depend on who they are."""
    known = {
        name: declared
        for block in STANDARD_BLOCKS
        for name, declared in block.declarations().items()
        if isinstance(declared, Variable)
    }
    declarations = {
        **{
            name: Variable(
                known[name].description,
                unit=known[name].unit,
                annual=known[name].annual,
                wording=_of_area(known[name]),
            )
            for name in (*_SUMS, *_MEANS, "gdp_deflator", *_RATIOS, *_GROWTH_RATES)
        },
        **{f"{m}_{name}": Input() for m in members for name in (*_SUMS, *_MEANS, *_RATIOS)},
        **{
            f"{m}_size": Parameter(f"GDP of {m}, billions of euro a year", bounds=(1e-9, None))
            for m in members
        },
    }
    return type("Area", (Area,), {"__doc__": Area.__doc__, "members": members, **declarations})
