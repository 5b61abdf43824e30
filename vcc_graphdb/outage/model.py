"""A graph as an outage question reads it: where routes start, their links, the needs and the pools."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, Graph, successor_lists, transposed
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.dominators import DominatorTree, dominator_tree
from vcc_graphdb.outage.question import ResolvedQuestion, assemblies
from vcc_graphdb.support.arrays import Flags, Ints


@dataclass(frozen=True)
class Model:
    """All arcs point the way that a failure travels: a need runs from what is needed to what needs it."""

    sources: Flags
    """The vertices that require no route: origins and assemblies, or all if no origins were asked for."""
    links: EdgeList
    link_edges: Ints
    """For each link, the position of its edge."""
    needs: EdgeList
    """Plain or pooled."""
    need_edges: Ints
    need_pools: Ints
    """For each need, its pool or NONE."""
    owners: Ints
    """By pool, the vertex that needs it."""
    least: Ints

    @classmethod
    def of(cls, graph: Digraph, question: ResolvedQuestion) -> Self:
        tails, heads, edges = graph.arcs
        links = EdgeList(heads, tails) if question.inward else EdgeList(tails, heads)
        none = filled(0)
        if question.needs is None and question.origins is not None:
            # Loops do no harm here, and a large graph is spared the copies.
            return cls(question.origins, links, edges, EdgeList(none, none), none, none, none, none)
        is_need = np.zeros(len(edges), bool) if question.needs is None else question.needs[edges]
        is_link = ~is_need & (tails != heads) & (question.origins is not None)
        is_need &= tails != heads
        links, needs = links.take(is_link), EdgeList(heads, tails).take(is_need)
        sources = np.ones(graph.n, bool)
        if question.origins is not None:
            sources = question.origins | assemblies(graph, question)
        pools, owners, least = filled(len(needs.tails)), none, none
        if question.pools is not None:
            pools = question.pools.of_arc[is_need]
            owners, least = np.zeros((2, len(question.pools.least)), np.int32)
            used = pools[pools != NONE]
            owners[used], least[used] = needs.heads[pools != NONE], question.pools.least[used]
        return cls(sources, links, edges[is_link], needs, edges[is_need], pools, owners, least)

    @property
    def n(self) -> int:
        return len(self.sources)

    @property
    def has_needs(self) -> bool:
        return len(self.need_edges) > 0

    @property
    def plain_needs(self) -> EdgeList:
        return self.needs.take(self.need_pools == NONE) if len(self.least) else self.needs

    @cached_property
    def members(self) -> EdgeList:
        """An arc to the number of each pool from each of its different ends."""
        pooled = self.need_pools != NONE
        arcs = EdgeList(self.needs.tails[pooled], self.n + self.need_pools[pooled])
        ends, pools = successor_lists(self.n + len(self.least), arcs).edges() if pooled.any() else arcs
        return EdgeList(ends, pools - self.n)

    @cached_property
    def slack(self) -> Ints:
        """By pool, how many ends it can lose. Below 0 it does not hold, even if they all work."""
        return np.bincount(self.members.heads, minlength=len(self.least)).astype(np.int32) - self.least

    def keeping(self, links: Flags | None = None, needs: Flags | None = None) -> Self:
        """None keeps all. A pool that loses arcs needs as many ends as before."""
        model = self
        if links is not None:
            model = replace(model, links=self.links.take(links), link_edges=self.link_edges[links])
        if needs is not None:
            edges, pools = self.need_edges[needs], self.need_pools[needs]
            model = replace(model, needs=self.needs.take(needs), need_edges=edges, need_pools=pools)
        return model

    def within(self, vertices: Flags) -> Self:
        """The same vertices, but only the chosen ones are sources or have arcs."""
        links, needs = (vertices[tails] & vertices[heads] for tails, heads in (self.links, self.needs))
        return replace(self.keeping(links, needs), sources=self.sources & vertices)

    @cached_property
    def feeds(self) -> Adjacency:
        return successor_lists(self.n, self.links)

    @cached_property
    def effects(self) -> Adjacency:
        """For each vertex, those that its failure may touch first."""
        return successor_lists(self.n, self.links.followed_by(self.needs))

    @cached_property
    def rooted(self) -> Graph:
        """The links, with an extra vertex n that feeds the sources."""
        start, neighbours = self.feeds
        neighbours = np.concatenate([neighbours, np.flatnonzero(self.sources)], dtype=np.int32)
        successors = Adjacency(np.append(start, np.int32(len(neighbours))), neighbours)
        return Graph(successors, transposed(successors))

    @cached_property
    def dominators(self) -> DominatorTree:
        """The tree of `rooted`."""
        return dominator_tree(self.rooted, np.array([self.n], np.int32))
