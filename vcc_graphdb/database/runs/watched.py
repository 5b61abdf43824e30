"""Who was a single point of failure, who worked and who did not, kept in the record of a finished run.

The values on nodes and relationships cannot say that: an importer deletes them, and a failed run overwrites
them. So each set is kept twice, by database ids and by hashes of names.
"""

import base64
import json
import logging
import zlib
from contextlib import suppress
from typing import NamedTuple, Self

import numpy as np

from vcc_graphdb.database.bolt.chunks import TooLargeError
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.runs.footprint import packed, unpacked
from vcc_graphdb.database.runs.lease import RECORD
from vcc_graphdb.database.runs.records import RunRecord
from vcc_graphdb.stored.declarations import RUN_LABEL
from vcc_graphdb.support.arrays import Longs

log = logging.getLogger(__name__)

Watched = dict[str, dict[str, list[str]]]
"""The texts of `Members`, by the digest of a batch's nodes and then by the name of a watch."""


class Members(NamedTuple):
    ids: Longs
    names: Longs
    """Hashes, of those that have one."""

    def texts(self) -> list[str]:
        return [packed(self.ids), base64.b64encode(self.names.astype("<i8").tobytes()).decode()]

    @classmethod
    def of(cls, watched: Watched, watch: str) -> Self | None:
        """From all batches, sorted; None if one lacks the watch, or is damaged."""
        try:
            texts = [batch[watch] for batch in watched.values()]
            ids = np.concatenate([unpacked(ids) for ids, _ in texts])
            names = np.frombuffer(b"".join(base64.b64decode(names) for _, names in texts), "<i8")
            return cls(np.sort(ids), np.sort(names))
        except (KeyError, TypeError, ValueError, zlib.error):
            return None


def recall(transactions: Transactions, record: RunRecord) -> Watched:
    """Empty if the record has nothing usable, as in the formats 1 and 2."""
    with suppress(TooLargeError, TypeError, ValueError):
        for [text] in transactions.rows(
            f"{RECORD} RETURN run.watched", {"prefix": transactions.orders.prefix, "run": record.run_id}
        ):
            return dict(json.loads(text))
    return {}


def remember(transactions: Transactions, watched: Watched, last_finished: RunRecord | None) -> None:
    """Put it into this run's record. The last finished run keeps its own, as this one may yet fail."""
    query = f"""
        {RECORD} WHERE run.state = 'running' SET run.watched = $watched
        WITH run MATCH (earlier:{RUN_LABEL} {{prefix: $prefix}})
        WHERE earlier.number < run.number AND earlier.run_id <> $last AND earlier.watched IS NOT NULL
        REMOVE earlier.watched"""
    place = {"prefix": transactions.orders.prefix, "run": transactions.run_id}
    try:
        transactions.rows(
            query,
            place | {"watched": json.dumps(watched), "last": last_finished.run_id if last_finished else ""},
        )
    except TooLargeError:
        log.info("The server has no room for the names of this run. The next will compare by stored values.")
