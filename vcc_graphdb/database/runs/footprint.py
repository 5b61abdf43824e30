"""The database ids of all that a run left values on, so that the next need not search the whole database.

They stand in the last run's record, as one short text for each batch. Ids mean something only in the store
that issued them, so the record also says which store that was, and which id it had there itself.
"""

import base64
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from neo4j.exceptions import Forbidden

from vcc_graphdb.database.bolt.chunks import TooLargeError
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.runs.lease import RECORD
from vcc_graphdb.database.runs.records import History
from vcc_graphdb.stored.declarations import ENTITIES, RUN_LABEL, Entity
from vcc_graphdb.support.arrays import Longs

_RECORD = f"CALL db.info() YIELD id AS store {RECORD}"
_PLACE = "store + ' ' + elementId(run)"
_OBSTACLES = TooLargeError, Forbidden
"""A server too small for it, or a role that may not ask for the store's id, goes without a footprint."""


@dataclass(frozen=True)
class Footprint:
    """No id is in two texts."""

    texts: dict[Entity, list[str]] = field(default_factory=lambda: {entity: [] for entity in ENTITIES})

    def ids(self, entity: Entity) -> Longs:
        return _all_of(self.texts[entity])

    def beyond(self, other: "Footprint", entity: Entity) -> Longs:
        """The ids that the other lacks. Batches that are the same in both are not even unpacked."""
        ours, theirs = set(self.texts[entity]), set(other.texts[entity])
        these = _all_of(ours - theirs)
        return these[~np.isin(these, _all_of(theirs - ours))]


def _all_of(texts: Iterable[str]) -> Longs:
    return np.sort(np.concatenate([np.empty(0, np.int64), *map(unpacked, texts)]))


def packed(ids: Longs) -> str:
    """The gaps between the sorted ids, with their low bytes first, so that the many zeros lie together.

    >>> unpacked(packed(np.array([2**62, 7, 0]))).tolist() == [0, 7, 2**62]
    True
    """
    gaps = np.diff(np.sort(ids), prepend=0).astype("<i8")
    return base64.b64encode(zlib.compress(gaps.view(np.uint8).reshape(-1, 8).T.tobytes(), 1)).decode()


def unpacked(text: str) -> Longs:
    planes = np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8).reshape(8, -1)
    return np.cumsum(planes.T.copy().view("<i8"), dtype=np.int64)


def recall(transactions: Transactions, history: History) -> Footprint | None:
    """None unless the last run that wrote has finished, in this very store, and left a whole footprint."""
    if (last := history.last_owner) is None or last.state != "finished":
        return None
    query = f"""
        {_RECORD} WHERE run.footprint_place = {_PLACE}
            AND run.footprint_nodes IS :: LIST<STRING> NOT NULL
            AND run.footprint_relationships IS :: LIST<STRING> NOT NULL
        RETURN run.footprint_nodes, run.footprint_relationships"""
    with suppress(*_OBSTACLES, ValueError, zlib.error):
        for row in transactions.rows(query, {"prefix": transactions.orders.prefix, "run": last.run_id}):
            for text in chain(*row):
                unpacked(text)  # Raises if it is damaged.
            return Footprint(dict(zip(ENTITIES, row, strict=True)))
    return None


def remember(transactions: Transactions, footprint: Footprint) -> None:
    """Put it into this run's record, and take it from the others."""
    query = f"""
        {_RECORD} WHERE run.state = 'running'
        SET run.footprint_place = {_PLACE},
            run.footprint_nodes = $node, run.footprint_relationships = $relationship
        WITH run MATCH (earlier:{RUN_LABEL} {{prefix: $prefix}})
        WHERE earlier.number < run.number AND earlier.footprint_place IS NOT NULL
        REMOVE earlier.footprint_place, earlier.footprint_nodes, earlier.footprint_relationships"""
    with suppress(*_OBSTACLES):
        texts = {str(entity): texts for entity, texts in footprint.texts.items()}
        transactions.rows(query, {"prefix": transactions.orders.prefix, "run": transactions.run_id, **texts})
