"""The 13 fiscal instruments of WP 2802's table 5, and how 1% of GDP converts into each."""

from __future__ import annotations

from dataclasses import dataclass

from base_model.errors import unknown_name


@dataclass(frozen=True)
class Instrument:
    """An expansion moves `variable` in the direction of `sign`, by a share of `gdp` over `per`."""

    variable: str
    sign: int
    aliases: tuple[str, ...]
    gdp: str = "nominal_gdp"
    per: str | None = None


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
        "real_government_compensation", 1, ("GO_CER", "GO_LNN"), gdp="gdp"
    ),
    "government_wage": Instrument(
        "government_wage_premium", 1, ("GO_C_CEN",), per="government_compensation"
    ),
    "government_purchases": Instrument("government_purchases", 1, ("GO_PUR", "GO_PUN"), gdp="gdp"),
    "subsidies": Instrument("subsidies", 1, ("GO_SIN",)),
    "government_investment": Instrument(
        "government_investment", 1, ("GO_ITR", "GO_ITN"), gdp="gdp"
    ),
    "other_spending": Instrument("other_spending", 1, ("GO_REN",)),
}
INSTRUMENT_NAMES = {
    alias: name for name, entry in INSTRUMENTS.items() for alias in (name, *entry.aliases)
}


def instrument_name(name: str) -> str:
    """An instrument's own name, given that or an alias."""
    if not isinstance(name, str) or name not in INSTRUMENT_NAMES:
        raise unknown_name("fiscal instrument", name, INSTRUMENT_NAMES)
    return INSTRUMENT_NAMES[name]
