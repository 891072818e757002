"""Runs independent tasks here or on any `concurrent.futures` executor, with a progress bar."""

from __future__ import annotations

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from typing import TypeVar

from base_model.errors import ScenarioError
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
    size: Callable[[Task], int] = lambda task: 1,
    patience: float = 0.0,
) -> Iterator[Outcome]:
    """Yield the outcomes in the order of the tasks, each of which moves the bar by its `size`.

    Unless `progress` asks for the bar, none shows within the first `patience` seconds.
    """
    _check_executor(executor)
    outcomes = map(function, tasks) if executor is None else _submit(function, tasks, executor)
    due = time.monotonic() + (patience if progress is None else 0)
    bar, done, total = None, 0, sum(map(size, tasks))
    with ExitStack() as stack:
        for task in tasks:
            if bar is None and progress is not False and time.monotonic() >= due:
                bar = stack.enter_context(progress_bar(description, total, progress, done))
            yield next(outcomes)
            done += size(task)
            if bar is not None:
                bar.update(size(task))


def _check_executor(executor: object) -> None:
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise ScenarioError(
            f"{executor!r:.60} is not an executor.",
            hint="Pass one such as concurrent.futures.ProcessPoolExecutor(4).",
        )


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
    except (pickle.PicklingError, AttributeError) as error:
        if not isinstance(error, pickle.PicklingError) and "local object" not in str(error):
            raise
        raise ScenarioError(
            f"The job cannot be sent to another process: {error}.",
            hint="Define your blocks at the top level of a module, or leave out the executor.",
        ) from error
    finally:
        for future in pending:
            future.cancel()
