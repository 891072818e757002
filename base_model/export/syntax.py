"""Names, text, numbers and formulas in a form that Dynare reads as meant."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable
from itertools import count

from base_model.export.reserved import RESERVED
from base_model.language.nodes import Node
from base_model.language.printing import algebra

WIDTH = 100
# MATLAB's limit on a name.
_LONGEST_NAME = 63
_TAIL = 30


class Names:
    """A legal identifier for each variable and parameter, unique even if case is ignored."""

    def __init__(self, variables: Iterable[str], parameters: Iterable[str]) -> None:
        symbols = [("variable", name) for name in variables]
        symbols += [("parameter", name) for name in parameters]
        self._identifiers: dict[tuple[str, str], str] = {}
        taken = set(RESERVED)
        # Names that are legal as they stand choose first.
        for symbol in sorted(symbols, key=lambda s: _stem(s[1]) != s[1] or s[1].lower() in taken):
            stem = _stem(symbol[1])
            endings = ("" if n == 0 else "_" if n == 1 else f"_{n}" for n in count())
            candidates = (_shortened(stem + ending) for ending in endings)
            identifier = next(c for c in candidates if c.lower() not in taken)
            taken.add(identifier.lower())
            self._identifiers[symbol] = identifier

    def variable(self, name: str) -> str:
        return self._identifiers["variable", name]

    def parameter(self, name: str) -> str:
        return self._identifiers["parameter", name]

    def formula(self, node: Node) -> str:
        return algebra(self._spelt(node))

    def _spelt(self, node: Node) -> Node:
        if node.op in ("less", "less_equal"):
            # In brackets, because a comparison binds less tightly than the sum around it.
            comparison = algebra(Node(node.op, tuple(map(self._spelt, node.args))))
            return Node("named", name=f"({comparison})")
        if node.args:
            return Node(node.op, tuple(map(self._spelt, node.args)))
        if node.op == "number":
            text = number(node.value) if node.value >= 0 else f"({number(node.value)})"
        else:
            text = self._identifiers[node.op, node.name]
            text += f"({node.offset:+d})" if node.offset else ""
        return Node("named", name=text)


def _stem(name: str) -> str:
    name = unicodedata.normalize("NFKD", re.sub(r"\[-(\d+)\]", r"_lag\1", name))
    name = "".join(map(_in_ascii, name))
    name = re.sub(r"\W+", "_", name, flags=re.ASCII)
    # Dynare gives its own auxiliary variables and multipliers these prefixes.
    is_legal = re.match(r"(?!aux_|mult_\d)[a-z]", name, re.IGNORECASE)
    return name if is_legal else f"x_{name}"


def _in_ascii(character: str) -> str:
    if character.isascii():
        return character
    # A Greek letter goes by its name.
    return unicodedata.name(character, "x").split()[-1].lower() if character.isalnum() else ""


def _shortened(name: str) -> str:
    if len(name) <= _LONGEST_NAME:
        return name
    return f"{name[: _LONGEST_NAME - _TAIL - 1]}_{name[-_TAIL:]}"


def number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def plain(text: object) -> str:
    """One line that can end no string or comment and start no macro, which acts even there."""
    printable = "".join(c if c.isprintable() else " " for c in str(text))
    return " ".join(printable.translate(_HARMLESS).split())


_HARMLESS = str.maketrans({"@": "(at)", "'": "’", '"': "”", "\\": "/"})


def comment(text: object, indent: str = "") -> list[str]:
    start = f"{indent}// "
    return wrapped(plain(text), start, start)


def wrapped(text: str, first: str = "", later: str = "    ") -> list[str]:
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
