"""A block for each of the file's sectors and groups of expectations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from base_model import Block, Equations, Exogenous, Expression, Input, Parameter, Variable
from base_model.errors import DefinitionError
from base_model.language import nodes
from base_model.language.block import weight_name
from base_model.language.nodes import Node
from base_model.units import Unit
from blocks.generated import block_factory
from calibration.frbus_model.model_file import Form, Listed
from calibration.frbus_model.wordings import WORDINGS


@dataclass(frozen=True)
class Sector:
    """Variables that share a block, each with its unit."""

    members: tuple[tuple[Listed, Unit], ...]


class ImportedBlock(Block):
    """Equations as the file has them. Their add-factors are the engine's residuals."""

    _sector: Sector

    def equations(self) -> Equations:
        if self.expectations == "adaptive":
            raise DefinitionError(
                "FRB/US writes its expectations out, and has no adaptive form of them.",
                hint='Choose "var" or "mce".',
            )
        for variable, unit in self._sector.members:
            form = variable.consistent if self.forward_looking else variable.standard
            if form is not None:
                own = getattr(self, variable.name)
                left, right = self._sides(form)
                if unit.kind == "level" and left.node == own.node:
                    # Alone on the left, a level would have its add-factor multiply.
                    left, right = left - right, Expression(nodes.ZERO)
                yield (left == right).determines(own)

    def cautions(self, result: Any) -> Iterator[str]:
        weight = result.model.parameters.get(weight_name(self.name, "mce"), 0)
        if not 0 < weight < 1:
            return
        unlike = [
            variable.name
            for variable, _ in self._sector.members
            if len({form.left for form in variable.forms}) > 1
        ]
        if unlike:
            yield (
                f"The two forms of {', '.join(unlike)} are in different units, so a mix does not "
                "weight them as asked: the form in levels prevails."
            )

    def drawn_variables(self) -> list[str]:
        """Those whose residuals the Board's stochastic simulations draw."""
        return [self.scope.name(v.name) for v, _ in self._sector.members if v.is_drawn]

    def _sides(self, form: Form) -> tuple[Expression, Expression]:
        def declared(node: Node) -> Node | None:
            if node.op not in ("variable", "parameter"):
                return None
            return nodes.shift(getattr(self, node.name.rpartition(".")[2]).node, node.offset)

        left, right = form.left, form.right
        if self.scope.prefix or self.name != self._sector.members[0][0].block:
            left, right = nodes.rewritten(left, declared), nodes.rewritten(right, declared)
        return Expression(left), Expression(right)


@block_factory
def sector_block(sector: Sector) -> type[Block]:
    first = sector.members[0][0]
    declared: dict[str, Any] = {}
    for variable, unit in sector.members:
        # Its flows are at annual rates, so a year is the mean of its quarters.
        kind = Variable if variable.standard else Exogenous
        declared[variable.name] = kind(
            variable.definition, unit=unit, annual="mean", wording=WORDINGS.get(variable.name)
        )
    for variable, _ in sector.members:
        for form in variable.forms:
            declared |= {leaf.name: Input() for leaf in form.leaves if leaf.name not in declared}
            role = "model-consistent equation" if form is variable.consistent else "equation"
            for name, _ in form.coefficients:
                declared[name] = Parameter(f"In the {role} of {variable.name}")
    attributes = {
        "__doc__": f"{first.title}.",
        "__module__": __name__,
        "name": first.block,
        "expectations": "var" if first.consistent else None,
        "_sector": sector,
    }
    return type(first.block.title().replace("_", ""), (ImportedBlock,), declared | attributes)
