"""The k-vccs for any k: the 2-vccs, split further by Even's test on Python sets.

A graph is k-vertex-connected if k seeds are pairwise joined by k disjoint paths, and each further vertex has
k disjoint paths to, and k from, those before it. Where that fails, a side S lies behind a cut X of fewer than
k vertices, and each k-vcc lies in S + X or outside S.
"""

import random
from collections.abc import Iterable
from itertools import permutations

import numpy as np

from vcc_graphdb.verifiers.disjoint_paths import Neighbours, separation
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.subgraphs import Group, Subgraphs
from vcc_graphdb.verifiers.two_vccs import Decomposition


class Part:
    """A subgraph that sheds every vertex with fewer than k edges in or out."""

    def __init__(self, successors: Neighbours, vertices: set[int], k: int) -> None:
        self.k = k
        self.successors = {vertex: successors[vertex] & vertices for vertex in vertices}
        self.predecessors: Neighbours = {vertex: set() for vertex in vertices}
        for source, targets in self.successors.items():
            for target in targets:
                self.predecessors[target].add(source)
        self.edge_count = sum(map(len, self.successors.values()))
        self.remove(vertex for vertex in vertices if self.degree(vertex) < k)

    def degree(self, vertex: int) -> int:
        return min(len(self.successors[vertex]), len(self.predecessors[vertex]))

    def remove(self, vertices: Iterable[int]) -> set[int]:
        """Remove these and all that then fall below degree k, and return them all."""
        waiting = list(vertices)
        removed = set(waiting)
        while waiting:
            vertex = waiting.pop()
            for near, far in (self.successors, self.predecessors), (self.predecessors, self.successors):
                for other in near.pop(vertex):
                    far[other].remove(vertex)
                    if len(far[other]) < self.k and other not in removed:
                        removed.add(other)
                        waiting.append(other)
        return removed


def k_vccs(graph: Subgraphs, coarse: Decomposition, k: int, effort: Effort) -> Decomposition:
    """Refine `coarse`, the 2-vccs of `graph`."""
    if k == 2:
        return coarse
    groups = [group for group in coarse.found if len(group) > k]
    copies = graph.induced(groups)
    successors: Neighbours = {vertex: set() for vertex in range(copies.n)}
    for source, target in zip(copies.sources.tolist(), copies.targets.tolist(), strict=True):
        successors[source].add(target)
    ends = np.cumsum([len(group) for group in groups]).tolist()
    waiting = [set(range(end - len(group), end)) for group, end in zip(groups, ends, strict=True)]

    def named(vertices: Iterable[int]) -> Group:
        return tuple(sorted(copies.originals[list(vertices)].tolist()))

    found = []
    while waiting and not effort.exhausted:
        part = Part(successors, waiting.pop(), k)
        effort.spend(part.edge_count)
        if not part.successors:
            continue
        shed = _shed_sides(part, effort)
        if shed or effort.exhausted:
            waiting += [vertices for vertices in (*shed, set(part.successors)) if len(vertices) > k]
        else:
            found.append(named(part.successors))
    return Decomposition(found, [*coarse.undecided, *map(named, waiting)])


def _shed_sides(part: Part, effort: Effort) -> list[set[int]]:
    """One pass of the test. Each side that it finds leaves the part, and is returned with its cut."""
    k, successors, predecessors = part.k, part.successors, part.predecessors
    # Scattered among equals, accepted vertices are soon near every other, also on a ring.
    order = sorted(random.Random(0).sample(list(successors), len(successors)), key=part.degree, reverse=True)
    for source, target in permutations(order[:k], 2):
        if source not in predecessors[target] and (
            apart := separation(successors, source, predecessors[target], k, effort)
        ):
            part.remove(apart.side)
            return [apart.side | apart.cut]
    accepted, shed = set(order[:k]), []
    for vertex in order[k:]:
        if len(accepted) < k or effort.exhausted:
            break
        if vertex not in successors:
            continue
        outwards = separation(successors, vertex, accepted, k, effort)
        if apart := outwards or separation(predecessors, vertex, accepted, k, effort):
            accepted -= part.remove(apart.side)
            shed.append(apart.side | apart.cut)
        else:
            accepted.add(vertex)
    return shed
