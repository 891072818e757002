"""The progress bar of long jobs."""

from __future__ import annotations

from typing import Any


def progress_bar(description: str, total: int | None, progress: bool | None) -> Any:
    """On standard error; by default on a terminal only."""
    from tqdm.auto import tqdm

    hidden = None if progress is None else not progress
    return tqdm(total=total, desc=description, disable=hidden, leave=False)
