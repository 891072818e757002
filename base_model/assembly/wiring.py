"""The graph of which variable feeds which."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from base_model.assembly.entries import Entry
from base_model.language import nodes

if TYPE_CHECKING:
    import networkx as nx


class Wiring:
    """An edge runs from each variable to those whose equations read it, at the offsets noted."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = tuple(entries)

    @cached_property
    def graph(self) -> nx.DiGraph:
        """Built on first use: importing networkx takes longer than assembling a model."""
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from((entry.name, {"block": entry.block}) for entry in self._entries)
        for entry in self._entries:
            offsets: dict[str, set[int]] = {}
            for node in (*nodes.walk(entry.relation.residual), *filter(None, entry.bounds)):
                if node.op == "variable":
                    offsets.setdefault(node.name, set()).add(node.offset)
            graph.add_edges_from((n, entry.name, {"offsets": o}) for n, o in offsets.items())
        return graph

    def reads(self, name: str) -> list[str]:
        return [source for source in self.graph.predecessors(name) if source != name]

    def feeds(self, name: str) -> list[str]:
        return [reader for reader in self.graph.successors(name) if reader != name]

    def between_blocks(self) -> nx.DiGraph:
        import networkx as nx

        block = dict(self.graph.nodes(data="block"))
        graph = nx.DiGraph()
        graph.add_nodes_from(block.values())
        graph.add_edges_from(
            (block[a], block[b]) for a, b in self.graph.edges if block[a] != block[b]
        )
        return graph

    def reaches(self, name: str, targets: Sequence[str]) -> bool:
        import networkx as nx

        return any(node in targets for node in nx.dfs_preorder_nodes(self.graph, name))

    def simultaneous_groups(self) -> list[list[str]]:
        """Groups of variables that depend on each other within a quarter, in solving order."""
        import networkx as nx

        def is_current(source: str, reader: str) -> bool:
            return 0 in self.graph.edges[source, reader]["offsets"]

        groups = nx.condensation(nx.subgraph_view(self.graph, filter_edge=is_current))
        members = (groups.nodes[group]["members"] for group in nx.topological_sort(groups))
        return [[name for name in self.graph if name in m] for m in members if len(m) > 1]
