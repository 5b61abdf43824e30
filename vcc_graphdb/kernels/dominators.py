"""Dominator trees: u dominates v if every path from the root to v passes through u.

The method is Semi-NCA (Georgiadis, Tarjan and Werneck, 2006). Its last phase climbs the tree, which is
quadratic on combs if done step by step; skew-binary jump pointers (Myers, 1983) make it O(m log n) overall.

Three index spaces meet here: a *vertex*; its *number* in the preorder of the depth-first search; and its
*place* in the preorder of the finished dominator tree, where each subtree is one interval.
"""

from typing import NamedTuple

from vcc_graphdb.kernels.adjacency import Adjacency, Graph, fetch_ahead
from vcc_graphdb.kernels.containers import NONE, blank, filled
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.support.arrays import Ints


class DominatorTree(NamedTuple):
    """By vertex. Those that v dominates have the places from `place[v]` to `place[v] + size[v] - 1`."""

    parent: Ints
    """The immediate dominator; a root has itself, an unreachable vertex NONE."""
    place: Ints
    size: Ints


class _SearchTree(NamedTuple):
    number: Ints
    """By vertex; NONE where unreachable."""
    vertex: Ints
    parent: Ints
    """Both by number. A root is its own parent."""


class _Forest(NamedTuple):
    """The part of the search tree that is done, with compressed paths. All by number."""

    ancestor: Ints
    lowest: Ints
    """The lowest semidominator on the path from a number up to, but not including, its `ancestor`."""
    trail: Ints


def dominator_tree(graph: Graph, roots: Ints) -> DominatorTree:
    """The trees of several flow graphs at once. No vertex may be reachable from two roots."""
    n = graph.n
    search = _SearchTree(filled(n), blank(n), blank(n))
    reached = _search(graph.successors, roots, search, blank(n))
    semidominator = blank(reached)
    _semidominators(
        graph.predecessors, search, _Forest(search.parent.copy(), blank(n), blank(n)), semidominator
    )
    dominator = blank(reached)
    _nearest_common_ancestors(search.parent, semidominator, dominator, blank(n), blank(n))
    tree = DominatorTree(filled(n), filled(n), filled(n, 0))
    _lay_out(search.vertex, dominator, filled(reached, 1), blank(reached), tree)
    return tree


def sole_entries(graph: Graph, tree: DominatorTree) -> Ints:
    """For each vertex, the tail of the edge that every path from the root enters it by, or NONE."""
    entries = filled(graph.n)
    _sole_entries(graph.predecessors, tree, entries)
    return entries


@kernel
def _search(successors: Adjacency, roots: Ints, search: _SearchTree, resume: Ints) -> int:
    count = 0
    for root in roots:
        vertex = root
        current = count
        while True:
            if search.number[vertex] == NONE:
                search.number[vertex] = count
                search.vertex[count] = vertex
                search.parent[count] = current
                resume[count] = successors.start[vertex]
                current = count
                count += 1
            slot, end = resume[current], successors.start[vertex + 1]
            while slot < end and search.number[successors.neighbours[slot]] != NONE:
                slot += 1
            if slot < end:
                resume[current] = slot + 1
                vertex = successors.neighbours[slot]
            elif vertex == root:
                break
            else:
                current = search.parent[current]
                vertex = search.vertex[current]
    return count


@kernel
def _semidominators(predecessors: Adjacency, search: _SearchTree, forest: _Forest, result: Ints) -> None:
    for number in range(len(result) - 1, -1, -1):
        fetch_ahead(predecessors, search.vertex, number, -8, len(result))
        vertex = search.vertex[number]
        lowest = search.parent[number]
        for slot in range(predecessors.start[vertex], predecessors.start[vertex + 1]):
            candidate = search.number[predecessors.neighbours[slot]]
            if candidate > number:
                if forest.ancestor[candidate] > number:
                    _compress(forest, candidate, number)
                candidate = forest.lowest[candidate]
            if candidate != NONE:
                lowest = min(lowest, candidate)
        result[number] = lowest
        forest.lowest[number] = lowest


@routine
def _compress(forest: _Forest, number: int, boundary: int) -> None:
    """Point `number` and its ancestors past all numbers above `boundary`, which are the ones done."""
    ancestor, lowest, trail = forest
    length = 0
    while ancestor[number] > boundary:
        trail[length] = number
        length += 1
        number = ancestor[number]
    for step in range(length - 1, -1, -1):
        below = trail[step]
        lowest[below] = min(lowest[below], lowest[ancestor[below]])
        ancestor[below] = ancestor[number]


@kernel
def _nearest_common_ancestors(
    parent: Ints, semidominator: Ints, dominator: Ints, jump: Ints, depth: Ints
) -> None:
    """A number's dominator is the deepest dominator of its parent that is at or above its semidominator."""
    for number in range(len(dominator)):
        above = parent[number]
        if above == number:
            dominator[number] = number
            jump[number] = number
            depth[number] = 0
            continue
        while above > semidominator[number]:
            above = jump[above] if jump[above] > semidominator[number] else dominator[above]
        dominator[number] = above
        depth[number] = depth[above] + 1
        far = jump[above]
        equal_strides = depth[above] - depth[far] == depth[far] - depth[jump[far]]
        jump[number] = jump[far] if equal_strides else above


@kernel
def _lay_out(vertex_at: Ints, dominator: Ints, size: Ints, next_free: Ints, tree: DominatorTree) -> None:
    for number in range(len(dominator) - 1, -1, -1):
        if dominator[number] != number:
            size[dominator[number]] += size[number]
    for number in range(len(dominator)):
        above = dominator[number]
        if above == number:
            next_free[number] = number
        place = next_free[above]
        next_free[above] += size[number]
        next_free[number] = place + 1
        vertex = vertex_at[number]
        tree.parent[vertex] = vertex_at[above]
        tree.place[vertex] = place
        tree.size[vertex] = size[number]


@kernel
def _sole_entries(predecessors: Adjacency, tree: DominatorTree, entries: Ints) -> None:
    """An edge is the sole entry if its head dominates all its other predecessors."""
    for vertex in range(len(entries)):
        outside = 0
        for slot in range(predecessors.start[vertex], predecessors.start[vertex + 1]):
            offset = tree.place[predecessors.neighbours[slot]] - tree.place[vertex]
            if offset < 0 or offset >= tree.size[vertex]:
                outside += 1
                if outside > 1:
                    break
        if outside == 1:
            entries[vertex] = tree.parent[vertex]
