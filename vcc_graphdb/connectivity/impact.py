"""What the failure of one vertex or one edge does, read from the two dominator trees of each SCC."""

from typing import Any, NamedTuple

import numpy as np

from vcc_graphdb.connectivity.inputs import Named, accept
from vcc_graphdb.connectivity.results import BridgeImpact, Impact
from vcc_graphdb.connectivity.sccs import Sccs, find_sccs, successors_of
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels.adjacency import EdgeList, Graph, transposed
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.dominators import DominatorTree, dominator_tree, sole_entries
from vcc_graphdb.kernels.impact import (
    Dominated,
    bridge_pieces_and_cut_off,
    dominated_sccs,
    pieces_and_cut_off,
)
from vcc_graphdb.kernels.traversal import strong_components
from vcc_graphdb.support.arrays import Flags, Ints


class Trees(NamedTuple):
    """The dominator trees of the SCCs' core and of its reverse, from the same roots."""

    forward: DominatorTree
    reverse: DominatorTree


class DominatedSccs(NamedTuple):
    """The SCCs that each vertex dominates in those two trees."""

    forward: Dominated
    reverse: Dominated


def immediate_dominators(graph: object, root: object) -> Any:
    """For each vertex, the last other vertex that every path from `root` to it passes through.

    The root maps to itself and an unreachable vertex to -1. For a NetworkX graph the answer is a dict of
    nodes, which leaves the unreachable ones out.

    >>> from vcc_graphdb import Digraph
    >>> immediate_dominators(Digraph.from_edges([0, 1, 1, 2, 4], [1, 2, 3, 3, 3]), 0).tolist()
    [0, 0, 1, 1, -1]
    """
    given = accept(graph)
    roots = np.array([given.number_of(root, "root")], np.int32)
    successors = successors_of(given.graph)
    parents = dominator_tree(Graph(successors, transposed(successors)), roots).parent
    if isinstance(given, Named):
        return {
            node: given.nodes[parent] for node, parent in given.by_vertex(parents).items() if parent != NONE
        }
    return parents


def strong_articulation_points(graph: object) -> Any:
    """The sorted vertices whose failure breaks their strongly connected component apart.

    >>> from vcc_graphdb import Digraph
    >>> strong_articulation_points(Digraph.from_edges([0, 1, 1, 2], [1, 0, 2, 1])).tolist()
    [1]
    """
    given = accept(graph)
    sccs = find_sccs(given.graph)
    threads = Threads(given.graph.m)
    trees, of_roots = threads.both(lambda: _dominator_trees(sccs, threads), lambda: _impact_of_roots(sccs))
    critical = (trees.forward.size > 1) | (trees.reverse.size > 1)
    critical[sccs.core.roots] = of_roots.pieces > 0
    return given.vertices(np.sort(sccs.core.origin[critical]))


def strong_bridges(graph: object) -> Any:
    """The sorted positions of the edges whose failure breaks their strongly connected component apart.

    An edge with a parallel twin is no bridge.

    >>> from vcc_graphdb import Digraph
    >>> strong_bridges(Digraph.from_edges([0, 1, 1], [1, 0, 0])).tolist()
    [0]
    """
    given = accept(graph)
    sccs = find_sccs(given.graph)
    return given.edges(_find_bridges(sccs, _dominator_trees(sccs, Threads(given.graph.m)))[0])


def failure_impact(graph: object) -> Impact[Any]:
    """For each vertex, the pieces that its failure leaves of its SCC, and the vertices outside the largest.

    >>> from vcc_graphdb import Digraph
    >>> impact = failure_impact(Digraph.from_edges([0, 1, 1, 2], [1, 0, 2, 1]))
    >>> impact.pieces.tolist(), impact.cut_off.tolist()
    ([0, 2, 0], [0, 1, 0])
    """
    given = accept(graph)
    sccs = find_sccs(given.graph)
    impact = find_impact(sccs, find_dominated(sccs, Threads(given.graph.m)))
    return Impact(given.by_vertex(impact.pieces), given.by_vertex(impact.cut_off))


def bridge_impact(graph: object) -> BridgeImpact[Any]:
    """The strong bridges, the pieces that each one's failure leaves of its SCC, and the vertices cut off.

    >>> from vcc_graphdb import Digraph
    >>> impact = bridge_impact(Digraph.from_edges([0, 1, 2, 2], [1, 2, 0, 3], two_way=[3]))
    >>> impact.edges.tolist(), impact.pieces.tolist(), impact.cut_off.tolist()
    ([0, 1, 2, 3], [3, 3, 3, 2], [2, 2, 2, 1])
    """
    given = accept(graph)
    sccs = find_sccs(given.graph)
    impact = find_bridge_impact(sccs, find_dominated(sccs, Threads(given.graph.m)))
    return BridgeImpact(given.edges(impact.edges), impact.pieces, impact.cut_off)


def _dominator_trees(sccs: Sccs, threads: Threads) -> Trees:
    graph, roots = sccs.core.graph, sccs.core.roots
    return Trees(
        *threads.both(lambda: dominator_tree(graph, roots), lambda: dominator_tree(graph.reversed(), roots))
    )


def find_dominated(sccs: Sccs, threads: Threads) -> DominatedSccs:
    graph, roots = sccs.core.graph, sccs.core.roots

    def dominated(flow: Graph) -> Dominated:
        return dominated_sccs(flow.successors, dominator_tree(flow, roots))

    return DominatedSccs(*threads.both(lambda: dominated(graph), lambda: dominated(graph.reversed())))


def find_impact(sccs: Sccs, dominated: DominatedSccs) -> Impact[Ints]:
    core = sccs.core
    impact = Impact(filled(sccs.graph.n, 0), filled(sccs.graph.n, 0))
    scc_size = np.repeat(core.sizes, core.sizes)
    impact.pieces[core.origin], impact.cut_off[core.origin] = pieces_and_cut_off(*dominated, scc_size)
    roots, of_roots = core.origin[core.roots], _impact_of_roots(sccs)
    impact.pieces[roots], impact.cut_off[roots] = of_roots.pieces, of_roots.cut_off
    return impact


def find_bridge_impact(sccs: Sccs, dominated: DominatedSccs) -> BridgeImpact[Ints]:
    positions, ends = _find_bridges(sccs, Trees(dominated.forward.tree, dominated.reverse.tree))
    scc_size = np.repeat(sccs.core.sizes, sccs.core.sizes)
    return BridgeImpact(positions, *bridge_pieces_and_cut_off(*dominated, scc_size, ends))


def _find_bridges(sccs: Sccs, trees: Trees) -> tuple[Ints, EdgeList]:
    """A strong bridge is the only way from the root to its head, or from its tail to the root.

    Returns the positions, and for each those ends in the core's numbers; an end that has another way is NONE.
    Either arc of a two-way edge can stand for it: once a bridge is gone, its reverse lies on no cycle.
    """
    (tails, heads, edges), core = sccs.graph.arcs, sccs.core
    into_head = _only_arcs(sccs, sole_entries(core.graph, trees.forward), tails, heads)
    out_of_tail = _only_arcs(sccs, sole_entries(core.graph.reversed(), trees.reverse), heads, tails)
    arcs = np.flatnonzero(into_head | out_of_tail)
    positions, first = np.unique(edges[arcs], return_index=True)
    arcs = arcs[first]
    return positions, EdgeList(
        np.where(out_of_tail[arcs], sccs.number[tails[arcs]], NONE),
        np.where(into_head[arcs], sccs.number[heads[arcs]], NONE),
    )


def _only_arcs(sccs: Sccs, entries: Ints, tails: Ints, heads: Ints) -> Flags:
    """For each arc, whether it leads from its head's sole entry, and has no parallel twin."""
    origin = sccs.core.origin
    entry_of = filled(sccs.graph.n)
    entry_of[origin] = np.where(entries == NONE, NONE, origin[entries])
    only: Flags = entry_of[heads] == tails
    entered = heads[only]
    only[only] = np.bincount(entered)[entered] == 1
    return only


def _impact_of_roots(sccs: Sccs) -> Impact[Ints]:
    """A root dominates everything, so it takes a test of its own: the SCCs of the rest."""
    core = sccs.core
    leaders = strong_components(core.graph.successors, without=core.roots)
    sizes = np.bincount(leaders[leaders != NONE], minlength=len(leaders)).astype(np.int32)
    pieces = np.add.reduceat(sizes > 0, core.roots, dtype=np.int32)
    return Impact(np.where(pieces > 1, pieces, 0), core.sizes - 1 - np.maximum.reduceat(sizes, core.roots))
