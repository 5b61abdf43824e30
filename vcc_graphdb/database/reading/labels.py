"""Reads the labels and types of a few chosen nodes and relationships, and of what leads into them."""

from collections.abc import Callable
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from vcc_graphdb.database.bolt.chunks import Chunk, in_chunks
from vcc_graphdb.database.bolt.transactions import SCAN_SECONDS, Transactions
from vcc_graphdb.database.reading.names import each
from vcc_graphdb.orders import Patterns, Question, Scope
from vcc_graphdb.patterns.cypher import condition
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.support.arrays import Flags, Longs
from vcc_graphdb.support.quoting import any_of


def read_labels(transactions: Transactions, entity: Entity, ids: ArrayLike) -> list[list[str]]:
    """The labels, or the type, of each of these."""
    if entity == "node":
        return _for_each(transactions, ids, transactions.identity.seek_node, "WITH id, labels(x) AS found")
    return _for_each(
        transactions, ids, transactions.identity.seek_relationship, "WITH id, [type(x)] AS found"
    )


def fed_from_outside(transactions: Transactions, scope: Scope, question: Question, nodes: Longs) -> Flags:
    """For nodes with no link into them: whether one is left out, of a type that links in scope have."""

    def matches(patterns: Patterns, variable: str) -> str:
        return condition(patterns, variable, scope.keys)

    enters = f"(endNode(r) = x) XOR {matches(scope.reverse, 'r')} XOR {str(question.inward).lower()}"
    links = f"""
        MATCH (x)-[r{any_of(scope.types)}]-(other)
        WHERE other <> x AND NOT {matches(question.all_needs, "r")}
            AND ({matches(scope.two_way, "r")} OR ({enters}))
        WITH id, collect(DISTINCT type(r)) AS found"""
    types = _for_each(transactions, nodes, transactions.identity.seek_node, links)

    def is_of_links(name: str) -> bool:
        query = f"""
            {each(scope, "relationship", (name,))} AND type(x) = $type AND a <> b
            AND NOT {matches(question.all_needs, "x")} RETURN 1 LIMIT 1"""
        return bool(transactions.rows(query, {"type": name}, timeout=SCAN_SECONDS))

    of_links = set(filter(is_of_links, set(chain.from_iterable(types))))
    return np.array([not of_links.isdisjoint(own) for own in types], bool)


def _for_each(
    transactions: Transactions, ids: ArrayLike, seek: Callable[[str, str], str], clauses: str
) -> list[list[str]]:
    """What the clauses call `found`, for each entity `x`; an empty list where they give no row."""
    all_ids = np.asarray(ids, np.int64)
    query = f"UNWIND $ids AS id {seek('x', 'id')} {clauses} RETURN collect(id), collect(found)"

    def fetch(chunk: Chunk) -> list[list[str]]:
        wanted = all_ids[chunk.rows].tolist()
        found = dict(zip(*transactions.rows(query, {"ids": wanted})[0], strict=True))
        return [found.get(one, []) for one in wanted]

    parts = in_chunks(fetch, np.full(len(all_ids), 3), transactions.read_limit, threads=transactions.threads)
    return list(chain.from_iterable(parts))
