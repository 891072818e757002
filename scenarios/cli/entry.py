"""Runs a subcommand and turns its errors and warnings into plain messages."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from functools import cache

from scenarios.cli.arguments import parse

_BAD_INPUT, _INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        return _run(_parse_own_arguments() if arguments is None else parse(arguments))
    except KeyboardInterrupt:
        _say("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep the flush at exit quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _parse_own_arguments() -> Namespace:
    """Parsing imports the engine, which stays for as long as the process does.

    Searching all that for garbage, as it loads and again at exit, is a quarter of a short command.
    """
    atexit.register(gc.freeze)
    gc.disable()
    # The engine runs BLAS on one thread, and starting the others keeps them spinning for a while.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        return parse(sys.argv[1:])
    finally:
        gc.freeze()
        gc.enable()


def _run(options: Namespace) -> int:
    from base_model.errors import BaseModelError, BaseModelWarning

    say_once = cache(_say)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", BaseModelWarning)
            warnings.showwarning = lambda message, *_, **__: say_once(f"warning: {message}")
            options.run(options)
    except BaseModelError as error:
        _say(f"error: {error}")
        return _BAD_INPUT
    sys.stdout.flush()
    return 0


def _say(message: str) -> None:
    print(f"base-model: {message}", file=sys.stderr)
