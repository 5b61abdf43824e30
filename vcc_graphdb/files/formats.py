"""The way in: one table of formats, each known by its content or else by its extension."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.content import as_utf8, display_name, read_bytes
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing import signs
from vcc_graphdb.files.guessing.signs import Head
from vcc_graphdb.files.node_table import NodeTable, with_nodes
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.own_results import without_own_results
from vcc_graphdb.files.readers.arrow import as_table, parquet_table, read_arrow, read_parquet
from vcc_graphdb.files.readers.delimited import read_delimited, read_headed_table
from vcc_graphdb.files.readers.dot import read_dot
from vcc_graphdb.files.readers.gexf import read_gexf
from vcc_graphdb.files.readers.gml import read_gml
from vcc_graphdb.files.readers.graphml import read_graphml
from vcc_graphdb.files.readers.json_graphs import read_json
from vcc_graphdb.files.readers.lists import read_adjacency_list, read_arrows, read_multiline_list, read_sif
from vcc_graphdb.files.readers.numbered import read_dimacs, read_matrix_market
from vcc_graphdb.files.readers.pajek import read_pajek
from vcc_graphdb.files.readers.workbook import read_sheet_of_nodes, read_workbook

Sign = Callable[[Head], object]


class Format(NamedTuple):
    name: str
    sign: Sign | None
    suffixes: str
    """They decide where no sign does, so that a damaged file does not pass for a table."""
    read: Callable[[bytes, FileOptions], FileGraph] | str
    """For a format that is not read, the way out."""
    options: str = ""
    """The fields of `FileOptions` that mean something in it, beside `format` and `nodes`."""
    table_options: str = "delimiter"
    """Those by which the user says that the file is a table, whatever it looks like."""


def _unread(name: str, sign: Sign, suffixes: str, way_out: str, table_options: str = "") -> Format:
    return Format(name, sign, suffixes, way_out, "", table_options)


def _starts(pattern: bytes) -> Sign:
    return lambda head: re.match(pattern, head.start, re.DOTALL)


def _opens(pattern: bytes) -> Sign:
    """Like `_starts`, but past leading comments and in any case."""
    return lambda head: re.match(pattern, head.text, re.IGNORECASE | re.DOTALL)


_GEXF = rb"(<!--.*?-->\s*|<[?!](?!--)[^>]*>\s*)*+<(\w+:)?gexf\b"
_GML = rb"(\s*+(#|creator\b|version\b)[^\r\n]*+)*+\s*graph\s*\["
_DOT = (
    rb'(strict\s+)?(di)?graph\b\s*+("(\\.|[^"\\])*+"|[^\s{,;]++)?(\s|//[^\n]*|/\*.*?\*/)*+'
    rb"\{(?!'|\}\s*+[^\s;])"  # Not NetworkX's attributes, after an edge from a node called `graph`.
)
_LATE_DOT = rb"([^\n]*+\n)+?(strict )?digraph( [^\n{]*+)?\{[ \r]*+\n"
_JSON = rb"""[\s\[]*+\{\s*+("[^"]*+"|'[^']*+')\s*:|(\[\s*+){1,2}["\d]|\[\s*\]\s*\Z|\{\s*\}\s*\Z"""
_DIMACS = rb"(?i)(\s*+c\b[^\r\n]*+)*+\s*p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+\s"
_MULTILINE = rb"(\S++ 0\s++)*+\S++ \d++[\r\n]++\S++ \{"
_NETWORKX = rb"#[^\r\n]*+\s++# GMT "
_DL = rb"dl[\s,]+(n[rcm]?|format)\b[\s=]+(\d|\w+list|full)"
_MERMAID = rb"(graph|flowchart) (TD|TB|BT|LR|RL)\b"
_CYPHER = rb"(:?begin\s+)?(create\s+(\(|(\w+ )?(index|constraint) )|merge\s*\(|unwind\s+[\[$])"

_RELATIONSHIPS, _NODES = "the table of relationships", "the table of nodes"
_ENDS = "source target"
_ROWS = f"{_ENDS} type_column header skip_lines node_name"
_LISTED = "encoding node_name type_column"
_LINES = "encoding delimiter header skip_lines"
_EXPORT = "Export it as an edge list, GraphML or Pajek"
_QUERY = "Have the query RETURN a.name AS source, b.name AS target, or export with apoc.export.csv.all"

_BINARY = {
    "parquet": Format("Parquet", _starts(rb"PAR1\x15"), "", read_parquet, f"{_ENDS} type_column"),
    "workbook": Format(
        "a workbook", _starts(rb"PK\x03\x04|\xd0\xcf\x11\xe0"), "", read_workbook, f"sheet {_ROWS}"
    ),
    "tar": _unread("an archive", _starts(rb".{257}ustar[ \x00]"), "", "Unpack it"),
}
_TEXT = {
    "mtx": Format(
        "Matrix Market", _starts(rb"(?i)\s*%+MatrixMarket"), ".mtx", read_matrix_market, "encoding"
    ),
    "gexf": Format("GEXF", _opens(_GEXF), ".gexf", read_gexf, _LISTED),
    "graphml": Format(
        "GraphML", _opens(rb"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)"), ".graphml", read_graphml, _LISTED
    ),
    "gml": Format("GML", _opens(_GML), ".gml", read_gml, _LISTED),
    "dot": Format("DOT", _opens(_DOT), ".dot .gv", read_dot, _LISTED),
    "json": Format("JSON", _opens(_JSON), ".json .jsonl .ndjson .cyjs", read_json, f"{_ENDS} {_LISTED}"),
    "pajek": Format("Pajek", _opens(rb"\*(vertices|network)\s"), ".paj", read_pajek, _LISTED),
    "dimacs": Format("DIMACS", _starts(_DIMACS), ".gr .dimacs", read_dimacs, "encoding"),
    "multiline": Format("a multi-line list", _opens(_MULTILINE), "", read_multiline_list, "encoding", ""),
    "adjlist": Format(
        "an adjacency list", _starts(_NETWORKX), ".adjlist", read_adjacency_list, _LINES, _ENDS
    ),
    "sif": Format("SIF", None, ".sif", read_sif, _LINES, _ENDS),
    "dl": _unread("UCINET's DL", _opens(_DL), ".dl", _EXPORT, "skip_lines"),
    "gdf": _unread("GDF", _opens(rb"nodedef>"), ".gdf", _EXPORT, "skip_lines"),
    "vna": _unread("NetDraw's VNA", _opens(rb"\*(node|tie) data\s"), ".vna", _EXPORT, "skip_lines"),
    "log": _unread(
        "DOT below other output", _opens(_LATE_DOT), "", "Remove the lines above `digraph`", "skip_lines"
    ),
    "mermaid": _unread(
        "Mermaid", _opens(_MERMAID), ".mmd", "Keep only its lines like `a --> b`", "skip_lines"
    ),
    "cypher": _unread("a Cypher script", _opens(_CYPHER), ".cypher", "Run it, and use `vcc-graphdb run`"),
    "paths": _unread("the paths of a Cypher query", signs.is_cypher_paths, "", _QUERY),
    "nodes": _unread("the whole nodes of a Cypher query", signs.is_cypher_result, "", _QUERY, _ENDS),
    "lgl": _unread("LGL", signs.is_lgl, ".lgl", _EXPORT),
    "tgf": _unread("TGF", signs.is_tgf, ".tgf", _EXPORT, "skip_lines"),
    "metis": _unread("METIS", signs.is_metis, ".metis", _EXPORT),
    "matrix": _unread("an adjacency matrix", signs.is_matrix, "", "Save it with one relationship a row"),
    "arrows": Format(
        "a list of arrows", signs.is_arrow_list, "", read_arrows, "encoding", f"delimiter {_ROWS}"
    ),
    "table": Format("delimited text", None, "", read_delimited, f"delimiter encoding {_ROWS}"),
}
FORMATS = {key: known for key, known in (_TEXT | _BINARY).items() if callable(known.read)}
"""Those that are read, by what `--format` calls them."""

_OTHER_KEYS = {"csv": "table", "tsv": "table", "edgelist": "table", "xlsx": "workbook", "ods": "workbook"}


def read_graph(source: Path | pa.Table, options: FileOptions | None = None) -> FileGraph:
    """Read a graph file, standard input for the path `-`, or a table. Any fault raises `InputError`."""
    options = options or FileOptions()
    read = _read_file if isinstance(source, Path) else _read_table
    if not options.nodes:
        return read(source, options)
    graph = read(source, replace(options, node_name=None))
    tables = [_node_table(nodes, graph, options.encoding) for nodes in options.nodes]
    names = ", ".join(display_name(nodes) if isinstance(nodes, Path) else _NODES for nodes in options.nodes)
    with _about(names):
        return with_nodes(graph.noting(f"with {names}"), tables, options.node_name)


def _read_table(table: pa.Table, options: FileOptions) -> FileGraph:
    of_nodes = " encoding" * any(isinstance(nodes, Path) for nodes in options.nodes)
    _check_options(options, _BINARY["parquet"].options + of_nodes, f"{_RELATIONSHIPS} is no file, so")
    with _about(_RELATIONSHIPS):
        return read_arrow(table, options)


def _read_file(path: Path, options: FileOptions) -> FileGraph:
    chosen = _chosen_format(options.format)
    name, data, encoding = display_name(path), read_bytes(path), "utf-8"
    known = chosen or _by_sign(_BINARY, data)
    if known not in _BINARY.values():
        data, encoding = as_utf8(data, name, options.encoding)
    known = known or _text_format(data, path, options)
    if isinstance(known.read, str):
        after_all = "; if it is a table after all, give --format table" if known in _TEXT.values() else ""
        raise InputError(f"{name} looks like {known.name}, which cannot be read. {known.read}{after_all}.")
    _check_options(options, f"format {known.options}", f"{name} is {known.name}, to which")
    with _about(name):
        graph = without_own_results(known.read(data, options))
    if encoding.startswith("utf") or options.encoding:
        return graph
    return graph.noting(f"read as {encoding} (--encoding chooses another)")


def _check_options(options: FileOptions, meaningful: str, opening: str) -> None:
    if unused := _given(options) - {"nodes", *meaningful.split()}:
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
    known = _by_sign(_TEXT, data) or next(by_suffix, _TEXT["table"])
    return _TEXT["table"] if _given(options) & set(known.table_options.split()) else known


def _given(options: FileOptions) -> set[str]:
    return {field.name for field in fields(options) if getattr(options, field.name) != field.default}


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
