"""GEXF, the format of Gephi. Nested nodes are flattened, and the times of a dynamic graph are ignored."""

import re
from typing import Any

from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.readers.markup import Attributes, Document


def read_gexf(data: bytes, options: FileOptions) -> FileGraph:
    return _Gexf().read(data, options)


class _Gexf(Document):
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
