"""Issues the cautions of results as warnings, once for a job of many runs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from base_model.errors import BaseModelWarning

_NUMBER = re.compile(r"(?<![\w.])-?\d[\d.]*(?:e[+-]?\d+|Q\d)?")
# Unlike the warning filters, this belongs to one thread.
_WITHHELD: ContextVar[list[str] | None] = ContextVar("withheld", default=None)


def announce(cautions: Iterable[str], stacklevel: int = 1) -> None:
    """Warn of each, unless a caller is collecting them. `stacklevel` is as in `warnings.warn`."""
    if (collected := _WITHHELD.get()) is not None:
        collected.extend(cautions)
        return
    for caution in merged(cautions):
        warnings.warn(caution, BaseModelWarning, stacklevel=stacklevel + 1)


@contextmanager
def withheld() -> Iterator[list[str]]:
    """Collect the cautions of the runs inside, which then do not warn."""
    collected: list[str] = []
    token = _WITHHELD.set(collected)
    try:
        yield collected
    finally:
        _WITHHELD.reset(token)


@contextmanager
def announced_once() -> Iterator[None]:
    """Merge the cautions of the runs inside, and warn of them at the end. Also a decorator."""
    with withheld() as cautions:
        yield
    announce(cautions, stacklevel=4)


def merged(cautions: Iterable[str]) -> list[str]:
    """One caution for each set that differs in nothing but its figures."""
    alike: dict[str, list[str]] = {}
    for caution in dict.fromkeys(cautions):
        alike.setdefault(_NUMBER.sub("", caution), []).append(caution)
    return [
        f"{first} (And {len(others)} more like it.)" if others else first
        for first, *others in alike.values()
    ]
