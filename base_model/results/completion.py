"""Completes the names of variables and parameters with Tab, in IPython and in notebooks.

IPython's own completion stops at a property or a call, as in `result.deviations["gd`. This reads
the line instead, and runs none of it.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from base_model.specification.specification import Specification

_OPEN_TEXT = re.compile(r"""(?:[^"']|"[^"]*"|'[^']*')*["']([\w.]*)""")
_COLUMN = re.compile(r"\.(?:deviations|levels|baseline|residuals)\.(\w*)$")
_SUBJECT = re.compile(r"(?<![\w.\"'])([A-Za-z_]\w*)\.")
_TAKES_VARIABLES = re.compile(
    r"\.(deviations|levels|baseline|residuals|units|plot|yearly|annual|explain|describe|select"
    r"|to_frame|summary|contributions|paths|quantiles|simulate)\b"
)
_ITEM = re.compile(r"\b(Shock|Impose|Hold|Initial|SetParameter)\(")
_PARAMETERS = re.compile(r"parameters\b|SetParameter\(")


def offer_completion() -> None:
    """Does nothing outside IPython."""
    ipython = sys.modules.get("IPython")
    completer = getattr(ipython and ipython.get_ipython(), "Completer", None)
    if completer is not None and _matches not in completer.custom_matchers:
        completer.custom_matchers.append(_matches)


def completions(line: str, namespace: Mapping[str, Any]) -> tuple[str, list[str]]:
    """The name that the line has begun, and the names that it may become."""
    begun = _OPEN_TEXT.fullmatch(line) or _COLUMN.search(line)
    if not begun or not any(kind.search(line) for kind in (_TAKES_VARIABLES, _ITEM, _PARAMETERS)):
        return "", []
    known = list(_specifications(namespace.get(name) for name in _SUBJECT.findall(line)))[-1:]
    if not known and _ITEM.search(line):
        known = list(_specifications(list(namespace.values())))
    names: set[str] = set()
    for structure in (specification.structure for specification in known):
        if _PARAMETERS.search(line):
            names |= structure.parameters.keys()
        else:
            names |= {entry.name for entry in structure.entries if not entry.auxiliary}
    return begun[1], sorted(name for name in names if name.startswith(begun[1]))


def _matches(token: str) -> list[str]:
    """IPython replaces its `token`, which may reach further back than the name does."""
    shell = sys.modules["IPython"].get_ipython()
    begun, names = completions(shell.Completer.text_until_cursor, shell.user_ns)
    return [token.removesuffix(begun) + name for name in names if token.endswith(begun)]


def _specifications(values: Iterable[Any]) -> Iterator[Specification]:
    """Those of the values whose class tells which model's names it takes."""
    for value in values:
        if hasattr(type(value), "_specification_to_complete_"):
            yield type(value)._specification_to_complete_(value)
