"""Collects stored properties, and facts that a command asks for, into the columns of one record, as arrays.

The server sorts out malformed values, so whatever someone has put there never travels.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from vcc_graphdb.patterns.cypher import condition, parameters
from vcc_graphdb.patterns.facts import MISSING, UNUSABLE, Coded, Fact, Facts, Held, Match
from vcc_graphdb.stored.contents import ABSENT, MALFORMED, Column, IdLists, NameLists, Scalars, Values
from vcc_graphdb.stored.declarations import Entity, Kind, Layout, Property
from vcc_graphdb.support.arrays import Longs
from vcc_graphdb.support.quoting import quote

_COUNT = "WHEN {0} IS :: INTEGER AND {0} >= 0 THEN {0}"
_SPARSE_FLAG = "WHEN {0} = true THEN 1"
_WELL_FORMED = {
    Kind.FLAG: "WHEN {0} = true THEN 1 WHEN {0} = false THEN 0",
    Kind.COUNT: _COUNT,
    Kind.REAL: "WHEN {0} IS :: FLOAT AND {0} >= 0 THEN {0}",
    Kind.ID: _COUNT,
    Kind.NAMES: "WHEN {0} IS :: LIST<STRING NOT NULL> THEN {0}",
    Kind.IDS: "WHEN {0} IS :: LIST<INTEGER NOT NULL> AND all(id IN {0} WHERE id >= 0) THEN {0}",
}


class Collector:
    """For the properties on one kind of entity. Each has a column with one entry for each row of a query."""

    def __init__(self, layout: Layout, entity: Entity, variable: str) -> None:
        self._held = layout.held_on(entity)
        self._id_lists = [one for one in layout.asked_on(entity) if one.kind in (Kind.ID, Kind.IDS)]
        self.columns = [
            f"collect({self._entry(declared, f'{variable}.{quote(declared.key(layout.prefix))}')})"
            for declared in self._held
        ]

    def values(self, columns: Sequence[list[Any]], count: int) -> Values:
        """What the entities of `count` rows hold."""
        absent = IdLists.of_one_each(np.broadcast_to(np.int64(ABSENT), count))
        return Values(
            dict.fromkeys(self._id_lists, absent)
            | dict(zip(self._held, map(self._column, self._held, columns), strict=True))
        )

    def _entry(self, declared: Property, value: str) -> str:
        is_absent = f"CASE WHEN {value} IS NULL"
        if declared.kind is not Kind.IDS:
            well_formed = (
                _SPARSE_FLAG
                if declared.kind is Kind.FLAG and declared.sparse
                else _WELL_FORMED[declared.kind]
            )
            return f"{is_absent} THEN {ABSENT} {well_formed.format(value)} ELSE {MALFORMED} END"
        if declared in self._id_lists:
            return (
                f"{is_absent} THEN [{ABSENT}] {_WELL_FORMED[Kind.IDS].format(value)} ELSE [{MALFORMED}] END"
            )
        return f"{is_absent} THEN {ABSENT} ELSE {MALFORMED} END"  # It is to go, whatever it holds.

    def _column(self, declared: Property, column: list[Any]) -> Column:
        if declared in self._id_lists and declared.kind is Kind.IDS:
            lengths = np.fromiter(map(len, column), np.int32, len(column))
            return IdLists(lengths, np.fromiter(chain.from_iterable(column), np.int64))
        if declared.kind is Kind.NAMES:
            return NameLists.as_found(column)
        if declared.kind is Kind.REAL:
            reals = np.array(column, np.float64)
            codes = np.where(reals < 0, reals.clip(max=0).astype(np.int64), reals.view(np.int64))
        else:
            codes = longs(column)
        return (
            IdLists.of_one_each(codes) if declared in self._id_lists else Scalars.of(codes, codes != ABSENT)
        )


class FactColumns:
    """For the facts about one kind of entity. The server tries the patterns, so no property travels."""

    def __init__(self, facts: Iterable[Fact], entity: Entity, variable: str, keys: Sequence[str]) -> None:
        self._facts = [fact for fact in dict.fromkeys(facts) if fact.entity == entity]
        self._asked = [fact for fact in self._facts if not _holds_of_all(fact)]
        self.columns = [f"collect({self._entry(fact, variable, keys)})" for fact in self._asked]
        matches = (fact for fact in self._asked if isinstance(fact, Match))
        self.parameters: dict[str, Any] = parameters([one for match in matches for one in match.patterns])

    def facts(self, columns: Sequence[list[Any]], count: int) -> Facts:
        replies = dict(zip(self._asked, columns, strict=True))
        return {
            fact: _reply(fact, replies[fact]) if fact in replies else np.ones(count, bool)
            for fact in self._facts
        }

    def joined(self, parts: Sequence[Facts]) -> Facts:
        parts = parts or [self.facts([[] for _ in self._asked], 0)]
        return {
            fact: (Coded if isinstance(fact, Held) else np).concatenate([part[fact] for part in parts])
            for fact in self._facts
        }

    @staticmethod
    def _entry(fact: Fact, variable: str, keys: Sequence[str]) -> str:
        if isinstance(fact, Match):
            return condition(fact.patterns, variable, keys)
        if fact.key is None:
            return f"type({variable})"
        value = f"{variable}.{quote(fact.key)}"
        if isinstance(fact, Held):  # A date or a point travels as text, and what is absent as an empty list.
            plain = "CASE WHEN {0} IS :: INTEGER | FLOAT | BOOLEAN THEN {0} ELSE toStringOrNull({0}) END"
            members = f"[member IN {value} | {plain.format('member')}]"
            held = f"CASE WHEN {value} IS :: LIST<ANY> THEN {members} ELSE {plain.format(value)} END"
            return f"coalesce({held}, [])"
        usable = f"{value} IS :: INTEGER | FLOAT AND ({value} = 0 OR 0 < {value} < Infinity)"
        return (
            f"CASE WHEN {usable} THEN abs(toFloat({value})) "
            f"WHEN {value} IS NULL THEN {MISSING} ELSE {UNUSABLE} END"
        )


def _reply(fact: Fact, column: list[Any]) -> object:
    if isinstance(fact, Held):
        return Coded.of(column)
    return np.array(column, bool if isinstance(fact, Match) else np.float64)


def _holds_of_all(fact: Fact) -> bool:
    return isinstance(fact, Match) and any(pattern.matches_all for pattern in fact.patterns)


def longs(column: Sequence[int]) -> Longs:
    return np.fromiter(column, np.int64, len(column))


def any_present(entity: str, properties: Iterable[Property], prefix: str) -> str:
    """The condition that an entity has one of the properties."""
    conditions = (f"{entity}.{quote(declared.key(prefix))} IS NOT NULL" for declared in properties)
    return f"({' OR '.join(conditions) or 'false'})"
