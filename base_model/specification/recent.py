"""Keeps the systems last used, so that neither a model nor its results need hold a solver."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from base_model.solver.system import System

_MOST_SYSTEMS = 8
# A system keeps about ten matrices as wide as its timing; this is a gigabyte of them.
_MOST_CELLS = 12_000_000

_SYSTEMS: WeakKeyDictionary[object, System] = WeakKeyDictionary()
_MOST_VARIANTS = 8
_VARIANTS: WeakKeyDictionary[object, dict[str, Any]] = WeakKeyDictionary()
_LOCK = threading.Lock()

T = TypeVar("T")


def recent_variant(owner: T, key: str, derive: Callable[[], T]) -> T:
    """What was derived from `owner` under this key, kept for as long as the owner lives."""
    with _LOCK:
        if key in (kept := _VARIANTS.get(owner, {})):
            return kept[key]
    if (variant := derive()) is not owner:
        with _LOCK:
            kept = _VARIANTS.setdefault(owner, {})
            kept[key] = variant
            if len(kept) > _MOST_VARIANTS:
                del kept[next(iter(kept))]
    return variant


def recent_system(owner: object, build: Callable[[], System]) -> System:
    with _LOCK:
        system = _SYSTEMS.pop(owner, None)
        if system is not None:
            _SYSTEMS[owner] = system
            return system
    system = build()
    with _LOCK:
        _SYSTEMS[owner], cells = system, 0
        for rank, (key, kept) in enumerate(reversed(list(_SYSTEMS.items()))):
            cells += kept.timing.width**2
            if rank >= _MOST_SYSTEMS or (rank > 1 and cells > _MOST_CELLS):
                del _SYSTEMS[key]
    return system
