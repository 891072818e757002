"""Reads a user's TOML file, and says what is wrong with one that does not parse."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Iterable
from typing import Any

from base_model.errors import FileError, unknown_name
from base_model.files.disk import FilePath
from base_model.files.text import ENCODING_HINT, decode_text, read_bytes

MAX_TOML_BYTES = 5_000_000
MAX_TOML_DEPTH = 50

_TOML_CAUSES = {
    r"^\s*```": "Remove the lines of backticks, which were copied along with the example.",
    r"[“”‘’„«»]": 'The line has curly quotes: retype them as straight ones (").',
    r"[\xa0\u2000-\u200b\u202f\u3000]": "The line has a non-breaking or other special space: "
    "retype it as a plain one.",
    r"[−–—]\s*\d": "The line has a typographic dash: retype it as a plain minus (-).",
    r"=\s*[-+]?\d+,\d": "The line seems to have a decimal comma: write 0.5, not 0,5.",
    r"=\s*[-+]?[\d.]+\s*%": "Write the number without the percent sign.",
    r"[=\[,]\s*[-+]?(\.\d|\d+\.(?!\d))": "A number needs a digit on both sides of its point: 0.5.",
    r'"[^"]*\\': "A backslash starts an escape: write paths with / or inside 'single quotes'.",
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"=\s*(?!true|false)\d*[^\W\d]": 'Text needs quotes, as in start = "2020Q1".',
    r"^\s*[\w.]+\s*:": "Write key = value, not key: value.",
}
_TOML_LONG_KEY = re.compile(
    rf"""^[ \t\[]*(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{MAX_TOML_DEPTH}}}""",
    re.MULTILINE,
)


def read_toml(file: FilePath) -> dict[str, Any]:
    """Return a TOML file of up to 5 MB, nested at most 50 deep."""
    try:
        text = decode_text(read_bytes(file, limit=MAX_TOML_BYTES), str(file))
    except FileError as error:
        error.hint = "Save the file as UTF-8." if error.hint == ENCODING_HINT else error.hint
        raise
    too_deep = FileError(
        f"{file} is nested more than {MAX_TOML_DEPTH} levels deep.",
        hint="Flatten its tables and arrays.",
    )
    # tomllib takes quadratic time over a long dotted key, so that is refused unparsed.
    if _TOML_LONG_KEY.search(text):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise _toml_error(str(file), text, str(error)) from error
    if _depth(document) > MAX_TOML_DEPTH:
        raise too_deep
    return document


def check_keys(given: Iterable[str], known: Collection[str], where: object) -> None:
    for key in given:
        if key not in known:
            hint = unknown_name("key", key, known).hint
            raise FileError(f"{where}: unknown key {key!r}.", hint=hint)


def _depth(document: dict[str, Any]) -> int:
    depth = 0
    level: list[Any] = [document]
    while level:
        depth += 1
        members = (item.values() if isinstance(item, dict) else item for item in level)
        level = [child for group in members for child in group if isinstance(child, dict | list)]
    return depth


def _toml_error(name: str, text: str, complaint: str) -> FileError:
    lines = text.rstrip("\n").split("\n")
    reason, _, place = complaint.partition(" (at ")
    if not place:
        return FileError(f"{name} is not valid TOML: {reason}.")
    located = re.match(r"line (\d+)", place)
    number = min(int(located[1]), len(lines)) if located else len(lines)
    line = lines[number - 1].strip(" \t")[:200]
    if re.search("overwrite|twice", reason):
        hint = "The key or table appears twice: keep one."
    else:
        causes = (cause for sign, cause in _TOML_CAUSES.items() if re.search(sign, line))
        hint = next(causes, "Check the quotes, brackets and commas on this line and above it.")
    return FileError(f"{name}, line {number}: not valid TOML ({reason}): {line}", hint=hint)
