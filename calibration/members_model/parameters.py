"""From a member's figures to the parameters in which it differs from the single economy."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from base_model import ParameterValue
from base_model.errors import ParameterError
from calibration.euro_area_model.variants import default_parameters
from calibration.members_model.figures import (
    MOST_CONTENT,
    SIZE,
    WORLD,
    Figures,
    derived,
    final_demand,
    flows,
)

_FRACTIONS = {
    "growth_path.consumption_share": "consumption",
    "growth_path.business_investment_share": "business_investment",
    "growth_path.residential_investment_share": "residential_investment",
    "growth_path.import_share": f"imports_from.{WORLD}",
    "spending.purchases.share": "government_purchases",
    "spending.compensation.share": "government_wage_bill",
    "spending.investment.share": "government_investment",
    "spending.benefits.share": "social_benefits",
    "spending.subsidy.share": "subsidies",
    "spending.other_share": "other_spending",
    "revenue.other_share": "other_revenue",
    "employment.self_employed_share": "self_employed",
}
_AS_THEY_ARE = {
    "debt_closure.debt_target": "debt",
    "growth_path.unemployment": "unemployment",
    "sovereign_spread.mean": "spread",
    "wealth.financial_ratio": "financial_wealth",
}
_CONTENTS = {
    "consumption_content": "consumption",
    "government_content": "purchases",
    "public_investment_content": "public_investment",
    "investment_content": "investment",
    "export_content": "exports",
}
# Extra-area exports, in percent of GDP, must at least cover stockbuilding.
_LEAST_EXPORTS = 0.5
# Over GDP. The model holds revenues in logs, so one that a member lacks is only nearly nil.
_LEAST_REVENUE = 1e-5
# A tax is small if it yields less than this fraction of what it does in the area.
_SMALL_TAX = 1 / 6


def own_parameters(figures: Figures) -> dict[str, ParameterValue]:
    """By their names in the single economy."""
    values = {name: figures[key] for name, key in _AS_THEY_ARE.items()}
    values |= {name: _fraction(figures[key]) for name, key in _FRACTIONS.items()}
    values |= {
        f"partners.imports_from_{j}": _fraction(f) for j, f in flows(figures).items() if j != WORLD
    }
    return values | _import_contents(figures) | _incomes(figures) | _taxes(figures)


def check_accounts(regions: Mapping[str, Figures]) -> None:
    """Refuse figures that no economy could have together."""
    for member, figures in regions.items():
        v = {name: figure.value for name, figure in figures.items()}
        sold = sum(
            other[SIZE].value * other[f"imports_from.{member}"].value / v[SIZE]
            for name, other in regions.items()
            if name != member
        )
        if (left := final_demand(figures)["exports"] - sold) < _LEAST_EXPORTS:
            raise ParameterError(
                f"The figures of {member} leave {left:.1f}% of GDP for exports to the world.",
                hint="Consumption, investment, government and exports to the other members, less "
                "all imports, must come to less than GDP.",
            )
        if v["government_wage_bill"] >= v["compensation"]:
            raise ParameterError(
                f"In {member}, government_wage_bill is all of compensation, or more.",
                hint="compensation is that of all employees, in percent of GDP.",
            )
        for use in _CONTENTS.values():
            if (both := v[f"intra_content.{use}"] + v[f"extra_content.{use}"]) > MOST_CONTENT + 1:
                raise ParameterError(
                    f"In {member}, the import contents of {use} sum to {both:.0f}%.",
                    hint=f"Give intra_content.{use} and extra_content.{use} together.",
                )


def _import_contents(figures: Figures) -> dict[str, ParameterValue]:
    """To the extra-area content at the border, add what arrives in the partners' goods."""
    intra, extra = (
        {use: _fraction(figures[f"{origin}_content.{use}"]) for use in _CONTENTS.values()}
        for origin in ("intra", "extra")
    )
    in_partners_goods = extra["exports"].value / (1 - intra["exports"].value)
    values = {}
    for name, use in _CONTENTS.items():
        content = extra[use].value + in_partners_goods * intra[use].value
        values[f"intra_trade.{name}"] = intra[use]
        values[f"trade.{name}"] = derived(content, [extra[use], intra[use]])
    return values


def _incomes(figures: Figures) -> dict[str, ParameterValue]:
    area = _area()
    pay, self_employed = figures["compensation"], figures["self_employed"]
    public_pay, dwellings = figures["government_wage_bill"], figures["residential_investment"]
    labour_share = pay.value / (100 - self_employed.value)
    # Where labour earns more than its elasticity allows, that gives way, not the mark-up.
    elasticity = max(1 - area["production.capital_share"], min(labour_share, 0.95))
    public = public_pay.value / pay.value / (area["spending.compensation.share"] / _area_pay())
    values = {"production.markup": derived(elasticity / labour_share, [pay, self_employed])}
    if elasticity > 1 - area["production.capital_share"]:
        values["production.capital_share"] = derived(1 - elasticity, [pay, self_employed])
    for name, factor, figure in (
        (
            "growth_path.mixed_income_share",
            self_employed.value / 100 / area["employment.self_employed_share"],
            self_employed,
        ),
        (
            "growth_path.household_investment_share",
            dwellings.value / 100 / area["growth_path.residential_investment_share"],
            dwellings,
        ),
        ("employment.government_share", public, public_pay),
        ("wages.government_share", public, public_pay),
    ):
        source = f"the area's, in proportion to a figure from {figure.source}"
        values[name] = ParameterValue(factor * area[name], "assumed", source)
    return values


def _taxes(figures: Figures) -> dict[str, ParameterValue]:
    """Each rate is the revenue over the model's base for it."""
    v, area = {name: figure.value / 100 for name, figure in figures.items()}, _area()
    households, employers = "household_share_of_direct_taxes", "employer_share_of_contributions"
    from_employers = v[employers] * v["actual_contributions"]
    bases = {
        "wages": v["compensation"] - from_employers,
        "surplus": 1 - v["compensation"] - v["indirect_taxes"] + v["subsidies"],
        "spending": v["consumption"] + v["government_purchases"],
    }
    spending = area["growth_path.consumption_share"] + area["spending.purchases.share"]
    net_taxes = area["tax_rates.indirect_tax.long_run"] * spending - area["spending.subsidy.share"]
    area_bases = {
        "wages": _area_pay() / (1 + area["tax_rates.firm_contribution.long_run"]),
        "surplus": 1 - _area_pay() - net_taxes,
        "spending": spending,
    }
    values = {}
    for tax, base, share, keys in (
        ("household_direct_tax", "wages", v[households], ("direct_taxes", households)),
        ("firm_direct_tax", "surplus", 1 - v[households], ("direct_taxes", households)),
        ("indirect_tax", "spending", 1, ("indirect_taxes",)),
        ("household_contribution", "wages", 1 - v[employers], ("actual_contributions", employers)),
        ("firm_contribution", "wages", v[employers], ("actual_contributions", employers)),
        ("imputed_contribution", "wages", 1, ("imputed_contributions",)),
    ):
        rate, size = f"tax_rates.{tax}.long_run", f"tax_rates.{tax}.base_share"
        revenue = share * v[keys[0]]
        how = f"raised to {_LEAST_REVENUE:.3%} of GDP" * (revenue < _LEAST_REVENUE)
        inputs = [figures[key] for key in keys]
        values[rate] = derived(max(revenue, _LEAST_REVENUE) / bases[base], inputs, how)
        # At the area's cyclical response, a boom or slump would turn a very small tax negative.
        smallness = revenue / (_SMALL_TAX * area[rate] * area_bases[base])
        if smallness < 1:
            cyclical = f"tax_rates.{tax}.cyclical"
            source = "the area's, scaled down for a small tax"
            values[cyclical] = ParameterValue(smallness * area[cyclical], "assumed", source)
        scaled = min(1.0, area[size] * bases[base] / area_bases[base])
        values[size] = ParameterValue(scaled, "assumed", "the area's, in proportion to the base")
    return values


def _area() -> dict[str, float]:
    return {name: figure.value for name, figure in default_parameters().items()}


def _area_pay() -> float:
    """Compensation of employees over GDP in the single economy."""
    area = _area()
    labour_share = (1 - area["production.capital_share"]) / area["production.markup"]
    return labour_share * (1 - area["employment.self_employed_share"])


def _fraction(figure: ParameterValue) -> ParameterValue:
    return replace(figure, value=figure.value / 100)
