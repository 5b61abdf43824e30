"""What a run has done so far. It is saved together with the writes, so a run that dies passes it on."""

import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count

from neo4j import Transaction

from vcc_graphdb.database.runs.lease import Lease
from vcc_graphdb.database.runs.records import Fingerprint, History, result_to_record
from vcc_graphdb.database.writing.guard import Guard
from vcc_graphdb.summary import Summary


class Ledger:
    """The next free id, the names taken and the counts. A dry run has no lease and saves nothing."""

    def __init__(self, history: History, lease: Lease | None) -> None:
        self.history = history
        self.counts: Counter[str] = Counter()
        """Under the names that the summary and the record use."""
        self.next_id = history.next_id
        self.owns_names = history.last_owner is not None
        self.claimed = history.claimed
        self.left_out: set[str] = set()
        self._lease = lease
        self._lock = threading.Lock()
        self._busy: set[int] = set()
        self._on_record: dict[str, object] = {}
        self._shares: dict[int, Counter[str]] = {}
        """The counts of each writer that has committed."""

    @property
    def dry_run(self) -> bool:
        return self._lease is None

    @contextmanager
    def writer(self) -> Iterator[int]:
        """The lowest number that no other writer has just now."""
        with self._lock:
            number = next(number for number in count() if number not in self._busy)
            self._busy.add(number)
        try:
            yield number
        finally:
            self._busy.remove(number)

    def commit(self, transaction: Transaction, guard: Guard, writer: int, counts: Mapping[str, int]) -> None:
        """Commit labels, if the lease and the guard still hold, and with them all that this ledger says.

        So no id and no property is ever stored unless the record says that it is taken. Writer 0 keeps its
        counts in the record. The others keep theirs apart, and lock the record only to tell it something new.
        """
        assert self._lease is not None
        self.owns_names = True
        taken, share = self._taken(), Counter(self._shares.get(writer))
        share.update(counts)
        if writer == 0:
            self._lease.fence(transaction, {**share, **taken})
        else:
            if writer not in self._shares or taken != self._on_record:
                self._lease.enlist(transaction, writer, taken)
            self._lease.fence_writer(transaction, writer, share)
        guard.check(transaction)
        transaction.commit()
        with self._lock:
            self._on_record, self._shares[writer] = taken, share
            self.counts.update(counts)

    def finish(self, summary: Summary, fingerprints: dict[str, Fingerprint]) -> None:
        """Record the run as finished, which frees the lease."""
        if self._lease:
            self._lease.end(
                "finished", {**self.counts, **self._taken(), **result_to_record(summary, fingerprints)}
            )

    def _taken(self) -> dict[str, object]:
        return {"next_id": self.next_id, "claimed": sorted(self.claimed), "left_out": sorted(self.left_out)}
