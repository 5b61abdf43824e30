"""One run per prefix at a time. The lease is the run's own record, while it says `running` and is renewed.

It needs no constraint, and so no right to change the schema. A contender commits its record first and looks
for rivals second, so of two contenders at least one sees the other. Looking takes no lock.

A holder locks its record in every transaction that writes, and commits only if the record still says
`running`. A successor changes that word under the same lock, so whatever the old holder has not committed by
then is never committed.

That lock lasts until the commit is done, so writers that shared it would commit one by one. Each further
writer therefore locks a node of its own, which also holds its counts. Such a node is made under the record's
lock. Whoever closes the record locks these nodes too, adds their counts to it and deletes them.
"""

import logging
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from typing import Any, Self

from neo4j import Transaction
from neo4j.exceptions import DriverError, Neo4jError

from vcc_graphdb.database.bolt.transactions import PAUSES, Transactions
from vcc_graphdb.database.runs.records import History, RunRecord, State, read_history
from vcc_graphdb.errors import InputError, LeaseHeldError, VccError
from vcc_graphdb.stored.declarations import ENTITIES, FORMAT_VERSION, RUN_LABEL
from vcc_graphdb.support.background import finish, in_background, repeating

log = logging.getLogger(__name__)

KEPT_RECORDS = 20

_RENEWALS_PER_LEASE = 4
_CONTEST_SECONDS = 2
_SECONDS_BETWEEN_TRIES = 0.5
_SECONDS_TO_RECORD_A_SIGNAL = 5
_FEW_PAUSES = PAUSES[:3]

RECORD = f"MATCH (run:{RUN_LABEL} {{prefix: $prefix, run_id: $run}})"
_WRITERS = f"MATCH (writer:{RUN_LABEL} {{writes: $prefix, run_id: $run}})"
_WRITER = f"{_WRITERS} WHERE writer.writer = $writer"
_COUNTS = [f"{entity}s_{fate}" for entity in ENTITIES for fate in ("outdated", "written", "skipped")]
_ADD_COUNTS = ", ".join(
    f"run.{name} = coalesce(run.{name}, 0) + coalesce(writer.{name}, 0)" for name in _COUNTS
)
_EXPIRY = "datetime.realtime() + duration({seconds: $seconds})"
_ENTER = f"""
    OPTIONAL MATCH (earlier:{RUN_LABEL} {{prefix: $prefix}}) WITH coalesce(max(earlier.number), 0) AS last
    MERGE (run:{RUN_LABEL} {{prefix: $prefix, run_id: $run}})
    ON CREATE SET run += $values, run.number = last + 1, run.state = 'running',
        run.started_at = datetime.realtime(), run.lease_expires_at = {_EXPIRY}"""


class Lease:
    """The right to write one prefix."""

    def __init__(self, transactions: Transactions) -> None:
        self.history = History([])
        """The records of the runs before this one."""
        self._transactions = transactions
        self._prefix = transactions.orders.prefix
        self._seconds = transactions.orders.pace.lease_seconds
        self._me = {"prefix": self._prefix, "run": transactions.run_id, "seconds": self._seconds}

    @contextmanager
    def held(self, command: str, **asked: Any) -> Iterator[Self]:
        """Take the lease and renew it while the block runs. The block ends it; an error is recorded."""
        try:
            self._acquire({"command": command, **asked})
            with repeating(self._renew, self._seconds / _RENEWALS_PER_LEASE):
                yield self
        except BaseException as error:
            _on_the_way_out(partial(self._give_up, error))
            raise

    @contextmanager
    def borrowed(self, command: str) -> Iterator[Self]:
        """Wait for the lease and renew it while the block runs. No record of it remains."""
        try:
            self._acquire_when_free(command)
            with repeating(self._renew, self._seconds / _RENEWALS_PER_LEASE):
                yield self
        finally:
            _on_the_way_out(self._vanish)

    def fence(self, transaction: Transaction, values: Mapping[str, Any]) -> None:
        """Renew the lease and add to the record, as part of this transaction. Raise if the lease is lost."""
        # Two statements, so that the state is read only once the lock is ours.
        transaction.run(f"{RECORD} SET run.lease_expires_at = {_EXPIRY}", self._me)
        update = f"{RECORD} WHERE run.state IN ['running', $values.state] SET run += $values RETURN count(*)"
        self._require(transaction, update, values=dict(values))

    def enlist(self, transaction: Transaction, writer: int, values: Mapping[str, Any]) -> None:
        """`fence`, and give a further writer its node unless it has one."""
        self.fence(transaction, values)
        merge = f"MERGE (:{RUN_LABEL} {{writes: $prefix, run_id: $run, writer: $writer}})"
        transaction.run(merge, self._me, writer=writer)

    def fence_writer(self, transaction: Transaction, writer: int, counts: Mapping[str, int]) -> None:
        """Set a further writer's counts, as part of this transaction. Raise if the lease is lost."""
        transaction.run(f"{_WRITER} SET writer += $counts", self._me, writer=writer, counts=dict(counts))
        check = f"{_WRITER} {RECORD} WHERE run.state = 'running' RETURN count(*)"
        self._require(transaction, check, writer=writer)

    def end(self, state: State, values: Mapping[str, Any]) -> None:
        """Close the record, which frees the lease."""

        def close(transaction: Transaction) -> None:
            self.fence(transaction, {"state": state})
            _dismiss_writers(transaction, self._me)
            now = "run.finished_at = datetime.realtime(), run.lease_expires_at = datetime.realtime()"
            transaction.run(f"{RECORD} SET run += $values, {now}", self._me, values=dict(values))

        self._transactions.run(close, pauses=PAUSES if state == "finished" else _FEW_PAUSES)

    def erase_history(self) -> int:
        """Delete all records of the prefix, this one too, and return how many the others were."""

        def erase(transaction: Transaction) -> None:
            self.fence(transaction, {})
            ours = f"MATCH (run:{RUN_LABEL}) WHERE $prefix IN [run.prefix, run.writes]"
            transaction.run(f"{ours} DETACH DELETE run", self._me)

        self._transactions.run(erase)
        return len(self.history.records)

    def _require(self, transaction: Transaction, counting: str, **parameters: Any) -> None:
        if not transaction.run(counting, self._me, **parameters).single(strict=True)[0]:
            raise LeaseHeldError(
                f"This run lost the lease of the prefix {self._prefix}, and writes nothing more: it was not "
                "renewed in time, and another run took over. If runs stall often, raise VCC_LEASE_SECONDS."
            )

    def _acquire(self, values: Mapping[str, Any]) -> None:
        self._transactions.rows(_ENTER, {**self._me, "values": {**values, "format_version": FORMAT_VERSION}})
        deadline = time.monotonic() + _CONTEST_SECONDS
        while rivals := self._rivals():
            live = [rival for rival in rivals if rival.holds_lease]
            if not live:
                self._depose(rivals[0])
            elif time.monotonic() < deadline and all(self._transactions.run_id < r.run_id for r in live):
                time.sleep(0.05)  # Of those that came at the same moment, all but the lowest id give way.
            else:
                self._withdraw()
                raise _held_by(live[0], self._prefix)
        self._prune()

    def _acquire_when_free(self, command: str) -> None:
        for attempt in count():
            with suppress(LeaseHeldError):
                self._acquire({"command": command})
                return
            if not attempt:
                log.info("Waiting for another %s to end.", command)
            self._transactions.pause(_SECONDS_BETWEEN_TRIES)

    def _vanish(self) -> None:
        """Delete this record and those of deposed holders, but no contender's. If that fails, it lapses."""
        over = "run.run_id = $run OR run.state <> 'running'"
        query = f"MATCH (run:{RUN_LABEL} {{prefix: $prefix}}) WHERE {over} DETACH DELETE run"
        self._transactions.run(lambda transaction: transaction.run(query, self._me), pauses=_FEW_PAUSES)

    def _rivals(self) -> list[RunRecord]:
        records = read_history(self._transactions, self._prefix).records
        self.history = History([record for record in records if record.run_id != self._transactions.run_id])
        return [record for record in self.history.records if record.state == "running"]

    def _depose(self, record: RunRecord) -> None:
        def abandon(transaction: Transaction) -> None:
            theirs = {"prefix": self._prefix, "run": record.run_id}
            transaction.run(f"{RECORD} SET run.run_id = $run", theirs)  # Takes the lock.
            lapsed = "run.state = 'running' AND run.lease_expires_at <= datetime.realtime()"
            update = f"{RECORD} WHERE {lapsed} SET run.state = 'abandoned' RETURN 1"
            if transaction.run(update, theirs).value():
                _dismiss_writers(transaction, theirs)

        log.warning("Run %s did not finish and its lease has lapsed. Taking over.", record.number)
        self._terminate_transactions_of(record)
        self._transactions.run(abandon)

    def _terminate_transactions_of(self, record: RunRecord) -> None:
        """A frozen holder keeps its locks and its guard. Without the right to end them, they time out."""
        show = (
            "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.run = $run RETURN transactionId"
        )
        with suppress(Neo4jError):
            if ids := [row[0] for row in self._transactions.rows(show, {"run": record.run_id})]:
                self._transactions.rows("TERMINATE TRANSACTIONS $ids", {"ids": ids})

    def _prune(self) -> None:
        """A record that someone has attached a relationship to is theirs to delete."""
        needed = (self.history.last_finished, self.history.last_owner)
        old = [record.run_id for record in self.history.records[KEPT_RECORDS - 1 :] if record not in needed]
        if old:
            query = f"UNWIND $old AS id MATCH (run:{RUN_LABEL} {{run_id: id}}) WHERE NOT (run)--() DELETE run"
            self._transactions.rows(query, {"old": old})

    def _withdraw(self) -> None:
        """Delete this record, unless it has taken ids or names."""
        self._transactions.rows(f"{RECORD} WHERE run.next_id IS NULL DELETE run", self._me)

    def _renew(self) -> None:
        try:
            self._transactions.run(lambda transaction: self.fence(transaction, {}), pauses=_FEW_PAUSES)
        except LeaseHeldError:
            raise
        except (VccError, Neo4jError, DriverError):
            log.warning("The lease could not be renewed. The run goes on unless another takes over.")

    def _give_up(self, error: BaseException) -> None:
        """Say in the record why the run ends. If even that fails, the lease lapses."""
        with suppress(VccError, Neo4jError, DriverError):
            if isinstance(error, InputError) and not self.history.records:
                self._withdraw()  # A first run that is refused leaves the database as it found it.
            if isinstance(error, Exception):
                self.end("failed", {"error": str(error) or type(error).__name__})
            else:
                self.end("interrupted", {})


def refuse_if_held(history: History, prefix: str) -> None:
    """Raise if a run holds the lease now."""
    for record in history.records:
        if record.holds_lease:
            raise _held_by(record, prefix)


def _on_the_way_out(work: Callable[[], None]) -> None:
    is_signal = not isinstance(sys.exception(), Exception | None)
    finish([in_background(work)], _SECONDS_TO_RECORD_A_SIGNAL if is_signal else None)


def _dismiss_writers(transaction: Transaction, run: dict[str, Any]) -> None:
    """For a transaction that has locked the run's record. It waits for the commits that are under way."""
    for writer in transaction.run(f"{_WRITERS} SET writer.run_id = $run RETURN writer.writer", run).value():
        transaction.run(f"{_WRITER} {RECORD} SET {_ADD_COUNTS} DETACH DELETE writer", run, writer=writer)


def _held_by(record: RunRecord, prefix: str) -> LeaseHeldError:
    return LeaseHeldError(
        f"Another run, started at {record.started_at:%Y-%m-%d %H:%M:%S %Z}, holds the lease of the prefix "
        f"{prefix}. Wait for it to end; if it has died, its lease lapses at "
        f"{record.lease_expires_at:%H:%M:%S %Z}."
    )
