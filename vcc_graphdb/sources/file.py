"""The scope of a graph from a file or from tables, with the same meaning as in a database."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from vcc_graphdb.analysis.meaning import Stored, facts_needed, meaning_of, resolved_question
from vcc_graphdb.analysis.risks import risks_of
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.orders import Orders, keys_in
from vcc_graphdb.outage.question import assemblies
from vcc_graphdb.patterns.tree import without_ids
from vcc_graphdb.patterns.unmatched import unknown
from vcc_graphdb.settings import Settings
from vcc_graphdb.sources.graph import Lookups, NamedGraph
from vcc_graphdb.sources.lookup import with_ids_matched
from vcc_graphdb.sources.selection import Selection
from vcc_graphdb.support.arrays import flags_at
from vcc_graphdb.support.logs import noting_warnings
from vcc_graphdb.support.progress import Progress
from vcc_graphdb.support.wording import Unnamed


class FileSource:
    """A graph in memory. Each of its analyses runs once, however often it is asked."""

    def __init__(
        self,
        file: FileGraph,
        settings: Settings,
        title: str,
        flags: Sequence[str] | None,
        warnings: Sequence[str],
    ) -> None:
        self.read_as = file.description
        self._file = file if settings.key is None else _named_by(file, keys_in(settings.key))
        self._settings, self._title, self._flags, self._warnings = settings, title, flags, warnings
        self._last: tuple[Orders, NamedGraph] | None = None

    @contextmanager
    def read(
        self, lookups_of: Callable[[Settings], Lookups] | None, progress: Progress
    ) -> Iterator[NamedGraph]:
        """The scope, with what the lookups ask for."""
        lookups = lookups_of(self._settings) if lookups_of else Lookups()
        orders = self._settings.replaced(lookups.instead).orders()
        last = self._last[1] if self._last and self._last[0] == orders else None
        if last and not lookups.facts:
            yield last
            return
        with noting_warnings() as warnings:
            named = self._named(orders, lookups, progress)
        named = replace(named, study=(last or named).study, warnings=[*self._warnings, *warnings])
        if not lookups.facts:
            self._last = orders, named
        yield named

    def _named(self, orders: Orders, lookups: Lookups, progress: Progress) -> NamedGraph:
        file, scope = self._file, orders.scope
        selection = Selection(file, scope)
        selection.check(scope.filters)
        selection.narrow()
        selection.check(without_ids({**orders.selectors, **lookups.flags}))
        nodes, kept = np.flatnonzero(selection.kept["node"]), np.flatnonzero(selection.kept["relationship"])
        names, starts, ends = file.names, file.sources[kept], file.targets[kept]
        if len(nodes) < len(names):
            vertex = np.cumsum(selection.kept["node"], dtype=np.int32) - 1
            names, starts, ends = selection.names(), vertex[starts], vertex[ends]
        needed = [*facts_needed(orders), *lookups.facts]
        selection.check_keys(needed, orders.asked.get("at_least"))
        facts = {fact: selection.look_up(fact) for fact in needed}
        undirected = flags_at(file.mirrored, len(file.sources))[kept]
        stored = Stored(len(names), starts, ends, kept, np.zeros_like(undirected), undirected)
        graph, edges, merged = meaning_of(stored, scope, with_ids_matched(facts, names, nodes, str(scope)))
        question = resolved_question(orders.question, graph, merged, names.__getitem__)
        if question and orders.question and (found := assemblies(graph, question)).any():
            question = replace(question, may_assemble=found & ~selection.fed_from_outside(orders.question))
        applied = replace(
            scope,
            labels=tuple(label for label in scope.labels if label in file.nodes.labels),
            types=tuple(name for name in scope.types if name in file.relationships.labels),
        )
        on_step, risks = progress.phase("compute").step, risks_of(orders.question, merged)
        return NamedGraph(
            Study(graph, replace(orders, scope=applied), question, on_step=on_step, risks=risks),
            names,
            nodes,
            (starts[edges], ends[edges]),
            merged,
            selection.census,
            lambda vertices: [file.nodes.label_sets[node] for node in nodes[vertices]],
            title=self._title,
            flags=self._flags,
        )


def _named_by(file: FileGraph, keys: Sequence[str]) -> FileGraph:
    """Patterns still find the former names under `name`."""
    for key in keys:
        if key not in file.nodes.keys:
            raise InputError(f"{unknown('node property', key, file.nodes.keys)} Check --key.")

    def text(value: object) -> str:
        if value is None or isinstance(value, list):
            return ""
        return str(value).lower() if isinstance(value, bool) else str(value)

    rows = enumerate(zip(file.nodes.label_sets, *map(file.nodes.values, keys), strict=True))
    names = [
        next(filter(None, map(text, values)), "") or Unnamed.of(place, labels)
        for place, (labels, *values) in rows
    ]
    properties = {"name": lambda: file.names, **file.node_traits.properties}
    return replace(file, names=names, node_traits=replace(file.node_traits, properties=properties))
