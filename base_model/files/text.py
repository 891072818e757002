"""The one place that opens and decodes a user's text file."""

from __future__ import annotations

import codecs
import glob
import os
import re
import warnings
from contextlib import suppress

from base_model.errors import BaseModelWarning, FileError
from base_model.files.disk import FilePath, as_path

MAX_FILE_BYTES = 100_000_000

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
ENCODING_HINT = (
    "Save the file as UTF-8, or name its encoding: encoding='cp1250' for Central European text, "
    "'cp1252' for Western, 'cp1251' for Cyrillic, 'cp1253' for Greek or 'cp1257' for Baltic."
)


def _with_extension(path: FilePath) -> str:
    """Windows hides extensions, so people leave them out, or save "x.toml" as "x.toml.txt"."""
    with suppress(OSError, ValueError, RuntimeError):
        source = as_path(path)
        found = () if source.exists() else source.parent.glob(f"{glob.escape(source.name)}.*")
        if names := sorted(file.name for file in found)[:3]:
            return f"Did you mean {' or '.join(map(repr, names))}?"
    return ""


def read_bytes(path: FilePath, *, limit: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content, refusing more than `limit` bytes."""
    if not isinstance(path, str | os.PathLike):
        raise FileError(f"Expected the path of a file, not {type(path).__name__}.")
    try:
        source = as_path(path)
        if source.is_dir():
            raise FileError(f"{path} is a folder.", hint="Name a file inside it.")
        with source.open("rb") as stream:
            # A pipe reports no size, so the read is bounded too.
            too_large = os.fstat(stream.fileno()).st_size > limit
            content = b"" if too_large else stream.read(limit + 1)
    except (OSError, ValueError) as error:
        raise FileError(
            f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.",
            hint=_with_extension(path) or "Check the path, and that you may read the file.",
        ) from error
    if too_large or len(content) > limit:
        raise FileError(
            f"{path} is larger than the limit of {limit / 1e6:g} MB.",
            hint="Keep only the part you need.",
        )
    return content


def decode_text(content: bytes, name: str, *, encoding: str | None = None) -> str:
    """Text with no byte-order mark and `\\n` line ends; `name` stands for the file in messages.

    A byte-order mark decides the encoding; then `encoding`; then the content.
    """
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
        raise FileError(f"{name}, line {line}: not valid {codec}.", hint=ENCODING_HINT) from error
    except (LookupError, TypeError, ValueError) as error:
        raise FileError(
            f"Cannot read {name}: {codec!r} is not a text encoding.", hint=ENCODING_HINT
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
            # No single encoding reads a mixture rightly.
            hint="Retype the accents there, and save it as UTF-8." if mixed else ENCODING_HINT,
        )
    if unsure := _AMBIGUOUS.search(text):
        warnings.warn(
            f"{name} is not UTF-8 and was read as Western European (cp1252), which gives "
            f"{unsure[0]!r} on line {_line_at(text, unsure.start())}. {ENCODING_HINT}",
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
