"""JSON and JSON Lines that list edges as objects: node-link, Cytoscape, Jaeger, Zipkin and their like."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple, NoReturn

import numpy as np
import pyarrow as pa

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.cell_contents import check_for_several_names
from vcc_graphdb.files.guessing.columns import Ends
from vcc_graphdb.files.guessing.headers import likely_ends
from vcc_graphdb.files.limits import check_depth
from vcc_graphdb.files.listing import Listing
from vcc_graphdb.files.naming import naming_problem, reconciled, some_keys
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.readers.json_lists import Object, as_object, maps_names, read_bill, read_lists
from vcc_graphdb.files.readers.neo4j_json import labels_of, neo4j_listing
from vcc_graphdb.files.table import Table
from vcc_graphdb.files.values import as_name
from vcc_graphdb.support.wording import counted

_WRAPPERS = ("data", "attributes", "properties", "metadata")
_NODE_LISTS = ("nodes", "vertices")
_EDGE_LISTS = ("edges", "links", "relationships")
_ID_KEYS = ("id", "key", "name", "label")
_DIRECTIONS = {
    "directed": {"true": False, "1": False, "false": True, "0": True},
    **{key: {"directed": False, "undirected": True} for key in ("direction", "type", "Type")},
}
_SPACE = re.compile(r"\s*")
_PANDAS = re.compile(rb'\{"[^"]*+":\{"0":[^{]|\{"columns":\[[^]{]*+\],"index":')
_NO_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


class _Edges(NamedTuple):
    key: str
    records: list[Object]
    ends: tuple[str, str]
    owners: list[Object]
    """The objects around the list, the nearest first."""


def read_json(data: bytes, options: FileOptions) -> FileGraph:
    documents = _documents(data)
    only = documents[0] if len(documents) == 1 and isinstance(documents[0], dict) else {}
    if not options.chooses_columns and (graph := read_bill(only, options)):
        return graph
    if not options.chooses_columns and (b'"labels"' in data or b'"relationship"' in data):
        listing = neo4j_listing(documents)
        if listing.edges:
            return listing.graph("Neo4j's nodes and relationships in JSON", options)
    if _PANDAS.match(data) and b"[{" not in data:
        raise InputError("this is a table in one of pandas' own forms. Write it with orient='records'.")
    if maps_names(only) and (graph := read_lists(only, options)):
        return graph
    found = list(_edge_lists(documents, "", [], options))
    chosen = [edges for edges in found if edges.key in _EDGE_LISTS] or found
    if len(chosen) > 1:
        raise InputError(
            f"this JSON has {len(chosen):,} lists of relationships. Save one graph in a file of its own."
        )
    if not chosen:
        return read_lists(documents, options) or _refuse(data)
    graph = _graph(chosen[0], options)
    others = dict.fromkeys(edges.key for edges in found if edges is not chosen[0])
    return graph.noting(f"only {chosen[0].key} read, not {some_keys(others)}") if others else graph


def _documents(data: bytes) -> list[Any]:
    check_depth(_depth(data))
    text, decoder, documents, position = data.decode(), json.JSONDecoder(), [], 0
    try:
        while (space := _SPACE.match(text, position)) and space.end() < len(text):
            document, position = decoder.raw_decode(text, space.end())
            documents.append(document)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(documents, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise InputError("this JSON escapes half of a character. Mend it, or export it again.") from None
    except ValueError as error:
        is_printed = re.match(r"[\s\[]*\{'", text)
        cure = "Write it with json.dump, not with print" if is_printed else "Mend it, or export it again"
        raise InputError(f"this is not valid JSON: {error}. {cure}.") from None
    return documents


def _depth(data: bytes) -> int:
    unescaped = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NO_STRUCTURE), np.uint8)
    is_quote = marks == ord('"')
    brackets = marks[~(is_quote | np.logical_xor.accumulate(is_quote))]
    return int(np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0))


def _edge_lists(value: Any, key: str, owners: list[Object], options: FileOptions) -> Iterator[_Edges]:
    if isinstance(value, dict):
        for name, member in value.items():
            if name not in _NODE_LISTS and isinstance(member, dict | list):
                yield from _edge_lists(member, name, [value, *owners], options)
    elif isinstance(value, list) and value:
        # A lone object with `from` and `to` may be the frame of a graph rather than an edge.
        inner = list(_edge_lists(value[0], key, owners, options)) if len(value) == 1 else []
        records = [] if inner else [_unwrapped(member) for member in value if isinstance(member, dict)]
        if ends := _end_keys(list(dict.fromkeys(chain.from_iterable(records))), options):
            if len(records) < len(value):
                raise InputError("this JSON has other values among its relationships. Remove them.")
            yield _Edges(key, records, ends, owners)
        elif len(value) == 1:
            yield from inner
        else:
            for member in value:
                yield from _edge_lists(member, key, owners, options)


def _unwrapped(record: Object) -> Object:
    for wrapper in _WRAPPERS:
        if isinstance(inner := record.get(wrapper), dict):
            record = inner | {key: value for key, value in record.items() if key != wrapper}
    return record


def _end_keys(keys: list[str], options: FileOptions) -> tuple[str, str] | None:
    if options.source is not None and options.target is not None:
        return (options.source, options.target) if {options.source, options.target} <= set(keys) else None
    pairs = [(keys[source], keys[target]) for source, target in likely_ends(keys)] if len(keys) > 1 else []
    pairs = [pair for pair in pairs if options.source in (None, pair[0])]
    pairs = [pair for pair in pairs if options.target in (None, pair[1])]
    if len(pairs) > 1:
        raise InputError(
            f"its objects have {some_keys(keys)}, and several pairs could be the ends. "
            f"Say which, for example with --source {pairs[0][0]} --target {pairs[0][1]}."
        )
    return pairs[0] if pairs else None


def _refuse(data: bytes) -> NoReturn:
    if re.search(rb'"trace(ID|Id|_id)"', data):
        raise InputError(
            "this JSON holds traces, which are not read. Save the dependencies between the services: "
            "/api/dependencies of Jaeger, or /api/v2/dependencies of Zipkin."
        )
    raise InputError(
        "it looks like JSON, but has neither objects with a source and a target nor nodes that list targets. "
        "Name the keys of both ends with --source and --target, or export the graph as CSV or GraphML."
    )


def _graph(edges: _Edges, options: FileOptions) -> FileGraph:
    listing, nodes = Listing(), _listed_nodes(edges.owners)
    statements = map(_is_undirected, edges.owners)
    undirected = next((stated for stated in statements if stated is not None), False)
    source_key, target_key = edges.ends
    are_numbers = True
    for number, record in enumerate(edges.records, 1):
        has_end = source_key in record or target_key in record
        if "id" in record and (not has_end or record.get("group") == "nodes"):
            nodes.append(record)  # Cytoscape.js takes both in one list.
            continue
        source, target = record.pop(source_key, None), record.pop(target_key, None)
        are_numbers = are_numbers and type(source) is type(target) is int
        stated = _is_undirected(record)
        is_list = isinstance(target, list) and not isinstance(source, list) and not nodes
        for each in target if is_list else [target]:
            ends = _end(source, bool(nodes)), _end(each, bool(nodes))
            if not all(ends):
                raise InputError(
                    f"relationship number {number} has no name under {edges.ends[ends.index('')]!r}. "
                    "Complete or remove it, or choose other keys with --source and --target."
                )
            listing.edge(*ends, record, undirected=undirected if stated is None else stated)
    ids, by_position = _ids(nodes, set(listing.ends), are_numbers)
    if by_position and not naming_problem(own := [as_name(node.get("id")) for node in nodes]):
        ids, listing.ends = own, [own[int(position)] for position in listing.ends]
    for node, record in zip(ids, nodes, strict=True):
        listing.node(node, record, labels_of(record))
    graph = listing.graph(f"JSON, from {source_key} to {target_key}", options)
    if not nodes:
        if options.format is None:
            columns = [pa.chunked_array([listing.ends[end::2]], pa.string()) for end in (0, 1)]
            check_for_several_names(Table(edges.ends, 2, columns.__getitem__, ""), Ends(0, 1), "json")
        return reconciled(graph)
    if unlisted := len(graph.names) - len(listing.nodes):
        graph = graph.noting(f"{counted(unlisted, 'end is', 'ends are')} not among the listed nodes")
    return graph.noting("the ends are positions in the list of nodes") if by_position else graph


def _is_undirected(record: Object) -> bool | None:
    """What an edge, or an object around it, says. `options` is graphology's."""
    for key, words in _DIRECTIONS.items():
        if key in record and (stated := words.get(str(record[key]).lower())) is not None:
            return stated
    if "options" in record and as_object(record["options"]).get("type") == "undirected":
        return True
    return record.get("undirected") is True or None


def _listed_nodes(owners: list[Object]) -> list[Object]:
    listed = next((owner[key] for owner in owners for key in _NODE_LISTS if key in owner), None)
    if isinstance(listed, dict):
        return [_unwrapped(as_object(node)) | {"id": key} for key, node in listed.items()]
    nodes = listed if isinstance(listed, list) else []
    return [_unwrapped(node) if isinstance(node, dict) else {"id": node} for node in nodes]


def _end(value: Any, has_nodes: bool) -> str:
    """d3 puts the whole node there. A list is NetworkX's tuple, but only where nodes are listed."""
    if isinstance(value, dict):
        value = next((value[key] for key in _ID_KEYS if key in value), None)
    return "" if isinstance(value, list) and not has_nodes else as_name(value)


def _ids(nodes: list[Object], ends: set[str], are_numbers: bool) -> tuple[list[str], bool]:
    """What the edges call each node, and whether that is its position in the list."""
    keys = dict.fromkeys([*_ID_KEYS, *list(nodes[0])[:20]]) if nodes else {}
    columns = {key: ids for key in keys if all(ids := [as_name(node.get(key)) for node in nodes])}
    positions = list(map(str, range(len(nodes))))
    usual = [ids for key, ids in columns.items() if key in _ID_KEYS]
    others = [ids for ids in columns.values() if len(set(ids)) == len(ids)]
    for ids in [*usual, *[positions] * are_numbers, *others]:
        if ends.issubset(ids):
            return ids, ids is positions
    if nodes and (not usual or ends.isdisjoint(usual[0])):
        raise InputError(
            "the ends of its relationships are not the ids of its nodes. Give each node its `id`."
        )
    return usual[0] if nodes else [], False
