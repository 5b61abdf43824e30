"""JSON in which a node lists its targets, and bills of materials. Arrows run from a user to what it needs."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.headers import comparable, sounds_like_header
from vcc_graphdb.files.listing import Listing
from vcc_graphdb.files.naming import some_keys
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.values import as_name

Object = dict[str, Any]

_NEEDS = "DEPENDS_ON"
_NEED_KEYS = ("dependson", "dependencies", "depends", "deps", "requires", "needs", "imports", "uses")
_LIST_KEYS = (*_NEED_KEYS, "calls", "targets", "successors", "neighbors", "neighbours", "links", "edges")
_ID_KEYS = ("ref", "bom-ref", "unique_id", "id", "key", "name", "node", "target", "to")
_MOST_KEYS = 20
_DBT_SECTIONS = ("nodes", "sources", "exposures", "metrics", "semantic_models", "saved_queries", "unit_tests")
_NO_ELEMENT = re.compile("NONE|NOASSERTION|.*(None|NoAssertion)Element")
_SPDX_TYPES = [
    (r"((RUNTIME|PROVIDED)_)?DEPENDENCY_OF|PREREQUISITE_FOR", _NEEDS, True),
    (r"HAS_PREREQUISITE|(HAS_)?(STATIC|DYNAMIC)_LINK", _NEEDS, False),
    (r"(\w+_(DEPENDENCY|TOOL|COMPONENT))_OF", r"HAS_\1", True),
    (r"CONTAINED_BY", "CONTAINS", True),
    (r"DESCRIBED_BY", "DESCRIBES", True),
    (r"GENERATES", "GENERATED_FROM", True),
    (r"(?s).*", r"\g<0>", False),
]
"""SPDX's types, ours, and whether the ends change places."""


def read_bill(document: Object, options: FileOptions) -> FileGraph | None:
    """None unless the document says that it is CycloneDX, SPDX or dbt's manifest."""
    listing, document = Listing(), as_object(document.get("sbom")) or document  # GitHub wraps it.
    metadata = as_object(document.get("metadata"))
    if "bomFormat" in document:
        kind, owners = "CycloneDX", [metadata.get("component"), document]
        for part in _nested(_objects(owners), "components", "services"):
            if part is not document and (node := as_name(part.get("bom-ref") or part.get("name"))):
                group = f"{part['group']}/" if part.get("group") else ""
                listing.node(node, part | {"name": group + as_name(part.get("name"))})
        _add_lists(listing, _objects(document.get("dependencies")), "ref", "dependsOn")
    elif "spdxVersion" in document or "spdx.org" in str(document.get("@context")):
        kind = "SPDX"
        _add_spdx(listing, document)
    elif "dbt_schema_version" in metadata:
        kind, parents = "dbt's manifest", as_object(document.get("parent_map"))
        parts = {node: part for key in _DBT_SECTIONS for node, part in as_object(document.get(key)).items()}
        for node in parts | parents:
            listing.node(node, part := as_object(parts.get(node)))
            needed = parents.get(node) or as_object(part.get("depends_on")).get("nodes")
            _add_lists(listing, [{"ref": node, "needs": needed}], "ref", "needs")
    else:
        return None
    if not listing.edges:
        raise InputError(f"this is {kind}, but it lists no dependencies. Have its tool include them.")
    return _graph(listing, f"{kind}, from each user to what it needs", options)


def read_lists(value: list[Any] | Object, options: FileOptions) -> FileGraph | None:
    """None unless names, or objects with a name, list their targets."""
    found = list(_collections(value, "", options))
    if len(found) > 1:
        raise InputError(
            f"this JSON lists targets under {some_keys([key for key, _ in found])}. "
            "Choose one key with --target, or save one graph in a file of its own."
        )
    if not found:
        return None
    listing, [(key, records)] = Listing(), found
    _add_lists(listing, records, options.source or _id_key(records, key), key)
    return _graph(listing, f"JSON, from each node to those listed under {key or 'its name'}", options)


def _id_key(records: list[Object], key: str) -> str:
    """Of the keys that name every node, the one whose values are listed most."""
    items = [item for record in records for item in _items(record.get(key))]
    targets = {as_name(item) for item in items if not isinstance(item, dict)}
    targets |= {as_name(item[name]) for item in _objects(items) for name in _ID_KEYS if name in item}
    keys = dict.fromkeys([*_ID_KEYS, *list(records[0])[:_MOST_KEYS]])
    ids = {name: {as_name(record.get(name)) for record in records} for name in keys if name != key}
    complete = [name for name in ids if "" not in ids[name]]
    naming = [name for name in complete if name in _ID_KEYS or len(ids[name]) == len(records)]
    if not naming:
        raise InputError(f"not every object with {key!r} has a name. Say with --source which key holds it.")
    return max(naming, key=lambda name: len(ids[name] & targets))


def _collections(value: Any, key: str, options: FileOptions) -> Iterator[tuple[str, list[Object]]]:
    """The outermost groups of nodes, each with the key under which they list their targets."""
    if isinstance(value, dict) and options.target in (None, key) and maps_names(value, key):
        yield key, [{"id": node, key: targets} for node, targets in value.items()]
        return
    members = list(value.items()) if isinstance(value, dict) else [("", member) for member in value]
    records = [
        as_object(own.get("package")) | own | ({"key": node} if node else {})  # pipdeptree has `package`.
        for node, own in members
        if isinstance(own, dict)
    ]
    filled = dict.fromkeys(name for own in records for name in own if own[name] and type(own[name]) is list)
    wanted = [comparable(options.target)] if options.target else _LIST_KEYS
    is_frame = len(records) == 1 and not any(name in records[0] for name in (*_ID_KEYS, options.source))
    if not is_frame and (keys := [name for name in filled if comparable(name) in wanted]):
        yield from ((name, records) for name in keys)
        return
    for name, member in members:
        if isinstance(member, dict | list):
            yield from _collections(member, name or key, options)


def maps_names(members: Object, key: str = "") -> bool:
    """Whether an object is like `{"a": ["b"]}`, and not a table by columns, a graph's frame or settings."""
    lists = [member for member in members.values() if member is not None]
    if not all(isinstance(member, list) for member in lists):
        return False
    names = [name for listed in lists for name in listed]
    if not names or (kinds := set(map(type, names))) - {str, int}:
        return False
    has_columns = len(lists) > 1 and len(set(map(len, lists))) == 1
    is_table = has_columns and (len(kinds) > 1 or sounds_like_header(list(members)))
    is_frame = not {"nodes", "vertices", *_LIST_KEYS}.isdisjoint(members)
    is_aside = comparable(key) not in ("", "graph", *_LIST_KEYS)
    return not (is_table or is_frame or is_aside) or any(as_name(name) in members for name in names)


def _add_lists(listing: Listing, records: list[Object], id_key: str, key: str) -> None:
    """A tree repeats the list of a node wherever that is needed."""
    kind, seen = _NEEDS * (comparable(key) in _NEED_KEYS), set[tuple[str, str]]()

    def listed(item: Any) -> str:
        record = as_object(item)
        node = as_name(next((record[name] for name in (id_key, *_ID_KEYS) if name in record), item))
        if not node or (node[0] in "[{" and not isinstance(item, str)):
            raise InputError(f"something without a name stands under {key!r}. Complete or remove it.")
        listing.node(node, {name: own for name, own in record.items() if name not in (key, "package")})
        return node

    for record in _nested(records, key):
        source = listed(record)
        pairs = [(source, listed(item)) for item in _items(record.get(key))]
        for pair in pairs:
            if pair not in seen:
                listing.edge(*pair, kind=kind)
        seen.update(pairs)


def _add_spdx(listing: Listing, document: Object) -> None:
    """Version 3 has all elements in one list. Files are nodes only where a relationship names them."""
    parts = [part for key in ("packages", "files", "@graph") for part in _objects(document.get(key))]
    by_id = {as_name(part.get("SPDXID", part.get("spdxId"))): part for part in parts}
    for part in _objects(document.get("packages")):
        listing.node(as_name(part.get("SPDXID")))
    seen = set()
    for stated in (*_objects(document.get("relationships")), *parts):
        written = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", as_name(stated.get("relationshipType"))).upper()
        kind, is_turned = next(
            (match.expand(ours), turns)
            for spdx, ours, turns in _SPDX_TYPES
            if (match := re.fullmatch(spdx, written))
        )
        source = as_name(stated.get("spdxElementId", stated.get("from")))
        for target in map(as_name, _items(stated.get("relatedSpdxElement", stated.get("to")))):
            ends = (target, source) if is_turned else (source, target)
            if (ends, kind) not in seen and not _NO_ELEMENT.fullmatch(target):
                seen.add((ends, kind))
                listing.edge(*ends, {"relationshipType": stated.get("relationshipType")}, kind)
    for node in dict.fromkeys([*listing.nodes, *listing.ends]):
        part = by_id.get(node, {})
        version = part.get("versionInfo", part.get("software_packageVersion"))
        listing.node(node, part | {"name": part.get("name", part.get("fileName")), "version": version})


def _graph(listing: Listing, description: str, options: FileOptions) -> FileGraph:
    """Packages of one name are told apart by their versions."""
    counts = Counter(as_name(part.get("name")) for part in listing.nodes.values())
    for part in listing.nodes.values():
        if (name := as_name(part.get("name"))) and counts[name] > 1 and part.get("version"):
            part["name"] = f"{name}@{part['version']}"
    has_names = options.node_name is None and any(counts)
    return listing.graph(description, replace(options, node_name="name") if has_names else options)


def _nested(records: list[Object], *keys: str) -> Iterator[Object]:
    for record in records:
        yield record
        for key in keys:
            yield from _nested(_objects(record.get(key)), *keys)


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] * (value is not None)


def as_object(value: Any) -> Object:
    return value if isinstance(value, dict) else {}


def _objects(value: Any) -> list[Object]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []
