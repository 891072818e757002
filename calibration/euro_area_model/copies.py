"""Where a block or a value of the single economy belongs, in a model that may have members."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence

from base_model import Block, Model, ParameterValue, Variable, prefixed
from base_model.assembly.parameters import GivenValues, as_figures
from base_model.errors import DefinitionError, unknown_name
from blocks.members import IntraTrade
from blocks.members.placing import AREA, PLACES, in_area, in_member

ALL = "all"
_REMAINDERS = {"others", "rest"}
# Named calibrations set these, but a member that trades has figures of its own.
MEMBERS_OWN = ("growth_path.consumption_share", "growth_path.import_share")


def members_of(model: Model) -> list[str]:
    """The model's members, in their order; none for a single economy."""
    prefixes = (block.scope.prefix for block in model.blocks.values())
    return list(dict.fromkeys(prefix.removesuffix("_") for prefix in prefixes if prefix))


def lacking(member: str, members: Sequence[str]) -> str:
    """Says which members a model has, and how to get one more."""
    has = f"the members {', '.join(members)}" if members else "no members"
    if members and _REMAINDERS.isdisjoint(members):
        return f"This model has {has}. Build it anew to add {member}."
    wanted = [name for name in (*members, member) if name not in _REMAINDERS]
    listed = json.dumps([name if name in PLACES else f"{name}.toml" for name in wanted])
    figures = "" if member in PLACES else f"write its figures in {member}.toml and "
    return (
        f"This model has {has}. To add {member}, {figures}use euro_area_members({listed}), or "
        f"members = {listed} in a scenario file."
    )


def chosen_members(model: Model, member: str | Sequence[str] | None) -> list[str]:
    """One member, several, or all of them, checked against the model."""
    known = members_of(model)
    if member is None:
        return known
    if not known:
        raise DefinitionError(
            f"{model.name} has no members.", hint='Use euro_area_members, or give members = "de".'
        )
    chosen = list(member) if isinstance(member, list | tuple) else [member]
    for name in chosen or [None]:
        if name != ALL and name not in known:
            error = unknown_name("member", name, known)
            error.hint = f"This model has {', '.join(known)}; `members` chooses them."
            raise error
    return known if ALL in chosen else list(dict.fromkeys(map(str, chosen)))


def copies_of(model: Model, name: str) -> list[Block]:
    """The block with this name, or else the members' and the area's."""
    blocks = model.blocks
    if name in blocks:
        return [blocks[name]]
    return [blocks[key] for p in (AREA, *members_of(model)) if (key := f"{p}_{name}") in blocks]


def for_copies(model: Model, values: Mapping[str, ParameterValue]) -> dict[str, ParameterValue]:
    """The single economy's values, under the names that their blocks have in this model."""
    owners = {owner: copies_of(model, owner) for owner in {n.partition(".")[0] for n in values}}
    own = MEMBERS_OWN if has_trade(model) else ()
    return {
        f"{block.name}.{name.partition('.')[2]}": figure
        for name, figure in values.items()
        if name not in own
        for block in owners[name.partition(".")[0]]
    }


def in_place_of(model: Model, old: Block, new: Block) -> Block:
    if old.scope.prefix:
        return _in_member(model, old.scope.prefix.removesuffix("_"), [new])[0]
    return in_area(new) if old.name == f"{AREA}_{new.name}" else new


def put_in(
    model: Model,
    blocks: Sequence[Block],
    member: str | Sequence[str] | None,
    parameters: GivenValues | None,
) -> Model:
    """The model with these blocks, which replace others or are new."""
    members, values = chosen_members(model, member), as_figures(parameters or {})
    variables = set(model.variable_table().index)

    def displaces(block: Block, prefix: str) -> bool:
        own = (n for n, declared in block.declarations().items() if isinstance(declared, Variable))
        return prefix + block.name in model.blocks or any(prefix + n in variables for n in own)

    national, placed = [], []
    for block in blocks:
        if any(displaces(block, f"{name}_") for name in members):
            national.append(block)
            if len(members) == len(members_of(model)) and f"{AREA}_{block.name}" in model.blocks:
                placed.append(in_area(block))
        elif member is None:
            placed.append(block)
        elif displaces(block, ""):
            raise DefinitionError(
                f"All members share {block.name}, so it cannot be one member's.",
                hint="Leave out member.",
            )
        else:
            national.append(block)
    placed += [block for name in members for block in _in_member(model, name, national)]
    if member is not None:
        known = {*model.blocks, *(block.name for block in placed)}
        values = {
            f"{name}_{key}" if f"{name}_{key.partition('.')[0]}" in known else key: figure
            for name in members
            for key, figure in values.items()
        }
    if any(displaces(block, prefix) for block in blocks for prefix in _prefixes(members)):
        return model.replace(*placed, parameters=values)
    return model.add(*placed, parameters=values) if placed else model.with_parameters(values)


def _prefixes(members: Sequence[str]) -> list[str]:
    return ["", *(f"{name}_" for name in members)]


def _in_member(model: Model, member: str, blocks: Sequence[Block]) -> list[Block]:
    return (in_member if has_trade(model) else prefixed)(member, blocks)


def has_trade(model: Model) -> bool:
    return any(type(block).name == IntraTrade.name for block in model.blocks.values())
