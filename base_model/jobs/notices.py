"""Issues the cautions of results as warnings, once for a job of many runs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from base_model.errors import BaseModelWarning

_NUMBER = re.compile(r"(?<![\w.])-?\d[\d.]*(?:e[+-]?\d+|Q\d)?")
_REMARKS = re.compile(r" \((?:And \d+ more like it|Case: .*)\.\)")
_MOST_NAMED = 3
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
    alike: dict[str, dict[str, str]] = {}
    for caution in cautions:
        alike.setdefault(_kind(caution), {}).setdefault(_REMARKS.sub("", caution), caution)
    return [_counted(*group.values()) for group in alike.values()]


def by_case(cautions: Mapping[str, Sequence[str]]) -> list[str]:
    """The cautions of labelled runs. One that does not concern them all names its cases."""
    labels: dict[str, dict[str, None]] = {}
    for label, own in cautions.items():
        for caution in own:
            labels.setdefault(_kind(caution), {})[label] = None
    named = []
    for caution in merged(caution for own in cautions.values() for caution in own):
        cases = list(labels[_kind(caution)])
        listed = "; ".join(cases[:_MOST_NAMED]) + "; and others" * (len(cases) > _MOST_NAMED)
        named.append(caution + f" (Case: {listed}.)" * (len(cases) < len(cautions)))
    return named


def _kind(caution: str) -> str:
    return _NUMBER.sub("", _REMARKS.sub("", caution))


def _counted(first: str, *others: str) -> str:
    if not others or _REMARKS.search(first):
        return first
    return f"{first} (And {len(others)} more like it.)"
