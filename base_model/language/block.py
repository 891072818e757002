"""The base class of all blocks."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from base_model.errors import DefinitionError, unknown_name
from base_model.language.annual import AnnualRow
from base_model.language.declarations import Declaration
from base_model.language.expectations import Forecast
from base_model.language.expressions import Equation

MODALITIES = ("var", "mce", "adaptive")
MIX = "+"
Equations = Iterator[Equation]
Forecasts = Iterator[Forecast]
AnnualRows = Iterator[AnnualRow]


def forms(modality: str) -> list[str]:
    """The modalities in a mix, or the one given, in a fixed order."""
    parts = (
        [part.strip() for part in modality.split(MIX)] if isinstance(modality, str) else [modality]
    )
    for part in parts:
        if part not in MODALITIES:
            raise unknown_name("modality", part, MODALITIES)
    return [form for form in MODALITIES if form in parts]


def weight_name(block: str, modality: str) -> str:
    """The parameter that weights one modality in a mix."""
    return f"{block}.weight.{modality}"


@dataclass(frozen=True)
class Scope:
    """The prefix that a group of blocks puts before its own variables and blocks.

    `place` is the group's name in titles.
    """

    prefix: str = ""
    variables: frozenset[str] = frozenset()
    blocks: frozenset[str] = frozenset()
    place: str = ""

    def name(self, name: str) -> str:
        """A variable, or a "block.parameter", as the group knows it."""
        is_own = name in self.variables or ("." in name and name.partition(".")[0] in self.blocks)
        return self.prefix + name if is_own else name


class Block:
    """A part of a model: declarations as class attributes, and one equation per variable.

    `name` defaults to the class name in snake case. A subclass keeps its parent's name, and so
    takes over its place and parameter values. `expectations` is the default modality: "var",
    "mce", "adaptive", a mix such as "mce+adaptive", or None for a block that forms none.

    Examples:
        >>> from base_model import Block, Model, Parameter, Shock, Variable
        >>> class Demand(Block):
        ...     gap = Variable("Output gap")
        ...     persistence = Parameter("Persistence of the gap", default=0.5)
        ...
        ...     def equations(self):
        ...         yield self.gap == self.persistence * self.gap[-1]
        >>> Model([Demand()]).simulate(Shock("gap", 1), 3).deviations["gap"].round(6).tolist()
        [1.0, 0.5, 0.25]
    """

    name: str = ""
    expectations: str | None = None
    scope = Scope()

    def __init_subclass__(cls) -> None:
        for attribute in cls.declarations():
            if attribute in vars(Block):
                raise DefinitionError(
                    f"{cls.__name__} declares {attribute!r}, which every block uses itself.",
                    hint="Choose another name.",
                )
        for attribute, value in vars(cls).items():
            if isinstance(value, type) and issubclass(value, Declaration):
                raise DefinitionError(
                    f"{cls.__name__}.{attribute} is the class {value.__name__} itself.",
                    hint=f"Call it: {value.__name__}(...).",
                )
        if not cls.name:
            boundary = r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])"
            cls.name = re.sub(boundary, "_", cls.__name__).lower()

    @classmethod
    @cache
    def declarations(cls) -> Mapping[str, Declaration]:
        """The block's variables, inputs and parameters, inherited ones included."""
        attributes = {
            name: value for base in reversed(cls.__mro__) for name, value in vars(base).items()
        }
        return {name: value for name, value in attributes.items() if isinstance(value, Declaration)}

    @property
    def forward_looking(self) -> bool:
        """Whether expectations are model-consistent, for equations that have two forms."""
        return self.expectations == "mce"

    def with_expectations(self, modality: str) -> Self:
        """A copy of this block under another modality."""
        if self.expectations is None:
            raise DefinitionError(
                f"Block {self.name!r} forms no expectations, so it cannot be {modality!r}.",
                hint="`describe` shows which blocks have a modality.",
                block=self.name,
            )
        switched = copy.copy(self)
        switched.expectations = MIX.join(forms(modality))
        return switched

    def equations(self) -> Iterable[Equation]:
        """Yield one equation for each `Variable`."""
        return ()

    def forecasts(self) -> Iterable[Forecast]:
        """Yield the rows this block adds to the expectations VAR."""
        return ()

    def growth_path(self) -> Iterable[Equation]:
        """Yield conditions that hold on the growth path only; they pin down each `Constant`."""
        return ()

    def annual_rows(self) -> Iterable[AnnualRow]:
        """Yield the rows this block adds to annual tables."""
        return ()

    def missing_member(self, member: str, members: list[str]) -> str:
        """The hint for a name with the prefix `member`, where the model has only `members`."""
        return ""

    def cautions(self, result: Any) -> Iterable[str]:
        """Yield a warning for each reason, known to this block, to doubt a finished `Result`."""
        return ()

    def __repr__(self) -> str:
        modality = f", {self.expectations}" if self.expectations else ""
        return f"<block {self.name}{modality}>"
