"""A graph as it is to be stored, and how its nodes are known again in a database."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from vcc_graphdb.errors import InputError
from vcc_graphdb.stored.declarations import RUN_LABEL
from vcc_graphdb.support.arrays import Longs
from vcc_graphdb.support.text import plain_form
from vcc_graphdb.support.wording import counted, listed

log = logging.getLogger(__name__)

MISSING = -1
TWIN_KEY = "id_in_file"
"""The property that tells apart the nodes that share a name and a label."""

Labels = tuple[str, ...]
Columns = Mapping[str, Sequence[object]]
StoredNode = tuple[int, str, bool, list[str], str | None]
"""Its id, its name, whether that is stored as text, its labels, and its `TWIN_KEY`."""


@dataclass(frozen=True)
class Details:
    """What a file says beyond names and ends, with one entry for each node or relationship."""

    labels: Sequence[Labels] | None = None
    types: Sequence[Labels] | None = None
    """One type each, or none."""
    node_properties: Columns = field(default_factory=dict)
    relationship_properties: Columns = field(default_factory=dict)
    ids: Sequence[str] | None = None
    """Needed where names repeat."""

    def check(self) -> None:
        labels = {label for labels in set(self.labels or ()) for label in labels}
        types = {kind for kinds in set(self.types or ()) for kind in kinds}
        if RUN_LABEL in labels:
            raise InputError(f"{RUN_LABEL} nodes are the records of runs. Give the nodes another label.")
        for name in (*labels, *types, *self.node_properties, *self.relationship_properties):
            if not name or "\0" in name:
                raise InputError(
                    f"Neo4j has no label, type or key {name!r}. Rename it, or give --no-properties."
                )


@dataclass(frozen=True)
class Nodes:
    """The nodes to store. One is known by its labels and its name; a twin also by its id."""

    names: Sequence[str]
    labels: Sequence[Labels]
    ids: Sequence[str] | None

    @cached_property
    def twins(self) -> dict[int, str]:
        """The id of each node that shares its name and a label with another."""
        if self.ids is None:
            return {}
        keys = [
            [(name, label) for label in labels] for name, labels in zip(self.names, self.labels, strict=True)
        ]
        counts = Counter(key for own in keys for key in own)
        return {
            vertex: self.ids[vertex] for vertex, own in enumerate(keys) if any(counts[key] > 1 for key in own)
        }

    def among(self, stored: Iterable[StoredNode]) -> Longs:
        """Each node's database id or `MISSING`.

        A name that is spelled just so goes before one with a separate accent or a no-break space.
        """
        found: dict[int, list[tuple[bool, int]]] = defaultdict(list)
        untyped = []
        for node, name, is_text, labels, twin_id in stored:
            if not is_text:
                untyped += [name] if (name, None) in self._vertices else []
                continue
            plain = plain_form(name)
            if twin_id is None and not self._twin_labels.get(plain, set()).isdisjoint(labels):
                raise _unclear(f"Several nodes in the file are called {name!r}, as is one in the database")
            for key in {(plain, None), (plain, twin_id)}:
                for vertex in self._vertices.get(key, ()):
                    if all(label in labels for label in self.labels[vertex]):
                        found[vertex].append((name != self.names[vertex], node))
        ids = self._best(found)
        _warn_of_numbers([name for name in untyped if ids[self._vertices[name, None][0]] == MISSING])
        return ids

    def _best(self, found: Mapping[int, list[tuple[bool, int]]]) -> Longs:
        ids = np.full(len(self.names), MISSING, np.int64)
        exact = {node for fits in found.values() for differs, node in fits if not differs}
        taken: set[int] = set()
        for vertex, fits in found.items():
            nodes = [node for differs, node in fits if not differs] or [
                node for _, node in fits if node not in exact
            ]
            name = self.names[vertex]
            if len(nodes) > 1:
                raise _unclear(
                    f"Several {':'.join(self.labels[vertex])} nodes in the database are called {name!r}"
                )
            if taken.intersection(nodes):
                raise _unclear(f"Several nodes in the file fit the one called {name!r} in the database")
            taken.update(nodes)
            ids[vertex] = nodes[0] if nodes else MISSING
        return ids

    @cached_property
    def _vertices(self) -> dict[tuple[str, str | None], list[int]]:
        vertices: dict[tuple[str, str | None], list[int]] = {}
        for vertex, name in enumerate(self.names):
            vertices.setdefault((plain_form(name), self.twins.get(vertex)), []).append(vertex)
        return vertices

    @cached_property
    def _twin_labels(self) -> dict[str, set[str]]:
        labels = defaultdict[str, set[str]](set)
        for vertex in self.twins:
            labels[plain_form(self.names[vertex])].update(self.labels[vertex])
        return labels


def _unclear(fact: str) -> InputError:
    return InputError(
        f"{fact}, so it is unclear which one is meant. Rename one of them, or choose another --label."
    )


def _warn_of_numbers(names: list[str]) -> None:
    if names:
        log.warning(
            "%s a name that is not text, but reads like one in the file: %s. The file's names are text, "
            "so they become nodes of their own. To share them, first SET n.name = toString(n.name).",
            counted(len(names), "stored node has", "stored nodes have"),
            listed(names[:3], len(names)),
        )
