"""Writes labels by database id, in short transactions that look at each entity again before they touch it."""

import threading
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any

import numpy as np
from neo4j import Transaction

from vcc_graphdb.database.bolt.chunks import Chunk, Limit, in_chunks
from vcc_graphdb.database.bolt.transactions import Transactions, records_of
from vcc_graphdb.database.reading.scope import admits, holds_relationship
from vcc_graphdb.database.runs.ledger import Ledger
from vcc_graphdb.database.writing.assignments import Assignments
from vcc_graphdb.database.writing.batches import WriteBatch, class_count, in_batches
from vcc_graphdb.database.writing.guard import Guard
from vcc_graphdb.patterns.cypher import name_of
from vcc_graphdb.stored.contents import Entities, Positions, Values
from vcc_graphdb.stored.declarations import Kind, Layout
from vcc_graphdb.support.arrays import Flags
from vcc_graphdb.support.background import side_by_side

OnDone = Callable[[int], None]
_Statement = Callable[[Transaction, slice], dict[str, int]]
"""Writes a part of its rows, and returns what to count for that."""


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
        self._write(entities, wanted, rows, on_done, news, only_as_read=True)

    def erase(self, entities: Entities) -> None:
        """Remove the prefix's properties from all these."""
        self._write(
            entities, Values(), np.arange(len(entities.ids)), lambda count: None, {}, only_as_read=False
        )

    def _write(
        self,
        entities: Entities,
        wanted: Values,
        rows: Positions,
        on_done: OnDone,
        news: Mapping[str, Flags],
        *,
        only_as_read: bool,
    ) -> None:
        if self._ledger.dry_run:
            self._ledger.counts.update({name: int(new[rows].sum()) for name, new in news.items()})
            self._ledger.counts[f"{entities.on}s_outdated"] += len(rows)
            return
        writers = 1 if self._turns.rate else self._transactions.threads
        classes = class_count(len(rows), self._limit.size, writers)
        work: list[tuple[_Statement, WriteBatch]] = []
        for alike in _with_the_same_flags(wanted, rows):
            alike, batches = in_batches(entities, alike, self._limit.size, classes)
            sent = Assignments(self._layout, entities.on, wanted, alike)
            condition = self._recognition(entities, alike, sent) if only_as_read else ""
            statement = self._statement(entities, alike, sent, condition, news)
            work += [(statement, batch) for batch in batches]
        locks = [threading.Lock() for _ in range(classes)]

        def write(statement: _Statement, batch: WriteBatch) -> int:
            with ExitStack() as held:
                for number in batch.classes:
                    held.enter_context(locks[number])
                self._write_batch(statement, batch, held.enter_context(self._ledger.writer()))
            return batch.stop - batch.start

        with side_by_side(lambda item: write(*item), work, writers) as sizes:
            for size in sizes:
                on_done(size)

    def _statement(
        self,
        entities: Entities,
        rows: Positions,
        sent: Assignments,
        condition: str,
        news: Mapping[str, Flags],
    ) -> _Statement:
        identity, kind = self._transactions.identity, f"{entities.on}s"
        seek = identity.seek_node if entities.on == "node" else identity.seek_relationship
        query = f"""
            UNWIND range(0, size($ids) - 1) AS i {seek("x", "$ids[i]")} {condition}
            SET {sent.text}
            RETURN count(*)"""

        def send(transaction: Transaction, part: slice) -> dict[str, int]:
            ids = entities.ids[rows[part]].tolist()
            parameters = {"ids": ids, **self._transactions.pattern_values, **sent.parameters(part)}
            [[written]] = records_of(transaction, query, parameters)
            return {
                f"{kind}_outdated": len(ids),
                f"{kind}_written": written,
                f"{kind}_skipped": len(ids) - written,
            } | {name: int(new[rows[part]].sum()) for name, new in news.items()}

        return send

    def _write_batch(self, statement: _Statement, batch: WriteBatch, writer: int) -> None:
        """In one transaction, or in several if the server cannot take it."""

        def write(chunk: Chunk) -> None:
            part = slice(batch.start + chunk.start, batch.start + chunk.stop)
            self._transactions.pause(self._turns.delay(chunk.weight))
            self._transactions.run(
                lambda tx: self._ledger.commit(tx, self._guard, writer, statement(tx, part))
            )

        in_chunks(write, np.ones(batch.stop - batch.start, np.int64), self._limit, threads=1)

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
