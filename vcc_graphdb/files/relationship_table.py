"""From a table with one relationship a row to a graph: its ends, direction, type and properties."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.entities import Traits, as_types
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.columns import Ends, position_of
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.table import Table
from vcc_graphdb.support.arrays import Flags

_WORDS = {"directed": False, "": False, "undirected": True, "mutual": True}
_DIRECTIONS = {
    "type": _WORDS,
    "direction": _WORDS,
    "directed": {"true": False, "1": False, "": False, "false": True, "0": True},
}
"""The columns that may state a direction, as Gephi's does, and whether each of their words means none."""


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
    if options.type_column is None:
        type_column = table.find("_type", "type")
    else:
        type_column = position_of(table, options.type_column, "--type-column")
    direction, undirected = _stated_direction(table, ends)
    others = [i for i in range(table.width) if i not in (ends.source, ends.target, type_column, direction)]
    if others or type_column is not None:
        types = None if type_column is None else lambda: as_types(table.column(type_column).to_pylist())
        graph = replace(graph, edge_traits=Traits(table.properties(others), types))
    return graph.two_way(undirected)


def _stated_direction(table: Table, ends: Ends) -> tuple[int | None, Flags]:
    for key, words in _DIRECTIONS.items():
        position = table.find(key)
        if position is not None and position not in (ends.source, ends.target):
            column = pc.utf8_lower(table.column(position))
            found = set(pc.unique(column).to_pylist())
            if "undirected" in found and (odd := found - words.keys()):
                raise InputError(
                    f"{table.title(position)} states directions, but also holds {min(odd)!r}. "
                    "Write Directed or Undirected in each row."
                )
            if found <= words.keys() and found != {""}:
                undirected = pa.array([word for word, is_undirected in words.items() if is_undirected])
                return position, pc.is_in(column, undirected).to_numpy()
    return None, np.zeros(0, bool)
