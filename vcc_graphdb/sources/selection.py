"""What is in scope of a file, and the facts about it, with the same meaning as in a database."""

import logging
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from vcc_graphdb.answers.answer import Census
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.entities import Entities
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.orders import Patterns, Question, Scope
from vcc_graphdb.patterns.facts import TYPES, Coded, Fact, Held, Match
from vcc_graphdb.patterns.masks import Ends, amounts, matches
from vcc_graphdb.patterns.tree import Entity, Pattern
from vcc_graphdb.patterns.unmatched import Vocabulary, complain, unknown, warn_of_unknown_at_least
from vcc_graphdb.support.arrays import Flags, flags_at

log = logging.getLogger(__name__)


class Selection:
    """The nodes and relationships that are still in."""

    def __init__(self, file: FileGraph, scope: Scope) -> None:
        self._file, self._scope = file, scope
        self._entities: dict[Entity, Entities] = {"node": file.nodes, "relationship": file.relationships}
        self.kept = {"node": self._labelled("node", scope.labels)}
        self.kept["relationship"] = self._labelled("relationship", scope.types)
        self.kept["relationship"][file.mirrors] = False  # An undirected edge is one thing.

    def narrow(self) -> None:
        file, scope, kept = self._file, self._scope, self.kept
        for entity in self._entities:
            if (only := Match.of(entity, scope.only)).patterns:
                kept[entity] &= self._matches(only)
            if (without := Match.of(entity, scope.without)).patterns:
                kept[entity] &= ~self._matches(without)
        if not kept["node"].all():
            kept["relationship"] &= kept["node"][file.sources] & kept["node"][file.targets]

    def fed_from_outside(self, question: Question) -> Flags:
        """By vertex: whether a link leads into it, in scope or not, of a type that links in scope have."""
        file, scope = self._file, self._scope

        def matching(patterns: Patterns) -> Flags:
            return self._matches(Match("relationship", patterns))

        is_link = ~matching(question.all_needs) & (file.sources != file.targets)
        types = self._held(TYPES).codes
        is_link &= np.isin(types, types[is_link & self.kept["relationship"]])
        turned, both = matching(scope.reverse) ^ question.inward, matching(scope.two_way)
        entered = np.append(file.targets[is_link & (both | ~turned)], file.sources[is_link & (both | turned)])
        return flags_at(entered, len(file.names))[self.kept["node"]]

    def check(self, flags: Mapping[str, Iterable[Pattern]]) -> None:
        for flag, patterns in flags.items():
            for pattern in patterns:
                if not self.look_up(Match(pattern.entity, (pattern,))).any():
                    complain(flag, pattern, self._vocabulary)

    def _vocabulary(self, entity: Entity) -> Vocabulary:
        return Vocabulary(self._entities[entity].labels, self._entities[entity].keys, self.names)

    def check_keys(self, facts: Iterable[Fact], at_least: str | None) -> None:
        """Those that either nodes or relationships may hold."""
        keys = [*self._file.nodes.keys, *self._file.relationships.keys]
        for key in sorted(
            {fact.key for fact in facts if isinstance(fact, Held) and fact.key}.difference(keys)
        ):
            if key != at_least:
                raise InputError(unknown("property", key, keys))
            warn_of_unknown_at_least(key, keys)

    def look_up(self, fact: Fact) -> Any:
        entities, kept = self._entities[fact.entity], self.kept[fact.entity]
        if isinstance(fact, Match):
            return self._matches(fact)[kept]
        if isinstance(fact, Held):
            return self._held(fact)[kept]
        if fact.key not in entities.keys:
            raise InputError(unknown(f"{fact.entity} property", fact.key, entities.keys))
        return amounts(entities.values(fact.key))[kept]

    def _held(self, fact: Held) -> Coded:
        entities = self._entities[fact.entity]
        if fact.key is None and entities.labels:
            return Coded.of(entities.label_sets)
        return (
            Coded(*entities.coded(fact.key))
            if fact.key in entities.keys and fact.key
            else Coded(np.full(len(entities), -1, np.int32), [])
        )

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
        found = matches(
            match.patterns,
            self._entities[match.entity],
            file.names,
            Ends(file.nodes, (file.sources, file.targets)),
        )

        if match.entity == "relationship":  # An undirected edge matches either way round.
            found[file.mirrored] = found[file.mirrors] = found[file.mirrored] | found[file.mirrors]
        return found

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
