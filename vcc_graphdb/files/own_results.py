"""An export of a database holds what our runs have stored there, which is no part of its graph."""

from dataclasses import replace

import numpy as np

from vcc_graphdb.files.entities import Traits
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.stored.declarations import RUN_LABEL
from vcc_graphdb.support.arrays import positions_of


def without_own_results(graph: FileGraph) -> FileGraph:
    """The export without the records of runs, and without the properties of their prefixes."""
    if len(graph.mirrored) or RUN_LABEL not in graph.nodes.labels:
        return graph
    is_record = graph.nodes.labelled(RUN_LABEL)
    prefixes = tuple(
        {f"{graph.nodes.values('prefix')[node]}_" for node in np.flatnonzero(is_record).tolist()}
    )
    nodes = positions_of(~is_record)
    edges = positions_of(~(is_record[graph.sources] | is_record[graph.targets]))
    vertices = np.cumsum(~is_record, dtype=np.int32) - 1

    def users(traits: Traits) -> Traits:
        columns = {key: column for key, column in traits.properties.items() if not key.startswith(prefixes)}
        filled = {
            key: column for key, column in columns.items() if any(value is not None for value in column())
        }
        return replace(traits, properties=filled)

    return replace(
        graph.noting("the records and results of runs left out"),
        names=[graph.names[node] for node in nodes],
        ids=[(graph.ids or graph.names)[node] for node in nodes],
        sources=vertices[graph.sources[edges]],
        targets=vertices[graph.targets[edges]],
        node_traits=users(graph.node_traits.taken(nodes)),
        edge_traits=users(graph.edge_traits.taken(edges)),
    )
