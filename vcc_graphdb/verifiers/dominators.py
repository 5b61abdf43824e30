"""igraph's dominator trees of all SCCs at once, and the articulation points, bridges and impact they give.

Each SCC has a root, and an extra vertex is joined both ways to all roots. Any other vertex is an articulation
point exactly if it has a child in the forward or the reverse tree. The roots are tested by deleting them.
"""

from functools import cached_property

import numpy as np

from vcc_graphdb.support.arrays import Flags, Longs
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.subgraphs import Integers, build, membership


class Tree:
    """A tree on the vertices 0 to n - 1 below the extra vertex n."""

    def __init__(self, parents: list[int]) -> None:
        self.parents: Longs = np.array(parents[:-1], np.int64)

    @cached_property
    def preorder(self) -> Longs:
        top = len(self.parents)
        children = np.argsort(self.parents).tolist()
        starts = [0, *np.cumsum(np.bincount(self.parents, minlength=top + 1)).tolist()]
        order, waiting = [], [top]
        while waiting:
            order.append(vertex := waiting.pop())
            waiting += children[starts[vertex] : starts[vertex + 1]]
        return np.array(order[1:], np.int64)

    @cached_property
    def first(self) -> Longs:
        """For each vertex, its place in `preorder`."""
        return np.argsort(self.preorder)

    @cached_property
    def end(self) -> Longs:
        """For each vertex, the place in `preorder` after its last descendant."""
        parents, sizes = self.parents.tolist(), [1] * (len(self.parents) + 1)
        for vertex in reversed(self.preorder.tolist()):
            sizes[parents[vertex]] += sizes[vertex]
        return self.first + np.array(sizes[:-1], np.int64)

    def below(self, vertex: int) -> Longs:
        return self.preorder[self.first[vertex] + 1 : self.end[vertex]]

    def subtree(self, vertex: int) -> Longs:
        return self.preorder[self.first[vertex] : self.end[vertex]]

    def sums_below(self, values: Longs) -> Longs:
        running = np.cumulative_sum(values[self.preorder], include_initial=True)
        return np.asarray(running[self.end] - running[self.first + 1])

    def only_entries(self, sources: Integers, targets: Integers) -> Flags:
        """For each edge, whether no other enters its target from outside the target's subtree."""
        outside = (self.first[sources] < self.first[targets]) | (self.first[sources] >= self.end[targets])
        entries = np.bincount(targets[outside], minlength=len(self.parents))
        return np.asarray(outside & (entries[targets] == 1))


class Dominators:
    def __init__(self, n: int, sources: Integers, targets: Integers) -> None:
        graph = build(n, sources, targets)
        self.scc = membership(graph)
        self.scc_sizes = np.bincount(self.scc)
        self.inner: Flags = self.scc[sources] == self.scc[targets]
        self._sources, self._targets = sources[self.inner], targets[self.inner]
        self.degrees = np.bincount(self._sources, minlength=n)
        # A root of high degree keeps the subtrees small.
        self.roots = np.lexsort((self.degrees, self.scc))[np.cumsum(self.scc_sizes) - 1]
        self.is_root = np.isin(np.arange(n), self.roots)

        graph.delete_edges(np.flatnonzero(~self.inner).tolist())
        graph.add_vertices(1)
        graph.add_edges(edge for root in self.roots.tolist() for edge in ((n, root), (root, n)))
        self.forward, self.reverse = Tree(graph.dominator(n, "out")), Tree(graph.dominator(n, "in"))

        at_roots = np.flatnonzero(self.is_root[self._sources] | self.is_root[self._targets])
        graph.delete_edges([*at_roots.tolist(), *range(len(self._sources), graph.ecount())])
        self._rootless = graph
        self.piece = membership(graph)[:n]
        """For each vertex, its SCC once the roots are gone."""

    @cached_property
    def points(self) -> Flags:
        """For each vertex, whether it is a strong articulation point."""
        points = np.isin(np.arange(len(self.scc)), [self.forward.parents, self.reverse.parents])
        points[self.roots] = self._root_impact[0] > 0
        return points

    def impact(self, effort: Effort) -> tuple[Longs, Longs, Flags]:
        """`pieces` and `cut_off` by vertex, and where they are known: as far as `effort` goes."""
        n = len(self.scc)
        pieces, cut_off, known = np.zeros(n, np.int64), np.zeros(n, np.int64), ~self.points | self.is_root
        pieces[self.roots], cut_off[self.roots] = self._root_impact
        edges_below = self.forward.sums_below(self.degrees) + self.reverse.sums_below(self.degrees)
        for point in np.random.default_rng(0).permutation(np.flatnonzero(~known)).tolist():
            if effort.exhausted:
                break
            self._spend(effort, edges_below[point])
            pieces[point], cut_off[point] = self._delete(point)
            known[point] = True
        return pieces, cut_off, known

    def bridges(self) -> Longs:
        """The positions of the strong bridges: edges on all paths from the root to a vertex, or back."""
        return np.flatnonzero(self.inner)[np.logical_or(*self._only_ways)]

    def bridge_impact(self, effort: Effort) -> tuple[Longs, Longs, Flags]:
        """`pieces` and `cut_off` for each of `bridges`, and where they are known: as far as `effort` goes."""
        there, back = self._only_ways
        bridges = np.flatnonzero(there | back)
        vertices, edges = np.zeros((2, len(bridges)), np.int64)
        for tree, only, ends in (self.forward, there, self._targets), (self.reverse, back, self._sources):
            vertices += (only * (tree.end - tree.first)[ends])[bridges]
            edges += (only * (tree.sums_below(self.degrees) + self.degrees)[ends])[bridges]
        # Most bridges part one vertex from the rest, which takes no search.
        pieces, cut_off, known = np.full(len(bridges), 2), np.full(len(bridges), 1), vertices == 1
        for index in np.random.default_rng(0).permutation(np.flatnonzero(~known)).tolist():
            if effort.exhausted:
                break
            self._spend(effort, edges[index])
            pieces[index], cut_off[index] = self._delete_bridge(bridges[index])
            known[index] = True
        return pieces, cut_off, known

    @cached_property
    def _only_ways(self) -> tuple[Flags, Flags]:
        """For each inner edge: is it the only way from the root to its target, and from its source back?"""
        sources, targets = self._sources, self._targets
        return self.forward.only_entries(sources, targets), self.reverse.only_entries(targets, sources)

    def _spend(self, effort: Effort, edges: int) -> None:
        # igraph clears an array of n entries for each subgraph, however small.
        effort.spend(int(edges) + len(self.scc) // 4000)

    @cached_property
    def _root_impact(self) -> tuple[Longs, Longs]:
        """`pieces` and `cut_off` of each SCC's root."""
        others = ~self.is_root
        _, samples, sizes = np.unique(self.piece[others], return_index=True, return_counts=True)
        sccs = self.scc[others][samples]
        pieces, largest = np.bincount(sccs, minlength=len(self.roots)), np.zeros_like(self.roots)
        np.maximum.at(largest, sccs, sizes)
        return np.where(pieces > 1, pieces, 0), self.scc_sizes - 1 - largest

    def _delete(self, point: int) -> tuple[int, int]:
        """The impact of a point that is no root. All that it does not dominate stays with the root."""
        dominated = np.union1d(self.forward.below(point), self.reverse.below(point))
        remaining = int(self.scc_sizes[self.scc[point]]) - 1
        sizes = np.bincount(membership(self._rootless.induced_subgraph(dominated.tolist())))
        return len(sizes) + 1, remaining - max(int(sizes.max()), remaining - len(dominated))

    def _delete_bridge(self, edge: int) -> tuple[int, int]:
        """The impact of an inner edge that is a bridge. All that has other ways stays with the root."""
        source, target = self._sources[edge], self._targets[edge]
        there, back = (only[edge] for only in self._only_ways)
        lost = self.forward.subtree(target) if there else self.reverse.subtree(source)
        if there and back:
            lost = np.union1d(lost, self.reverse.subtree(source))
        subgraph = self._rootless.induced_subgraph(lost.tolist())
        if there and back:
            subgraph.delete_edges([tuple(np.searchsorted(lost, [source, target]).tolist())])
        sizes, whole = np.bincount(membership(subgraph)), int(self.scc_sizes[self.scc[source]])
        return len(sizes) + 1, whole - max(int(sizes.max()), whole - len(lost))
