"""Typed errors that say where a fault is and what to try next."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

__all__ = [
    "BaseModelError",
    "BaseModelWarning",
    "BaselineError",
    "ConvergenceError",
    "DefinitionError",
    "DeterminacyError",
    "DomainError",
    "DownloadError",
    "EstimationError",
    "FileError",
    "ParameterError",
    "ScenarioError",
    "SingularError",
    "SolveError",
    "UnknownNameError",
]


class BaseModelError(Exception):
    """The root of every error this project raises on purpose.

    `block`, `equation`, `variable` and `quarter` locate the fault where they apply.
    """

    def __init__(
        self,
        message: str,
        *,
        hint: str = "",
        block: str | None = None,
        equation: str | None = None,
        variable: str | None = None,
        quarter: int | str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.block = block
        self.equation = equation
        self.variable = variable
        self.quarter = quarter

    def __str__(self) -> str:
        places = {"block": self.block, "variable": self.variable, "quarter": self.quarter}
        where = ", ".join(f"{kind} {name}" for kind, name in places.items() if name is not None)
        details = {"Where": where, "Equation": self.equation, "Next step": self.hint}
        return "\n".join([self.message, *(f"  {k}: {text}" for k, text in details.items() if text)])


class DefinitionError(BaseModelError):
    """Blocks that do not make a model."""


class ParameterError(BaseModelError):
    """A parameter that is missing or has an impossible value."""


class BaselineError(BaseModelError):
    """A growth path that does not exist, or a table that cannot serve as a baseline."""


class ScenarioError(BaseModelError):
    """A question that is malformed or contradicts itself."""


class FileError(BaseModelError):
    """A file that cannot be read or written."""


class UnknownNameError(BaseModelError, KeyError):
    """A name that matches nothing. It is a `KeyError` too, so lookups behave as usual."""


class SolveError(BaseModelError):
    """A simulation with no answer to return."""


class ConvergenceError(SolveError):
    """The iteration did not reach a solution."""


class DomainError(SolveError):
    """An equation gave NaN, or a level would not stay positive."""


class DeterminacyError(SolveError):
    """The model has many stable paths, or none."""


class SingularError(SolveError):
    """The equations do not pin down every variable."""


class EstimationError(BaseModelError):
    """Data or an equation from which the parameters cannot be estimated."""


class DownloadError(FileError):
    """A series that could not be fetched."""


class BaseModelWarning(UserWarning):
    """A result that is solved but needs care."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> UnknownNameError:
    """Build the error for a misspelt name, with the closest known ones."""
    names = list(known)
    by_lower_case = {candidate.lower(): candidate for candidate in names}
    wanted = str(name).lower()
    close = difflib.get_close_matches(wanted, by_lower_case, n=3, cutoff=0.6)
    close += [candidate for candidate in by_lower_case if wanted and wanted in candidate]
    ending = "." + wanted.rpartition(".")[2]
    close = [candidate for candidate in by_lower_case if candidate.endswith(ending)] + close
    if close:
        suggestions = [repr(by_lower_case[match]) for match in dict.fromkeys(close)]
        hint = f"Did you mean {' or '.join(suggestions[:3])}?"
    elif names:
        hint = f"Choose from {', '.join(names[:25])}{', ...' if len(names) > 25 else '.'}"
    else:
        hint = "There are none to choose from."
    return UnknownNameError(f"Unknown {kind} {name!r}.", hint=hint)
