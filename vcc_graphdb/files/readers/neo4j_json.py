"""Neo4j's nodes and relationships in JSON, wherever they stand: APOC's exports, and results of queries."""

from typing import Any

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.listing import Listing
from vcc_graphdb.files.readers.json_lists import Object, as_object
from vcc_graphdb.files.values import as_name

_ENDS = (("start", "end"), ("startNode", "endNode"), ("startNodeElementId", "endNodeElementId"))


def neo4j_listing(documents: list[Any]) -> Listing:
    listing = Listing(is_export=True)
    _collect(documents, listing, set())
    return listing


def _collect(value: Any, listing: Listing, seen: set[tuple[str, ...]]) -> None:
    """The rows of a result may repeat a relationship, which its id shows."""
    if isinstance(value, dict) and _is_relationship(value):
        start, end = next((pair for pair in _ENDS if pair[0] in value), _ENDS[0])
        ends = _node(value.get(start), listing), _node(value.get(end), listing)
        kind = as_name(value.get("label") if value.get("type") == "relationship" else value["type"])
        if not all(ends):
            number = len(listing.edges) + 1
            raise InputError(f"relationship number {number} lacks an end. Export the graph again.")
        if not (own := _id(value)) or (own, kind, *ends) not in seen:
            seen.add((own, kind, *ends))
            listing.edge(*ends, as_object(value.get("properties")), kind)
    elif isinstance(value, dict) and (value.get("type") == "node" or (labels_of(value) and _id(value))):
        _node(value, listing)
    elif isinstance(value, dict | list):
        for member in value.values() if isinstance(value, dict) else value:
            _collect(member, listing, seen)


def _is_relationship(record: Object) -> bool:
    if "source" in record or "from" in record:
        return False
    has_ends = any(start in record and end in record for start, end in _ENDS)
    return record.get("type") == "relationship" or (has_ends and "type" in record and "properties" in record)


def _node(value: Any, listing: Listing) -> str:
    """The id of a node that is given in full or by its id alone."""
    if not isinstance(value, dict) or "low" in value:
        return as_name(value)
    listing.node(node := _id(value), as_object(value.get("properties")), labels_of(value))
    return node


def _id(record: Object) -> str:
    return as_name(record.get("identity", record.get("id", record.get("elementId"))))


def labels_of(record: Object) -> list[str]:
    labels = record.get("labels")
    return list(filter(None, map(as_name, labels))) if isinstance(labels, list) else []
