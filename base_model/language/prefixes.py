"""Copies of blocks under a prefix, for several countries or sectors in one model."""

from __future__ import annotations

import copy
from collections.abc import Iterable

from base_model.errors import DefinitionError
from base_model.language.block import Block, Scope
from base_model.language.declarations import Variable


def prefixed(prefix: str, blocks: Iterable[Block]) -> list[Block]:
    """The blocks again, with "prefix_" before their names, variables and parameters.

    They read each other under the new names, and everything else under its own. Their core VAR
    rows make a VAR of their own.
    """
    blocks = list(blocks)
    if not (isinstance(prefix, str) and prefix.isidentifier()):
        raise DefinitionError(f"The prefix {prefix!r} is not a name.", hint='Use one such as "de".')
    for block in blocks:
        if not isinstance(block, Block) or block.scope.prefix:
            raise DefinitionError(f"{block!r} is not a block without a prefix.")
    variables = {
        name
        for block in blocks
        for name, declaration in block.declarations().items()
        if isinstance(declaration, Variable)
    }
    scope = Scope(f"{prefix}_", frozenset(variables), frozenset(block.name for block in blocks))
    copies = [copy.copy(block) for block in blocks]
    for block in copies:
        block.name, block.scope = scope.prefix + block.name, scope
    return copies
