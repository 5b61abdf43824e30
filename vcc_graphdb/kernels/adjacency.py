"""Adjacency lists in compressed rows, and the ways to build one from edges or from another.

Every list that leaves this module is sorted. So nothing computed from it depends on the order of the
input's edges, and an edge can be found by bisection. All builders are counting sorts, in O(n + m).
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.containers import NONE, Groups, blank, filled
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.kernels.prefetching import prefetch
from vcc_graphdb.support.arrays import Ints

# Looking up one edge costs about as much as scanning this many.
_BISECTION_COST = 16


class Adjacency(NamedTuple):
    """The neighbours of v are `neighbours[start[v]:start[v + 1]]`. An index into them is a slot."""

    start: Ints
    neighbours: Ints

    @property
    def n(self) -> int:
        return len(self.start) - 1

    @property
    def degrees(self) -> Ints:
        return np.diff(self.start)

    def edges(self) -> "EdgeList":
        return EdgeList(np.repeat(np.arange(self.n, dtype=np.int32), self.degrees), self.neighbours)


class EdgeList(NamedTuple):
    tails: Ints
    heads: Ints

    def take(self, chosen: np.ndarray) -> "EdgeList":
        """The edges that a mask or an index array chooses."""
        return EdgeList(self.tails[chosen], self.heads[chosen])

    def reversed(self) -> "EdgeList":
        return EdgeList(self.heads, self.tails)

    def followed_by(self, other: "EdgeList") -> "EdgeList":
        return EdgeList(np.concatenate([self.tails, other.tails]), np.concatenate([self.heads, other.heads]))


class Graph(NamedTuple):
    """A graph without loops or repeated edges, in both directions."""

    successors: Adjacency
    predecessors: Adjacency

    @property
    def n(self) -> int:
        return self.successors.n

    def reversed(self) -> "Graph":
        return Graph(self.predecessors, self.successors)


def successor_lists(n: int, edges: EdgeList) -> Adjacency:
    """The successors of each vertex, each once, and never the vertex itself."""
    predecessors = Adjacency(filled(n + 1, 0), blank(len(edges.tails)))
    _group_by_head(_read_only(edges.tails), _read_only(edges.heads), predecessors)
    _drop_loops_and_repeats(predecessors, filled(n))
    return transposed(predecessors)


def graph_of(n: int, edges: EdgeList) -> Graph:
    successors = successor_lists(n, edges)
    return Graph(successors, transposed(successors))


def transposed(adjacency: Adjacency) -> Adjacency:
    """The lists of the reverse graph, sorted even if those of `adjacency` are not."""
    result = Adjacency(filled(adjacency.n + 1, 0), blank(adjacency.start[-1]))
    _transpose(adjacency, result)
    return result


def induced_subgraphs(successors: Adjacency, groups: Groups) -> Graph:
    """The subgraphs that the groups induce, side by side: vertex i stands for `groups.members[i]`.

    Groups may overlap. A hub that lies in many small groups costs each only that group's size.
    """
    sizes = np.diff(groups.offsets)
    most_edges = np.minimum(successors.degrees[groups.members], np.repeat(sizes, sizes)).sum()
    unsorted = Adjacency(filled(len(groups.members) + 1, 0), blank(most_edges + 1))
    _induce(successors, groups, filled(successors.n), unsorted)
    predecessors = transposed(unsorted)
    _transpose(predecessors, unsorted)
    return Graph(Adjacency(unsorted.start, unsorted.neighbours[: unsorted.start[-1]]), predecessors)


def find_slots(adjacency: Adjacency, edges: EdgeList) -> Ints:
    """For each edge its slot in `adjacency`, or NONE."""
    slots = blank(len(edges.tails))
    _find_slots(adjacency, _read_only(edges.tails), _read_only(edges.heads), slots)
    return slots


def _read_only(array: Ints) -> Ints:
    """numba compiles anew for read-only arrays. A caller's edges are read-only, so make all edges so."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


@routine
def fetch_ahead(adjacency: Adjacency, vertices: Ints, index: int, stride: int, end: int) -> None:
    """For a loop that is at `vertices[index]`, prefetch the list one stride on, and the start of the next."""
    if 0 <= index + 2 * stride < end:
        prefetch(adjacency.start, vertices[index + 2 * stride])
        prefetch(adjacency.neighbours, adjacency.start[vertices[index + stride]])


@routine
def find_slot(adjacency: Adjacency, vertex: int, neighbour: int) -> int:
    low: int = adjacency.start[vertex]
    high: int = adjacency.start[vertex + 1]
    while low < high:
        middle = (low + high) // 2
        if adjacency.neighbours[middle] == neighbour:
            return middle
        if adjacency.neighbours[middle] < neighbour:
            low = middle + 1
        else:
            high = middle
    return NONE


@kernel
def _find_slots(adjacency: Adjacency, tails: Ints, heads: Ints, slots: Ints) -> None:
    for edge in range(len(tails)):
        slots[edge] = find_slot(adjacency, tails[edge], heads[edge])


@routine
def counts_to_cursors(start: Ints) -> None:
    """Turn the count of row v, held in entry v + 1, into the row's first slot.

    Filling the rows then advances each entry to its row's end, which is where the next one starts.
    """
    total = 0
    for row in range(1, len(start)):
        count = start[row]
        start[row] = total
        total += count


@kernel
def _group_by_head(tails: Ints, heads: Ints, result: Adjacency) -> None:
    start, neighbours = result
    for edge in range(len(heads)):
        start[heads[edge] + 1] += 1
    counts_to_cursors(start)
    for edge in range(len(heads)):
        row = heads[edge] + 1
        neighbours[start[row]] = tails[edge]
        start[row] += 1


@kernel
def _drop_loops_and_repeats(adjacency: Adjacency, last_listed_by: Ints) -> None:
    start, neighbours = adjacency
    kept = 0
    first = start[0]
    for vertex in range(len(start) - 1):
        last_listed_by[vertex] = vertex
        for slot in range(first, start[vertex + 1]):
            neighbour = neighbours[slot]
            neighbours[kept] = neighbour
            kept += last_listed_by[neighbour] != vertex
            last_listed_by[neighbour] = vertex
        first = start[vertex + 1]
        start[vertex + 1] = kept


@kernel
def _transpose(adjacency: Adjacency, result: Adjacency) -> None:
    start, neighbours = result
    n = len(start) - 1
    for row in range(n + 1):
        start[row] = 0
    for slot in range(adjacency.start[n]):
        start[adjacency.neighbours[slot] + 1] += 1
    counts_to_cursors(start)
    for vertex in range(n):
        for slot in range(adjacency.start[vertex], adjacency.start[vertex + 1]):
            row = adjacency.neighbours[slot] + 1
            neighbours[start[row]] = vertex
            start[row] += 1


@kernel
def _induce(successors: Adjacency, groups: Groups, renamed: Ints, result: Adjacency) -> None:
    kept = 0
    for group in range(len(groups.offsets) - 1):
        first, end = groups.offsets[group], groups.offsets[group + 1]
        for member in range(first, end):
            renamed[groups.members[member]] = member
        for member in range(first, end):
            fetch_ahead(successors, groups.members, member, 8, len(groups.members))
            vertex = groups.members[member]
            if (successors.start[vertex + 1] - successors.start[vertex]) // _BISECTION_COST > end - first:
                for other in range(first, end):
                    result.neighbours[kept] = other
                    kept += find_slot(successors, vertex, groups.members[other]) != NONE
            else:
                # Names given by earlier groups are below `first`. Writing first saves a branch.
                for slot in range(successors.start[vertex], successors.start[vertex + 1]):
                    result.neighbours[kept] = renamed[successors.neighbours[slot]]
                    kept += result.neighbours[kept] >= first
            result.start[member + 1] = kept
