"""GraphML and GEXF: XML that cannot expand without bound, and attributes with declared types."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.limits import DEEPEST, LONGEST_ENTITY, check_depth
from vcc_graphdb.files.listing import Listing
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.values import from_text

Attributes = dict[str, str]


def read_graphml(data: bytes, options: FileOptions) -> FileGraph:
    """igraph would drop nested graphs and an edge's own direction."""
    return _GraphML().read(data, options)


def read_gexf(data: bytes, options: FileOptions) -> FileGraph:
    """Gephi's format. Nested nodes are flattened, and the times of a dynamic graph are ignored."""
    return _Gexf().read(data, options)


@dataclass
class _Declarations:
    """The attributes that nodes, or edges, may have."""

    keys: dict[str, str] = field(default_factory=dict)
    """By the id under which the document refers to each."""
    types: dict[str, str] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)

    def declare(self, reference: str, key: str, kind: str) -> None:
        self.keys[reference], self.types[key] = key, kind

    def values(self, key: str, cells: Sequence[Any]) -> Sequence[object]:
        texts = [(self.defaults.get(key, "") if cell is None else cell).strip() for cell in cells]
        return from_text(key, texts, self.types.get(key, ""))


class _Document(ABC):
    """A walk through the elements. Each open one has a record, which is its parent's unless it starts one."""

    name: str

    def __init__(self) -> None:
        self.declared = {"node": _Declarations(), "edge": _Declarations()}
        self.listing = Listing(self.declared["node"].values, self.declared["edge"].values)
        self.open: list[tuple[str, Attributes, Any]] = [("", {}, None)]
        self.text: list[str] = []
        """Since the last start tag."""
        self._lines: list[int] = []
        self._parser = expat.ParserCreate("utf-8")

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    @abstractmethod
    def start(self, tag: str, attributes: Attributes) -> Any:
        """The element's record, if it has one of its own. `open` still ends with its parent."""

    @abstractmethod
    def end(self, tag: str, attributes: Attributes, record: Any) -> None:
        """`open` ends with its parent again."""

    def read(self, data: bytes, options: FileOptions) -> FileGraph:
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self.text.append
        self._parser.EntityDeclHandler = self._check_entity
        self._parser.AttlistDeclHandler = lambda *_: self._refuse_declaration("default attributes")
        try:
            # Blank lines before the declaration are forbidden, but harmless.
            self._parser.Parse(re.sub(rb"\A(\s+)<\?xml[^>]*>", rb"\1", data), True)
        except expat.ExpatError as error:
            raise InputError(f"this is not valid XML: {error}. Mend it, or export it again.") from None
        if (position := self.listing.first_unlisted()) is not None:
            line, node = self._lines[position // 2], self.listing.ends[position]
            raise InputError(f"line {line} has an edge at {node!r}, which is no node. Add that node.")
        self._show_defaults()
        return self.listing.graph(self.name, options)

    def add_node(self, attributes: Attributes) -> dict[str, object]:
        node = attributes.get("id", "")
        if not node or node in self.listing.nodes:
            raise InputError(f"line {self.line} has a node without an id of its own. Give it one.")
        return self.listing.nodes.setdefault(node, {})

    def add_edge(self, attributes: Attributes, kind: str, undirected: bool) -> dict[str, object]:
        source, target = attributes.get("source", ""), attributes.get("target", "")
        record: dict[str, object] = {}
        self.listing.edge(source, target, record, kind, undirected)
        self._lines.append(self._parser.CurrentLineNumber)
        return record

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag, depth = tag.rpartition(":")[2], len(self.open)
        if depth == 1 and tag != self.name.lower():
            raise InputError(
                f"this XML is <{tag}>, not <{self.name.lower()}>. Export the graph as {self.name}."
            )
        if depth > DEEPEST:
            check_depth(depth)
        record = self.start(tag, attributes)
        self.text.clear()
        self.open.append((tag, attributes, self.open[-1][2] if record is None else record))

    def _end(self, _: str) -> None:
        tag, attributes, record = self.open.pop()
        self.end(tag, attributes, record)

    def _show_defaults(self) -> None:
        """A key that only has its default is a key all the same."""
        if nodes := self.listing.nodes:
            first = next(iter(nodes))
            nodes[first] = dict.fromkeys(self.declared["node"].defaults) | nodes[first]
        if edges := self.listing.edges:
            edges[0] = {**dict.fromkeys(self.declared["edge"].defaults), **edges[0]}

    def _check_entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if is_parameter or value is None or len(value) > LONGEST_ENTITY or re.search("&(?!#)", value):
            self._refuse_declaration(f"the entity {name!r}")

    def _refuse_declaration(self, what: str) -> None:
        raise InputError(
            f"line {self.line} declares {what}, which could expand without bound. Only entities of up to "
            f"{LONGEST_ENTITY} plain characters are read. Export the graph without a DOCTYPE."
        )


class _GraphML(_Document):
    """APOC puts labels and types in XML attributes, and TinkerPop under the keys `labelV` and `labelE`."""

    name = "GraphML"

    def __init__(self) -> None:
        super().__init__()
        self._references: set[str] = set()
        """Of all keys, also those without a name. APOC may declare none, and refer to each by its name."""

    def start(self, tag: str, attributes: Attributes) -> Any:
        parent, outer, record = self.open[-1]
        if parent == "NodeLabel":  # Its text comes before the elements in it.
            self.end(parent, outer, record)
        if parent == "graph" and tag == "edge":
            default = "false" if outer.get("edgedefault", "").lower() == "undirected" else "true"
            undirected = attributes.get("directed", default).lower() in ("false", "0")
            return self.add_edge(attributes, attributes.get("label", ""), undirected)
        if parent == "graph" and tag == "node":
            self.listing.is_export |= attributes.get("labels", "").startswith(":")
            return self.add_node(attributes)
        if parent == "graph" and tag == "hyperedge":
            raise InputError(f"line {self.line} has a hyperedge. Replace it with edges between two nodes.")
        if tag == "key":
            self._references.add(attributes.get("id", ""))
            kind = attributes.get("attr.list", attributes.get("attr.type", ""))
            kind += "[]" if "attr.list" in attributes else ""
            for owner in self._owners(attributes):
                owner.declare(attributes.get("id", ""), attributes["attr.name"], kind)
        return None

    def end(self, tag: str, attributes: Attributes, record: Any) -> None:
        parent, outer, _ = self.open[-1]
        if record is None:
            if tag == "default" and parent == "key":
                for owner in self._owners(outer):
                    owner.defaults[outer["attr.name"]] = "".join(self.text)
        elif tag == "data" and parent in self.declared:
            reference = attributes.get("key", "")
            key = self.declared[parent].keys.get(reference) if reference in self._references else reference
            if key:
                record[key] = "".join(self.text)
        elif tag == "NodeLabel" and not record.get("label", "").strip():  # As yEd writes it.
            record["label"] = "".join(self.text)
        elif tag == "node" and parent == "graph":
            if labels := attributes.get("labels") or record.get("labelV"):
                self.listing.node(attributes["id"], labels=list(filter(None, labels.split(":"))))
                record.pop("labels" if "labels" in attributes else "labelV", None)
        elif tag == "edge" and parent == "graph" and record:
            self.listing.types[-1] = record.pop("labelE", self.listing.types[-1])
            if "label" in attributes and record.get("label") == attributes["label"]:
                del record["label"]

    def _owners(self, key: Attributes) -> list[_Declarations]:
        owners = [own for tag, own in self.declared.items() if key.get("for", "all") in (tag, "all")]
        return owners if "attr.name" in key else []


class _Gexf(_Document):
    name = "GEXF"
    _default_direction = "undirected"

    def __init__(self) -> None:
        super().__init__()
        self.declared["edge"].types["weight"], self.declared["edge"].defaults["weight"] = "double", "1"

    def start(self, tag: str, attributes: Attributes) -> Any:
        parent, outer, record = self.open[-1]
        if tag == "edge" and parent == "edges":
            undirected = attributes.get("type", self._default_direction).lower() != "directed"
            return _with(self.add_edge(attributes, attributes.get("kind", ""), undirected), attributes)
        if tag == "node" and parent == "nodes":
            return _with(self.add_node(attributes), attributes)
        if tag == "attvalue" and record is not None and (declared := self.declared.get(self.open[-2][0])):
            reference = attributes.get("for", attributes.get("id", ""))
            key, text = declared.keys.get(reference, reference), attributes.get("value", "")
            is_list = declared.types.get(key, "").endswith("[]") and '"' not in text
            record[key] = re.sub("[,|]", ";", text.strip("[]")) if is_list else text
        elif tag == "attribute" and (declared := self.declared.get(outer.get("class", ""))):
            kind = re.sub("^list(.+)", r"\1[]", attributes.get("type", ""))
            declared.declare(attributes.get("id", ""), _key(attributes), kind)
        elif tag == "graph":
            self._default_direction = attributes.get("defaultedgetype", "undirected")
        return None

    def end(self, tag: str, attributes: Attributes, record: Any) -> None:
        parent, outer, _ = self.open[-1]
        if tag == "default" and parent == "attribute":
            declared = self.declared.get(self.open[-2][1].get("class", ""))
            if declared:
                declared.defaults[_key(outer)] = "".join(self.text)


def _key(attribute: Attributes) -> str:
    return attribute.get("title") or attribute.get("id", "")


def _with(record: dict[str, object], attributes: Attributes) -> dict[str, object]:
    record.update((key, attributes[key]) for key in ("label", "weight") if key in attributes)
    return record
