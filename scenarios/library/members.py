"""Makes a standard shock one member's, and reads the results of a model of members."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec

import pandas as pd

from base_model import Model, Result, Scenario
from base_model.errors import ScenarioError
from base_model.planning.items import Item
from calibration.euro_area_model.copies import ALL, has_trade

P = ParamSpec("P")
Member = str | Sequence[str] | None
_VARIABLE_FIELDS = ("variable", "by", "percent_of", "per")
_BASIS = (
    "Every behavioural coefficient is the euro area's. Members differ only in size, shares, tax "
    "rates, debt, spreads and trade. Unless a file of yours gives others, the shares are of 2019 "
    "and the trade pattern is of 2011."
)


def basis(model: Model) -> str:
    """What a reader of a member's results must know; nothing for any other model."""
    return _BASIS if has_trade(model) else ""


def national(shock: Callable[P, Scenario]) -> Callable[P, Scenario]:
    """Lets a shock take `member`."""

    @wraps(shock)
    def for_member(*args: P.args, **options: P.kwargs) -> Scenario:
        member: Any = options.pop("member", None)
        scenario, names = shock(*args, **options), listed(member)
        if (len(names) > 1 or ALL in names) and any(getattr(i, "scale", None) for i in scenario):
            raise ScenarioError(
                "An amount in billions needs one member.", hint="Give each its own measure."
            )
        if not names or ALL in names:
            return scenario
        is_labelled = options.get("label") is not None
        return Scenario(
            with_prefix(
                item if is_labelled else replace(item, label=f"{name}_{item.label}"), f"{name}_"
            )
            for name in names
            for item in scenario
        )

    return for_member


def listed(member: Member) -> list[str]:
    names = list(member) if isinstance(member, list | tuple) else [member]
    if member is not None and not (names and all(str(n).isidentifier() for n in names)):
        raise ScenarioError(
            f"member is {member!r:.60}.", hint=f'Write "de", ["de", "fr"] or "{ALL}".'
        )
    return [] if member is None else list(dict.fromkeys(map(str, names)))


def forecast_members(members: Sequence[str], member: str | None) -> str | list[str]:
    """The members as `load_forecast` takes them: first the one whose forecast it is."""
    if member is None:
        return ALL if members[0] == ALL else list(members)
    own = [name for name in members if Path(name).stem.lower() == member]
    if not own and ALL not in members:
        raise ScenarioError(f"The forecast is that of {member}, which members does not list.")
    return list(dict.fromkeys([*(own or [member]), *members]))


def with_prefix(item: Item, prefix: str) -> Item:
    """The item, acting on and sized by the variables with this prefix."""
    names = {key: name for key in _VARIABLE_FIELDS if (name := getattr(item, key, None))}
    own: dict[str, Any] = {key: prefix + name for key, name in names.items()}
    return replace(item, **own)


def joint(result: Result[Model], variable: str, members: list[str]) -> pd.Series:
    """The deviation of several members together: a sum of amounts, or else a mean by GDP."""
    sizes = result.baseline[[f"{member}_nominal_gdp" for member in members]].to_numpy()
    moves = result.deviations[[f"{member}_{variable}" for member in members]]
    if result.model.specification.structure.entry(moves.columns[0]).unit.kind == "signed":
        return moves.sum(axis=1)
    return (moves * sizes).sum(axis=1) / sizes.sum(axis=1)
