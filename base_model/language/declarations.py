"""What a block declares as class attributes. On `self`, each reads as an expression."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from types import SimpleNamespace
from typing import Any

from base_model.errors import DefinitionError
from base_model.language import nodes
from base_model.language.annual import check_aggregation
from base_model.language.expressions import Expression
from base_model.language.wording import Wording
from base_model.units import PLAIN, Unit

Limit = float | None


def _check_bounds(description: str, bounds: object) -> None:
    if not isinstance(bounds, tuple | list) or len(bounds) != 2:
        raise DefinitionError(
            f"{description}: bounds are a lowest and a highest value, not {bounds!r}.",
            hint="Write (0, None) for a floor alone.",
        )


class Declaration:
    """A class attribute of a block that knows its own name."""

    attribute: str

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute = attribute

    def parameters(self) -> Iterator[tuple[str, Parameter]]:
        """The parameters this declaration brings, by their names within the block."""
        yield from ()


@dataclass(eq=False)
class Parameter(Declaration):
    """A number of the block, named `block.attribute`. `bounds` are inclusive.

    Args:
        description: What `describe` and the parameter table say of it.
        bounds: Its lowest and highest value; None sets no limit.
        default: Its value in a model that is given none.
    """

    description: str
    _: KW_ONLY
    bounds: tuple[Limit, Limit] = (None, None)
    default: float | None = None

    def __post_init__(self) -> None:
        _check_bounds(self.description, self.bounds)

    def __get__(self, block: Any, owner: type | None = None) -> Expression:
        if block is None:
            return self  # type: ignore[return-value]
        return Expression(nodes.parameter(f"{block.name}.{self.attribute}"))

    def parameters(self) -> Iterator[tuple[str, Parameter]]:
        yield self.attribute, self


@dataclass(eq=False)
class Constant(Parameter):
    """A parameter that is backed out so that the growth path holds, such as a target's scale.

    It is solved in logs unless `positive` is false; `default` is where the search starts.
    """

    _: KW_ONLY
    positive: bool = True


class ParameterGroup(Declaration):
    """Parameters that recur together, named `block.attribute.member`."""

    def __init__(self, members: Mapping[str, Parameter]) -> None:
        self.members = dict(members)

    def __get__(self, block: Any, owner: type | None = None) -> Any:
        if block is None:
            return self
        prefix = f"{block.name}.{self.attribute}"
        return SimpleNamespace(
            **{name: Expression(nodes.parameter(f"{prefix}.{name}")) for name in self.members}
        )

    def parameters(self) -> Iterator[tuple[str, Parameter]]:
        for name, member in self.members.items():
            yield f"{self.attribute}.{name}", member


@dataclass(eq=False)
class Variable(Declaration):
    """A variable that one of the block's equations determines.

    `bounds` are a floor and a ceiling, each a number, one of the block's parameters or an
    exogenous series; the equation gives way while one binds. `guess` starts the search for the
    growth path. Holding the variable for more than `longest_hold` quarters in a forward-looking
    model draws a warning. A baseline table may leave out an `optional` variable.

    `annual` says whether a year is the "sum", "mean" or "end" of its quarters. By default it is the
    sum for the units REAL, NOMINAL and AMOUNT, and otherwise the mean; a stock needs "end".

    `wording` gives it a title and everyday names, where the description and name do not serve.
    """

    description: str
    _: KW_ONLY
    unit: Unit = PLAIN
    aliases: tuple[str, ...] = ()
    bounds: tuple[Declaration | Limit, Declaration | Limit] = (None, None)
    guess: float | None = None
    longest_hold: Parameter | None = None
    optional: bool = False
    annual: str | None = None
    wording: Wording | None = None

    def __post_init__(self) -> None:
        _check_bounds(self.description, self.bounds)
        check_aggregation(self.description, self.annual)
        if not isinstance(self.unit, Unit):
            raise DefinitionError(
                f"{self.description}: {self.unit!r} is not a unit.",
                hint="Take one from base_model.units, such as PERCENT or REAL.",
            )
        if not isinstance(self.wording, Wording | None):
            raise DefinitionError(
                f"{self.description}: {self.wording!r} is not a wording.",
                hint='Write wording=Wording("A title").',
            )
        if self.unit.kind == "level" and self.guess is not None and self.guess <= 0:
            raise DefinitionError(f"{self.description}: a level must start from a positive value.")
        self.aliases = (self.aliases,) if isinstance(self.aliases, str) else self.aliases

    def __get__(self, block: Any, owner: type | None = None) -> Expression:
        if block is None:
            return self  # type: ignore[return-value]
        return Expression(nodes.variable(block.scope.name(self.attribute)))


class Exogenous(Variable):
    """A variable with no equation: it follows the baseline unless a scenario moves it.

    On a growth path it stays at `value` (by default 1 for a level, otherwise 0), unless a
    growth-path condition mentions it.
    """

    def __init__(
        self,
        description: str,
        *,
        unit: Unit = PLAIN,
        aliases: tuple[str, ...] = (),
        value: float | None = None,
        optional: bool = False,
        annual: str | None = None,
        wording: Wording | None = None,
    ) -> None:
        super().__init__(
            description,
            unit=unit,
            aliases=aliases,
            guess=value,
            optional=optional,
            annual=annual,
            wording=wording,
        )


class Input(Declaration):
    """Something another block owns: a variable, or a parameter given as "block.parameter".

    With a `default`, it reads as that number in a model where no block owns it.
    """

    def __init__(self, name: str | None = None, *, default: float | None = None) -> None:
        self._name, self.default = name, default

    def node(self, block: Any) -> nodes.Node:
        name = block.scope.name(self._name or self.attribute)
        return nodes.parameter(name) if "." in name else nodes.variable(name)

    def __get__(self, block: Any, owner: type | None = None) -> Expression:
        if block is None:
            return self  # type: ignore[return-value]
        return Expression(self.node(block))
