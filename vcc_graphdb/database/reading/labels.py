"""Reads the labels and types of a few chosen nodes and relationships, and of what leads into them."""

from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from vcc_graphdb.database.bolt.transactions import SCAN_SECONDS, Transactions
from vcc_graphdb.database.reading.names import each
from vcc_graphdb.database.reading.walk import visit
from vcc_graphdb.orders import Patterns, Question, Scope
from vcc_graphdb.patterns.cypher import condition
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.support.arrays import Flags, Longs
from vcc_graphdb.support.quoting import any_of


def read_labels(transactions: Transactions, entity: Entity, ids: ArrayLike) -> list[list[str]]:
    """The labels, or the type, of each of these."""
    found = "labels(n)" if entity == "node" else "[type(r)]"
    return _for_each(transactions, entity, np.asarray(ids, np.int64), f"WITH id, {found} AS found")


def fed_from_outside(transactions: Transactions, scope: Scope, question: Question, nodes: Longs) -> Flags:
    """For nodes with no link into them: whether one is left out, of a type that links in scope have."""

    def matches(patterns: Patterns, variable: str) -> str:
        return condition(patterns, variable, scope.keys)

    enters = f"(endNode(r) = n) XOR {matches(scope.reverse, 'r')} XOR {str(question.inward).lower()}"
    links = f"""
        MATCH (n)-[r{any_of(scope.types)}]-(other)
        WHERE other <> n AND NOT {matches(question.all_needs, "r")}
            AND ({matches(scope.two_way, "r")} OR ({enters}))
        WITH id, collect(DISTINCT type(r)) AS found"""
    types = _for_each(transactions, "node", nodes, links)

    def is_of_links(name: str) -> bool:
        query = f"""
            {each(scope, "relationship", (name,))} AND type(x) = $type AND a <> b
            AND NOT {matches(question.all_needs, "x")} RETURN 1 LIMIT 1"""
        return bool(transactions.rows(query, {"type": name}, timeout=SCAN_SECONDS))

    of_links = set(filter(is_of_links, set(chain.from_iterable(types))))
    return np.array([not of_links.isdisjoint(own) for own in types], bool)


def _for_each(transactions: Transactions, entity: Entity, ids: Longs, clauses: str) -> list[list[str]]:
    """What the clauses call `found`; an empty list where they give no row."""
    rest = f"{clauses} RETURN collect(id), collect(found)"
    found = dict(
        chain.from_iterable(visit(transactions, entity, ids, rest, lambda row: zip(*row, strict=True)))
    )
    return [found.get(one, []) for one in ids.tolist()]
