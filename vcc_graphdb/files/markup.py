"""GML and GraphML: nodes with ids and attributes, and edges between the ids."""

import html
import re
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.parsers import expat

import numpy as np

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.options import FileOptions


def read_gml(data: bytes, options: FileOptions) -> FileGraph:
    import igraph  # Slow to import, and `load` needs it for nothing else.

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        # igraph reads only real files, and knows few of the entities: they are kept for `_gml_text`.
        copy = Path(folder, "graph.gml")
        copy.write_bytes(re.sub(rb"\r\n?", b"\n", data).replace(b"&", b"&amp;"))
        try:
            parsed = igraph.Graph.Read_GML(str(copy))
        except igraph.InternalError as error:
            cause = re.sub(r"^Error at \S+ |\.? -- .*", "", str(error))
            raise InputError(f"this is not valid GML: {cause}. Mend it, or export it again.") from None
    attributes = {name: list(map(_gml_text, parsed.vs[name])) for name in parsed.vs.attributes()}
    attributes.setdefault("id", [""] * parsed.vcount())
    attribute = _naming_attribute(attributes, options.node_name)
    sources, targets = np.array(parsed.get_edgelist(), np.int32).reshape(-1, 2).T
    graph = FileGraph(attributes[attribute], sources, targets, _description("GML", attribute, attributes))
    return graph.two_way(np.full(len(sources), not parsed.is_directed()))


def read_graphml(data: bytes, options: FileOptions) -> FileGraph:
    document = _GraphML(data)
    ids = list(document.vertices)
    attributes = {
        name: [values.get(node, "").strip() for node in ids] for name, values in document.attributes.items()
    }
    attributes["id"] = ids
    attribute = _naming_attribute(attributes, options.node_name)
    sources, targets = np.array(document.numbered_ends(), np.int32).reshape(-1, 2).T
    graph = FileGraph(attributes[attribute], sources, targets, _description("GraphML", attribute, attributes))
    return graph.two_way(np.array(document.undirected, bool))


class _GraphML:
    """What expat finds in a document. igraph would drop nested graphs and an edge's own direction."""

    def __init__(self, data: bytes) -> None:
        self.vertices: dict[str, int] = {}
        self.attributes: dict[str, dict[str, str]] = defaultdict(lambda: defaultdict(str))
        self.undirected: list[bool] = []
        self._ends: list[tuple[str, int]] = []
        self._key_names: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str]]] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self._open.pop()
        self._parser.CharacterDataHandler = self._text
        try:
            # Blank lines before the declaration are forbidden, but harmless.
            self._parser.Parse(re.sub(rb"\A(\s+)<\?xml[^>]*>", rb"\1", data), True)
        except expat.ExpatError as error:
            raise InputError(f"this is not valid XML: {error}. Mend it, or export it again.") from None

    def numbered_ends(self) -> list[int]:
        """The source and the target of each edge in turn."""
        for node, line in self._ends:
            if node not in self.vertices:
                raise InputError(f"line {line} has an edge at {node!r}, which is no node. Add that node.")
        return [self.vertices[node] for node, _ in self._ends]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, line = tag.rpartition(":")[2], self._parser.CurrentLineNumber
        parent, outer = self._open[-1] if self._open else ("", {})
        self._open.append((tag, attributes))
        if not parent and tag != "graphml":
            raise InputError(f"this XML is <{tag}>, not <graphml>. Export the graph as GraphML.")
        if tag == "key" and "attr.name" in attributes:
            self._key_names[attributes.get("id", "")] = attributes["attr.name"]
        elif parent == "graph" and tag == "node":
            node = attributes.get("id", "")
            if not node or node in self.vertices:
                raise InputError(f"line {line} has a node without an id of its own. Give it one.")
            self.vertices[node] = len(self.vertices)
        elif parent == "graph" and tag == "edge":
            self._ends += [(attributes.get("source", ""), line), (attributes.get("target", ""), line)]
            default = "false" if outer.get("edgedefault", "").lower() == "undirected" else "true"
            self.undirected.append(attributes.get("directed", default).lower() in ("false", "0"))
        elif parent == "graph" and tag == "hyperedge":
            raise InputError(f"line {line} has a hyperedge. Replace it with edges between two nodes.")

    def _text(self, text: str) -> None:
        match self._open:
            case [*_, ("node", {"id": node}), ("data", {"key": key})] if key in self._key_names:
                self.attributes[self._key_names[key]][node] += text
            case [*_, ("node", {"id": node}), ("data", _), _, ("NodeLabel", _)]:  # As yEd writes it.
                self.attributes["label"][node] += text


def _gml_text(value: str | float) -> str:
    if isinstance(value, str):
        return re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), value).strip()
    if np.isnan(value):
        return ""
    return str(int(value)) if value.is_integer() else str(value)


def _naming_attribute(attributes: Mapping[str, Sequence[str]], choice: str | None) -> str:
    """The user's choice. Otherwise the ids, unless they are mere counters and the nodes have real names."""
    if choice is None:
        choice = "id"
        if all(re.fullmatch(r"[n:\d]*", node) for node in attributes["id"]):
            choice = next((name for name in attributes if _holds_names(name, attributes[name])), "id")
    if choice not in attributes:
        raise InputError(f"no node has {choice!r}. Give --node-name one of: {', '.join(attributes)}.")
    if problem := _naming_problem(attributes[choice]):
        raise InputError(f"{choice!r} cannot name the nodes, as {problem}. Choose another with --node-name.")
    return choice


def _holds_names(attribute: str, values: Sequence[str]) -> bool:
    are_numbers = all(re.fullmatch(r"0|[1-9]\d*", value) for value in values)
    return attribute.lower() in ("name", "label") and not are_numbers and not _naming_problem(values)


def _naming_problem(values: Sequence[str]) -> str | None:
    counts = Counter(values)
    if "" in counts:
        return f"node number {values.index('') + 1} has none"
    if len(counts) < len(values):
        return f"several are called {counts.most_common(1)[0][0]!r}"
    return None


def _description(format_name: str, attribute: str, attributes: Mapping[str, Sequence[str]]) -> str:
    hint = " (--node-name chooses another attribute)" if len(attributes) > 1 else ""
    return f"{format_name}, nodes named by {attribute}{hint}"
