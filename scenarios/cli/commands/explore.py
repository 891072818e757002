"""Serve a local page on which to change a scenario and see its results follow."""

from __future__ import annotations

import importlib.util
import signal
import threading
import webbrowser
from argparse import ArgumentParser, Namespace
from contextlib import closing

from base_model.errors import BaseModelError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("scenario", nargs="?", metavar="FILE", help="a scenario file to start from")
    add("--port", type=int, default=0, metavar="N", help="(default: any free one)")
    add("--no-browser", action="store_true", help="only print the page's address")


def run(options: Namespace) -> None:
    if importlib.util.find_spec("flask") is None:
        raise BaseModelError(
            "The explorer needs Flask, which comes with the extra `explore`.",
            hint='Run pip install "flask>=3.1", or pip install ".[explore]" in the source folder.',
        )
    from scenarios.explorer.server import LOOPBACK, listening
    from scenarios.explorer.session import Session

    session = Session(options.scenario)
    with closing(session.files), listening(session, options.port) as server:
        address = f"http://{LOOPBACK}:{server.port}/"
        _stop_on_signals()
        print(f"The explorer is at {address} (Ctrl+C stops it)", flush=True)
        if not options.no_browser:
            # A browser in the terminal would not return until it is closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.serve_forever()


def _stop_on_signals() -> None:
    """Closing the terminal ends it as Ctrl+C does, so that no copy of a user's file stays."""
    if threading.current_thread() is threading.main_thread():
        for name in ("SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), signal.default_int_handler)
