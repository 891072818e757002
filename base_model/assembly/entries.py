"""A variable with the equation that owns it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from base_model.language.expressions import Equation
from base_model.language.nodes import ONE, Node
from base_model.language.wording import PLAIN_WORDING, Wording
from base_model.units import Unit


@dataclass(frozen=True)
class Form:
    """An equation under one modality, with its expectations' algebra and its weight in a mix."""

    written: Equation
    modality: str | None
    expansions: Mapping[Node, Node]
    weight: Node = ONE


@dataclass(frozen=True)
class Relation:
    """An equation as written, and as `residual`: left minus right, with operators expanded."""

    block: str
    written: Equation
    residual: Node
    forms: tuple[Form, ...] = field(default=(), compare=False, repr=False)

    @property
    def text(self) -> str:
        return self.written.text(self.block)


@dataclass(frozen=True)
class Entry:
    """A variable and the equation that owns it. An exogenous one's residual is its deviation."""

    name: str
    description: str
    unit: Unit
    relation: Relation
    aliases: tuple[str, ...] = ()
    bounds: tuple[Node | None, Node | None] = (None, None)
    guess: float | None = None
    longest_hold: Node | None = None
    exogenous: bool = False
    auxiliary: bool = False
    optional: bool = False
    wording: Wording = PLAIN_WORDING

    @property
    def block(self) -> str:
        return self.relation.block
