"""Parameter values, each with its status and source."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from base_model.checks import is_finite_number
from base_model.errors import FileError, ParameterError, unknown_name
from base_model.files import FilePath, write_file
from base_model.files.toml import read_toml
from base_model.files.versions import check_format

STATUSES = ("published", "backed out", "fitted", "assumed")
PARAMETER_FORMAT = 1


@dataclass(frozen=True)
class ParameterValue:
    """A parameter's value and where it comes from.

    Args:
        value: The number.
        status: "published", "backed out", "fitted" or "assumed".
        source: Where a reader can find it, or how it was made.
    """

    value: float
    status: str
    source: str

    def __post_init__(self) -> None:
        if type(self.status) is str and self.status in STATUSES:
            return
        status = _plain(self.status)
        if status not in STATUSES:
            raise unknown_name("status", self.status, STATUSES)
        object.__setattr__(self, "status", status)


def _plain(status: object) -> str:
    """A status whatever its letter case and spacing, so that "Backed-out " is "backed out"."""
    return " ".join(str(status).casefold().replace("-", " ").replace("_", " ").split())


GivenValues = Mapping[str, float | ParameterValue]


def as_figures(values: GivenValues) -> dict[str, ParameterValue]:
    """Check the values; a bare number counts as the user's assumption."""
    if not isinstance(values, Mapping):
        raise ParameterError(
            f"Parameters must be a mapping, not {type(values).__name__}.",
            hint='Write {"block.parameter": value}.',
        )
    figures = {}
    for name, given in values.items():
        figure = (
            given
            if isinstance(given, ParameterValue)
            else ParameterValue(given, "assumed", "set by the user")
        )
        if not is_finite_number(figure.value):
            raise ParameterError(f"Parameter {name!r} must be a finite number, not {given!r}.")
        is_plain = type(figure.value) is float
        figures[name] = figure if is_plain else replace(figure, value=float(figure.value))
    return figures


def read_parameters(file: FilePath) -> dict[str, ParameterValue]:
    """Read a parameter file.

    Nested tables make dotted names. `status` and `source` cover the table they stand in and
    those below it, and a table with a `value` is one figure.
    """
    document = read_toml(file)
    check_format(document, PARAMETER_FORMAT, file)
    return dict(_figures(document, "", {}, file))


def write_parameters(file: FilePath, parameters: GivenValues) -> Path:
    """Write a parameter file that `read_parameters` reads back exactly."""
    import tomli_w

    document: dict[str, Any] = {"format": PARAMETER_FORMAT}
    for name, figure in as_figures(parameters).items():
        if not isinstance(name, str) or "." not in name.strip("."):
            raise ParameterError(f'A parameter is named "block.parameter", not {name!r}.')
        # The name is one quoted key, so a parameter may itself be called "value" or "source".
        document[name] = asdict(figure)
    return write_file(file, tomli_w.dumps(document))


def _figures(
    table: dict[str, Any], name: str, inherited: dict[str, Any], file: FilePath
) -> Iterator[tuple[str, ParameterValue]]:
    notes = inherited | {key: table[key] for key in ("status", "source") if key in table}
    for key, entry in table.items():
        if key in notes:
            continue
        full_name = name if key == "value" else f"{name}.{key}".removeprefix(".")
        if isinstance(entry, dict):
            yield from _figures(entry, full_name, notes, file)
        elif not is_finite_number(entry):
            raise FileError(f"{file}: {full_name} must be a finite number, not {entry!r}.")
        elif "status" in notes and _plain(notes["status"]) not in STATUSES:
            raise FileError(
                f"{file}: {full_name} does not say where it comes from: {notes['status']!r} is "
                "no status.",
                hint=f"Choose one of {', '.join(STATUSES)}.",
            )
        elif "status" not in notes or not isinstance(notes.get("source"), str):
            raise FileError(
                f"{file}: {full_name} does not say where it comes from.",
                hint=f"Give it, or its table, a source and a status ({', '.join(STATUSES)}).",
            )
        else:
            yield full_name, ParameterValue(float(entry), notes["status"], notes["source"])
