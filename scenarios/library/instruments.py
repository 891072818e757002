"""The 13 fiscal instruments of WP 2802's table 5, and how 1% of GDP converts into each."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from base_model.checks import is_finite_number
from base_model.errors import ScenarioError
from scenarios.library.suggestions import unknown_shock

# One instrument, or several with their shares.
Shares = str | Mapping[str, float]
_BORROWING = ("debt", "deficit", "borrowing", "borrowed", "bonds")


@dataclass(frozen=True)
class Instrument:
    """An expansion moves `variable` in the direction of `sign`, by a share of `gdp` over `per`.

    `cost` is what a volume costs at current prices.
    """

    variable: str
    sign: int
    aliases: tuple[str, ...]
    gdp: str = "nominal_gdp"
    per: str | None = None
    cost: str | None = None

    @property
    def amount(self) -> str | None:
        """What a sum of money is measured against, unless that is the variable itself."""
        return self.cost or self.per


def _tax(rate: str, base: str, *aliases: str) -> Instrument:
    return Instrument(rate, -1, aliases, per=base)


INSTRUMENTS = {
    "household_direct_tax": _tax("household_direct_tax_rate", "wages_and_salaries", "GO_HH_DTN"),
    "firm_direct_tax": _tax("firm_direct_tax_rate", "operating_surplus", "GO_BU_DTN"),
    "indirect_tax": _tax("indirect_tax_rate", "indirect_tax_base", "GO_TIN", "vat"),
    "household_social_contribution": _tax(
        "household_contribution_rate", "wages_and_salaries", "GO_HH_SCN"
    ),
    "firm_social_contribution": _tax("firm_contribution_rate", "wages_and_salaries", "GO_BU_SCN"),
    "other_revenue": Instrument("other_revenue", -1, ("GO_RRN",)),
    "social_transfers": Instrument("social_benefits", 1, ("GO_SBCN", "social_benefits")),
    "government_employment": Instrument(
        "real_government_compensation",
        1,
        ("GO_CER", "GO_LNN"),
        gdp="gdp",
        cost="government_compensation",
    ),
    "government_wage": Instrument(
        "government_wage_premium", 1, ("GO_C_CEN",), per="government_compensation"
    ),
    "government_purchases": Instrument(
        "government_purchases",
        1,
        ("GO_PUR", "GO_PUN"),
        gdp="gdp",
        cost="nominal_government_purchases",
    ),
    "subsidies": Instrument("subsidies", 1, ("GO_SIN",)),
    "government_investment": Instrument(
        "government_investment",
        1,
        ("GO_ITR", "GO_ITN"),
        gdp="gdp",
        cost="nominal_government_investment",
    ),
    "other_spending": Instrument("other_spending", 1, ("GO_REN",)),
}
INSTRUMENT_NAMES = {
    alias: name for name, entry in INSTRUMENTS.items() for alias in (name, *entry.aliases)
}


def instrument_name(name: str) -> str:
    """An instrument's own name, given that or an alias."""
    if not isinstance(name, str) or name not in INSTRUMENT_NAMES:
        raise unknown_shock("fiscal instrument", name, INSTRUMENT_NAMES)
    return INSTRUMENT_NAMES[name]


def shares(
    what: str, given: Shares, own_name: Callable[[str], str], whole: bool
) -> dict[str, float]:
    """Shares by the instruments' own names. They sum to one if `whole`, and else to at most one."""
    listed = {given: 1.0} if isinstance(given, str) else given
    example = 'Write "indirect_tax", or shares such as {"indirect_tax": 0.5, "subsidies": 0.5}.'
    if not isinstance(listed, Mapping) or not listed:
        raise ScenarioError(f"{what} is {given!r:.60}, which names no shares.", hint=example)
    found: dict[str, float] = {}
    for name, share in listed.items():
        if what == "financed_by" and str(name).lower() in _BORROWING:
            raise ScenarioError(
                f"{name!r} is no instrument.",
                hint="Leave it out: whatever financed_by does not cover is borrowed.",
            )
        if not is_finite_number(share) or share < 0:
            raise ScenarioError(f"In {what}, the share of {name} is {share!r}.", hint=example)
        found[own_name(name)] = found.get(own_name(name), 0.0) + float(share)
    total = sum(found.values())
    if total > 1 + 1e-9 or (whole and total < 1 - 1e-9):
        raise ScenarioError(
            f"The shares of {what} sum to {total:g}.",
            hint=f"Give fractions that sum to {'' if whole else 'at most '}1.",
        )
    return found
