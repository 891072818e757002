"""The one place that opens and decodes a user's text file."""

from __future__ import annotations

import codecs
import os
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any

from base_model.errors import BaseModelWarning, FileError
from base_model.files import FilePath

__all__ = ["decode_text", "read_bytes", "read_text", "read_toml"]

MAX_FILE_BYTES = 100_000_000
MAX_TOML_BYTES = 5_000_000
MAX_TOML_DEPTH = 50

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Without a mark, mostly-ASCII wide text shows itself by where its zero bytes fall.
_ZERO_BYTE_PATTERNS: dict[tuple[bool, ...], str] = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
# These have the same byte in the Western and the Central European Windows code pages.
_UNAMBIGUOUS = "äöüÄÖÜßáâçéëíîóôúÁÂÇÉËÍÎÓÔÚ€°±§©®µ·×«»–—‘’“”…‰•\xa0"
_WESTERN = _UNAMBIGUOUS + "àãåæèêìïñòõøùûœÀÃÅÆÈÊÌÏÑÒÕØÙÛŒ£¥²³½¼ºª¿¡"
_NOT_WESTERN = re.compile(rf"[^\x00-\x7f{_WESTERN}]|[À-ÿ]{{4}}|\w[“”…•‰]\w")
_AMBIGUOUS = re.compile(rf"[^\x00-\x7f{_UNAMBIGUOUS}]")
_ENCODING_HINT = "Save the file as UTF-8, or name its encoding, as in encoding='cp1250'."

_TOML_CAUSES = {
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


def read_bytes(path: FilePath, *, limit: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content, refusing more than `limit` bytes."""
    if not isinstance(path, str | os.PathLike):
        raise FileError(f"Expected the path of a file, not {type(path).__name__}.")
    try:
        source = Path(path).expanduser()
        if source.is_dir():
            raise FileError(f"{path} is a folder.", hint="Name a file inside it.")
        with source.open("rb") as stream:
            # A pipe reports no size, so the read is bounded too.
            too_large = os.fstat(stream.fileno()).st_size > limit
            content = b"" if too_large else stream.read(limit + 1)
    except (OSError, ValueError, RuntimeError) as error:
        raise FileError(
            f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.",
            hint="Check the path, and that you may read the file.",
        ) from error
    if too_large or len(content) > limit:
        raise FileError(
            f"{path} is larger than the limit of {limit / 1e6:g} MB.",
            hint="Keep only the part you need.",
        )
    return content


def read_text(path: FilePath, *, encoding: str | None = None) -> str:
    """Return a text file of up to 100 MB with no byte-order mark and `\\n` line ends.

    A byte-order mark decides the encoding; then `encoding`; then the content.
    """
    return decode_text(read_bytes(path), str(path), encoding=encoding)


def decode_text(content: bytes, name: str, *, encoding: str | None = None) -> str:
    """Decode as `read_text` does; `name` stands for the file in messages."""
    marked = (codec for mark, codec in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    codec = next(marked, None) or encoding or _wide_encoding(content)
    text = _decode_as(content, name, codec) if codec else _decode_unmarked(content, name)
    # DOS programs end a file with Ctrl-Z; joined files carry a mark in the middle.
    text = text.rstrip("\x1a").replace("\ufeff", "").replace("\r\r\n", "\n")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    _refuse_binary(text, name)
    return text


def _wide_encoding(content: bytes) -> str | None:
    lanes = [content[offset:4096:4] for offset in range(4)]
    return _ZERO_BYTE_PATTERNS.get(tuple(2 * lane.count(0) > len(lane) for lane in lanes))


def _decode_as(content: bytes, name: str, codec: str) -> str:
    try:
        return content.decode(codec)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise FileError(f"{name}, line {line}: not valid {codec}.", hint=_ENCODING_HINT) from error
    except (LookupError, TypeError, ValueError) as error:
        raise FileError(
            f"Cannot read {name}: {codec!r} is not a text encoding.", hint=_ENCODING_HINT
        ) from error


def _decode_unmarked(content: bytes, name: str) -> str:
    try:
        return content.decode()
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    _refuse_binary(text.rstrip("\x1a"), name)
    # Some valid UTF-8 beside the invalid bytes means that two encodings are mixed.
    mixed = re.search(r"[ÂÃ][\xa0-¿œ–…]|â€", text)
    if foreign := mixed or _NOT_WESTERN.search(text):
        raise FileError(
            f"{name}, line {_line_at(text, foreign.start())}: the text is not UTF-8, and its "
            "encoding cannot be told.",
            hint=_ENCODING_HINT,
        )
    if unsure := _AMBIGUOUS.search(text):
        warnings.warn(
            f"{name} is not UTF-8 and was read as Western European (cp1252), which gives "
            f"{unsure[0]!r} on line {_line_at(text, unsure.start())}. {_ENCODING_HINT}",
            BaseModelWarning,
            stacklevel=4,
        )
    return text


def _refuse_binary(text: str, name: str) -> None:
    if control := _CONTROL_CHARACTER.search(text):
        raise FileError(
            f"{name} is not a text file: line {_line_at(text, control.start())} holds the "
            f"control character {control[0]!r}.",
            hint="Export it as plain text in UTF-8.",
        )


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def read_toml(path: FilePath) -> dict[str, Any]:
    """Return a TOML file of up to 5 MB, nested at most 50 deep."""
    try:
        text = decode_text(read_bytes(path, limit=MAX_TOML_BYTES), str(path))
    except FileError as error:
        error.hint = "Save the file as UTF-8." if error.hint == _ENCODING_HINT else error.hint
        raise
    too_deep = FileError(
        f"{path} is nested more than {MAX_TOML_DEPTH} levels deep.",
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
        raise _toml_error(str(path), text, str(error)) from error
    if _depth(document) > MAX_TOML_DEPTH:
        raise too_deep
    return document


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
