"""Puts a block of the single economy, or a subclass of one, in a member or in the area."""

from __future__ import annotations

from collections.abc import Iterable

from base_model import Block, prefixed
from blocks.generated import block_factory
from blocks.members import closure, open_economy, yield_curve

AREA = "area"
# Each is a direct subclass of the block that it adapts.
IN_MEMBERS: tuple[type[Block], ...] = (
    open_economy.MemberTrade,
    open_economy.MemberAccounts,
    open_economy.MemberForeignAssets,
    open_economy.MemberHicp,
    open_economy.MemberConsumerDeflator,
    open_economy.MemberInvestmentDeflators,
    closure.MemberWealth,
    closure.MemberRevenue,
    yield_curve.MemberBonds,
    yield_curve.MemberSpreads,
)
_IN_AREA: tuple[type[Block], ...] = (yield_curve.AreaBonds, yield_curve.AreaSpreads)
PLACES = {
    "de": "Germany",
    "fr": "France",
    "it": "Italy",
    "es": "Spain",
    "nl": "the Netherlands",
    "rest": "the rest of the area",
    "others": "the other members",
}


def in_member(member: str, blocks: Iterable[Block]) -> list[Block]:
    """The blocks under the member's prefix, each with what a member adds to it."""
    return prefixed(
        member, (_adapted(block, IN_MEMBERS) for block in blocks), place=PLACES.get(member, "")
    )


def in_area(block: Block) -> Block:
    """The area's part of a block that members have too, as "area_bonds"."""
    placed = _adapted(block, _IN_AREA)
    placed.name = f"{AREA}_{block.name}"
    return placed


def unadapted(block: Block) -> type[Block]:
    """The class that a placed block was made from."""
    kind = type(block)
    if kind in (*IN_MEMBERS, *_IN_AREA):
        return kind.__bases__[0]
    return vars(kind).get("made_from", kind)


def _adapted(block: Block, adapters: Iterable[type[Block]]) -> Block:
    kind = type(block)
    for adapter in adapters:
        if isinstance(block, adapter.__bases__[0]) and not isinstance(block, adapter):
            kind = adapter if kind is adapter.__bases__[0] else _combined((adapter, kind))
    adapted = object.__new__(kind)
    vars(adapted).update(vars(block))
    if kind.expectations is None:
        vars(adapted).pop("expectations", None)
    return adapted


@block_factory
def _combined(kinds: tuple[type[Block], type[Block]]) -> type[Block]:
    """The adapter comes first, so it amends whatever equations the other has."""
    own = kinds[1]
    return type(own.__name__, kinds, {"__doc__": own.__doc__, "made_from": own})
