"""Collects the nodes and edges that a format lists one by one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import numpy as np

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.directions import with_stated_direction
from vcc_graphdb.files.entities import Labels, Traits, as_types
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.naming import named, some_keys
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.values import as_name, from_objects

Record = Mapping[str, object]
Typing = Callable[[str, list[object]], Sequence[object]]
"""From a key and its values as the file has them, to the values as Cypher would see them."""

_NOTHING: Record = {}


@dataclass
class Listing:
    """Nodes and edges may come in any order. An edge's end that is never listed is a node too."""

    node_typing: Typing = from_objects
    edge_typing: Typing = from_objects
    is_export: bool = False
    nodes: dict[str, dict[str, object]] = field(default_factory=dict)
    labels: dict[str, Labels] = field(default_factory=dict)
    ends: list[str] = field(default_factory=list)
    """The source and the target of each edge in turn."""
    edges: list[Record] = field(default_factory=list)
    types: list[str] = field(default_factory=list)
    undirected: list[bool] = field(default_factory=list)

    def node(self, node: str, properties: Record = _NOTHING, labels: Sequence[str] = ()) -> None:
        """List a node, or add to what is known of it."""
        self.nodes.setdefault(node, {}).update(properties)
        if labels:
            self.labels[node] = tuple(labels)

    def edge(
        self,
        source: str,
        target: str,
        properties: Record = _NOTHING,
        kind: str = "",
        undirected: bool = False,
    ) -> None:
        self.ends += source, target
        self.edges.append(properties)
        self.types.append(kind)
        self.undirected.append(undirected)

    def first_unlisted(self) -> int | None:
        """The position in `ends` of the first that is not among the nodes."""
        if all(map(self.nodes.__contains__, self.ends)):
            return None
        return next(position for position, node in enumerate(self.ends) if node not in self.nodes)

    def graph(self, description: str, options: FileOptions) -> FileGraph:
        """The graph, whose nodes an attribute may name."""
        ids = list(dict.fromkeys(chain(self.nodes, self.ends)))
        vertices = {node: vertex for vertex, node in enumerate(ids)}
        if "" in vertices:
            raise InputError("one of its nodes has an empty id. Give it one.")
        ends = np.fromiter(map(vertices.__getitem__, self.ends), np.int32, len(self.ends))
        labels = (lambda: [self.labels.get(node, ()) for node in ids]) if self.labels else None
        nodes = [self.nodes.get(node, _NOTHING) for node in ids]
        traits = _traits(nodes, self.node_typing, labels), self._edge_traits(options.type_column)
        graph = FileGraph(ids, ends[0::2].copy(), ends[1::2].copy(), description, *traits, self.is_export)
        if any(nodes) or options.node_name or self.is_export:
            graph = named(graph, lambda key: [node.get(key) for node in nodes], options.node_name)
        return with_stated_direction(graph.two_way(np.array(self.undirected, bool)), reads_type=False)

    def _edge_traits(self, type_key: str | None) -> Traits:
        kinds = self.types if type_key is None else [as_name(edge.get(type_key)) for edge in self.edges]
        traits = _traits(self.edges, self.edge_typing, lambda: as_types(kinds))
        if type_key is not None and type_key not in (keys := traits.properties):
            cure = f"Give --type-column one of: {some_keys(keys)}" if keys else "Leave it out"
            raise InputError(f"no relationship has {type_key!r}. {cure}.")
        return traits.without(type_key)


def _traits(records: Sequence[Record], typing: Typing, labels: Callable[[], list[Labels]] | None) -> Traits:
    def values(key: str) -> Sequence[object]:
        return typing(key, [record.get(key) for record in records])

    return Traits({key: partial(values, key) for key in dict.fromkeys(chain.from_iterable(records))}, labels)
