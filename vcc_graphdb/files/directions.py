"""A column or an attribute that says which relationships are two-way."""

import logging
from dataclasses import replace

import numpy as np

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.headers import comparable
from vcc_graphdb.files.values import as_name
from vcc_graphdb.support.arrays import Flags, flags_at, is_symmetric

log = logging.getLogger(__name__)

_YES = dict.fromkeys(("true", "1", "yes", "y", "t", "x"), True)
_YES |= dict.fromkeys(("false", "0", "no", "n", "f"), False)
_NO = {word: not is_yes for word, is_yes in _YES.items()}
_GEPHI = {"directed": False, "undirected": True, "mutual": True}
_WAYS = _GEPHI | dict.fromkeys(("both", "bothways", "bidirectional", "twoway"), True)
_WAYS |= dict.fromkeys(("oneway", "unidirectional", "forward", "single"), False)
_STATEMENTS = {
    "type": _GEPHI,
    **dict.fromkeys(("direction", "directionality"), _WAYS),
    **dict.fromkeys(("directed", "unidirectional"), _NO),
    "oneway": _NO | {"": True},
    **dict.fromkeys(("undirected", "bidirectional", "bidirected", "bidir", "twoway", "bothways"), _YES),
}
"""By the title, whether each word means two-way. An empty cell means one-way unless it is listed."""


def with_stated_direction(graph: FileGraph, *, reads_type: bool) -> FileGraph:
    """Gephi's `Type` is no property afterwards. An export has its relationships as they are stored."""
    sources, targets = graph.sources, graph.targets
    for key in () if graph.is_export else graph.edge_traits.properties:
        title = comparable(key).removeprefix("is")
        if title not in _STATEMENTS or (title == "type" and not reads_type):
            continue
        if len(graph.mirrored):
            _warn_if_contrary(graph, key, title)
            continue
        if (chosen := _two_way(graph, key, title)) is None:
            continue
        if title == "type":
            graph = replace(graph, edge_traits=graph.edge_traits.without(key))
        elif title not in ("direction", "directed") and is_symmetric(sources[chosen], targets[chosen]):
            continue  # Each direction has its own row already, as in street networks.
        graph = graph.noting(f"directions from {key!r}").two_way(chosen)
    return graph


def _warn_if_contrary(graph: FileGraph, key: str, title: str) -> None:
    """The file has already said which edges are undirected, and that stands."""
    positions, values = graph.relationships.coded(key)
    words = [comparable(as_name(value)) for value in values]
    stated = np.array([_STATEMENTS[title].get(word, -1) if word else -1 for word in [*words, ""]])[positions]
    listed = len(graph.sources) - len(graph.mirrored)
    one_way = ~flags_at(graph.mirrored, listed)
    contrary = (stated[:listed] == one_way) & (graph.sources != graph.targets)[:listed]
    if contrary.any():
        log.warning(
            "%r is ignored, although it contradicts the direction of %d of the file's edges. "
            "If it is right, make all edges directed, so that it decides.",
            key,
            contrary.sum(),
        )


def _two_way(graph: FileGraph, key: str, title: str) -> Flags | None:
    """None if the values are no directions."""
    positions, values = graph.relationships.coded(key)
    found = [text if text[:1] == "-" else comparable(text) for text in map(as_name, values)]
    words = {"": False} | _STATEMENTS[title]
    if not (odd := set(found) - words.keys()):
        return np.array([words[word] for word in [*found, ""]])[positions] if any(found) else None
    problem = f"{key!r} states directions, but also holds {min(odd)!r}"
    if "undirected" in found:
        raise InputError(f"{problem}. Write Directed or Undirected in each row.")
    if title != "type" and (_STATEMENTS[title] is not _WAYS or any(map(words.get, found))):
        log.warning("%s, so every relationship is one-way. Say which are not with --two-way.", problem)
    return None
