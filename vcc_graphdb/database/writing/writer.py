"""Writes labels by database id, in short transactions that look at each entity again before they touch it."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import numpy as np
from neo4j import Transaction

from vcc_graphdb.database.bolt.chunks import Chunk, Limit, in_chunks
from vcc_graphdb.database.bolt.transactions import Transactions, records_of
from vcc_graphdb.database.reading.scope import admits, holds_relationship
from vcc_graphdb.database.runs.ledger import Ledger
from vcc_graphdb.database.writing.assignments import Assignments
from vcc_graphdb.database.writing.batches import WriteBatch, in_batches
from vcc_graphdb.database.writing.guard import Guard
from vcc_graphdb.patterns.cypher import name_of
from vcc_graphdb.stored.contents import Entities, Positions, Values
from vcc_graphdb.stored.declarations import Kind, Layout
from vcc_graphdb.support.background import side_by_side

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
        self._writers = 1 if pace.write_rate else transactions.threads
        self._limit = Limit(max(min(pace.batch_size, int(pace.write_rate or pace.batch_size)), 1))

    def store(self, entities: Entities, wanted: Values, rows: Positions, on_done: OnDone) -> None:
        """Give the entities in these rows their wanted values, and take all others of ours from them."""
        for alike in _with_the_same_flags(wanted, rows):
            self._write(entities, wanted, alike, on_done, recognise=True)

    def erase(self, entities: Entities) -> None:
        """Remove the prefix's properties from all these."""
        self._write(entities, Values(), np.arange(len(entities.ids)), lambda count: None, recognise=False)

    def _write(
        self, entities: Entities, wanted: Values, rows: Positions, on_done: OnDone, *, recognise: bool
    ) -> None:
        transactions, kind = self._transactions, f"{entities.on}s"
        if self._ledger.dry_run:
            self._ledger.counts[f"{kind}_outdated"] += len(rows)
            return
        rows, batches = in_batches(entities, rows, self._limit.size, self._writers)
        sent = Assignments(self._layout, entities.on, wanted, rows)
        seek = transactions.identity.seek_node if kind == "nodes" else transactions.identity.seek_relationship
        query = f"""
            UNWIND range(0, size($ids) - 1) AS i {seek("x", "$ids[i]")}
            {self._recognition(entities, rows, sent) if recognise else ""}
            SET {sent.text}
            RETURN count(*)"""

        def send(part: slice, writer: int, transaction: Transaction) -> None:
            ids = entities.ids[rows[part]].tolist()
            parameters = {"ids": ids, **transactions.pattern_values, **sent.parameters(part)}
            [[written]] = records_of(transaction, query, parameters)
            counts = {"outdated": len(ids), "written": written, "skipped": len(ids) - written}
            self._ledger.commit(
                transaction, self._guard, writer, {f"{kind}_{of}": counts[of] for of in counts}
            )

        def write(start: int, chunk: Chunk) -> None:
            transactions.pause(self._turns.delay(chunk.weight))
            with self._ledger.writer() as writer:
                transactions.run(partial(send, slice(start + chunk.start, start + chunk.stop), writer))

        def write_batch(batch: WriteBatch) -> int:
            with ExitStack() as held:
                for lock in batch.locks:  # Outside any transaction, so the wait holds nothing on the server.
                    held.enter_context(lock)
                in_chunks(partial(write, batch.start), np.ones(batch.size, np.int64), self._limit, threads=1)
            return batch.size

        with side_by_side(write_batch, batches, self._writers) as sizes:
            for size in sizes:
                on_done(size)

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
        self._rate = rate
        self._last_turn: float | None = None

    def delay(self, count: int) -> float:
        """The seconds to wait before writing `count` entities."""
        if self._rate is None:
            return 0
        now = time.monotonic()
        self._last_turn = max((self._last_turn or now) + count / self._rate, now)
        return self._last_turn - now
