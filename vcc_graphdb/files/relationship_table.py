"""From a table with one relationship a row to a graph: its ends, direction, type and properties."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.directions import with_stated_direction
from vcc_graphdb.files.entities import Traits, as_types
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.columns import Ends, position_of
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.table import Table


def table_graph(
    table: Table, ends: Ends, kind: str, options: FileOptions, sides: tuple[str, str] | None = None
) -> FileGraph:
    """Where sources and targets are of different `sides`, one id means two nodes."""
    names = table.ends(ends.source, ends.target)
    sides = sides or (table.id_space(ends.source), table.id_space(ends.target))
    if sides[0] != sides[1]:
        names = [
            pc.binary_join_element_wise(f"{side}:" if side else "", ids.cast(pa.string()), "")
            for side, ids in zip(sides, names, strict=True)
        ]
    graph = FileGraph.from_columns(names[0], names[1], f"{kind}, {ends.describe(table)}")
    graph = replace(graph, id_spaces=sides)
    type_column: int | None
    if options.type_column is not None:
        type_column = position_of(table, options.type_column, "--type-column")
    elif (type_column := table.find("_type", "type")) is None:
        type_column = table.find("~label")
    parts = table.parts(ends.source), table.parts(ends.target)
    if sides[0] == sides[1] and len(parts[0]) != len(parts[1]):
        raise InputError(
            f"{table.opening}, so the ids of the two ends differ in their parts. Add the missing column."
        )
    others = table.properties(i for i in range(table.width) if i not in parts[0] + parts[1])
    graph = with_stated_direction(replace(graph, edge_traits=Traits(others)), reads_type=True)
    if type_column is None:
        return graph
    kept = graph.edge_traits.without(table.field(type_column)[0]).properties
    return replace(graph, edge_traits=Traits(kept, lambda: as_types(table.column(type_column).to_pylist())))
