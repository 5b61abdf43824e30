"""The small containers that kernels share: a stack, a heap, groups of vertices and disjoint sets.

Each has a fixed capacity and never checks it. Whoever makes one says why it is large enough.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.jit import routine
from vcc_graphdb.support.arrays import Ints, Longs

NONE = -1
"""No vertex, no edge, no entry."""


def blank(size: int) -> Ints:
    """An array to be written before it is read. What is never written takes no memory."""
    return np.empty(size, np.int32)


def filled(size: int, value: int = NONE) -> Ints:
    return np.full(size, value, np.int32)


def counter() -> Longs:
    """A number that routines can change: entry 0 of this array."""
    return np.zeros(1, np.int64)


class Stack(NamedTuple):
    items: Ints
    size: Longs

    def to_array(self) -> Ints:
        return self.items[: self.size[0]].copy()


def new_stack(capacity: int) -> Stack:
    return Stack(blank(capacity), counter())


@routine
def push(stack: Stack, item: int) -> None:
    stack.items[stack.size[0]] = item
    stack.size[0] += 1


@routine
def pop(stack: Stack) -> int:
    stack.size[0] -= 1
    item: int = stack.items[stack.size[0]]
    return item


@routine
def heap_push(heap: Stack, item: int) -> None:
    """Add to a binary heap that keeps its largest item first."""
    hole = heap.size[0]
    heap.size[0] += 1
    while hole > 0 and heap.items[(hole - 1) // 2] < item:
        heap.items[hole] = heap.items[(hole - 1) // 2]
        hole = (hole - 1) // 2
    heap.items[hole] = item


@routine
def heap_pop(heap: Stack) -> int:
    """Take the largest item from a binary heap."""
    largest: int = heap.items[0]
    item = pop(heap)
    hole = 0
    while 2 * hole + 1 < heap.size[0]:
        child = 2 * hole + 1
        if child + 1 < heap.size[0] and heap.items[child + 1] > heap.items[child]:
            child += 1
        if heap.items[child] <= item:
            break
        heap.items[hole] = heap.items[child]
        hole = child
    heap.items[hole] = item
    return largest


class Groups(NamedTuple):
    """Lists of vertices: group i is `members[offsets[i]:offsets[i + 1]]`."""

    offsets: Ints
    members: Ints


def offsets_of(sizes: Ints) -> Ints:
    return np.cumulative_sum(sizes, dtype=np.int32, include_initial=True)


class GroupWriter(NamedTuple):
    """Groups in the making: push the members of one, then call `close_group`."""

    ends: Stack
    members: Stack

    def to_groups(self) -> Groups:
        return Groups(np.insert(self.ends.to_array(), 0, 0), self.members.to_array())


def new_group_writer(groups: int, members: int) -> GroupWriter:
    return GroupWriter(new_stack(groups), new_stack(members))


@routine
def close_group(writer: GroupWriter, smallest: int) -> None:
    """End the current group, or forget it if it has fewer than `smallest` members."""
    start = writer.ends.items[writer.ends.size[0] - 1] if writer.ends.size[0] > 0 else 0
    if writer.members.size[0] - start >= smallest:
        push(writer.ends, writer.members.size[0])
    else:
        writer.members.size[0] = start


@routine
def find_leader(leader: Ints, vertex: int) -> int:
    """The leader of the disjoint set that holds `vertex`. Halves the path to it."""
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex
