"""The files that the explorer was given. A scenario from the page can name no others."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from base_model.errors import FileError
from base_model.files import as_path, is_file, write_file
from scenarios.explorer.documents import Document

MOST_BYTES = 50_000_000
_MOST_BYTES_IN_ALL = 500_000_000
_ALWAYS_A_PATH = ("file", "data", "forecast")
_A_NAME_OR_A_PATH = ("calibration", "members", "member")


class NotGivenError(FileError):
    """A scenario names a file that the explorer may not read."""


class GivenFiles:
    """Those that the command's FILE names, and copies of those chosen in the page.

    `folder` is private, and lasts until `close`.
    """

    def __init__(self) -> None:
        self._temporary = tempfile.TemporaryDirectory(prefix="base-model-")
        self.folder = Path(self._temporary.name).resolve()
        self._paths: dict[str, Path] = {}
        self._received, self._count = 0, 0

    def close(self) -> None:
        self._temporary.cleanup()

    def admit(self, document: Document, folder: Path) -> None:
        """Allow what a scenario file in `folder` names."""

        def note(key: str, name: str) -> str:
            if key in _ALWAYS_A_PATH or not _is_word(name) or is_file(folder / name):
                self._paths[name] = (folder / as_path(name)).resolve()
            return name

        _with_names(document, note)

    def keep(self, name: str, content: bytes) -> Path:
        """A copy under the file's own name, which no scenario can name until it is allowed."""
        self._received += len(content)
        if self._received > _MOST_BYTES_IN_ALL:
            raise FileError(
                f"The explorer has been given over {_MOST_BYTES_IN_ALL / 1e6:g} MB of files.",
                hint="Download your scenario, and start base-model explore again.",
            )
        own = _last_part(name)
        if not own.strip(". ") or re.search(r"[:\x00-\x1f]", own):
            raise FileError(f"{name!r:.60} cannot be the name of a file.", hint="Rename it.")
        self._count += 1
        (place := self.folder / f"given-{self._count}").mkdir()
        return write_file(place / own, content)

    def allow(self, copy: Path) -> None:
        """The copy takes the place of an earlier file of its name."""
        self._paths[copy.name] = copy

    def located(self, document: Document) -> tuple[Document, list[int]]:
        """The document with the full paths of given files, and when these last changed."""
        found: list[Path] = []
        written: dict[str, str] = {}

        def locate(key: str, name: str) -> str:
            is_plain = _is_word(name) and name not in self._paths and not is_file(name)
            if key in _A_NAME_OR_A_PATH and is_plain:
                return name
            # A browser tells a file's name, but not its folder.
            known = name if name in self._paths else _last_part(name)
            if known not in self._paths:
                raise NotGivenError(
                    f"The scenario names {name!r:.200}, which the explorer was not given.",
                    hint="Choose that file under Open, or start with: base-model explore FILE",
                )
            if written.setdefault(known, name) != name:
                raise FileError(
                    f"The scenario names {written[known]!r:.200} and {name!r:.200}, which the "
                    "page cannot tell apart.",
                    hint="Rename one, or start with: base-model explore FILE",
                )
            found.append(self._paths[known])
            return str(found[-1])

        # A report's originals were not given, and its copies hold the same.
        document = {key: value for key, value in document.items() if key != "originals"}
        return _with_names(document, locate), [_last_change(path) for path in found]

    def hidden(self, text: str) -> str:
        """The text with the private folder left out of its paths."""
        separator = r"(?:/|\\{1,2})"
        folder = separator.join(map(re.escape, re.split(r"[/\\]", str(self.folder))))
        return re.sub(rf"{folder}{separator}(?:given-\d+{separator})?", "", text)


def file_names(document: Document) -> set[str]:
    """The names, without folders, of the files that the document may mean."""
    names: set[str] = set()

    def note(_: str, name: str) -> str:
        names.add(_last_part(name))
        return name

    _with_names(document, note)
    return names


def _with_names(value: Any, change: Callable[[str, str], str], key: str = "") -> Any:
    """A copy with each text that may name a file changed."""
    if isinstance(value, dict):
        # The keys of a forecast's rows are the headings of the user's own table.
        return {
            own: entry if (key, own) == ("forecast", "rows") else _with_names(entry, change, own)
            for own, entry in value.items()
        }
    if isinstance(value, list):
        return [_with_names(entry, change, key) for entry in value]
    may_name_a_file = isinstance(value, str) and key in (*_ALWAYS_A_PATH, *_A_NAME_OR_A_PATH)
    return change(key, value) if may_name_a_file else value


def _is_word(name: str) -> bool:
    return re.fullmatch(r"\w+", name) is not None


def _last_part(name: str) -> str:
    return re.split(r"[/\\]", name)[-1]


def _last_change(path: Path) -> int:
    try:
        return max(entry.stat().st_mtime_ns for entry in (path, *path.glob("*")))
    except (OSError, ValueError):  # reading it will say what is wrong
        return 0
