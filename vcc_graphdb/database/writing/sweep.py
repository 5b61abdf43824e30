"""Finds a prefix's properties where they do not belong: outside the scope, or before its first run."""

from collections.abc import Sequence

import numpy as np
from neo4j import Record

from vcc_graphdb.database.bolt.transactions import SCAN_SECONDS, Transactions
from vcc_graphdb.database.reading.collecting import Collector, any_present, longs
from vcc_graphdb.database.reading.counters import is_everything
from vcc_graphdb.database.reading.scope import holds_node, holds_relationship
from vcc_graphdb.database.reading.walk import Walk, visit
from vcc_graphdb.orders import Scope
from vcc_graphdb.stored.contents import Entities
from vcc_graphdb.stored.declarations import ENTITIES, RUN_LABEL, Entity, Layout, Property
from vcc_graphdb.support.arrays import Longs

_VARIABLES = {"node": "n", "relationship": "rnm"}


def find_strays(transactions: Transactions, scope: Scope | None, layout: Layout) -> list[Entities]:
    """The nodes, then the relationships, that hold our properties outside the scope. Without one, all do.

    This passes over the whole database, unless nothing can be outside.
    """
    if scope and is_everything(transactions, scope):
        return []
    holders = Holders(transactions, layout)
    return [holders.among(entity, holders.anywhere(entity, scope)) for entity in ENTITIES]


class Holders:
    """Searches for the nodes `n`, or the relationships `(n)-[r]->(m)`, that hold any of our properties."""

    def __init__(self, transactions: Transactions, layout: Layout) -> None:
        self._transactions = transactions
        self._identity = transactions.identity
        self._layout = Layout(layout.prefix, held=layout.held)

    def anywhere(self, entity: Entity, outside: Scope | None = None) -> Longs:
        """Their ascending ids, by a pass over the whole database."""
        if not self._layout.held_on(entity):
            return _distinct([])
        holds = self._holds(entity, outside)
        rest = f"WITH n, id WHERE {holds} RETURN collect(id)"
        if entity == "relationship":
            rest = self._relationships("(n)-[r]->(m)", holds)
        return _distinct(Walk(self._transactions).collect(rest, _ids, splits_rows=entity != "node"))

    def around(self, nodes: Longs, outside: Scope) -> Longs:
        """The ascending ids of such relationships that start or end at these nodes."""
        rest = self._relationships("(n)-[r]-(m)", self._holds("relationship", outside))
        return _distinct(
            visit(self._transactions, "node", nodes, rest, _ids, splits_rows=True, timeout=SCAN_SECONDS)
        )

    def among(self, entity: Entity, ids: Longs) -> Entities:
        """Those with these ids, and what they hold."""
        variables = _VARIABLES[entity]
        bound = "n" if entity == "node" else "r, startNode(r) AS n, endNode(r) AS m"
        collector = Collector(self._layout, entity, variables[0])
        columns = [*(f"collect({self._identity.number(one)})" for one in variables), *collector.columns]
        rest = f"WITH {bound} WHERE {self._holds(entity)} RETURN {', '.join(columns)}"

        def convert(row: Sequence[list[int]]) -> Entities:
            found, *ends = map(longs, row[: len(variables)])
            stored = collector.values(row[len(variables) :], len(found))
            return Entities(entity, found, tuple(ends or [found]), stored)

        parts = visit(self._transactions, entity, ids, rest, lambda row: convert(list(row)))
        return Entities.concatenate(parts or [convert([[] for _ in columns])])

    def _holds(self, entity: Entity, outside: Scope | None = None) -> str:
        holds = any_present(_VARIABLES[entity][0], self._layout.held_on(entity), self._layout.prefix)
        if outside is None:
            return holds
        inside = holds_node(outside, "n") if entity == "node" else holds_relationship(outside, "n", "r", "m")
        return f"NOT ({inside}) AND {holds}"

    def _relationships(self, pattern: str, condition: str) -> str:
        number, in_part = self._identity.number("r"), self._identity.in_part("r")
        return f"MATCH {pattern} WHERE {in_part} AND {condition} RETURN collect({number})"


def _ids(row: Record) -> Longs:
    return longs(row[0])


def _distinct(parts: list[Longs]) -> Longs:
    return np.unique(np.concatenate([np.empty(0, np.int64), *parts]))


def in_use(transactions: Transactions, properties: Sequence[Property]) -> list[Property]:
    """Some of these properties that a node has, or else a relationship. This scans the whole database."""
    prefix = transactions.orders.prefix
    for entity, pattern in zip(ENTITIES, (f"(x:!{RUN_LABEL})", "()-[x]->()"), strict=True):
        sought = [declared for declared in properties if declared.on == entity]
        query = f"MATCH {pattern} WHERE {any_present('x', sought, prefix)} RETURN keys(x) LIMIT 1"
        for row in transactions.rows(query, timeout=SCAN_SECONDS) if sought else []:
            return [declared for declared in sought if declared.key(prefix) in row[0]]
    return []
