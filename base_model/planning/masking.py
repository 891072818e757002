"""Finds the quarters in which one item keeps another from acting."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from base_model.arrays import Flags, Integers
from base_model.planning.events import NEVER, Event, OnTop
from base_model.planning.items import Move


def masked_quarters(event: Event, others: Sequence[Event]) -> tuple[Integers, Flags]:
    """The quarters in which a move has a size, and whether one of `others` is in force in each.

    A run of surprises counts as one move. The last quarter stands for all later ones.
    """
    assert isinstance(event.item, Move)
    end = event.last_of_item
    ends = [min(other.end, other.cancelled - 1) for other in others]
    dates = [event.last_listed, *(o.start for o in others), *(e for e in ends if e < NEVER - 1)]
    quarters = np.arange(event.first_listed, min(end, max(dates) + 1) + 1)
    quarters = quarters[(event.listed(quarters) != 0) | event.sets_level]
    masked = np.zeros(len(quarters), bool)
    for other, last in zip(others, ends, strict=True):
        masked |= (quarters >= other.start) & (quarters <= last)
    return quarters, masked


def overriding(event: Event, paths: Sequence[Event]) -> list[Event]:
    """Those of the holds and paths that switch off a shock's equation, or replace a path."""
    if isinstance(event, OnTop):
        return [o for o in paths if o.row == event.row and o.variable != event.variable]
    if event.is_shock:
        return [other for other in paths if other.row == event.row]
    return [
        other
        for other in paths
        if other.variable == event.variable
        and other.sets_level
        and other.announced > event.announced
        and other.item is not event.item
    ]
