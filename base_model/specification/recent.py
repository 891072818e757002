"""Keeps the systems last used, so that neither a model nor its results need hold a solver."""

from __future__ import annotations

import threading
from collections.abc import Callable
from weakref import WeakKeyDictionary

from base_model.solver.system import System

_MOST_SYSTEMS = 16
# A system keeps about ten matrices as wide as its timing; this is a gigabyte of them.
_MOST_CELLS = 12_000_000

_SYSTEMS: WeakKeyDictionary[object, System] = WeakKeyDictionary()
_LOCK = threading.Lock()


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
