"""Copies of blocks under a prefix, for several countries or sectors in one model."""

from __future__ import annotations

import copy
from collections.abc import Iterable

from base_model.errors import DefinitionError
from base_model.language.block import Block, Scope
from base_model.language.declarations import Variable


def prefixed(prefix: str, blocks: Iterable[Block], *, place: str = "") -> list[Block]:
    """The blocks again, with "prefix_" before their names, variables and parameters.

    They read each other under the new names, and everything else under its own. Their core VAR
    rows make a VAR of their own. In a model, they join any other blocks with that prefix.
    `place` names them in titles, as "Germany" does; by default the prefix does.
    """
    blocks = list(blocks)
    if not (isinstance(prefix, str) and prefix.isidentifier()):
        raise DefinitionError(f"The prefix {prefix!r} is not a name.", hint='Use one such as "de".')
    for block in blocks:
        if not isinstance(block, Block) or block.scope.prefix:
            raise DefinitionError(f"{block!r} is not a block without a prefix.")
    scope = _scope(f"{prefix}_", blocks, str(place))
    copies = [copy.copy(block) for block in blocks]
    for block in copies:
        block.name, block.scope = scope.prefix + block.name, scope
    return copies


def rejoined(blocks: Iterable[Block], present: Iterable[Block] = ()) -> tuple[Block, ...]:
    """The blocks, each prefixed one reading all that has its prefix, here or in `present`."""
    blocks = list(blocks)
    groups: dict[str, list[Block]] = {}
    for block in (*blocks, *present):
        if isinstance(block, Block) and block.scope.prefix:
            groups.setdefault(block.scope.prefix, []).append(block)
    scopes = {prefix: _scope(prefix, group) for prefix, group in groups.items()}
    for position, block in enumerate(blocks):
        if isinstance(block, Block) and block.scope != scopes.get(block.scope.prefix, block.scope):
            blocks[position] = copy.copy(block)
            blocks[position].scope = scopes[block.scope.prefix]
    return tuple(blocks)


def _scope(prefix: str, blocks: list[Block], place: str = "") -> Scope:
    variables = {
        name
        for block in blocks
        for name, declaration in block.declarations().items()
        if isinstance(declaration, Variable)
    }
    names = {block.name.removeprefix(block.scope.prefix) for block in blocks}
    for block in blocks:
        variables |= block.scope.variables
        names |= block.scope.blocks
        place = place or block.scope.place
    return Scope(prefix, frozenset(variables), frozenset(names), place)
