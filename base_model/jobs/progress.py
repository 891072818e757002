"""The progress bar of long jobs."""

from __future__ import annotations

import importlib
import sys
from typing import Any

_SECONDS_BETWEEN_DISPLAYS = 0.25


def progress_bar(description: str, total: int | None, progress: bool | None, done: int = 0) -> Any:
    """By default only in a notebook, or on standard error if that is a terminal."""
    from tqdm import tqdm

    if progress is not False and _in_notebook():
        shown = {"file": _Display(), "ncols": 80, "mininterval": _SECONDS_BETWEEN_DISPLAYS}
        return tqdm(total=total, initial=done, desc=description, leave=False, **shown)
    hidden = None if progress is None else not progress
    return tqdm(total=total, initial=done, desc=description, disable=hidden, leave=False)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _Display:
    """A line of a cell's output that is rewritten in place.

    tqdm's own notebook bar needs widgets, and standard error shows there as a warning does.
    """

    encoding = "utf-8"

    def __init__(self) -> None:
        self._handle = importlib.import_module("IPython.display").DisplayHandle()
        self._is_shown = False

    def write(self, text: str) -> None:
        content = {"text/plain": text.strip()}
        if self._is_shown:
            self._handle.update(content, raw=True)
        else:
            self._handle.display(content, raw=True)
            self._is_shown = True

    def flush(self) -> None:
        """Each line is sent as it is written."""
