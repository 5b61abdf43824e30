"""Short transactions that carry the run's name and a timeout, and are retried a bounded number of times."""

import logging
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError
from functools import cached_property
from typing import Any, Self, TypeVar
from uuid import uuid4

from neo4j import Record, Transaction
from neo4j.exceptions import ConnectionPoolError, DriverError, IncompleteCommit, Neo4jError

from vcc_graphdb.database.bolt.chunks import Chunk, Limit, TooLargeError, TooSlowError, in_chunks
from vcc_graphdb.database.bolt.connection import Database
from vcc_graphdb.database.bolt.identity import Identity
from vcc_graphdb.orders import Orders
from vcc_graphdb.patterns.cypher import parameters as pattern_parameters
from vcc_graphdb.support.arrays import Longs
from vcc_graphdb.support.background import sheltered

log = logging.getLogger(__name__)

Result = TypeVar("Result")

PAUSES = (0.05, 0.2, 0.5, 1, 2, 4, 8, 8)
"""The seconds before each retry. Together they outlast the restart of a small server."""

SCAN_SECONDS = 3600
"""The timeout of the few reading statements that pass over a whole label. They take no locks."""

_READS_PER_WRITE = 5
_USUAL_CONNECTIONS = 2  # The cores of this machine say nothing of the server's.
_MOST_CONNECTIONS = 16
_OUT_OF_MEMORY = ("MemoryPoolOutOfMemoryError", "TransactionMemoryLimit", "OutOfMemoryError")
_OUT_OF_TIME = ("TransactionTimedOut", "LockClientStopped", "LockAcquisitionTimeout")
_OVERTAKEN = ("EntityNotFound", "Terminated")


class Transactions:
    """All transactions of one run on one database. They go to the writing server, which never lags.

    Leaving its `with` block cancels the threads that still use it.
    """

    def __init__(self, database: Database, orders: Orders, run_id: str | None = None) -> None:
        self.database = database
        self.orders = orders
        self.pattern_values = pattern_parameters(orders.patterns)
        """The parameters of the orders' patterns, which any condition on the scope may use."""
        self.run_id = run_id or uuid4().hex
        self.metadata = {"app": "vcc-graphdb", "prefix": orders.prefix, "run": self.run_id}
        self.threads = min(orders.threads or _USUAL_CONNECTIONS, _MOST_CONNECTIONS)
        self.read_limit = Limit(orders.pace.batch_size * _READS_PER_WRITE)
        self._cancelled = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cancelled.set()

    @cached_property
    def identity(self) -> Identity:
        """How this server names its entities."""
        return Identity.of_server(self.database)

    def rows(
        self, query: str, parameters: Mapping[str, Any] | None = None, *, timeout: float | None = None
    ) -> list[Record]:
        """All records of one statement."""
        return self.run(
            lambda tx: records_of(tx, query, {**self.pattern_values, **(parameters or {})}), timeout=timeout
        )

    def read(
        self,
        fetch: Callable[[Chunk], Result],
        weights: Longs,
        *,
        splits_rows: bool = False,
        on_done: Callable[[int], None] = lambda weight: None,
    ) -> list[Result]:
        """`in_chunks` of the size for reading, on all connections."""
        return in_chunks(
            fetch, weights, self.read_limit, threads=self.threads, splits_rows=splits_rows, on_done=on_done
        )

    def run(
        self,
        work: Callable[[Transaction], Result],
        *,
        timeout: float | None = None,
        pauses: tuple[float, ...] = PAUSES,
    ) -> Result:
        """Do `work` and commit, unless it has. It must be harmless to repeat, even after its commit."""

        def attempt() -> Result:
            seconds = timeout or self.database.transaction_timeout
            with self.database.session() as session, session.begin_transaction(self.metadata, seconds) as tx:
                return work(tx)

        return self.retrying(attempt, pauses)

    def retrying(self, attempt: Callable[[], Result], pauses: tuple[float, ...] = PAUSES) -> Result:
        """Call `attempt` until it succeeds, fails for good, or the pauses are used up."""
        remaining = iter(pauses)
        while True:
            self.pause(0)
            try:
                return sheltered(attempt)
            except (Neo4jError, DriverError) as error:
                _raise_if_less_would_do(error)
                if not _may_pass(error) or (seconds := next(remaining, None)) is None:
                    raise
                if seconds >= 1:
                    log.warning("Trying again in %g s: %s", seconds, str(error).partition("\n")[0])
                self.pause(seconds)

    def pause(self, seconds: float) -> None:
        """Sleep, and raise if the work has been called off."""
        if self._cancelled.wait(seconds):
            raise CancelledError


def records_of(transaction: Transaction, query: str, parameters: Mapping[str, Any]) -> list[Record]:
    """All records of one statement.

    The driver holds on to the parameters in a reference cycle, so that those of many batches would pile up.
    """
    result = transaction.run(query, dict(parameters))
    records = list(result)
    (result.consume().parameters or {}).clear()
    return records


def _name(error: Neo4jError | DriverError) -> str:
    return (error.code or "").rpartition(".")[2] if isinstance(error, Neo4jError) else ""


def _raise_if_less_would_do(error: Neo4jError | DriverError) -> None:
    """The driver calls some of these transient, but the same batch would only fail again."""
    if _name(error).startswith(_OUT_OF_MEMORY):
        raise TooLargeError(
            "Neo4j has too little memory even for a small transaction. "
            "Raise db.memory.transaction.max or dbms.memory.transaction.total.max on the server."
        ) from error
    if _name(error).startswith(_OUT_OF_TIME):
        raise TooSlowError(
            "Transactions keep timing out: the server is overloaded, or another client holds a lock for long "
            "(see SHOW TRANSACTIONS). Run again later, or raise VCC_TRANSACTION_TIMEOUT."
        ) from error


def _may_pass(error: Neo4jError | DriverError) -> bool:
    unlucky = isinstance(error, IncompleteCommit | ConnectionPoolError) or _name(error) in _OVERTAKEN
    return unlucky or error.is_retryable()
