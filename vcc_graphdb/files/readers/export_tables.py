"""The tables that graph tools export in a form of their own: APOC's, Bloom's and Cytoscape's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.entities import Traits, as_types
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.columns import Ends, position_of
from vcc_graphdb.files.guessing.headers import plain_ends
from vcc_graphdb.files.node_table import NodeTable, with_nodes
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.relationship_table import table_graph
from vcc_graphdb.files.table import Table, encoded
from vcc_graphdb.files.values import is_type

_OWN_COLUMNS = ("_id", "_start", "_end", "_type")


def is_apoc_header(cells: Sequence[str]) -> bool:
    return {cell.partition(":")[0] for cell in cells}.issuperset(_OWN_COLUMNS)


def read_apoc_table(table: Table, options: FileOptions) -> FileGraph:
    """`apoc.export.csv.all` writes the nodes and the relationships into one table."""
    keys = [title.partition(":")[0] for title in table.header or ()]
    node, start, end, kind = map(keys.index, _OWN_COLUMNS)
    has_types = table.field(node)[1]  # APOC's `useTypes`. Without it, a colon is part of a key.
    plain = [
        i for i, key in enumerate(keys) if key[:1] != "_" and not (has_types and is_type(table.field(i)[1]))
    ]
    table = replace(table, plain=plain)
    has_id, has_start, has_end = (pc.not_equal(table.column(position), "") for position in (node, start, end))
    is_whole = pc.and_(pc.equal(has_start, has_end), pc.or_(has_id, has_start))
    if (row := pc.index(is_whole, False).as_py()) >= 0:
        raise InputError(
            f"row {row + 1} has neither an _id nor a _start and an _end. Export the graph again."
        )
    edges, nodes = table.where(has_start), table.where(pc.invert(has_start))
    if options.type_column is not None:
        kind = position_of(table, options.type_column, "--type-column")
    others = [position for position in range(len(keys)) if position not in (node, start, end, kind)]
    properties = edges.properties(_filled(edges, others))
    traits = Traits(properties, lambda: as_types(edges.column(kind).to_pylist()))
    graph = FileGraph.from_columns(edges.column(start), edges.column(end), "APOC's CSV")
    listed = NodeTable.of(nodes, nodes.column(node).to_pylist(), _filled(nodes, others))
    return with_nodes(replace(graph, edge_traits=traits, is_export=True), [listed], options.node_name)


def read_bloom_table(table: Table, ends: Ends, options: FileOptions) -> FileGraph:
    """Each row repeats the labels and the properties of both its nodes."""
    titles = {title: position for position, title in enumerate(table.header or ())}
    sides = "~start_node_", "~end_node_"
    keys = list(dict.fromkeys(t.removeprefix(side) for side in sides for t in titles if t.startswith(side)))

    def stacked(position: int) -> pa.ChunkedArray:
        places = [titles.get(side + keys[position]) for side in sides]
        empty = pa.chunked_array([pa.repeat("", len(table.column(0)))])
        return pa.chunked_array([c for i in places for c in (empty if i is None else table.column(i)).chunks])

    codes, ids = encoded(stacked(keys.index("id")))
    firsts = np.unique(codes, return_index=True)[1]
    header = ["_labels" if key == "labels" else key.removeprefix("property_") for key in keys]
    nodes = Table(header, len(keys), lambda i: stacked(i).take(firsts), table.opening, plain=range(len(keys)))
    listed = NodeTable.of(nodes, ids.to_pylist(), [i for i, key in enumerate(keys) if key != "id"])
    graph = table_graph(table, ends, "Bloom's CSV", options)
    own = graph.edge_traits.properties
    own = {key.removeprefix("~relationship_property_"): own[key] for key in own if not key.startswith(sides)}
    graph = replace(graph, edge_traits=Traits(own, graph.edge_traits.labels), is_export=True)
    return with_nodes(graph, [listed], options.node_name)


def _filled(rows: Table, positions: list[int]) -> list[int]:
    return [position for position in positions if pc.any(pc.not_equal(rows.column(position), "")).as_py()]


def with_ends_from_names(table: Table) -> Table:
    """Cytoscape has the ends only inside each name, as in `gate (feeds) mill`. They become two columns."""
    name, interaction = table.find("name"), table.find("interaction")
    if name is None or interaction is None or table.header is None or plain_ends(table.header):
        return table
    rows = zip(table.column(name).to_pylist(), table.column(interaction).to_pylist(), strict=True)
    ends = [text.split(f" ({kind}) ") for text, kind in rows]
    odd = next((row for row, pair in enumerate(ends, 1) if len(pair) != 2), None)
    if odd and table.find("suid") is not None:
        raise InputError(
            f"this is Cytoscape's table of edges, but the name in row {odd} is not "
            "'source (interaction) target'. Export the network as SIF, GraphML or JSON."
        )
    if odd:
        return table
    columns = [table.column(position) for position in range(table.width)]
    columns += [pa.chunked_array([end]) for end in zip(*ends, strict=True)]
    header = [*table.header, *[""] * (table.width - len(table.header)), "source in name", "target in name"]
    return replace(table, header=header, width=len(columns), column=columns.__getitem__)
