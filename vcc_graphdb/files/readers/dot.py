"""Graphviz's DOT. Subgraphs are flattened and ports are dropped."""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.limits import check_depth, most_entries
from vcc_graphdb.files.listing import Listing
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.values import from_text
from vcc_graphdb.support.wording import counted, shown

_TOKEN = re.compile(
    r"(?:\s++|(?://|#)[^\r\n]*+|/\*.*?\*/)*+"
    r'(?:"((?:[^"\\]++|\\.)*+)"|((?:-(?=[\d.]))?(?:[\w.]|[^\x00-\x7f\s])++)|(->|--|.|\Z))',
    re.DOTALL,
)
_ESCAPE = re.compile(r'\\(?:(")|\r?\n)|(\\\\)')
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_NAME = "a name"

_Attributes = dict[str, str]


class _Token(NamedTuple):
    kind: str
    """`_NAME`, or the keyword or mark itself. Empty at the end."""
    text: str
    end: int


class _Subgraph(NamedTuple):
    members: dict[str, None]
    defaults: dict[str, _Attributes]
    """Those that it sets itself, which still hold when it is opened again."""


def read_dot(data: bytes, options: FileOptions) -> FileGraph:
    parser = _Parser(data.decode())
    graph = parser.document().graph("DOT", options)
    if parser.turned:
        graph = graph.noting(f"{counted(parser.turned, 'edge')} with dir=back turned round")
    if hidden := sum("invis" in str(edge.get("style")) for edge in parser.listing.edges):
        graph = graph.noting(f"{counted(hidden, 'invisible edge')} kept")
    if any(re.match(r"@?[^/]*//.*\\n(@|//)", name) for name in graph.names):
        note = "Bazel merged some targets into one node (its --nograph:factored keeps them apart)"
        graph = graph.noting(note)
    return graph


def _tokens(text: str) -> Iterator[_Token]:
    position = 0
    while match := _TOKEN.match(text, position):
        (quoted, word, mark), position = match.groups(), match.end()
        if quoted is not None:
            yield _Token(_NAME, _ESCAPE.sub(r"\1\2", quoted) if "\\" in quoted else quoted, position)
        elif word:
            yield _Token(word.lower() if word.lower() in _KEYWORDS else _NAME, word, position)
        elif mark == "<" and (end := _end_of_html(text, position)):
            yield _Token(_NAME, text[position : end - 1], end)
            position = end
        else:
            yield _Token(mark, mark, position)


def _end_of_html(text: str, start: int) -> int | None:
    depth = 1
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    return None


class _Parser:
    """One method for each rule of the grammar. Those that read nodes return them, for the edges at them."""

    def __init__(self, text: str) -> None:
        self.listing = Listing(from_text, from_text)
        self.turned = 0
        self._text, self._tokens = text, _tokens(text)
        self._next = next(self._tokens)
        self._allowance = most_entries(len(text))
        self._arrow = "->"
        self._is_strict = False
        self._edges: dict[object, tuple[tuple[str, str], _Attributes]] = {}
        self._subgraphs: dict[str, _Subgraph] = {}

    def document(self) -> Listing:
        self._is_strict = self._skip("strict")
        if self._skip("graph"):
            self._arrow = "--"
        else:
            self._take("digraph")
        if self._next.kind == _NAME:
            self._name()
        self._block(_Subgraph({}, {}), {"node": {}, "edge": {}}, 1)
        self._skip(";")
        if self._next.kind:
            raise self._fault("the end of the file, which may hold one graph,")
        for ends, attributes in self._edges.values():  # An edge runs as it is drawn, which `dir` may change.
            drawn = attributes.get("dir", "forward" if self._arrow == "->" else "none")
            self.turned += drawn == "back"
            source, target = ends[::-1] if drawn == "back" else ends
            self.listing.edge(source, target, attributes, undirected=drawn in ("both", "none"))
        return self.listing

    def _block(self, own: _Subgraph, outer: dict[str, _Attributes], depth: int) -> None:
        check_depth(depth)
        defaults = outer | {kind: self._with(outer[kind], kept) for kind, kept in own.defaults.items()}
        self._take("{")
        while not self._skip("}"):
            if (kind := self._next.kind) in ("graph", "node", "edge"):
                self._take(kind)
                if (attributes := self._attributes()) and kind != "graph":
                    own.defaults.setdefault(kind, {}).update(attributes)
                    defaults[kind] = self._with(defaults[kind], attributes)
            elif not self._skip(";"):
                own.members.update(dict.fromkeys(self._statement(defaults, depth)))

    def _statement(self, defaults: dict[str, _Attributes], depth: int) -> list[str]:
        name = self._name() if self._next.kind == _NAME else None
        if name is not None and self._skip("="):
            self._name()
            return []
        groups = [self._group(name, defaults, depth)]
        while self._skip(self._arrow):
            groups.append(self._group(self._name() if self._next.kind == _NAME else None, defaults, depth))
        attributes = self._attributes()
        if len(groups) > 1:
            self._join(groups, defaults["edge"], attributes)
        elif name is not None:
            self._spend(len(groups[0]) * len(attributes))
            for node in groups[0]:
                self.listing.node(node, attributes)
        return [node for group in groups for node in group]

    def _group(self, name: str | None, defaults: dict[str, _Attributes], depth: int) -> list[str]:
        """A subgraph, or the nodes from `name` on that commas join."""
        if name is None:
            title = self._name() if self._skip("subgraph") and self._next.kind == _NAME else None
            own = _Subgraph({}, {}) if title is None else self._subgraphs.setdefault(title, _Subgraph({}, {}))
            if title is None or self._next.kind == "{":
                self._block(own, defaults, depth + 1)
            self._spend(len(own.members))
            return list(own.members)
        nodes = [name]
        while self._next.kind in (":", ","):
            is_port, text = self._take(self._next.kind) == ":", self._name()
            nodes += [] if is_port else [text]
        for node in nodes:
            if node not in self.listing.nodes:
                self._spend(len(defaults["node"]))
                self.listing.node(node, defaults["node"])
        return nodes

    def _join(self, groups: list[list[str]], defaults: _Attributes, own: _Attributes) -> None:
        """An edge that comes again, in a strict graph or under its `key`, only gains attributes."""
        attributes, key = self._with(defaults, own), "" if self._is_strict else own.get("key")
        for sources, targets in pairwise(groups):
            self._spend(len(sources) * len(targets) * (1 + len(attributes)))
            for ends in product(sources, targets):
                pair = ends if key is None or self._arrow == "->" else sorted(ends)
                name = len(self._edges) if key is None else (key, *pair)
                known = self._edges.get(name)
                self._edges[name] = (known[0], self._with(known[1], own)) if known else (ends, attributes)

    def _attributes(self) -> _Attributes:
        attributes = {}
        while self._skip("["):
            while not self._skip("]"):
                if not (self._skip(",") or self._skip(";")):
                    key = self._name()
                    attributes[key] = self._name() if self._skip("=") else "true"
        return attributes

    def _with(self, defaults: _Attributes, own: _Attributes) -> _Attributes:
        self._spend(len(defaults))
        return defaults | own if own else defaults

    def _name(self) -> str:
        parts = [self._take(_NAME)]
        while self._skip("+"):
            parts.append(self._take(_NAME))
        return "".join(parts)

    def _skip(self, kind: str) -> bool:
        if self._next.kind != kind:
            return False
        self._next = next(self._tokens)
        return True

    def _take(self, kind: str) -> str:
        text = self._next.text
        if not self._skip(kind):
            raise self._fault(_NAME if kind in (_NAME, "{") else repr(kind))
        return text

    def _spend(self, entries: int) -> None:
        self._allowance -= entries
        if self._allowance < 0:
            raise InputError(
                "its subgraphs and defaults stand for far more edges and attributes than it spells out. "
                "Write the edges one by one."
            )

    def _fault(self, expected: str) -> InputError:
        line = self._text.count("\n", 0, self._next.end) + 1
        found = f"has '{shown(self._next.text)}'" if self._next.kind else "ends the file"
        return InputError(
            f"this is not valid DOT: line {line} {found} where {expected} is expected. "
            "Mend it, or export it again."
        )
