"""GraphML. igraph would drop nested graphs and an edge's own direction."""

from typing import Any

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.readers.markup import Attributes, Document


def read_graphml(data: bytes, options: FileOptions) -> FileGraph:
    return _GraphML().read(data, options)


class _GraphML(Document):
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
        if tag == "key" and "attr.name" in attributes:
            kind = (
                attributes["attr.list"] + "[]"
                if "attr.list" in attributes
                else attributes.get("attr.type", "")
            )
            for owner in self._owners(attributes):
                self.declared[owner].declare(attributes.get("id", ""), attributes["attr.name"], kind)
        return None

    def end(self, tag: str, attributes: Attributes, record: Any) -> None:
        parent, outer, _ = self.open[-1]
        if record is None:
            if tag == "default" and parent == "key" and "attr.name" in outer:
                for owner in self._owners(outer):
                    self.declared[owner].defaults[outer["attr.name"]] = "".join(self.text)
        elif tag == "data" and parent in self.declared:
            reference = attributes.get("key", "")
            if (
                key := self.declared[parent].keys.get(reference)
                if reference in self._references
                else reference
            ):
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

    def _owners(self, key: Attributes) -> list[str]:
        return [owner for owner in self.declared if key.get("for", "all") in (owner, "all")]
