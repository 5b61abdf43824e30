"""Writes labels by database id, in short transactions that look at each entity again before they touch it."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from neo4j import Transaction

from vcc_graphdb.database.bolt.chunks import Chunk, Limit, in_chunks
from vcc_graphdb.database.bolt.transactions import Transactions, records_of
from vcc_graphdb.database.reading.scope import admits, holds_relationship
from vcc_graphdb.database.runs.ledger import Ledger
from vcc_graphdb.database.writing.assignments import Assignments
from vcc_graphdb.database.writing.guard import Guard
from vcc_graphdb.patterns.cypher import name_of
from vcc_graphdb.stored.contents import Entities, Positions, Values
from vcc_graphdb.stored.declarations import Entity, Kind, Layout
from vcc_graphdb.support.arrays import Flags

OnDone = Callable[[int], None]


class Writer:
    """The only code that changes the user's nodes and relationships. In a dry run it counts instead."""

    def __init__(self, transactions: Transactions, layout: Layout, guard: Guard, ledger: Ledger) -> None:
        pace = transactions.orders.pace
        self._transactions = transactions
        self._layout = layout
        self._guard = guard
        self._ledger = ledger
        self._turns = _Turns(pace.write_rate)
        self._limit = Limit(max(min(pace.batch_size, int(pace.write_rate or pace.batch_size)), 1))

    def store(
        self, entities: Entities, wanted: Values, rows: Positions, on_done: Any, news: Any = None
    ) -> None:
        """Give the entities in these rows their wanted values, and take all others of ours from them.

        `news` says by position which are new single points of failure, for the ledger to count.
        """
        if not callable(on_done):  # A caller that still gives the news first.
            on_done, news = news, on_done
        news = news or {}
        for alike in _with_the_same_flags(wanted, rows):
            alike = alike[np.argsort(entities.ids[alike], kind="stable")]
            assignments = Assignments(self._layout, entities.on, wanted, alike)
            still_the_same = self._recognition(entities, alike, assignments)
            new = {name: flags[alike] for name, flags in news.items()}
            self._write(entities, alike, still_the_same, assignments, new, on_done)

    def erase(self, entities: Entities) -> None:
        """Remove the prefix's properties from all these."""
        rows = np.arange(len(entities.ids))
        nothing = Assignments(self._layout, entities.on, Values(), rows)
        self._write(entities, rows, "", nothing, {}, lambda count: None)

    def _recognition(self, entities: Entities, rows: Positions, sent: Assignments) -> str:
        """The clause that lets through only what is in scope, and has the key or the ends that were read."""
        scope, number = self._transactions.orders.scope, self._transactions.identity.number
        if entities.on == "relationship":
            starts, ends = (sent.column(nodes[rows]) for nodes in entities.named_by)
            return f"""
                WITH x, i, startNode(x) AS a, endNode(x) AS b
                WHERE {number("a")} = {starts} AND {number("b")} = {ends}
                    AND {holds_relationship(scope, "a", "x", "b")}"""
        if scope.key and entities.keys is not None:
            same_key = f"{name_of('x', scope.key)} = {sent.column(entities.keys[rows])}"
            return f"WITH x, i WHERE {admits(scope, 'x')} AND {same_key}"
        return f"WITH x, i WHERE {admits(scope, 'x')}"

    def _write(
        self,
        entities: Entities,
        rows: Positions,
        condition: str,
        assignments: Assignments,
        news: Mapping[str, Flags],
        on_done: OnDone,
    ) -> None:
        identity, ids, kind = self._transactions.identity, entities.ids[rows], f"{entities.on}s"
        seek = identity.seek_node if entities.on == "node" else identity.seek_relationship
        query = f"""
            UNWIND range(0, size($ids) - 1) AS i {seek("x", "$ids[i]")} {condition}
            SET {assignments.text}
            RETURN count(*)"""

        def counts(part: slice) -> dict[str, int]:
            return {f"{kind}_outdated": len(ids[part])} | {
                name: int(new[part].sum()) for name, new in news.items()
            }

        def write(chunk: Chunk) -> None:
            def work(transaction: Transaction) -> None:
                parameters: dict[str, Any] = {
                    "ids": ids[chunk.rows].tolist(),
                    **self._transactions.pattern_values,
                }
                [[written]] = records_of(transaction, query, parameters | assignments.parameters(chunk.rows))
                outcome = {f"{kind}_written": written, f"{kind}_skipped": chunk.weight - written}
                self._ledger.commit(transaction, self._guard, counts(chunk.rows) | outcome)

            self._transactions.pause(self._turns.delay(chunk.weight))
            self._transactions.run(work)

        if self._ledger.dry_run:
            self._ledger.counts.update(counts(slice(None)))
        else:
            weights = np.ones(len(ids), np.int64)
            in_chunks(write, weights, self._limit, threads=self._writers(entities.on), on_done=on_done)

    def _writers(self, entity: Entity) -> int:
        # A commit of relationships locks their neighbours too. If a second writer held one of those while
        # it waited for its turn in the ledger, both would hang where the server sees no deadlock.
        return 1 if self._turns.rate or entity == "relationship" else self._transactions.threads


def _with_the_same_flags(wanted: Values, rows: Positions) -> list[Positions]:
    """The rows in groups that one statement can write with no column for any sparse flag."""
    shapes = np.zeros(len(rows), np.int64)
    for declared, column in wanted.items():
        if declared.sparse and declared.kind is Kind.FLAG:
            shapes = 2 * shapes + (column.at(rows) > 0)
    return [rows[shapes == shape] for shape in np.unique(shapes)]


class _Turns:
    """Spaces batches out so that no more than `rate` entities are written a second."""

    def __init__(self, rate: float | None) -> None:
        self.rate = rate
        self._last_turn: float | None = None

    def delay(self, count: int) -> float:
        """The seconds to wait before writing `count` entities."""
        if self.rate is None:
            return 0
        now = time.monotonic()
        self._last_turn = max((self._last_turn or now) + count / self.rate, now)
        return self._last_turn - now
