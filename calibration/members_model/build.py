"""Builds the euro area from members that trade."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from base_model import Block, Input, Model, ParameterValue, read_parameters
from base_model.errors import DefinitionError, unknown_name
from base_model.files import FilePath, as_path
from blocks import euro_area as library
from blocks.members import IntraTrade, SovereignSpread
from blocks.members.area import area
from blocks.members.partners import partners
from blocks.members.placing import AREA, in_area, in_member
from calibration.catalogue import is_members_file
from calibration.euro_area_model.build import BLOCKS, SETTINGS
from calibration.euro_area_model.copies import ALL
from calibration.euro_area_model.growth_path import CommonGrowthPath, GrowthPath
from calibration.euro_area_model.variants import default_parameters, with_calibration
from calibration.members_model.additions import all_regions
from calibration.members_model.cautions import MemberCautions
from calibration.members_model.figures import (
    OTHERS,
    SIZE,
    TITLES,
    WORLD,
    Figures,
    read_figures,
)
from calibration.members_model.growth_path import AreaGrowthPath, MemberGrowthPath
from calibration.members_model.merging import merged
from calibration.members_model.parameters import check_accounts, own_parameters

Members = FilePath | Iterable[FilePath]

_MOST_REGIONS = 20
# What identical members buy from each other, over GDP.
_OPENNESS = 0.15
_USUAL = {"sovereign_spread.mean": 0, "revenue.other_share": 0.05, "wealth.financial_ratio": 100}
_COEFFICIENTS = Path(__file__).with_name("coefficients.toml")
_SHARED = (
    library.LongRun,
    library.MonetaryPolicy,
    library.AssetPurchases,
    library.ExchangeRate,
    library.RestOfWorld,
)
_IN_BOTH = (library.ExpectationsVar, library.Bonds, library.Spreads)
_NOT_IN_MEMBERS = (*_SHARED, GrowthPath, CommonGrowthPath, library.SovereignPremium)
_SETTINGS = {
    name: {**setting, **{f"{AREA}_{b}": setting[b] for b in ("bonds", "spreads") if b in setting}}
    for name, setting in SETTINGS.items()
}
_FOR_ONE = ("gdp", "consumption", "employment", "consumption_inflation_yoy")
_BUDGET = ("balance_ratio", "debt_ratio")
_FOR_THE_AREA = ("gdp", "consumption_inflation_yoy", "short_rate", "exchange_rate")


def euro_area_members(
    members: Members = "de", expectations: str = "var", calibration: FilePath = "default"
) -> Model:
    """Member countries that trade, with one policy rate, yield curve and euro.

    `members` is "de", "fr", "it", "es", "nl" or "rest", a list of them, or "all". Those left out
    form one region, "others". A file such as "at.toml" adds the member "at" from its figures, or
    revises those of the region that it is named after.

    A member's variables, blocks and parameters start with its name: `de_gdp`. In results, plain
    names are the area's; in a scenario or a setting, they stand for every member's.
    The behavioural coefficients are the area's, the shares of 2019, and the trade pattern of 2011.
    """
    model = model_of(_regions(members), expectations)
    return model if calibration == "default" else with_calibration(model, calibration)


def model_of(regions: Mapping[str, Figures], expectations: str) -> Model:
    """The model of these regions, each with its imports from every other."""
    frozen = tuple((name, tuple(figures.items())) for name, figures in regions.items())
    return _built(frozen, str(expectations))


@lru_cache(maxsize=8)
def _built(
    frozen: tuple[tuple[str, tuple[tuple[str, ParameterValue], ...]], ...], expectations: str
) -> Model:
    regions = {name: dict(figures) for name, figures in frozen}
    common = {**default_parameters(), **read_parameters(_COEFFICIENTS)}
    blocks = [kind() for kind in (*_SHARED, AreaGrowthPath, area(tuple(regions)))]
    blocks += [in_area(kind()) for kind in _IN_BOTH]
    parameters = _values_of(blocks, common)
    alike: dict[str, float] = {}
    mean_size = sum(figures[SIZE].value for figures in regions.values()) / len(regions)
    for member, figures in regions.items():
        others = [name for name in regions if name != member]
        kinds = [kind for kind in BLOCKS if kind not in _NOT_IN_MEMBERS]
        kinds += [SovereignSpread, IntraTrade, partners((member, *others))]
        kinds += [MemberGrowthPath, MemberCautions]
        own = in_member(member, (kind() for kind in kinds))
        blocks += own
        values = own_parameters(figures)
        parameters |= _values_of(own, common | values) | {f"{AREA}.{member}_size": figures[SIZE]}
        alike |= {f"{member}_{name}": _stand_in(name, common) for name in values}
        alike |= {f"{member}_partners.imports_from_{j}": _OPENNESS / len(others) for j in others}
        alike[f"{AREA}.{member}_size"] = mean_size
    return Model(
        blocks,
        parameters,
        name=_title(list(regions)),
        settings=_SETTINGS,
        expectations=expectations,
        headline=_headline(list(regions)),
        # A cold search can miss a path that exists; that of identical members it finds.
        search_from=alike,
    )


def _stand_in(name: str, common: Figures) -> float:
    """The single economy's value; for a share that only members have, a usual one."""
    return common[name].value if name in common else _USUAL.get(name, _OPENNESS)


def _values_of(blocks: Iterable[Block], values: Figures) -> dict[str, ParameterValue]:
    """The values under the names of these blocks, less those that a block has handed over."""
    placed = {type(block).name: block for block in blocks}
    found = {}
    for name, figure in values.items():
        owner, _, key = name.partition(".")
        if block := placed.get(owner):
            is_dropped = getattr(type(block), key.partition(".")[0], key) is None
            if not is_dropped and not isinstance(block.declarations().get(key), Input):
                found[f"{block.name}.{key}"] = figure
    return found


def _regions(members: Members) -> Mapping[str, Figures]:
    is_many = isinstance(members, Iterable) and not isinstance(members, str | Mapping)
    chosen: list[str] = []
    given: dict[str, Figures] = {}
    entries: Any = members if is_many else [members]
    for entry in entries:
        if is_members_file(entry):
            name = _new_name(entry)
            if name in given:
                raise DefinitionError(f"Two files give the figures of {name}.", hint="Keep one.")
            given[name] = read_figures(entry, name)
            chosen.append(name)
        elif entry == ALL or (isinstance(entry, str) and entry in TITLES):
            chosen += TITLES if entry == ALL else [entry]
        else:
            error = unknown_name("member", entry, [*TITLES, ALL])
            error.hint = _member_hint(str(entry).lower())
            raise error
    if not chosen:
        raise DefinitionError("No member is named.", hint=f'Give one such as "de", or "{ALL}".')
    regions: Mapping[str, Figures] = all_regions(given)
    check_accounts(regions)
    left_out = [name for name in regions if name not in chosen]
    if len(left_out) > 1:
        regions = merged(regions, left_out, OTHERS)
    if len(regions) > _MOST_REGIONS:
        raise DefinitionError(f"The area may have {_MOST_REGIONS} regions, not {len(regions)}.")
    return {name: regions[name] for name in dict.fromkeys([*chosen, *regions])}


def _member_hint(name: str) -> str:
    for code, title in TITLES.items():
        if name in (code, title.lower(), title.lower().removeprefix("the ")):
            return f"Did you mean {code!r}?"
    return (
        f"Choose from {', '.join(TITLES)} or {ALL}. For another country, give a .toml file of its "
        'figures: see "Adding a member" in the manual.'
    )


def _new_name(file: FilePath) -> str:
    name = as_path(file).stem.lower()
    # As a prefix, such a word would make the member's names read as the single economy's.
    words = {key.partition("_")[0] for kind in BLOCKS for key in (kind.name, *kind.declarations())}
    taken = words | {ALL, AREA, OTHERS, WORLD, "intra", "partner", "partners", "total"}
    if not re.fullmatch("[a-z][a-z0-9]*", name) or (name in taken and name not in TITLES):
        raise DefinitionError(
            f"A member takes its name from its file, and {name!r} cannot be one.",
            hint="Name the file after the country, in letters alone: at.toml.",
        )
    return name


def _title(regions: list[str]) -> str:
    *first, last = (TITLES.get(name, "the others" if name == OTHERS else name) for name in regions)
    return f"Euro area of {', '.join(first)} and {last}"


def _headline(regions: list[str]) -> list[str]:
    if len(regions) == 2:
        one, other = regions
        own = [f"{one}_{name}" for name in (*_FOR_ONE, "trade_balance_ratio", *_BUDGET)]
        return [*own, f"{other}_gdp", *_FOR_THE_AREA]
    budgets = [
        f"{m}_{name}" for m in regions if m != OTHERS and len(regions) < 5 for name in _BUDGET
    ]
    return [*(f"{member}_gdp" for member in regions), *budgets, *_FOR_THE_AREA]
