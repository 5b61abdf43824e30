"""Where the search for a certificate starts: few edges that meet what each vertex needs, and a lower bound.

In a k-connected island every vertex has k arcs in and k out. A maximum matching gives the fewest arcs that
do so much, and for k = 1 the cuts of `contraction` may ask for more.

A two-way edge provides two arcs, so twice the edges of a certificate are its arcs plus its one-way edges.
The fewest one-way edges are bounded like the arcs, in the graph where all two-way edges come free.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.connectivity.islands import Islands
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, Graph, find_slots, graph_of, successor_lists
from vcc_graphdb.kernels.containers import NONE, offsets_of
from vcc_graphdb.kernels.contraction import contract_cycles
from vcc_graphdb.kernels.matching import maximum_matching
from vcc_graphdb.kernels.trails import every_other_edge
from vcc_graphdb.kernels.traversal import breadth_first_groups, strong_components
from vcc_graphdb.support.arrays import Ints


class Span(NamedTuple):
    """Some edges of islands, and how many it takes at least to make each island k-connected."""

    edges: EdgeList
    lower_bounds: Ints


def cover(islands: Islands, k: int, *, greedy: bool = True) -> Span:
    """A good start for spanning k-connected islands. Without two-way edges, `greedy` chooses between two."""
    arcs = _arc_cover(islands, k, greedy=greedy)
    if islands.two_way is None:
        return arcs
    if k == 1:
        merged = Merged(islands, islands.two_way)
        between = _arc_cover(merged.islands, 1, greedy=False)
        start = merged.with_trees(between.edges)
        one_way = np.where(merged.islands.sizes > 1, between.lower_bounds, 0)
        # Without a cycle, which takes n edges, a one-way edge is of no use.
        least = np.maximum(islands.sizes - (one_way == 0), one_way)
    else:
        paths = _two_way_matching(islands, islands.two_way)
        degrees = np.bincount(np.concatenate(paths), minlength=islands.graph.n)
        start = _one_way_cover(islands, degrees).edges.followed_by(paths)
        one_way = _one_way_cover(islands, islands.two_way.degrees).lower_bounds
        least = np.maximum(islands.sizes, one_way)
    two_way = islands.count(islands.two_way.edges()) // 2
    by_arcs = np.maximum((arcs.lower_bounds + one_way + 1) // 2, arcs.lower_bounds - two_way)
    return Span(start, np.maximum(least, by_arcs))


class Merged:
    """Strongly connected islands, with one vertex for each group that two-way edges hold together."""

    def __init__(self, whole: Islands, two_way: Adjacency) -> None:
        leaders = strong_components(two_way)
        is_leader = leaders == np.arange(two_way.n)
        group = (np.cumsum(is_leader, dtype=np.int32) - 1)[leaders]
        arcs = whole.graph.successors.edges()
        self._arcs = arcs.take(group[arcs.tails] != group[arcs.heads])
        self._between = EdgeList(group[self._arcs.tails], group[self._arcs.heads])
        offsets = offsets_of(np.add.reduceat(is_leader, whole.roots, dtype=np.int32))
        self.islands = Islands(graph_of(offsets[-1], self._between), offsets, whole.origin[is_leader])
        self._trees = whole.edges_of(_spanning_forest(two_way, leaders))

    def with_trees(self, edges: EdgeList) -> EdgeList:
        """A two-way tree in each group, and an edge of the whole for each of these between groups."""
        slots = find_slots(successor_lists(self.islands.graph.n, edges), self._between)
        found, first = np.unique(slots, return_index=True)
        return self._trees.followed_by(self._arcs.take(first[found != NONE]))


def _arc_cover(islands: Islands, k: int, *, greedy: bool) -> Span:
    matching = maximum_matching(islands.graph, k, greedy=greedy)
    bounds = 2 * k * islands.sizes - islands.count(matching)
    if k == 1:
        bounds = np.maximum(bounds, contract_cycles(islands.graph.successors, islands.offsets)[1])
    return Span(matching, bounds)


def _spanning_forest(neighbours: Adjacency, component: Ints) -> EdgeList:
    """In breadth-first order, a vertex's first neighbour is its parent, unless it is a root."""
    ordered = Islands.induce(neighbours, breadth_first_groups(neighbours, component))
    children = np.delete(np.arange(ordered.graph.n, dtype=np.int32), ordered.roots)
    start, adjacent = ordered.graph.successors
    return ordered.original(EdgeList(adjacent[start[children]], children))


def _two_way_matching(islands: Islands, two_way: Adjacency) -> EdgeList:
    """Paths and cycles of many two-way edges: those matched both ways, and half of those matched one way."""
    matching = maximum_matching(Graph(two_way, two_way), 2)
    mutual = find_slots(successor_lists(two_way.n, matching), matching.reversed()) != NONE
    halves = every_other_edge(successor_lists(two_way.n, islands.arcs_of(matching.take(~mutual))))
    return islands.edges_of(halves.followed_by(matching.take(mutual)))


def _one_way_cover(islands: Islands, provided: np.ndarray) -> Span:
    """The cover for k = 2 by one-way edges, where each vertex has `provided` arcs in and out already.

    Each of those stands in the matching as a pair of arcs to and from an extra vertex.
    """
    n, arcs = islands.graph.n, islands.graph.successors.edges()
    served = np.repeat(np.arange(n, dtype=np.int32), np.minimum(provided, 2))
    extra = EdgeList(served, n + np.arange(len(served), dtype=np.int32))
    offered = arcs.take(~islands.are_two_way(arcs)).followed_by(extra).followed_by(extra.reversed())
    matching = maximum_matching(graph_of(n + len(served), offered), 2)
    ends = EdgeList(np.minimum(*matching), np.maximum(*matching))
    return Span(matching.take(ends.heads < n), 4 * islands.sizes - islands.count(ends))
