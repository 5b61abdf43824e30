"""The first step of every analysis: the graph's adjacency, and its SCCs as islands."""

from dataclasses import dataclass

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.islands import Islands
from vcc_graphdb.kernels import traversal
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, successor_lists
from vcc_graphdb.support.arrays import Ints


@dataclass(frozen=True)
class Sccs:
    """A graph split into its SCCs. All analyses of one graph share it."""

    graph: Digraph
    successors: Adjacency
    scc: Ints
    """For each vertex a number below n that it shares with its SCC alone."""
    core: Islands
    """The SCCs of two or more vertices, each in breadth-first order. No answer lies outside them."""


def successors_of(graph: Digraph) -> Adjacency:
    return successor_lists(graph.n, EdgeList(graph.arcs.tails, graph.arcs.heads))


def split(graph: Digraph) -> Sccs:
    successors = successors_of(graph)
    return split_as(graph, successors, traversal.strong_components(successors))


def split_as(graph: Digraph, successors: Adjacency, scc: Ints) -> Sccs:
    """The split of a graph whose SCCs are known."""
    return Sccs(
        graph, successors, scc, Islands.induce(successors, traversal.breadth_first_groups(successors, scc))
    )


def strong_components(graph: Digraph) -> Ints:
    """For each vertex the number of its SCC, counted from 0."""
    leaders = traversal.strong_components(successors_of(graph))
    numbers: Ints = np.cumsum(leaders == np.arange(graph.n), dtype=np.int32) - 1
    return numbers[leaders]
