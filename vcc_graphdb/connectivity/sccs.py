"""The first step of every analysis: the graph's SCCs, as islands."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.islands import Islands
from vcc_graphdb.kernels import traversal
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, successor_lists
from vcc_graphdb.kernels.containers import Groups, filled
from vcc_graphdb.support.arrays import Ints


@dataclass(frozen=True)
class Sccs:
    """A graph with its SCCs. All analyses of one graph share it."""

    graph: Digraph
    core: Islands
    """The SCCs of two or more vertices, each in breadth-first order. No answer lies outside them."""

    @cached_property
    def number(self) -> Ints:
        """For each vertex its number in the core, or NONE."""
        number = filled(self.graph.n)
        number[self.core.origin] = np.arange(len(self.core.origin), dtype=np.int32)
        return number

    def islands(self, groups: Groups) -> Islands:
        """What groups of vertices within the SCCs induce. The core's order suits the caches."""
        return self.core.within(Groups(groups.offsets, self.number[groups.members]))


def successors_of(graph: Digraph) -> Adjacency:
    return successor_lists(graph.n, EdgeList(graph.arcs.tails, graph.arcs.heads))


def find_sccs(graph: Digraph) -> Sccs:
    successors = successors_of(graph)
    return with_core(graph, successors, traversal.strong_components(successors))


def with_core(graph: Digraph, successors: Adjacency, scc: Ints) -> Sccs:
    """For a graph whose SCCs are known: each vertex shares its number in `scc` with its SCC alone."""
    return Sccs(graph, Islands.induce(successors, traversal.breadth_first_groups(successors, scc)))


def strong_components(graph: Digraph) -> Ints:
    """For each vertex the number of its SCC, counted from 0."""
    leaders = traversal.strong_components(successors_of(graph))
    numbers: Ints = np.cumsum(leaders == np.arange(graph.n), dtype=np.int32) - 1
    return numbers[leaders]
