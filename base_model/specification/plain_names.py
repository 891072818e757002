"""In a model with prefixed copies of its blocks, a plain name stands for all the copies.

It does so only where it could mean nothing else: where the model lacks it, or where a scenario
acts on a variable that an identity sets, such as the copies' total.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from base_model.assembly.structure import Structure
from base_model.language.block import Block
from base_model.planning.items import Item, Scenario, SetParameter, Switch

T = TypeVar("T")
_VARIABLE_FIELDS = ("variable", "by", "percent_of", "per")


def for_blocks(blocks: Sequence[Block], given: Mapping[str, T]) -> dict[str, T]:
    """By block name. What is given for one copy prevails over what is given for all."""
    forming = [block for block in blocks if block.expectations]
    return _specific_last({name: _blocks(forming, name) for name in given}, given)


def for_parameters(structure: Structure, given: Mapping[str, T]) -> Mapping[str, T]:
    """Likewise by "block.parameter"."""
    if not isinstance(given, Mapping) or given.keys() <= structure.parameters.keys():
        return given
    return _specific_last({name: _parameters(structure, name) for name in given}, given)


def for_scenario(structure: Structure, scenario: Scenario | Item | None) -> Scenario:
    """The scenario, with an item for each copy in place of one with a plain name."""
    items, prefixes = Scenario(scenario), _prefixes(structure)
    if not prefixes:
        return items
    # A value for one copy prevails over one for all that has the same dates.
    own = {_occasion(item) for item in items if isinstance(item, SetParameter)}
    return Scenario(
        copy
        for item in items
        for copy in _copies(structure, prefixes, item)
        if copy.subject == item.subject or not own or _occasion(copy) not in own
    )


def _occasion(item: Item) -> tuple[object, ...]:
    return item.kind, item.subject, item.start, item.quarters, item.announced, item.cancelled


def equations_of(structure: Structure, variable: str) -> list[str]:
    """The variables whose equations a residual under this name enters."""
    prefixes = _standing_for(structure, _prefixes(structure), variable)
    return [prefix + variable for prefix in prefixes] or [variable]


def _copies(structure: Structure, prefixes: list[str], item: Item) -> Iterator[Item]:
    if isinstance(item, Switch):
        forming = [block for block in structure.blocks if block.expectations]
        yield from (replace(item, block=name) for name in _blocks(forming, item.block))
    elif isinstance(item, SetParameter):
        copies = _parameters(structure, item.parameter)
        label = item.label or (item.parameter if len(copies) > 1 else None)
        yield from (replace(item, parameter=name, label=label) for name in copies)
    elif found := _standing_for(structure, prefixes, getattr(item, "by", None) or item.subject):
        if getattr(item, "scale", None) and len(found) > 1:
            raise item.error(
                f"it is an amount, and {', '.join(p + item.subject for p in found)} could each "
                "take it.",
                hint=f'Say whose it is, as with member = "{found[0].removesuffix("_")}" in a '
                "standard shock, and give each its own amount.",
            )
        by = getattr(item, "by", None)
        if (
            by
            and len(found) > 1
            and all(p + item.subject not in structure.positions for p in found)
        ):
            structure.position(item.subject)
            raise item.error(
                f"it is one target, and {', '.join(p + by for p in found)} could each deliver it.",
                hint="Name one of them with by=.",
            )
        names = {key: name for key in _VARIABLE_FIELDS if (name := getattr(item, key, None))}
        for prefix in found:
            own = {key: prefix + n for key, n in names.items() if prefix + n in structure.positions}
            yield replace(item, label=item.label or item.subject, **own)
    else:
        yield item


def _standing_for(structure: Structure, prefixes: list[str], variable: str) -> list[str]:
    if not isinstance(variable, str) or (
        variable in structure.positions
        and not structure.entry(variable).relation.written.is_identity
    ):
        return []
    return [prefix for prefix in prefixes if prefix + variable in structure.positions]


@lru_cache(maxsize=8)
def _prefixes(structure: Structure) -> list[str]:
    return list(dict.fromkeys(b.scope.prefix for b in structure.blocks if b.scope.prefix))


def _blocks(blocks: Sequence[Block], name: str) -> list[str]:
    if any(block.name == name for block in blocks):
        return [name]
    return [block.name for block in blocks if type(block).name == name] or [name]


def _parameters(structure: Structure, name: str) -> list[str]:
    if not isinstance(name, str) or name in structure.parameters:
        return [name]
    owner, _, key = name.partition(".")
    copies = (f"{block}.{key}" for block in _blocks(structure.blocks, owner))
    return [copy for copy in copies if copy in structure.parameters] or [name]


def _specific_last(meanings: Mapping[str, list[str]], given: Mapping[str, T]) -> dict[str, T]:
    order = sorted(given, key=lambda name: meanings[name] == [name])
    return {own: given[name] for name in order for own in meanings[name]}
