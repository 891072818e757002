"""The annual rows of an assembled model: those that its blocks declare, and any variable's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from base_model.assembly.assemble import connected, own_variables, yielded
from base_model.assembly.structure import Structure
from base_model.errors import DefinitionError, unknown_name
from base_model.language import nodes
from base_model.language.annual import AnnualRow, Scale
from base_model.language.expressions import Expression, as_node
from base_model.language.nodes import Node
from base_model.language.wording import plain_word
from base_model.units import AMOUNT, NOMINAL, REAL

_FLOWS = (REAL, NOMINAL, AMOUNT)
GROWTH, LEVEL = "_growth", "_level"


@dataclass(frozen=True)
class Row:
    """An `AnnualRow` under its full name, with simplified timing."""

    name: str
    description: str
    formula: Node
    unit: str
    quarters: str | None = None
    scale: Scale | None = None
    indexed: bool = False
    headline: bool = False
    prefix: str = ""

    @cached_property
    def variables(self) -> list[str]:
        return nodes.names(self.formula, "variable")

    @cached_property
    def moved(self) -> list[str]:
        """The variables whose own moves it reads."""
        return [part.args[0].name for part in nodes.walk(self.formula) if part.op == "own_move"]

    @property
    def can_be_imposed(self) -> bool:
        is_current = not any(n.op == "variable" and n.offset for n in nodes.walk(self.formula))
        return self.quarters == "mean" and self.scale is not None and is_current and not self.moved

    def has_scale(self, scales: Mapping[str, float]) -> bool:
        return self.scale is None or self.scale.on(scales, self.prefix) is not None

    def factor(self, scales: Mapping[str, float]) -> float:
        if self.scale is None:
            return 1.0
        if (factor := self.scale.on(scales, self.prefix)) is None:
            raise self.scale.missing(self.name)
        return factor


class RowCatalogue:
    """`declared` holds the blocks' rows, and `moved` the variables whose own moves they read."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._variables = {n: v for b in structure.blocks for n, v in own_variables(b).items()}
        self._prefixes = {block.name: block.scope.prefix for block in structure.blocks}
        self.declared: dict[str, Row] = {}
        for row in self._read():
            if self.declared.setdefault(row.name, row) is not row:
                raise DefinitionError(f"Two annual rows are named {row.name!r}.")
        self.moved = {name for row in self.declared.values() for name in row.moved}

    def aggregation(self, variable: str) -> str:
        """How a year is made of the variable's quarters."""
        declared = self._variables.get(variable)
        if declared is None:
            return "mean"
        return declared.annual or ("sum" if declared.unit in _FLOWS else "mean")

    def scale(self, name: str, variable: str, scales: Mapping[str, float]) -> float:
        """The scale of this name that holds for a variable."""
        known = {r.scale.name: r.scale for r in self.declared.values() if r.scale}
        if name not in known and name not in scales:
            raise unknown_name("scale", name, [*known, *scales])
        scale, entry = known.get(name, Scale(name)), self._structure.entry(variable)
        if (factor := scale.on(scales, self._prefixes.get(entry.block, ""))) is None:
            raise scale.missing(f"the move of {entry.name}")
        return factor

    def row(self, name: str) -> Row:
        """A declared row, a variable, or a level's name with "_growth" or "_level" after it."""
        structure = self._structure
        if isinstance(name, str):
            if name in self.declared:
                return self.declared[name]
            if name in structure.positions:
                own = structure.entry(name).name
                return self.declared.get(own) or self._plain(own)
            stem, _, last = name.rpartition("_")
            if stem in structure.positions and structure.entry(stem).unit.kind == "level":
                if f"_{last}" == GROWTH:
                    return self.growth(stem)
                if f"_{last}" == LEVEL:
                    plain = self._plain(structure.entry(stem).name)
                    return replace(plain, name=name, unit="baseline = 100", indexed=True)
            if plain_word(name) in structure.everyday:
                return self.row(structure.find(name, labelled=True))
        raise unknown_name("annual row", name, [*self.declared, *structure.positions])

    def growth(self, variable: str) -> Row:
        entry = self._structure.entry(variable)
        level = Expression(nodes.variable(entry.name))
        formula = nodes.simplify_timing((100 * (level / level[-1] - 1)).node)
        return Row(entry.name + GROWTH, f"{entry.description}, growth", formula, "%")

    def headline(
        self, variables: Sequence[str], scales: Mapping[str, float], moved: Sequence[str] = ()
    ) -> list[Row]:
        """The declared ones, by the order of `variables` and with amounts last; else theirs.

        Prefixed blocks come first, and in full if they own several `variables` or some of `moved`.
        """
        rows = [row for row in self.declared.values() if row.headline and row.has_scale(scales)]
        if not rows:
            is_level = (self._structure.entry(name).unit.kind == "level" for name in variables)
            pairs = zip(variables, is_level, strict=True)
            return [self.growth(name) if level else self.row(name) for name, level in pairs]

        shown = [self._prefix(name) for name in variables]
        acted_on = {self._prefix(name) for name in moved}
        if acted_on >= set(self._prefixes.values()) - {""}:
            acted_on = set()
        in_full = {"", *acted_on, *(prefix for prefix in shown if shown.count(prefix) > 1)}
        rows = [r for r in rows if r.prefix in in_full or set(r.variables) <= set(variables)]
        order = list(dict.fromkeys([*shown, *self._prefixes.values()]))

        def rank(row: Row) -> tuple[bool, bool, int, bool, int]:
            names = (row.name, *row.variables[:1]) if row.scale is None else ()
            forms = [*names, *(name.removeprefix(row.prefix) for name in names)]
            places = [variables.index(name) for name in forms if name in variables]
            # What is no headline variable, such as a price index, comes after the first that is.
            place = min(places, default=shown.index(row.prefix) + 1 if row.prefix in shown else 1)
            group = not row.prefix, row.prefix not in in_full, order.index(row.prefix)
            return *group, row.scale is not None, place

        return sorted(rows, key=rank)

    def _prefix(self, variable: str) -> str:
        known = variable in self._structure.positions
        return self._prefixes[self._structure.entry(variable).block] if known else ""

    def _plain(self, variable: str) -> Row:
        entry, how = self._structure.entry(variable), self.aggregation(variable)
        return Row(entry.name, entry.description, nodes.variable(entry.name), entry.unit.label, how)

    def _read(self) -> Iterator[Row]:
        structure = self._structure
        for block in structure.blocks:
            wired, prefix = (
                connected(block, self._variables, structure.parameters),
                block.scope.prefix,
            )
            for row in yielded(wired, "annual_rows", AnnualRow):
                formula = nodes.simplify_timing(as_node(row.formula))
                if any(n.op == "expectation" or n.offset > 0 for n in _dated(formula)):
                    raise DefinitionError(
                        f"The annual row {row.name!r} looks ahead.",
                        hint="Give the expectation a variable of its own.",
                        block=block.name,
                    )
                details = row.unit, row.quarters, row.scale, row.indexed, row.headline
                yield Row(prefix + row.name, row.description, formula, *details, prefix)


def _dated(formula: Node) -> Iterator[Node]:
    return (node for node in nodes.walk(formula) if node.op in ("variable", "expectation"))


@lru_cache(maxsize=16)
def annual_rows(structure: Structure) -> RowCatalogue:
    return RowCatalogue(structure)
