"""A monetary union of copies of the euro area economy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from base_model import Block, Model, ParameterValue, prefixed
from base_model.errors import DefinitionError
from blocks import euro_area as library
from blocks.euro_area.union import union
from calibration.euro_area_model.build import BLOCKS, SETTINGS
from calibration.euro_area_model.growth_path import CommonGrowthPath
from calibration.euro_area_model.variants import default_parameters

_SHARED = (
    library.LongRun,
    library.MonetaryPolicy,
    library.AssetPurchases,
    library.ExchangeRate,
    library.RestOfWorld,
    CommonGrowthPath,
)
_MOST_MEMBERS = 20


def monetary_union(
    members: Sequence[str] | Mapping[str, float], expectations: str = "var"
) -> Model:
    """Members that share a policy rule and an exchange rate; a mapping gives their weights.

    A member's blocks, variables and parameters start with its name: `de_gdp`. Plain names such
    as `gdp` are union-wide means. Members do not trade with each other, so they affect each other
    only through the interest and exchange rates.
    """
    sizes = dict(members) if isinstance(members, Mapping) else dict.fromkeys(members, 1.0)
    if isinstance(members, str) or not 1 <= len(sizes) <= _MOST_MEMBERS:
        raise DefinitionError(f"A union needs a list of 1 to {_MOST_MEMBERS} members' names.")
    blocks: list[Block] = [block() for block in _SHARED]
    shared = {block.name for block in blocks}
    parameters: dict[str, ParameterValue | float] = {f"union.{m}_size": s for m, s in sizes.items()}
    for member in sizes:
        blocks += prefixed(member, (block() for block in BLOCKS if block not in _SHARED))
        for name, value in default_parameters().items():
            parameters[name if name.partition(".")[0] in shared else f"{member}_{name}"] = value
    headline = ["gdp", "consumption_inflation_yoy", "short_rate", "exchange_rate"]
    headline += [f"{m}_{name}" for name in ("gdp", "inflation") for m in list(sizes)[:4]]
    blocks.append(union(tuple(sizes))())
    return Model(
        blocks,
        parameters,
        name="Monetary union",
        settings=SETTINGS,
        expectations=expectations,
        headline=headline,
    )
