"""Many subgraphs as one graph, so that a kernel handles a million small ones in a single call."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, Graph, find_slots, induced_subgraphs
from vcc_graphdb.kernels.containers import NONE, Groups, offsets_of
from vcc_graphdb.support.arrays import Flags, Ints, pair_codes


@dataclass(frozen=True)
class Islands:
    """Induced subgraphs side by side, with no edge from one to another.

    Their vertices are numbered anew, island after island. A vertex in several islands has a number in each.
    """

    graph: Graph
    offsets: Ints
    origin: Ints
    """The vertex that each number stands for."""
    two_way: Adjacency | None = None
    """For a certificate, the arcs of `graph` that two-way edges provide, if any do."""

    @classmethod
    def induce(cls, successors: Adjacency, groups: Groups) -> Self:
        return cls(induced_subgraphs(successors, groups), groups.offsets, groups.members)

    def within(self, groups: Groups) -> "Islands":
        """The islands that groups of these islands' own numbers induce."""
        graph = induced_subgraphs(self.graph.successors, groups)
        return Islands(graph, groups.offsets, self.origin[groups.members])

    @property
    def roots(self) -> Ints:
        """The first number of each island."""
        return self.offsets[:-1]

    @property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def owner(self) -> Ints:
        """The island of each number."""
        return np.repeat(np.arange(len(self.roots), dtype=np.int32), self.sizes)

    def count(self, edges: EdgeList) -> Ints:
        """How many of these edges each island has."""
        return np.bincount(self.owner[edges.tails], minlength=len(self.roots)).astype(np.int32)

    def are_two_way(self, arcs: EdgeList) -> Flags:
        if self.two_way is None:
            return np.zeros(len(arcs.tails), bool)
        found: Flags = find_slots(self.two_way, arcs) != NONE
        return found

    def arcs_of(self, edges: EdgeList) -> EdgeList:
        """These edges, and the reverse of the two-way ones."""
        if self.two_way is None:
            return edges
        return edges.followed_by(edges.take(self.are_two_way(edges)).reversed())

    def edges_of(self, arcs: EdgeList) -> EdgeList:
        """The edges that provide these arcs, in their order. A two-way one comes once, lower end first."""
        if self.two_way is None:
            return arcs
        turned = self.are_two_way(arcs) & (arcs.tails > arcs.heads)
        edges = EdgeList(np.where(turned, arcs.heads, arcs.tails), np.where(turned, arcs.tails, arcs.heads))
        _, first = np.unique(pair_codes(*edges), return_index=True)
        return edges.take(np.sort(first))

    def original(self, edges: EdgeList) -> EdgeList:
        return EdgeList(self.origin[edges.tails], self.origin[edges.heads])


def select(groups: Groups, chosen: Flags) -> Groups:
    """The groups whose flag is set."""
    sizes = np.diff(groups.offsets)
    return Groups(offsets_of(sizes[chosen]), groups.members[np.repeat(chosen, sizes)])


def concatenate(several: list[Groups]) -> Groups:
    nothing = np.empty(0, np.int32)
    sizes = np.concatenate([nothing, *(np.diff(groups.offsets) for groups in several)])
    return Groups(offsets_of(sizes), np.concatenate([nothing, *(groups.members for groups in several)]))
