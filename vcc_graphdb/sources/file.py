"""The scope of a graph from a file or from tables, with the same meaning as in a database."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.analysis.meaning import facts_needed, oriented, resolved_question
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Census
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.entities import Entities
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.orders import Orders, Scope, keys_in
from vcc_graphdb.patterns.facts import Amount, Fact, Match
from vcc_graphdb.patterns.masks import Ends, amounts, matches
from vcc_graphdb.patterns.tree import Entity, Pattern
from vcc_graphdb.patterns.unmatched import Vocabulary, complain, unknown
from vcc_graphdb.settings import Settings
from vcc_graphdb.sources.graph import Lookups, NamedGraph
from vcc_graphdb.support.arrays import Flags
from vcc_graphdb.support.progress import Progress
from vcc_graphdb.support.wording import Unnamed

log = logging.getLogger(__name__)


class FileSource:
    """A graph in memory. Each of its analyses runs once, however often it is asked."""

    def __init__(self, file: FileGraph, settings: Settings, title: str, flags: Sequence[str] | None) -> None:
        self.read_as = file.description
        self._file = file if settings.key is None else _named_by(file, keys_in(settings.key))
        self._settings, self._title, self._flags = settings, title, flags
        self._last: tuple[Orders, _Selection, NamedGraph] | None = None

    @contextmanager
    def read(
        self, lookups_of: Callable[[Settings], Lookups] | None, progress: Progress
    ) -> Iterator[NamedGraph]:
        """The scope, with what the lookups ask for."""
        lookups = lookups_of(self._settings) if lookups_of else Lookups()
        orders = self._settings.replaced(lookups.instead).orders()
        if self._last is None or self._last[0] != orders:
            selection = _Selection(self._file, orders.scope)
            self._last = orders, selection, self._named(selection, orders, progress)
        _, selection, named = self._last
        selection.check(lookups.to_check)
        further = {fact: selection.look_up(fact) for fact in lookups.facts}
        yield replace(named, facts={**named.facts, **further}) if further else named

    def _named(self, selection: "_Selection", orders: Orders, progress: Progress) -> NamedGraph:
        file, scope = self._file, orders.scope
        selection.check(scope.filters)
        selection.narrow()
        selection.check(orders.selectors)
        facts = {fact: selection.look_up(fact) for fact in facts_needed(orders)}
        nodes, relationships = selection.kept["node"], selection.kept["relationship"]
        names, ends = file.names, (file.sources, file.targets)
        if not (nodes.all() and relationships.all()):
            vertex = np.cumsum(nodes, dtype=np.int32) - 1
            names = selection.names()
            ends = vertex[file.sources[relationships]], vertex[file.targets[relationships]]
        applied = replace(
            scope,
            labels=tuple(label for label in scope.labels if label in file.nodes.labels),
            types=tuple(name for name in scope.types if name in file.relationships.labels),
        )
        study = Study(
            oriented(len(names), *ends, scope, facts),
            replace(orders, scope=applied),
            resolved_question(orders.question, facts, names.__getitem__),
            on_step=progress.phase("compute").step,
        )
        return NamedGraph(
            study, names, np.flatnonzero(nodes), ends, facts, selection.census, self._title, self._flags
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


class _Selection:
    """The nodes and relationships that are still in."""

    def __init__(self, file: FileGraph, scope: Scope) -> None:
        self._file, self._scope = file, scope
        self._entities: dict[Entity, Entities] = {"node": file.nodes, "relationship": file.relationships}
        self.kept = {"node": self._labelled("node", scope.labels)}
        self.kept["relationship"] = self._labelled("relationship", scope.types)

    def narrow(self) -> None:
        file, scope, kept = self._file, self._scope, self.kept
        for entity in self._entities:
            if (only := Match.of(entity, scope.only)).patterns:
                kept[entity] &= self._matches(only)
            if (without := Match.of(entity, scope.without)).patterns:
                kept[entity] &= ~self._matches(without)
        if not kept["node"].all():
            kept["relationship"] &= kept["node"][file.sources] & kept["node"][file.targets]
        if scope.two_way:
            # An undirected edge that is declared two-way is one thing, and needs no reverse beside it.
            kept["relationship"][file.mirrors] &= ~self._matches(Match("relationship", scope.two_way))[
                file.mirrors
            ]

    def check(self, flags: Mapping[str, Iterable[Pattern]]) -> None:
        for flag, patterns in flags.items():
            for pattern in patterns:
                if not self.look_up(Match(pattern.entity, (pattern,))).any():
                    complain(flag, pattern, self._vocabulary)

    def _vocabulary(self, entity: Entity) -> Vocabulary:
        return Vocabulary(self._entities[entity].labels, self._entities[entity].keys, self.names)

    def look_up(self, fact: Fact) -> NDArray[Any]:
        entities = self._entities[fact.entity]
        if isinstance(fact, Amount) and fact.key not in entities.keys:
            raise InputError(unknown(f"{fact.entity} property", fact.key, entities.keys))
        column = amounts(entities.values(fact.key)) if isinstance(fact, Amount) else self._matches(fact)
        return column.compress(self.kept[fact.entity])

    def census(self) -> Census:
        return Census(
            *(
                {
                    label: int(entities.labelled(label)[self.kept[entity]].sum())
                    for label in Census.some(entities.labels)
                }
                for entity, entities in self._entities.items()
            )
        )

    def names(self) -> list[str]:
        return [name for name, kept in zip(self._file.names, self.kept["node"], strict=True) if kept]

    def _matches(self, match: Match) -> Flags:
        file = self._file
        return matches(
            match.patterns,
            self._entities[match.entity],
            file.names,
            Ends(file.nodes, (file.sources, file.targets)),
        )

    def _labelled(self, entity: Entity, labels: tuple[str, ...]) -> Flags:
        """Labels and types often stand in the environment for a database, and say nothing about this file."""
        entities = self._entities[entity]
        known = [label for label in labels if label in entities.labels]
        for label in labels:
            if label not in known and entities.labels:
                kind = "label" if entity == "node" else "type"
                log.warning("%s So --%s passes it over.", unknown(kind, label, entities.labels), kind)
        kept = np.full(len(entities), not known)
        for label in known:
            kept |= entities.labelled(label)
        return kept
