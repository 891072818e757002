"""Puts numbers in place of parameters, which spares a peer that arithmetic in every quarter."""

from __future__ import annotations

from collections.abc import Mapping

from base_model.language import nodes
from base_model.language.nodes import Node


def folded(node: Node, values: Mapping[str, float]) -> Node:
    if not nodes.names(node, "variable"):
        return nodes.number(nodes.evaluate(node, lambda leaf: values[leaf.name]))
    arguments = tuple(folded(argument, values) for argument in node.args)
    if node.op == "mul":
        return nodes.multiply(*arguments)
    return nodes.add(*arguments) if node.op == "add" else node._replace(args=arguments)
