"""Orders the rows of a write into batches, such that several writers can take them without a deadlock.

The commit of a relationship locks both its ends. So the nodes are dealt into classes, a batch holds the
relationships between two classes, and two batches are written at once only if they share no class.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.stored.contents import Entities, Positions
from vcc_graphdb.support.arrays import Longs

_CLASSES_PER_WRITER = 4
_FEWEST_CLASSES = 4
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class WriteBatch(NamedTuple):
    """A run of the ordered rows, and the ascending classes of the nodes that its commit locks."""

    start: int
    stop: int
    classes: tuple[int, ...] = ()


def class_count(rows: int, size: int, writers: int) -> int:
    """A power of two: enough to keep the writers busy, but not so many that batches of `size` become tiny.

    >>> [class_count(rows, 10_000, writers=8) for rows in (5_000, 50_000, 500_000, 5_000_000)]
    [1, 4, 16, 32]
    """
    if writers == 1 or rows <= size:
        return 1
    count = _FEWEST_CLASSES
    while count < writers * _CLASSES_PER_WRITER and count**2 * size <= 1.5 * rows:
        count *= 2
    return count


def in_batches(
    entities: Entities, rows: Positions, size: int, classes: int
) -> tuple[Positions, list[WriteBatch]]:
    """The rows in a new order, and its batches. Those that follow each other mostly share no class.

    Ids ascend within a batch, and roughly from batch to batch, so that the store is passed over once.
    """
    rows = rows[np.argsort(entities.ids[rows], kind="stable")]
    if entities.on == "node":
        return rows, [WriteBatch(start, min(start + size, len(rows))) for start in range(0, len(rows), size)]
    first, second = (_class_of(ends[rows], classes) for ends in entities.named_by)
    # Two pairs of classes that have the same exclusive or are equal or disjoint.
    pairs = (first ^ second) * classes + np.minimum(first, second)
    by_pair = np.argsort(pairs, kind="stable")
    turns, stop = [], 0
    for pair, count in enumerate(np.bincount(pairs).tolist()):
        difference, lower = divmod(pair, classes)
        ends = tuple(sorted({lower, lower ^ difference}))
        for turn, done in enumerate(range(0, count, size)):
            turns.append((turn, WriteBatch(stop + done, stop + min(done + size, count), ends)))
        stop += count
    return rows[by_pair], [batch for _, batch in sorted(turns)]


def _class_of(nodes: Longs, classes: int) -> Longs:
    """By all bits of the id, as the low ones alone often follow the order of an import."""
    return ((nodes.astype(np.uint64) * _MIXER) >> np.uint64(40)).astype(np.int64) % classes
