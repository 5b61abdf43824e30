"""Orders the rows of a write into batches, such that several writers can take them without a deadlock.

The commit of a relationship locks both its ends. So the nodes are dealt into classes, a batch holds the
relationships between two classes, and two batches are written at once only if they share no class.
"""

import threading
from math import ceil
from typing import NamedTuple

import numpy as np

from vcc_graphdb.stored.contents import Entities, Positions
from vcc_graphdb.support.arrays import Longs

_TURNS_IN_A_ROW = 4  # Writers wait for each other whenever the classes are paired anew.
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class WriteBatch(NamedTuple):
    """A run of the ordered rows, and a lock for each class of its ends, in ascending order."""

    start: int
    size: int
    locks: tuple[threading.Lock, ...] = ()


def in_batches(
    entities: Entities, rows: Positions, size: int, writers: int
) -> tuple[Positions, list[WriteBatch]]:
    """The rows in a new order, and its batches. Those that follow each other mostly share no class.

    Ids ascend within a batch, and roughly from batch to batch, so that the store is passed over once.
    """
    rows = rows[np.argsort(entities.ids[rows], kind="stable")]
    if entities.on == "node" or writers == 1 or len(rows) <= size:
        return rows, _cut(0, len(rows), size)
    classes = _class_count(len(rows) / size, writers)
    locks = [threading.Lock() for _ in range(classes)]
    first, second = (_class_of(ends[rows], classes) for ends in entities.named_by)
    # Pairs of classes that have the same XOR are equal or disjoint.
    pairs = (first ^ second) * classes + np.minimum(first, second)
    schedule, start = {}, 0
    for pair, count in enumerate(np.bincount(pairs).tolist()):
        difference, lower = divmod(pair, classes)
        own = tuple(locks[number] for number in sorted({lower, lower ^ difference}))
        for turn, batch in enumerate(_cut(start, count, size, own)):
            schedule[turn // _TURNS_IN_A_ROW, difference, turn, lower] = batch
        start += count
    return rows[np.argsort(pairs, kind="stable")], [schedule[place] for place in sorted(schedule)]


def _cut(start: int, count: int, size: int, locks: tuple[threading.Lock, ...] = ()) -> list[WriteBatch]:
    """As few batches as `size` allows, and all about alike."""
    size = ceil(count / ceil(count / size)) if count else size
    return [WriteBatch(start + done, min(size, count - done), locks) for done in range(0, count, size)]


def _class_count(batches: float, writers: int) -> int:
    """A power of two: a pair for each writer, unless that cuts a batch to less than a quarter.

    >>> [_class_count(batches, writers=8) for batches in (5, 20, 500)]
    [4, 8, 16]
    """
    count = 4
    while count < 2 * writers and count**2 <= 2 * batches:
        count *= 2
    return count


def _class_of(nodes: Longs, classes: int) -> Longs:
    """By all bits of the id, as the low ones alone often follow the order of an import."""
    return ((nodes.astype(np.uint64) * _MIXER) >> np.uint64(40)).astype(np.int64) % classes
