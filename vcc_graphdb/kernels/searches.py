"""Orders in which to visit a whole graph: breadth first, by finishing time, and by weak component.

All take O(n + m), the last with the logarithm of its disjoint sets.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency, fetch_ahead
from vcc_graphdb.kernels.containers import NONE, Stack, blank, filled, find_leader, new_stack, push
from vcc_graphdb.kernels.jit import kernel
from vcc_graphdb.support.arrays import Flags, Ints, positions_of


class Reach(NamedTuple):
    """A breadth-first search."""

    order: Ints
    """The vertices that it reached, nearest first."""
    parent: Ints
    """By vertex: the one that it was reached from; itself for a root, NONE if unreached."""

    @property
    def reached(self) -> Flags:
        return self.parent > NONE


def reach(successors: Adjacency, roots: Flags) -> Reach:
    parent = filled(successors.n)
    queue = new_stack(successors.n)
    _reach(successors, positions_of(roots), queue, parent)
    return Reach(queue.to_array(), parent)


def finishing_times(successors: Adjacency) -> Ints:
    """For each vertex, when a depth-first search leaves it. An SCC ends later than all that it reaches."""
    times = filled(successors.n)
    _finishing_times(successors, successors.start.copy(), blank(successors.n), times)
    return times


def weak_components(successors: Adjacency) -> Ints:
    """For each vertex, the lowest vertex that is joined to it by edges in any direction."""
    leader = np.arange(successors.n, dtype=np.int32)
    _weak_components(successors, leader)
    return leader


@kernel
def _reach(successors: Adjacency, roots: Ints, queue: Stack, parent: Ints) -> None:
    for root in roots:
        parent[root] = root
        push(queue, root)
    cursor = 0
    while cursor < queue.size[0]:
        fetch_ahead(successors, queue.items, cursor, 8, queue.size[0])
        vertex = queue.items[cursor]
        cursor += 1
        for slot in range(successors.start[vertex], successors.start[vertex + 1]):
            successor = successors.neighbours[slot]
            if parent[successor] == NONE:
                parent[successor] = vertex
                push(queue, successor)


@kernel
def _finishing_times(successors: Adjacency, resume: Ints, path: Ints, times: Ints) -> None:
    """A vertex on the path has the time 0 until it gets its own."""
    clock = 0
    for root in range(len(times)):
        depth = 0 if times[root] == NONE else -1
        path[0] = root
        while depth >= 0:
            vertex = path[depth]
            times[vertex] = 0
            slot, end = resume[vertex], successors.start[vertex + 1]
            while slot < end and times[successors.neighbours[slot]] != NONE:
                slot += 1
            resume[vertex] = slot
            if slot < end:
                depth += 1
                path[depth] = successors.neighbours[slot]
            else:
                times[vertex] = clock
                clock += 1
                depth -= 1


@kernel
def _weak_components(successors: Adjacency, leader: Ints) -> None:
    for vertex in range(len(leader)):
        for slot in range(successors.start[vertex], successors.start[vertex + 1]):
            one = find_leader(leader, vertex)
            other = find_leader(leader, successors.neighbours[slot])
            leader[max(one, other)] = min(one, other)
    for vertex in range(len(leader)):
        leader[vertex] = leader[leader[vertex]]
