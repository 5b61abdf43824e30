"""Many subgraphs side by side as one graph, so that one igraph call serves them all."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple, Self

import numpy as np
from igraph import Graph
from numpy.typing import NDArray

from vcc_graphdb.support.arrays import Flags, Longs

Integers = NDArray[np.integer]
Group = tuple[int, ...]
"""A sorted set of vertices."""


class Subgraphs(NamedTuple):
    """A simple graph whose vertices are copies of those of another."""

    originals: Longs
    sources: Longs
    targets: Longs

    @classmethod
    def simple(cls, n: int, sources: Integers, targets: Integers) -> Self:
        """One copy of a graph, without its loops and repeats."""
        pairs = np.sort((sources.astype(np.int64) * n + targets)[sources != targets])
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        return cls(np.arange(n), pairs // n, pairs % n)

    @property
    def n(self) -> int:
        return len(self.originals)

    def keeping(self, edges: Flags) -> "Subgraphs":
        """These edges alone, with the vertices that they touch."""
        sources, targets = self.sources[edges], self.targets[edges]
        used = np.zeros(self.n, bool)
        used[sources] = used[targets] = True
        number = np.cumsum(used) - 1
        return Subgraphs(self.originals[used], number[sources], number[targets])

    def induced(self, groups: Sequence[Group]) -> "Subgraphs":
        """The subgraph that each group induces. Its copies are numbered in the order of the groups."""
        members, owners = flatten(groups)
        counts = np.bincount(members, minlength=self.n)
        # Each edge tries the groups of that end which has fewer: a hub may be in very many.
        backwards = counts[self.sources] > counts[self.targets]
        near = np.where(backwards, self.targets, self.sources)
        far = np.where(backwards, self.sources, self.targets)
        edges = np.repeat(np.arange(len(near)), counts[near])
        ranks = np.arange(len(edges)) - np.repeat(np.cumsum(counts[near]) - counts[near], counts[near])
        near_copy = np.argsort(members)[(np.cumsum(counts) - counts)[near[edges]] + ranks]
        keys, wanted = owners * self.n + members, owners[near_copy] * self.n + far[edges]
        far_copy = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        inside = keys[far_copy] == wanted
        sources = np.where(backwards[edges], far_copy, near_copy)[inside]
        targets = np.where(backwards[edges], near_copy, far_copy)[inside]
        return Subgraphs(self.originals[members], sources, targets)


def flatten(groups: Sequence[Group]) -> tuple[Longs, Longs]:
    """The members of all groups in a row, and the number of each one's group."""
    sizes = np.fromiter(map(len, groups), np.int64)
    return np.fromiter(chain.from_iterable(groups), np.int64), np.repeat(np.arange(len(groups)), sizes)


def grouped(vertices: Integers, labels: Integers) -> list[Group]:
    """The vertices that share a label, for each label."""
    order = np.lexsort((vertices, labels))
    groups = np.split(vertices[order], np.flatnonzero(np.diff(labels[order])) + 1)
    return [tuple(group.tolist()) for group in groups if len(group)]


def build(n: int, sources: Integers, targets: Integers) -> Graph:
    return Graph(n, zip(sources.tolist(), targets.tolist(), strict=True), directed=True)


def membership(graph: Graph, mode: str = "strong") -> Longs:
    return np.array(graph.connected_components(mode).membership, np.int64)
