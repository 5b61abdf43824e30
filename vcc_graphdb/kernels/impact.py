"""For every vertex and bridge: how many SCCs its failure leaves, and the size of the largest. O(n log n).

After Georgiadis, Italiano and Parotsidis, "Strong connectivity in directed graphs under failures, with
applications". Without u, an SCC falls into the vertices that u dominates, those that it dominates in the
reverse graph, and one SCC of all others, around the root. Each dominated set is a union of SCCs, and each
of those is a loop. A loop's vertices, each weighted 1 minus its number of child loops, weigh 1 together, so
the weight of a dominated set counts its SCCs. What lies in both sets is counted twice; as each set is an
interval of places, that overlap is a rectangle, and a sweep with a Fenwick tree sums all rectangles.

A bridge is the same with other sets: its head with all that it dominates, if the bridge is the only way there
from the root, and its tail with all that it dominates in reverse, if the bridge is the only way back.

Roots are left to the caller. Then only the loops below a root's children count, and in a well-knit graph
those hold few of the edges.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, induced_subgraphs
from vcc_graphdb.kernels.containers import NONE, Groups, blank, filled, offsets_of
from vcc_graphdb.kernels.dominators import DominatorTree
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.kernels.loops import Loops, nested_loops
from vcc_graphdb.support.arrays import Ints


class Dominated(NamedTuple):
    """For each vertex, the SCCs among the other vertices that it dominates in one direction."""

    tree: DominatorTree
    vertex_at: Ints
    """The vertex at each place of the tree."""
    weight: Ints
    loop_size: Ints
    sccs: Ints
    largest: Ints


class _Sums(NamedTuple):
    vertices: Ints
    sccs: Ints


def dominated_sccs(successors: Adjacency, tree: DominatorTree) -> Dominated:
    n = len(tree.place)
    vertex_at = blank(n)
    vertex_at[tree.place] = np.arange(n, dtype=np.int32)
    loops = _loops_below_roots(successors, tree, vertex_at)
    dominated = Dominated(tree, vertex_at, 1 - loops.children, loops.size, filled(n, 0), filled(n, 0))
    _sum_subtrees(dominated)
    return dominated


def pieces_and_cut_off(forward: Dominated, reverse: Dominated, scc_size: Ints) -> tuple[Ints, Ints]:
    """For each vertex but the roots, the SCCs left of its own, and the vertices outside the largest."""
    vertices = np.arange(len(scc_size), dtype=np.int32)
    both = _overlaps(forward, reverse.tree, np.where(forward.tree.parent == vertices, NONE, vertices))
    around_root = scc_size - 1 - (forward.tree.size - 1) - (reverse.tree.size - 1) + both.vertices
    pieces = forward.sccs + reverse.sccs - both.sccs + (around_root > 0)
    largest = np.maximum(around_root, np.maximum(forward.largest, reverse.largest))
    return np.where(pieces > 1, pieces, 0), scc_size - 1 - largest


def bridge_pieces_and_cut_off(
    forward: Dominated, reverse: Dominated, scc_size: Ints, bridges: EdgeList
) -> tuple[Ints, Ints]:
    """The same by bridge. A head is NONE if the root has another way to it, and a tail if it has one back."""
    tails, heads = bridges
    common = (tails != NONE) & (heads != NONE)
    partner = filled(len(scc_size))
    partner[heads[common]] = tails[common]
    twice, sccs_twice = (sums[heads] * common for sums in _overlaps(forward, reverse.tree, partner))
    ahead, behind = _below(forward, heads), _below(reverse, tails)
    vertices, sccs, _ = ahead + behind
    whole = scc_size[np.maximum(tails, heads)]
    largest = np.maximum(whole - vertices + twice, np.maximum(ahead[2], behind[2]))
    return sccs - sccs_twice + 1, whole - largest


def _loops_below_roots(successors: Adjacency, tree: DominatorTree, vertex_at: Ints) -> Loops:
    """The subtree of a root's child is entered at that child alone, so it is a flow graph of its own."""
    parent, size = tree.parent[vertex_at], tree.size[vertex_at]
    deep = tree.parent[parent] != parent
    tops = ~deep & (parent != vertex_at) & (size > 1)
    offsets = offsets_of(size[tops])
    members = vertex_at[tops | deep]
    subtrees = induced_subgraphs(successors, Groups(offsets, members))
    loops = Loops(filled(successors.n, 1), filled(successors.n, 0))
    loops.size[members], loops.children[members] = nested_loops(subtrees.successors, offsets[:-1])
    return loops


def _below(dominated: Dominated, ends: Ints) -> Ints:
    """Three rows: the size of each end's subtree, the number of SCCs in it, and the size of the largest."""
    sccs = dominated.sccs[ends] + dominated.weight[ends]
    largest = np.maximum(dominated.largest[ends], dominated.loop_size[ends])
    rows: Ints = np.stack([dominated.tree.size[ends], sccs, largest]) * (ends != NONE)
    return rows


def _overlaps(forward: Dominated, reverse: DominatorTree, partner: Ints) -> _Sums:
    """For each vertex with a partner, what is below it in one tree and below the partner in the other."""
    n = len(partner)
    both = _Sums(filled(n, 0), filled(n, 0))
    _sum_overlaps(forward, reverse, partner, _Sums(filled(n + 1, 0), filled(n + 1, 0)), both)
    return both


@kernel
def _sum_subtrees(dominated: Dominated) -> None:
    tree, vertex_at, weight, loop_size, sccs, largest = dominated
    for place in range(len(vertex_at) - 1, -1, -1):
        vertex = vertex_at[place]
        parent = tree.parent[vertex]
        if parent != vertex:
            sccs[parent] += sccs[vertex] + weight[vertex]
            largest[parent] = max(largest[parent], max(largest[vertex], loop_size[vertex]))


@kernel
def _sum_overlaps(
    forward: Dominated, reverse: DominatorTree, partner: Ints, seen: _Sums, both: _Sums
) -> None:
    """Walk the forward tree. What enters `seen` while the walk is below u is what u dominates."""
    tree = forward.tree
    partnered_above = 0
    for place in range(len(forward.vertex_at)):
        vertex = forward.vertex_at[place]
        index = reverse.place[vertex] + 1
        while partnered_above > 0 and index < len(seen.vertices):
            seen.vertices[index] += 1
            seen.sccs[index] += forward.weight[vertex]
            index += index & -index
        if tree.size[vertex] > 1:
            if partner[vertex] != NONE:
                _add_seen_below(vertex, partner[vertex], -1, reverse, seen, both)
                partnered_above += 1
            continue
        above = tree.parent[vertex]
        while above != NONE and tree.place[above] + tree.size[above] == place + 1:
            if partner[above] != NONE:
                _add_seen_below(above, partner[above], 1, reverse, seen, both)
                partnered_above -= 1
            above = NONE if tree.parent[above] == above else tree.parent[above]


@routine
def _add_seen_below(
    vertex: int, partner: int, sign: int, reverse: DominatorTree, seen: _Sums, both: _Sums
) -> None:
    """Add the sums over the places below `partner` in the reverse tree, as two prefixes that meet."""
    low = reverse.place[partner] + 1
    high = reverse.place[partner] + reverse.size[partner]
    while high > low:
        both.vertices[vertex] += sign * seen.vertices[high]
        both.sccs[vertex] += sign * seen.sccs[high]
        high -= high & -high
    while low > high:
        both.vertices[vertex] -= sign * seen.vertices[low]
        both.sccs[vertex] -= sign * seen.sccs[low]
        low -= low & -low
