"""A variable with the equation that owns it."""

from __future__ import annotations

from dataclasses import dataclass

from base_model.language.expressions import Equation
from base_model.language.nodes import Node
from base_model.units import Unit


@dataclass(frozen=True)
class Relation:
    """An equation as written, and as `residual`: left minus right, with operators expanded."""

    block: str
    written: Equation
    residual: Node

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

    @property
    def block(self) -> str:
        return self.relation.block
