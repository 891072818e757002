"""`where` as arithmetic, since Dynare has comparisons but no choice between two formulas."""

from __future__ import annotations

from base_model.language import nodes
from base_model.language.nodes import Node

# The argument that can leave each operation without a value.
_RISKY_ARGUMENT = {"log": 0, "div": 1, "pow": 0}


def has_condition(node: Node) -> bool:
    return node.op == "where" or any(map(has_condition, node.args))


def as_arithmetic(node: Node, in_force: Node = nodes.ONE) -> Node:
    """Each branch times 1 or 0. `in_force` is 1 while the branch that holds `node` is taken.

    Both branches are then evaluated, and zero times infinity is no number. So in the idle one,
    whatever is logged, divided by or raised to a power is 1.
    """
    if node.op == "where":
        condition = as_arithmetic(node.args[0], in_force)
        weights = condition, nodes.subtract(nodes.ONE, condition)
        terms = (
            nodes.multiply(weight, as_arithmetic(branch, nodes.multiply(in_force, weight)))
            for weight, branch in zip(weights, node.args[1:], strict=True)
        )
        return nodes.add(*terms)
    arguments = [as_arithmetic(argument, in_force) for argument in node.args]
    risky = _RISKY_ARGUMENT.get(node.op)
    if risky is not None and in_force != nodes.ONE and arguments[risky].op != "number":
        idle = nodes.subtract(nodes.ONE, in_force)
        arguments[risky] = nodes.add(nodes.multiply(in_force, arguments[risky]), idle)
    return node._replace(args=tuple(arguments))
