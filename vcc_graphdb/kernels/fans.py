"""The path search behind the test of k-vertex-connectivity (Even, 1975).

Rank the vertices in any order, and call the lowest k the seeds. A graph is k-connected exactly if, in both
directions, each seed has an edge or k disjoint paths to each lower seed, and every other vertex has a *fan*:
k paths to lower vertices that share only their start. A fan ends at the first lower vertices that it meets,
so most searches stay local. In a random order the vertex of rank i meets one after about m / i edges, which
makes the whole test O(k m log n) in expectation, whatever the graph's shape.

A search that fails has found a cut: it has reached a *side*, and all edges out of the side end in fewer than
k vertices, one on each path found so far.

Paths are augmenting paths of a flow with unit vertex capacities. A vertex is *reached* when the search may
leave it by any edge. Stepping onto a vertex of an earlier path reaches that vertex's predecessor instead,
because the new path takes over the rest of the old one and the predecessor must find another way.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.containers import NONE, Stack, counter, filled, new_stack, pop, push
from vcc_graphdb.kernels.jit import routine
from vcc_graphdb.kernels.windows import Window, drop_slot
from vcc_graphdb.support.arrays import Ints, Longs

GONE = np.iinfo(np.int32).max
"""The rank of a deleted vertex. Searches drop the edges to it as they meet them."""

_FREED = -2


class Search(NamedTuple):
    before: Ints
    """Each vertex's predecessor on its path; negative if it is on none."""
    touched: Stack
    """The vertices that are on a path, or were."""
    reached: Stack
    scanned: Longs
    """How many of the reached vertices have had their edges followed."""
    parent: Ints
    """The vertex from which each was reached; NONE if it was not."""
    through: Ints
    """The vertex that this step led onto."""
    work: Longs
    """The number of edges scanned so far."""


def new_search(n: int) -> Search:
    return Search(filled(n), new_stack(n), new_stack(n + 1), counter(), filled(n), filled(n), counter())


@routine
def restart(search: Search, source: int) -> None:
    """Begin the search for another path: forget what was reached, but keep the paths."""
    while search.reached.size[0] > 0:
        search.parent[pop(search.reached)] = NONE
    search.parent[source] = source
    search.scanned[0] = 0
    push(search.reached, source)


@routine
def find_path(edges: Window, rank: Ints, bound: int, search: Search) -> bool:
    """Search on, until one more disjoint path leads to a vertex ranked below `bound`."""
    while search.scanned[0] < search.reached.size[0]:
        vertex = next_to_scan(search)
        for slot in range(edges.first[vertex], edges.end[vertex]):
            head = edges.neighbours[slot]
            search.work[0] += 1
            if rank[head] == GONE:
                drop_slot(edges, vertex, slot)
            elif rank[head] < bound and search.before[head] < 0:
                end_path(search, vertex, head)
                return True
            else:
                step(search, vertex, head)
    return False


@routine
def next_to_scan(search: Search) -> int:
    """Take the next reached vertex. If it is on a path, that also reaches the vertex before it."""
    vertex: int = search.reached.items[search.scanned[0]]
    search.scanned[0] += 1
    if search.before[vertex] >= 0:
        step(search, vertex, vertex)
    return vertex


@routine
def step(search: Search, vertex: int, head: int) -> None:
    """Follow an edge, or with `head` equal to `vertex` go backwards through a vertex on a path."""
    reached = head if search.before[head] < 0 else search.before[head]
    # Whether it is new is too hard to predict for a branch.
    is_new = search.parent[reached] == NONE
    search.parent[reached] += is_new * (vertex - NONE)
    search.through[reached] += is_new * (head - search.through[reached])
    search.reached.items[search.reached.size[0]] = reached
    search.reached.size[0] += is_new


@routine
def link(search: Search, before: int, vertex: int) -> None:
    """Put `vertex` on a path, after `before`; or with `before` equal to `vertex` take it off."""
    if search.before[vertex] == NONE:
        push(search.touched, vertex)
    search.before[vertex] = _FREED if before == vertex else before


@routine
def end_path(search: Search, vertex: int, target: int) -> None:
    """Add the path that the search took to `vertex` and on to `target`, rerouting those that it crosses."""
    link(search, vertex, target)
    while search.parent[vertex] != vertex:
        link(search, search.parent[vertex], search.through[vertex])
        vertex = search.parent[vertex]


@routine
def clear_paths(search: Search) -> None:
    while search.touched.size[0] > 0:
        search.before[pop(search.touched)] = NONE


@routine
def in_cut(search: Search, vertex: int) -> bool:
    """After a failed search: is this one of the vertices that hold the side in?"""
    before = search.before[vertex]
    return bool(before >= 0 and search.parent[vertex] == NONE and search.parent[before] != NONE)


@routine
def toggle_targets(opposite: Window, rank: Ints, seed: int) -> None:
    """Rank the vertices with an edge to `seed` below 0, or undo that. A fan to them extends to the seed."""
    for slot in range(opposite.first[seed], opposite.end[seed]):
        neighbour = opposite.neighbours[slot]
        if rank[neighbour] != GONE:
            rank[neighbour] = ~rank[neighbour]
