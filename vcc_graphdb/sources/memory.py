"""Graphs and tables that a Python caller holds. Their libraries are never imported here."""

import os
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.formats import read_graph
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.listing import Listing
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.readers.neo4j_json import labels_of


def graph_of(source: Any, options: FileOptions) -> FileGraph:
    """From a path, a NetworkX graph or a table."""
    if "networkx" in sys.modules and isinstance(source, sys.modules["networkx"].Graph):
        return _from_networkx(source, options)
    return read_graph(path_or_table(source), options)


def path_or_table(source: Any) -> Path | pa.Table:
    if isinstance(source, str | os.PathLike):
        return Path(source)
    if not hasattr(source, "__arrow_c_stream__"):
        raise InputError(
            f"A {type(source).__name__} cannot be read. Give a path, or a table of pandas, Polars, DuckDB or "
            "pyarrow. The first argument may also be a NetworkX graph, or nothing for Neo4j."
        )
    try:
        return pa.table(source)
    except (pa.ArrowException, ValueError, TypeError, OverflowError) as error:
        raise InputError(
            f"This {type(source).__name__} is no table that Arrow takes: {error}. "
            "Give each column a name of its own, and values of one type."
        ) from None


def _from_networkx(graph: Any, options: FileOptions) -> FileGraph:
    if options != FileOptions(node_name=options.node_name, type_column=options.type_column):
        raise InputError(
            "Of the options for files, a NetworkX graph takes only --node-name and --type-column."
        )
    listing = Listing()
    for node, attributes in graph.nodes(data=True):
        if str(node) in listing.nodes:
            raise InputError(f"Two nodes are both written {node}. Relabel one of them.")
        record = _plain(attributes)
        listing.node(str(node), record, labels_of(record))
    for start, end, attributes in graph.edges(data=True):
        record = _plain(attributes)
        kind = record.get("type")
        listing.edge(
            str(start), str(end), record, kind if isinstance(kind, str) else "", not graph.is_directed()
        )
    return listing.graph(
        "a NetworkX graph", FileOptions(node_name=options.node_name or "id", type_column=options.type_column)
    )


def _plain(attributes: dict[Any, Any]) -> dict[str, object]:
    def value(one: Any) -> Any:
        if isinstance(one, np.generic | np.ndarray):
            return one.tolist()
        return list(map(value, one)) if isinstance(one, tuple | list | set | frozenset) else one

    return {str(key): value(one) for key, one in attributes.items()}
