"""A scenario file as the page holds it: its tables, with its comments under the key "#"."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import tomli_w

from base_model.errors import FileError
from base_model.files import FilePath
from base_model.files.text import decode_text, read_bytes
from base_model.files.toml import read_toml
from scenarios.library.studies import schema

Document = dict[str, Any]

COMMENTS = "#"
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"|'{3}.*?'{3,5}|'[^']*'|#(?P<comment>[^\n]*)''',
    re.DOTALL,
)
_KEY_OR_HEADING = re.compile(r"\s*(\[.*\]|[\w.]+(?=\s*=))")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


def read_document(file: FilePath) -> Document:
    document = read_toml(file)
    if COMMENTS in document:
        raise FileError(f"{file}: Unknown key {COMMENTS!r}.", hint="Remove it.")
    comments = list(_comments(decode_text(read_bytes(file), str(file))))
    return document | {COMMENTS: comments} if comments else document


def scenario_text(document: Document) -> str:
    """The comments come first, and each item has a heading of its own."""
    items = {kind: document[kind] for kind in schema.ITEM_TABLES if _are_tables(document.get(kind))}
    rest = {key: value for key, value in document.items() if key not in (*items, COMMENTS)}
    try:
        comments = "".join(f"# {_CONTROL.sub(' ', text)}\n" for text in document.get(COMMENTS, ()))
        head = comments + tomli_w.dumps(rest)
        tables = [
            f"[[{kind}]]\n" + "".join(f"{_entry(*pair)}\n" for pair in table.items())
            for kind, listed in items.items()
            for table in listed
        ]
    except (TypeError, ValueError, RecursionError) as error:
        raise FileError(f"The scenario cannot be written as a file: {error}.") from error
    return "\n".join([head, *tables])


def _comments(text: str) -> Iterator[str]:
    """Those of a valid TOML text. One that ends a line says which key it stood by."""
    for found in _STRING_OR_COMMENT.finditer(text):
        if comment := (found["comment"] or "").strip():
            line = text[text.rfind("\n", 0, found.start()) + 1 : found.start()]
            key = _KEY_OR_HEADING.match(line)
            place = key[1] if key else line.strip(" \t,")
            yield f"{place}: {comment}" if place else comment


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)


def _entry(key: str, value: Any) -> str:
    """`key = value`, where a table or a list stays on its line."""
    return tomli_w.dumps({key: 0}).removesuffix("0\n") + _inline(value)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_entry(*pair) for pair in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return tomli_w.dumps({"key": value}).removeprefix("key = ").rstrip("\n")
