"""Tables with one node a row, which give the nodes of a graph labels, properties and names."""

import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self, TypeVar

import numpy as np
import pyarrow as pa

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.entities import Labels, Traits
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.cell_contents import TOTAL, check_for_errors
from vcc_graphdb.files.naming import named, naming_problem
from vcc_graphdb.files.table import Table
from vcc_graphdb.support.text import plain_form
from vcc_graphdb.support.wording import counted

log = logging.getLogger(__name__)

T = TypeVar("T")


@dataclass(frozen=True)
class NodeTable:
    table: Table
    ids: list[str]
    """What the relationships call the node of each row."""
    traits: Traits
    positions: dict[str, int]
    """The column of each property."""

    @classmethod
    def of(cls, table: Table, ids: list[str], columns: Sequence[int]) -> Self:
        """`columns` are those with the labels and the properties."""
        if problem := naming_problem(ids):
            raise InputError(f"its nodes need ids of their own, but {problem}. Mend or remove that row.")
        fields = {position: table.field(position) for position in columns}
        labelling = [i for i, (key, role) in fields.items() if role == "label" or key == "_labels"]
        labelling = labelling or [i for i, (key, _) in fields.items() if key.lower() == "labels"]
        labels = partial(_labels, table, labelling) if labelling else None
        others = [other for other in columns if other not in labelling]
        return cls(table, ids, Traits(table.properties(others), labels), table.keyed(others))

    @classmethod
    def beside(cls, graph: FileGraph, table: Table) -> Self:
        """The ids are in the column that says so, or else in the first that holds the most of the graph's."""
        if not table.width:
            raise InputError(f"{table.opening}. Give it one with the ids, called `id`.")
        known = set(graph.names)
        declared = table.find("_id", "id")
        titled = [found for key in ("id", "name", "node") if (found := table.find(key)) is not None]
        has_index = table.width > 1 and not (table.header or [""])[0]
        titled += [] if table.index is None else [table.index]
        candidates = [*titled, *[1] * has_index, 0] if declared is None else [declared]
        columns = {position: _ids(table, position, known, graph.id_spaces) for position in candidates}
        position = max(columns, key=lambda position: len(known.intersection(columns[position])))
        if known and columns[position] and known.isdisjoint(columns[position]) and declared is None:
            raise InputError(
                f"{table.opening}, but {table.title(position)} names none of the graph's nodes. "
                "Call the column that does `id`."
            )
        title = table.field(position)[0]
        if title in known and title not in columns[position] and position not in (*titled, declared):
            raise InputError(f"{table.opening}, which is a node. Put a row above it that names the columns.")
        check_for_errors(table, position)
        ids = columns[position]
        if totals := {node for node in set(ids) - known if TOTAL.fullmatch(node)}:
            log.warning("The row %r among the nodes is left out as a total.", min(totals))
            table = table.where(pa.chunked_array([[node not in totals for node in ids]]))
            ids = [node for node in ids if node not in totals]
        is_name = title in ("name", "_id") and not table.parts(position)[1:]
        return cls.of(table, ids, [i for i in range(table.width) if i != position or not is_name])


def with_nodes(graph: FileGraph, tables: Sequence[NodeTable], node_name: str | None) -> FileGraph:
    """The graph with what the tables say of its nodes, and with those that only the tables have."""
    listed = dict.fromkeys(node for table in tables for node in table.ids)
    own = set(graph.names)
    if len(own) < len(graph.names):
        raise InputError(
            "several nodes of the graph share a name, so no row can tell them apart. Leave out --nodes."
        )
    names = graph.names + [node for node in listed if node not in own]
    vertices = np.arange(len(names), dtype=np.int32)
    parts = [graph.node_traits.taken(np.where(vertices < len(graph.names), vertices, np.int32(-1)))]
    texts = parts[:]
    for table in tables:
        row_of = {node: row for row, node in enumerate(table.ids)}
        rows = np.array([row_of.get(name, -1) for name in names], np.int32)
        parts.append(table.traits.taken(rows))
        cells = {key: partial(_cells, table.table, position) for key, position in table.positions.items()}
        texts.append(Traits(cells).taken(rows))
    graph, written = replace(graph, names=names, node_traits=_merged(parts)), _merged(texts).properties
    graph = named(graph, lambda key: written[key](), node_name)
    if unlisted := len(own - listed.keys()):
        graph = graph.noting(f"{counted(unlisted, 'node has', 'nodes have')} no row among the nodes")
    return graph


def _ids(table: Table, position: int, known: set[str], spaces: tuple[str, str]) -> list[str]:
    """In the form that the relationships have them: with the id space, unless they stay within it."""
    space = table.id_space(position)
    prefix = f"{space}:" if space and set(spaces) not in ({""}, {space}) else ""
    forms = [table.ids(position).to_pylist()]
    if len(parts := table.parts(position)) > 1:  # One `:START_ID` holds all parts, with nothing between.
        forms.append(list(map("".join, zip(*(table.column(i).to_pylist() for i in parts), strict=True))))
    forms = [[prefix + (node if node in known else plain_form(node)) for node in ids] for ids in forms]
    return max(forms, key=lambda ids: len(known.intersection(ids))) if forms[1:] else forms[0]


def _cells(table: Table, position: int) -> list[object]:
    return [cell or None for cell in table.column(position).to_pylist()]


def _labels(table: Table, positions: list[int]) -> list[Labels]:
    """APOC writes `:A:B`, neo4j-admin `A;B`, and a query's result `["A", "B"]`."""
    cells = list(map(";".join, zip(*(table.column(i).to_pylist() for i in positions), strict=True)))
    labels = {
        cell: tuple(dict.fromkeys(filter(None, (part.strip("\"'[] ") for part in re.split("[:;,|]", cell)))))
        for cell in set(cells)
    }
    return [labels[cell] for cell in cells]


def _merged(parts: list[Traits]) -> Traits:
    """For each node and key, the last part that has a value counts."""

    def last(columns: list[Callable[[], Sequence[T]]], absent: T) -> Sequence[T]:
        values = columns[0]()
        for column in columns[1:]:
            values = [old if new == absent else new for old, new in zip(values, column(), strict=True)]
        return values

    keys = dict.fromkeys(key for part in parts for key in part.properties)
    columns = {key: [part.properties[key] for part in parts if key in part.properties] for key in keys}
    labels = [part.labels for part in parts if part.labels]
    properties = {key: partial(last, own, None) if own[1:] else own[0] for key, own in columns.items()}
    return Traits(properties, (lambda: last(labels, ())) if labels else None)
