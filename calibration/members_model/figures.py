"""A member's figures: the shipped ones, and the reading and checking of a user's file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from base_model import ParameterValue, read_parameters
from base_model.errors import FileError, unknown_name
from base_model.files import FilePath

Figures = Mapping[str, ParameterValue]

REST, OTHERS, WORLD = "rest", "others", "world"
TITLES = {
    "de": "Germany",
    "fr": "France",
    "it": "Italy",
    "es": "Spain",
    "nl": "the Netherlands",
    REST: "the rest",
}
SIZE = "nominal_gdp"
# Percent of GDP, with limits that are wide enough for any economy and that catch a wrong unit.
ACCOUNTS = {
    "consumption": (10, 95),
    "business_investment": (2, 60),
    "residential_investment": (0.2, 20),
    "government_purchases": (1, 40),
    "government_wage_bill": (1, 30),
    "government_investment": (0.2, 15),
    "social_benefits": (3, 40),
    "subsidies": (0.01, 10),
    "other_spending": (0.01, 20),
    "indirect_taxes": (1, 30),
    "direct_taxes": (1, 40),
    "actual_contributions": (0, 30),
    "imputed_contributions": (0, 10),
    "other_revenue": (0.01, 30),
    "compensation": (15, 75),
    "debt": (5, 300),
}
# A new member may leave these out.
FURTHER = {
    "self_employed": (1, 50),
    "unemployment": (1, 40),
    "spread": (-2.5, 15),
    "financial_wealth": (10, 1000),
    "household_share_of_direct_taxes": (1, 99),
    "employer_share_of_contributions": (0, 100),
}
USES = ("consumption", "purchases", "public_investment", "investment", "exports")
CONTENTS = tuple(f"{origin}_content.{use}" for origin in ("intra", "extra") for use in USES)
MOST_CONTENT = 95
_LIMITS = {
    SIZE: (0.1, 50_000),
    **ACCOUNTS,
    **FURTHER,
    **dict.fromkeys(CONTENTS, (0, MOST_CONTENT)),
    **{f"{way}.{j}": (0, 300) for way in ("imports_from", "exports_to") for j in (*TITLES, OTHERS)},
    f"imports_from.{WORLD}": (1, 300),
}
_FOLDER = Path(__file__).with_name("figures")


@cache
def shipped(member: str) -> Figures:
    return read_parameters(_FOLDER / "common.toml") | read_parameters(_FOLDER / f"{member}.toml")


def read_figures(file: FilePath, member: str) -> dict[str, ParameterValue]:
    """A user's file. For one of the six regions, it need only give what differs."""
    figures = read_parameters(file)
    for name in figures:
        if name == f"exports_to.{WORLD}":
            raise FileError(f"{file}: {name} is what remains of GDP.", hint="Leave it out.")
        if name not in _LIMITS or name.endswith(f".{member}"):
            error = unknown_name("figure", name, _LIMITS.keys() - {name})
            error.message = f"{file}: {error.message}"
            raise error
    if fault := out_of_range(figures):
        raise FileError(
            f"{file}: {fault}.",
            hint=f"Give {SIZE} in billions of euro, and the others in percent: 55, not 0.55.",
        )
    if member not in TITLES:
        missing = [n for n in (SIZE, *ACCOUNTS, f"imports_from.{WORLD}") if n not in figures]
        missing += [
            f"{way}.{OTHERS}"
            for way in ("imports_from", "exports_to")
            if not any(f.value for j, f in flows(figures, way).items() if j != WORLD)
        ]
        if missing:
            raise FileError(
                f"{file} lacks {', '.join(missing)}.",
                hint="A new member needs these; docs/members.md has a complete file.",
            )
    return figures


def out_of_range(figures: Figures) -> str | None:
    for name, figure in figures.items():
        low, high = _LIMITS.get(name, (0, 300))
        if not low <= figure.value <= high:
            return f"{name} is {figure.value:.4g}, outside {low:g} to {high:g}"
    return None


def flows(figures: Figures, way: str = "imports_from") -> dict[str, ParameterValue]:
    """Trade in one direction, by partner."""
    return {n.partition(".")[2]: f for n, f in figures.items() if n.startswith(f"{way}.")}


def intra_imports(figures: Figures) -> float:
    return sum(figure.value for j, figure in flows(figures).items() if j != WORLD)


def final_demand(figures: Figures) -> dict[str, float]:
    """Each use, in percent of GDP. Exports are what remains, stockbuilding aside."""
    v = {name: figure.value for name, figure in figures.items()}
    home = {
        "consumption": v["consumption"],
        "purchases": v["government_purchases"],
        "public_investment": v["government_investment"],
        "investment": v["business_investment"] + v["residential_investment"],
    }
    imports = sum(figure.value for figure in flows(figures).values())
    return home | {"exports": 100 + imports - sum(home.values()) - v["government_wage_bill"]}


def derived(value: float, inputs: Iterable[ParameterValue], how: str = "") -> ParameterValue:
    """A figure worked out from others, with their sources. It is assumed if any of them is."""
    inputs = list(inputs)
    status = "assumed" if any(f.status == "assumed" for f in inputs) else "backed out"
    parts = [part for figure in inputs for part in figure.source.split("; ")]
    return ParameterValue(value, status, "; ".join(dict.fromkeys(filter(None, [*parts, how]))))
