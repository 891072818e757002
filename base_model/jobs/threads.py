"""Process-wide settings that are borrowed for a while, safely even if several threads do so."""

from __future__ import annotations

import itertools
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any, Literal

from threadpoolctl import ThreadpoolController


class _BlasLimit:
    """The first user to come sets the limit, and the last to leave lifts it."""

    def __init__(self) -> None:
        self._lock, self._users, self._restore = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                for library in _blas_libraries():
                    if (threads := library.get_num_threads()) != 1:
                        library.set_num_threads(1)
                        self._restore.callback(library.set_num_threads, threads)
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._restore.close()

    def unlock(self) -> None:
        self._lock = threading.Lock()


_BLAS_LIMIT = _BlasLimit()
_FILTER_NUMBERS = itertools.count()
if hasattr(os, "register_at_fork"):
    # A child process lacks the thread that may have held the lock.
    os.register_at_fork(after_in_child=_BLAS_LIMIT.unlock)


def one_thread() -> _BlasLimit:
    """BLAS threads gain nothing on matrices this small, and cost tenfold on a busy machine."""
    return _BLAS_LIMIT


@contextmanager
def warning_filter(
    action: Literal["error", "ignore"], category: type[Warning] = Warning, module: str = ""
) -> Iterator[None]:
    """Add one filter and take it out again.

    `warnings.catch_warnings` restores a copy of all the filters, so threads that overlap would
    leave each other's behind. The filter holds in every thread meanwhile: keep it narrow.
    """
    mark = f"(?#{next(_FILTER_NUMBERS)})"  # matches any message, and tells this filter apart
    warnings.filterwarnings(action, mark, category, module)
    try:
        yield
    finally:
        for entry in list(warnings.filters):
            if getattr(entry[1], "pattern", None) == mark:
                warnings.filters.remove(entry)  # type: ignore[attr-defined]


@cache
def _blas_libraries() -> list[Any]:
    import scipy.linalg  # noqa: F401  (the controller sees only libraries that are loaded)

    return ThreadpoolController().select(user_api="blas").lib_controllers
