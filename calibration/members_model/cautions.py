"""Warns where a member has lost part of what makes it one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

from base_model import Block, Result
from blocks.members.placing import IN_MEMBERS


class MemberCautions(Block):
    """Warns of a block that was put in without the member's own terms. It has no equations."""

    def cautions(self, result: Result) -> Iterator[str]:
        for adapter in IN_MEMBERS:
            standard = cast(type[Block], adapter.__bases__[0])
            block = result.model.blocks.get(self.scope.prefix + adapter.name)
            added = adapter.declarations().keys() - standard.declarations().keys()
            if isinstance(block, standard) and not added <= block.declarations().keys():
                yield (
                    f"{block.name} lacks what {adapter.__name__} adds for a member, such as trade "
                    "with the others. Put it in with with_blocks(model, block, member=...)."
                )
