"""Add edges to a subgraph of a k-connected graph until it is k-connected too.

Each vertex takes the test of `fans` in the subgraph, in a random order. Where a search fails, the whole graph
has an edge that leaves the side past its cut; one such edge is added, and the search goes on. A new edge
breaks no fan that was found, so one pass in each direction is enough. O(k m log n) in expectation.

Fans are long in a sparse subgraph, and most are there from the start. One dominator tree shows which vertices
have a fan to the lowest ranks. They need no test, and move down next to those, so other fans end at them.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, Graph, find_slot, graph_of
from vcc_graphdb.kernels.containers import NONE, Stack, blank, filled, new_stack, push
from vcc_graphdb.kernels.dominators import dominator_tree
from vcc_graphdb.kernels.fans import (
    Search,
    clear_paths,
    end_path,
    find_path,
    in_cut,
    new_search,
    restart,
    step,
    toggle_targets,
)
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.kernels.ranking import random_order
from vcc_graphdb.kernels.windows import Window, append, degree, empty_window
from vcc_graphdb.support.arrays import Flags, Ints

# The choice of a way out looks at this many edges, so that a large side is not scanned whole for each.
_LOOKAHEAD = 64

# If the first dominator tree leaves more than this share of the tests, a second one is worth its cost.
# It comes before the lowest ninth of each island, whose tests are the dear ones. It starts from a few more
# ranks than the seeds, since those may lie behind a cut.
_SHARE_LEFT = 0.5
_LOW_PART = 9
_LOWEST_FEW = 8

_Finder = Callable[[], Flags]
Both = Callable[[_Finder, _Finder], tuple[Flags, Flags]]
"""Runs two steps, perhaps side by side."""


class _Subgraph(NamedTuple):
    """The growing subgraph, as seen from one direction."""

    k: int
    available: Adjacency
    two_way: Adjacency
    edges: Window
    opposite: Window
    added_tails: Stack
    added_heads: Stack


class _Ranking(NamedTuple):
    offsets: Ints
    rank: Ints
    vertex_at: Ints


def missing_edges(
    graph: Graph, offsets: Ints, k: int, kept: EdgeList, two_way: Adjacency | None, both: Both
) -> EdgeList:
    """Edges that make `kept` k-connected within each island, as the graph itself must be.

    An edge in `two_way` comes only together with its reverse, in `kept` as in the result.
    """
    n, m = graph.n, len(graph.successors.neighbours)
    successors, predecessors = empty_window(graph.successors), empty_window(graph.predecessors)
    _fill(kept, successors, predecessors)
    vertex_at, rank = random_order(graph, offsets), blank(n)
    rank[vertex_at] = np.arange(n, dtype=np.int32)
    ranking, tails, heads = _Ranking(offsets, rank, vertex_at), new_stack(m), new_stack(m)
    pairs = Adjacency(filled(n + 1, 0), blank(0)) if two_way is None else two_way
    forward = _Subgraph(k, graph.successors, pairs, successors, predecessors, tails, heads)
    backward = _Subgraph(k, graph.predecessors, pairs, predecessors, successors, heads, tails)
    outward, inward = both(*_fan_finders(kept, ranking, k, k))
    _test_all(forward, kept, ranking, outward)
    _test_all(backward, kept.reversed(), ranking, inward)
    return EdgeList(tails.to_array(), heads.to_array())


def _test_all(subgraph: _Subgraph, kept: EdgeList, ranking: _Ranking, done: Flags) -> None:
    """`done` are the vertices with a fan to the seeds."""
    offsets, rank, vertex_at = ranking
    sizes, search = np.diff(offsets), new_search(len(rank))
    firsts = np.repeat(offsets[:-1], sizes)
    lowered = _Ranking(offsets, np.where(done, firsts + subgraph.k - 1, rank), vertex_at)
    if np.count_nonzero(~done) > _SHARE_LEFT * len(rank):
        high = rank >= firsts + np.repeat(sizes // _LOW_PART + subgraph.k, sizes)
        _augment(subgraph, lowered, done | ~high, search)
        added = EdgeList(subgraph.added_tails.to_array(), subgraph.added_heads.to_array())
        outward, _ = _fan_finders(kept.followed_by(added), ranking, subgraph.k, _LOWEST_FEW)
        found = outward() & ~done
        lowered.rank[found] = firsts[found] + _LOWEST_FEW - 1
        done |= high | found
    _augment(subgraph, lowered, done, search)


def _fan_finders(edges: EdgeList, ranking: _Ranking, k: int, count: int) -> tuple[_Finder, _Finder]:
    """What finds the other vertices with k paths to the `count` lowest of their island, and with k from them.

    An extra vertex is joined to the lowest. For k = 2, a vertex has two paths from it if no third vertex lies
    on all, which is to say that the extra one is its immediate dominator.
    """
    offsets, rank, vertex_at = ranking
    n, firsts = len(rank), offsets[:-1][np.diff(offsets) > _LOWEST_FEW]
    lowest = vertex_at[np.add.outer(firsts, np.arange(count)).ravel()]
    extra = n + np.arange(len(firsts), dtype=np.int32)
    joins = EdgeList(lowest, np.repeat(extra, count))
    graph = graph_of(n + len(extra), edges.followed_by(joins.followed_by(joins.reversed())))

    def have_fans(flow: Graph) -> Flags:
        dominator = dominator_tree(flow, extra).parent[:n]
        dominator[lowest] = NONE
        found: Flags = dominator >= n if k == 2 else dominator != NONE
        return found

    return partial(have_fans, graph.reversed()), partial(have_fans, graph)


@kernel
def _fill(kept: EdgeList, successors: Window, predecessors: Window) -> None:
    for edge in range(len(kept.tails)):
        append(successors, kept.tails[edge], kept.heads[edge])
        append(predecessors, kept.heads[edge], kept.tails[edge])


@kernel
def _augment(subgraph: _Subgraph, ranking: _Ranking, skipped: Flags, search: Search) -> None:
    offsets, rank, vertex_at = ranking
    for island in range(len(offsets) - 1):
        first = offsets[island]
        for position in range(offsets[island + 1] - 1, first + subgraph.k - 1, -1):
            if not skipped[vertex_at[position]]:
                _complete_fan(subgraph, rank, vertex_at[position], position, NONE, search)
        for position in range(first + 1, first + subgraph.k):
            if skipped[vertex_at[position]]:
                continue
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
        restart(search, vertex)
        if _force_path(subgraph, rank, bound, seed, search):
            paths += 1
        else:
            clear_paths(search)
            paths = 0


@routine
def _force_path(subgraph: _Subgraph, rank: Ints, bound: int, seed: int, search: Search) -> bool:
    """Find one more path, adding an edge wherever the search is stuck.

    An edge to `seed` makes its tail a target, which may be on a path already. Then the answer is False, and
    the fan must start over.
    """
    index = 0
    slot = int(subgraph.available.start[search.reached.items[0]])
    while not find_path(subgraph.edges, rank, bound, search):
        index, slot = _first_way_out(subgraph.available, index, slot, search)
        tail, head = _best_way_out(subgraph, index, slot, search)
        _add(subgraph, tail, head)
        if find_slot(subgraph.two_way, tail, head) != NONE:
            # No search goes on from `seed`, so this leaves the edges into it, and the targets, as they are.
            _add(subgraph, head, tail)
        if head == seed:
            rank[tail] = ~rank[tail]
            return False
        if rank[head] < bound and search.before[head] < 0:
            end_path(search, tail, head)
            break
        step(search, tail, head)
    return True


@routine
def _add(subgraph: _Subgraph, tail: int, head: int) -> None:
    append(subgraph.edges, tail, head)
    append(subgraph.opposite, head, tail)
    push(subgraph.added_tails, tail)
    push(subgraph.added_heads, head)


@routine
def _first_way_out(available: Adjacency, index: int, slot: int, search: Search) -> tuple[int, int]:
    """Skip the edges that stay within the side and its cut. As the side only grows, they always will.

    An edge is given as the index of its tail among the reached vertices, and its slot.
    """
    while True:
        if slot == available.start[search.reached.items[index] + 1]:
            index += 1
            slot = available.start[search.reached.items[index]]
        elif _leads_out(search, available.neighbours[slot]):
            return index, slot
        else:
            slot += 1


@routine
def _best_way_out(subgraph: _Subgraph, index: int, slot: int, search: Search) -> tuple[int, int]:
    """This way out or one soon after. Best is one whose ends need another edge anyway, then a two-way one."""
    start, neighbours = subgraph.available
    best = (NONE, NONE)
    best_merit = -1
    for _ in range(_LOOKAHEAD):
        if slot == start[search.reached.items[index] + 1]:
            index += 1
            if index == search.reached.size[0]:
                break
            slot = start[search.reached.items[index]]
        tail, head = int(search.reached.items[index]), int(neighbours[slot])
        slot += 1
        merit = int(degree(subgraph.edges, tail) < subgraph.k)
        merit += degree(subgraph.opposite, head) < subgraph.k
        merit = 2 * merit + (find_slot(subgraph.two_way, tail, head) != NONE)
        if merit > best_merit and _leads_out(search, head):
            best = (tail, head)
            best_merit = merit
    return best


@routine
def _leads_out(search: Search, head: int) -> bool:
    return bool(search.parent[head] == NONE and not in_cut(search, head))
