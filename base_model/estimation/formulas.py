"""Rewrites an assembled equation so that it reads only what the data can supply."""

from __future__ import annotations

from collections.abc import Collection

from base_model.assembly.entries import Entry, Relation
from base_model.assembly.structure import Structure
from base_model.errors import EstimationError
from base_model.language import nodes
from base_model.language.nodes import Node, rewritten


def left_side(relation: Relation) -> Node:
    """The expanded left side: the residual without its last term, which is the right side."""
    residual = relation.residual
    if relation.written.right == nodes.ZERO:
        return residual
    return nodes.add(*residual.args[:-1])


def filled_in(
    node: Node, structure: Structure, fill: Collection[str], within: tuple[str, ...] = ()
) -> Node:
    """Put the right sides of their equations in place of `fill` and of carried expectations."""

    def definition(leaf: Node) -> Node | None:
        if leaf.op != "variable":
            return None
        entry = structure.entry(leaf.name)
        if not (entry.auxiliary or entry.name in fill):
            return None
        if entry.name in within:
            raise _not_a_definition(entry, "it depends on itself")
        formula = filled_in(_right_side(entry), structure, fill, (*within, entry.name))
        return nodes.simplify_timing(formula, leaf.offset)

    return rewritten(node, definition)


def check_backward(node: Node) -> None:
    """A realised future value is correlated with the error, so least squares would be biased."""
    for leaf in nodes.walk(node):
        if leaf.op == "variable" and leaf.offset > 0:
            raise EstimationError(
                f"The equation reads the future of {leaf.name}.",
                hint='Estimate it under VAR expectations, model.with_expectations("var"), or '
                "give instruments dated before the equation's quarter.",
            )


def _right_side(entry: Entry) -> Node:
    relation = entry.relation
    if entry.exogenous or relation.written.left != nodes.variable(entry.name):
        raise _not_a_definition(entry, "it does not stand alone on the left of an equation")
    if relation.written.right == nodes.ZERO:
        return nodes.ZERO
    right = nodes.add(*relation.residual.args[1:])
    if right.op != "neg":
        raise _not_a_definition(entry, "it mixes several forms")
    # A level's equation was assembled in logs.
    return right.args[0].args[0] if entry.unit.kind == "level" else right.args[0]


def _not_a_definition(entry: Entry, reason: str) -> EstimationError:
    return EstimationError(
        f"Cannot compute {entry.name} from other data: {reason}.",
        hint='Estimate under VAR expectations: model.with_expectations("var").'
        if entry.auxiliary
        else "Give it a column in the data, and leave it out of `fill`.",
        block=entry.block,
        variable=entry.name,
    )
