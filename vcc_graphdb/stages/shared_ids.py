"""Settles who keeps an id that nodes in several batches hold, as after a node has moved to another partition.

Batches are labelled one after another, so this must be known before the first of them.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vcc_graphdb.analysis.stable_ids import Groups, overlaps
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.reader import read_nodes
from vcc_graphdb.database.reading.survey import Batch
from vcc_graphdb.stages.examine import Examined, Task
from vcc_graphdb.stages.workers import Workers
from vcc_graphdb.stored.declarations import Layout
from vcc_graphdb.support.arrays import Flags, Ints, Longs
from vcc_graphdb.support.progress import Progress


class Claims(NamedTuple):
    """The batch `batches[i]` claims `ids[i]` with the strength of `sizes[i]` nodes. The batches ascend."""

    ids: Longs
    batches: Longs
    sizes: Ints

    def strongest(self) -> Flags:
        """For each claim, whether it wins its id. Of equal ones the first batch's does."""
        order = np.lexsort((self.batches, -self.sizes, self.ids))
        wins = np.zeros(len(order), bool)
        wins[order[np.diff(self.ids[order], prepend=-1) != 0]] = True
        return wins

    def lost_by_each(self, batch_count: int) -> list[Longs]:
        """For each batch, the ids that it must give up."""
        lost = ~self.strongest()
        return np.split(self.ids[lost], np.searchsorted(self.batches[lost], np.arange(1, batch_count)))


def shared_claims(transactions: Transactions, layout: Layout, batches: Sequence[Batch]) -> Claims:
    """The ids that are stored in more than one batch, and how many nodes hold them in each."""
    held, holders = [np.empty(0, np.int64)], [np.empty(0, np.int32)]
    for batch in batches if len(batches) > 1 else []:
        ids, counts = np.unique(
            read_nodes(transactions, layout, batch.nodes).entities.stored.group_ids(), return_counts=True
        )
        held.append(ids)
        holders.append(counts.astype(np.int32))
    ends = np.cumsum([len(ids) for ids in held[1:]])
    ids = np.concatenate(held)
    ordered = np.sort(ids)
    shared = np.flatnonzero(np.isin(ids, ordered[1:][ordered[1:] == ordered[:-1]]))
    return Claims(ids[shared], np.searchsorted(ends, shared, "right"), np.concatenate(holders)[shared])


def foreign_ids(
    transactions: Transactions, workers: Workers, tasks: Sequence[Task], claims: Claims
) -> list[Longs]:
    """For each task, the stored ids that it must give up because a larger overlap lies elsewhere.

    The batch with most holders need not have the largest overlap, since they may have fallen apart. That can
    only matter against a rival with two holders or more; such batches are examined once just to find out.
    """
    in_doubt = claims.ids[~claims.strongest() & (claims.sizes > 1)]
    numbers = np.unique(claims.batches[np.isin(claims.ids, in_doubt)]).tolist()
    trials = [replace(tasks[number], shares_ids=True) for number in numbers]
    results = workers.examine(transactions, trials, Progress(logging.DEBUG)) if trials else []
    for number, result in zip(numbers, results, strict=True):
        if isinstance(result, Examined):
            own = claims.batches == number
            claims.sizes[own] = _largest_overlaps(result, claims.ids[own])
    return claims.lost_by_each(len(tasks))


def _largest_overlaps(examined: Examined, ids: Longs) -> Ints:
    """For each of the ascending ids, the most holders that any one group has."""
    largest = np.zeros(len(ids), np.int32)
    for declared, groups in examined.found.items():
        if not isinstance(groups, Groups):
            continue
        found = overlaps(groups, examined.nodes.stored[declared])
        asked = np.isin(found.ids, ids)
        np.maximum.at(largest, np.searchsorted(ids, found.ids[asked]), found.sizes[asked])
    return largest
