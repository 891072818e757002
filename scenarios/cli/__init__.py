"""The `base-model` command."""

from scenarios.cli.entry import main

__all__ = ["main"]
