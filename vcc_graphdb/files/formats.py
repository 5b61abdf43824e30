"""The way in: one table of formats, each known by its content or else by its extension."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.content import as_utf8, display_name, read_bytes
from vcc_graphdb.files.entities import Traits
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.signs import Head, Sign, is_arrow_list, opens, refuse_unread, starts
from vcc_graphdb.files.node_table import NodeTable, with_nodes
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.readers.arrow import as_table, parquet_table, read_arrow, read_parquet
from vcc_graphdb.files.readers.delimited import read_delimited, read_headed_table
from vcc_graphdb.files.readers.dot import read_dot
from vcc_graphdb.files.readers.gml import read_gml
from vcc_graphdb.files.readers.json_graphs import read_json
from vcc_graphdb.files.readers.lists import read_adjacency_list, read_arrows, read_multiline_list, read_sif
from vcc_graphdb.files.readers.markup import read_gexf, read_graphml
from vcc_graphdb.files.readers.numbered import read_dimacs, read_matrix_market
from vcc_graphdb.files.readers.pajek import read_pajek
from vcc_graphdb.files.readers.workbook import read_sheet_of_nodes, read_workbook
from vcc_graphdb.stored.declarations import RUN_LABEL
from vcc_graphdb.support.arrays import positions_of
from vcc_graphdb.support.wording import shown


class Format(NamedTuple):
    name: str
    sign: Sign | None
    suffixes: str
    """They decide where no sign does, so that a damaged file does not pass for a table."""
    read: Callable[[bytes, FileOptions], FileGraph]
    options: str = ""
    """The fields of `FileOptions` that mean something in it, beside `format` and `nodes`."""
    table_options: str = "delimiter"
    """Those by which the user says that the file is a table, whatever it looks like."""


_GEXF = rb"(<!--.*?-->\s*|<[?!](?!--)[^>]*>\s*)*+<(\w+:)?gexf\b"
_GRAPHML = rb"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)(?![^<]*<bom\b)"
_GML = rb"(\s*+(#|creator\b|version\b)[^\r\n]*+)*+\s*graph\s*\["
_DOT = (
    rb'(strict\s+)?(di)?graph\b\s*+("(\\.|[^"\\])*+"|[^\s{,;]++)?(\s|//[^\n]*|/\*.*?\*/)*+'
    rb"\{(?!'|\}\s*+[^\s;])"  # Not NetworkX's attributes, after an edge from a node called `graph`.
)
_JSON = rb"""[\s\[]*+\{\s*+("[^"]*+"|'[^']*+')\s*:|(\[\s*+){1,2}["\d]|\[\s*\]\s*\Z|\{\s*\}\s*\Z"""
_DIMACS = rb"(?i)(\s*+c\b[^\r\n]*+)*+\s*p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+\s"
_MULTILINE = rb"(\S++ 0\s++)*+\S++ \d++[\r\n]++\S++ \{"
_NETWORKX = rb"#[^\r\n]*+\s++# GMT "
_PAJEK = rb"\*(vertices|network)\s|([^\r\n]*+\s++){1,20}?\*vertices[ \t]+\d"

_RELATIONSHIPS, _NODES = "the table of relationships", "the table of nodes"
_ENDS = "source target"
_ROWS = f"{_ENDS} type_column header skip_lines node_name"
_LISTED = "encoding node_name type_column"
_LINES = "encoding delimiter header skip_lines"

_BINARY = {
    "parquet": Format("Parquet", starts(rb"PAR1\x15"), "", read_parquet, f"{_ENDS} type_column"),
    "workbook": Format(
        "a workbook", starts(rb"PK\x03\x04|\xd0\xcf\x11\xe0"), "", read_workbook, f"sheet {_ROWS}"
    ),
}
_TEXT = {
    "mtx": Format("Matrix Market", starts(rb"(?i)\s*%+MatrixMarket"), ".mtx", read_matrix_market, "encoding"),
    "gexf": Format("GEXF", opens(_GEXF), ".gexf", read_gexf, _LISTED),
    "graphml": Format("GraphML", opens(_GRAPHML), ".graphml", read_graphml, _LISTED),
    "gml": Format("GML", opens(_GML), ".gml", read_gml, _LISTED),
    "dot": Format("DOT", opens(_DOT), ".dot .gv", read_dot, _LISTED),
    "json": Format("JSON", opens(_JSON), ".json .jsonl .ndjson .cyjs", read_json, f"{_ENDS} {_LISTED}"),
    "pajek": Format("Pajek", opens(_PAJEK), ".paj", read_pajek, _LISTED),
    "dimacs": Format("DIMACS", starts(_DIMACS), ".gr .dimacs", read_dimacs, "encoding"),
    "multiline": Format("a multi-line list", opens(_MULTILINE), "", read_multiline_list, "encoding", ""),
    "adjlist": Format("an adjacency list", starts(_NETWORKX), ".adjlist", read_adjacency_list, _LINES, _ENDS),
    "sif": Format("SIF", None, ".sif", read_sif, _LINES, _ENDS),
    "arrows": Format("a list of arrows", None, "", read_arrows, "encoding", f"delimiter {_ROWS}"),
    "table": Format("delimited text", None, "", read_delimited, f"delimiter encoding {_ROWS}"),
}
FORMATS = _TEXT | _BINARY
"""By what `--format` calls them."""

_OTHER_KEYS = {"csv": "table", "tsv": "table", "edgelist": "table", "xlsx": "workbook", "ods": "workbook"}


def read_graph(source: Path | pa.Table, options: FileOptions | None = None) -> FileGraph:
    """Read a graph file, standard input for the path `-`, or a table. Any fault raises `InputError`."""
    options = options or FileOptions()
    read = _read_file if isinstance(source, Path) else _read_table
    graph = read(source, replace(options, node_name=None) if options.nodes else options)
    if tables := [_node_table(nodes, graph, options.encoding) for nodes in options.nodes]:
        names = ", ".join(display_name(own) if isinstance(own, Path) else _NODES for own in options.nodes)
        with _about(names):
            graph = with_nodes(graph.noting(f"with {names}"), tables, options.node_name)
    if not len(graph.sources):
        return graph
    start, end = (shown(graph.names[ends[0]]) for ends in (graph.sources, graph.targets))
    return graph.noting(f"first relationship: {start} {'--' if 0 in graph.mirrored[:1] else '->'} {end}")


def _read_table(table: pa.Table, options: FileOptions) -> FileGraph:
    of_nodes = " encoding" * any(isinstance(nodes, Path) for nodes in options.nodes)
    _check_options(options, _BINARY["parquet"].options + of_nodes, f"{_RELATIONSHIPS} is no file, so")
    with _about(_RELATIONSHIPS):
        return read_arrow(table, options)


def _read_file(path: Path, options: FileOptions) -> FileGraph:
    chosen = _chosen_format(options.format)
    name, data, encoding = display_name(path), read_bytes(path), "utf-8"
    known = chosen or _by_sign(_BINARY, data)
    if not chosen and data[257:263] in (b"ustar ", b"ustar\0"):
        raise InputError(f"{name} looks like an archive, which cannot be read. Unpack it.")
    if known not in _BINARY.values():
        data, encoding = as_utf8(data, name, options.encoding)
    with _about(name):
        known = known or _text_format(data, path, options)
    _check_options(options, f"format {known.options}", f"{name} is {known.name}, to which")
    with _about(name):
        graph = _without_own_results(known.read(data, options))
    if encoding.startswith("utf") or options.encoding:
        return graph
    return graph.noting(f"read as {encoding} (--encoding chooses another)")


def _check_options(options: FileOptions, meaningful: str, opening: str) -> None:
    if unused := options.given - {"nodes", *meaningful.split()}:
        raise InputError(f"{opening} --{min(unused).replace('_', '-')} does not apply. Leave it out.")


def _chosen_format(choice: str | None) -> Format | None:
    if choice is None:
        return None
    key = choice.lower()
    by_suffix = (known for known in FORMATS.values() if f".{key}" in known.suffixes.split())
    if known := FORMATS.get(_OTHER_KEYS.get(key, key)) or next(by_suffix, None):
        return known
    raise InputError(f"The format {choice!r} cannot be read. Give --format one of: {', '.join(FORMATS)}.")


def _by_sign(formats: dict[str, Format], data: bytes) -> Format | None:
    head = Head(data)
    return next((known for known in formats.values() if known.sign and known.sign(head)), None)


def _text_format(data: bytes, path: Path, options: FileOptions) -> Format:
    suffixes = [suffix.lower() for suffix in reversed(path.suffixes[-2:])]
    if suffixes and suffixes[0] in (".csv", ".tsv"):
        suffixes = []
    by_suffix = (known for suffix in suffixes for known in _TEXT.values() if suffix in known.suffixes.split())
    if not (known := _by_sign(_TEXT, data)):
        refuse_unread(head := Head(data), options, suffixes)
        known = _TEXT["arrows"] if is_arrow_list(head) else next(by_suffix, _TEXT["table"])
    return _TEXT["table"] if options.given & set(known.table_options.split()) else known


def _node_table(source: Path | pa.Table, graph: FileGraph, encoding: str | None) -> NodeTable:
    if not isinstance(source, Path):
        with _about(_NODES):
            return NodeTable.beside(graph, as_table(source, of_nodes=True))
    name, data = display_name(source), read_bytes(source)
    known = _by_sign(_BINARY, data)
    if known is None:
        data, _ = as_utf8(data, name, encoding)
    with _about(name):
        if known is None:
            return NodeTable.beside(graph, read_headed_table(data, FileOptions()))
        if known is _BINARY["parquet"]:
            return NodeTable.beside(graph, as_table(parquet_table(data), of_nodes=True))
        return NodeTable.beside(graph, read_sheet_of_nodes(data))


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _without_own_results(graph: FileGraph) -> FileGraph:
    """What our runs have stored in a database is no part of its export's graph."""
    if len(graph.mirrored) or RUN_LABEL not in graph.nodes.labels:
        return graph
    is_record = graph.nodes.labelled(RUN_LABEL)
    prefixes = tuple({f"{graph.nodes.values('prefix')[node]}_" for node in positions_of(is_record)})
    nodes = positions_of(~is_record)
    edges = positions_of(~(is_record[graph.sources] | is_record[graph.targets]))
    vertices = np.cumsum(~is_record, dtype=np.int32) - 1

    def users(traits: Traits) -> Traits:
        columns = {key: column for key, column in traits.properties.items() if not key.startswith(prefixes)}
        filled = {key: own for key, own in columns.items() if any(value is not None for value in own())}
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
