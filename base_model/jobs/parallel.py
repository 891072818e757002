"""Runs independent tasks here or on any `concurrent.futures` executor, with a progress bar."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from typing import TypeVar

from base_model.jobs.progress import progress_bar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Enough to keep a cluster busy, and few enough that finished results do not pile up.
_MOST_PENDING = 256


def run_tasks(
    function: Callable[[Task], Outcome],
    tasks: Sequence[Task],
    *,
    executor: Executor | None = None,
    description: str = "",
    progress: bool | None = None,
) -> Iterator[Outcome]:
    """Yield the outcomes in the order of the tasks. By default the bar shows on a terminal only."""
    outcomes = map(function, tasks) if executor is None else _submit(function, tasks, executor)
    with progress_bar(description, len(tasks), progress) as bar:
        for outcome in outcomes:
            yield outcome
            bar.update()


def _submit(
    function: Callable[[Task], Outcome], tasks: Sequence[Task], executor: Executor
) -> Iterator[Outcome]:
    pending: deque[Future[Outcome]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(function, task))
            if len(pending) >= _MOST_PENDING:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
