"""Add edges to a subgraph of a k-connected graph until it is k-connected too.

Each vertex takes the test of `fans` in the subgraph, in a random order. Where a search fails, the whole graph
has an edge that leaves the side past its cut; one such edge is added, and the search goes on. A new edge
breaks no fan that was found, so one pass in each direction is enough. O(k m log n) in expectation.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.arrays import Ints
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, Graph
from vcc_graphdb.kernels.containers import NONE, Stack, blank, new_stack, push
from vcc_graphdb.kernels.fans import (
    Search,
    add_path,
    clear_paths,
    in_cut,
    new_search,
    shuffle,
    toggle_targets,
)
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.kernels.windows import Window, append, degree, empty_window

# The choice of an edge weighs this many, so that a hub in many sides is not scanned whole for each.
_MOST_CHOICES = 64


class _Subgraph(NamedTuple):
    """The growing subgraph, as seen from one direction."""

    k: int
    available: Adjacency
    edges: Window
    opposite: Window
    added_tails: Stack
    added_heads: Stack


def missing_edges(graph: Graph, offsets: Ints, k: int, kept: EdgeList) -> EdgeList:
    """Edges that make `kept` k-connected within each piece, as the graph itself must be."""
    n, m = graph.n, len(graph.successors.neighbours)
    successors, predecessors = empty_window(graph.successors), empty_window(graph.predecessors)
    tails, heads = new_stack(m), new_stack(m)
    rank, vertex_at = blank(n), np.arange(n, dtype=np.int32)
    _prepare(kept, offsets, successors, predecessors, rank, vertex_at)
    search = new_search(n)
    _augment(
        _Subgraph(k, graph.successors, successors, predecessors, tails, heads),
        offsets,
        rank,
        vertex_at,
        search,
    )
    _augment(
        _Subgraph(k, graph.predecessors, predecessors, successors, heads, tails),
        offsets,
        rank,
        vertex_at,
        search,
    )
    return EdgeList(tails.to_array(), heads.to_array())


@kernel
def _prepare(
    kept: EdgeList, offsets: Ints, successors: Window, predecessors: Window, rank: Ints, vertex_at: Ints
) -> None:
    for edge in range(len(kept.tails)):
        append(successors, kept.tails[edge], kept.heads[edge])
        append(predecessors, kept.heads[edge], kept.tails[edge])
    for piece in range(len(offsets) - 1):
        shuffle(vertex_at, int(offsets[piece]), int(offsets[piece + 1]))
    for position in range(len(rank)):
        rank[vertex_at[position]] = position


@kernel
def _augment(subgraph: _Subgraph, offsets: Ints, rank: Ints, vertex_at: Ints, search: Search) -> None:
    for piece in range(len(offsets) - 1):
        first = offsets[piece]
        for position in range(offsets[piece + 1] - 1, first + subgraph.k - 1, -1):
            _complete_fan(subgraph, rank, vertex_at[position], position, NONE, search)
        for position in range(first + 1, first + subgraph.k):
            for lower in range(first, position):
                seed, vertex = vertex_at[lower], vertex_at[position]
                toggle_targets(subgraph.opposite, rank, seed)
                _complete_fan(subgraph, rank, vertex, 0, int(seed), search)
                toggle_targets(subgraph.opposite, rank, seed)


@routine
def _complete_fan(
    subgraph: _Subgraph, rank: Ints, vertex: int, bound: int, seed: int, search: Search
) -> None:
    """Add edges until `vertex` has k paths to ranks below `bound`, or an edge to `seed`."""
    clear_paths(search)
    paths = 0
    while paths < subgraph.k and rank[vertex] >= 0:
        if add_path(subgraph.edges, rank, vertex, bound, search):
            paths += 1
            continue
        tail, head = _best_way_out(subgraph, rank, search)
        append(subgraph.edges, tail, head)
        append(subgraph.opposite, head, tail)
        push(subgraph.added_tails, tail)
        push(subgraph.added_heads, head)
        if head == seed:
            # The tail has become a target, and may already be on a path: start over.
            rank[tail] = ~rank[tail]
            clear_paths(search)
            paths = 0


@routine
def _best_way_out(subgraph: _Subgraph, rank: Ints, search: Search) -> tuple[int, int]:
    """An edge from the side past its cut. Best is one whose ends need another edge anyway."""
    start, neighbours = subgraph.available
    best = (NONE, NONE)
    best_merit = -1
    choices = 0
    for index in range(search.reached.size[0]):
        tail = int(search.reached.items[index])
        for slot in range(start[tail], start[tail + 1]):
            head = int(neighbours[slot])
            if search.parent[head] != NONE or in_cut(search, head):
                continue
            merit = int(degree(subgraph.edges, tail) < subgraph.k) + int(
                degree(subgraph.opposite, head) < subgraph.k
            )
            if merit > best_merit:
                best = (tail, head)
                best_merit = merit
            choices += 1
            if choices == _MOST_CHOICES:
                return best
    return best
