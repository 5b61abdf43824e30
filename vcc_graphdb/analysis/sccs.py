"""The hand-over to igraph, which splits the subgraph into its strongly connected components.

Handing an edge over costs far more than following it, and most graphs have one SCC that holds most edges. So
what reaches the busiest vertex and is reached from it goes over as a single vertex.
"""

from collections.abc import Iterator
from itertools import chain

import igraph
import numpy as np

from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, transposed
from vcc_graphdb.kernels.searches import reach
from vcc_graphdb.support.arrays import Flags, Ints

# Edges pass through Python objects on their way in, so only this many exist at a time.
_CHUNK = 16_384


def strongly_connected_components(successors: Adjacency, threads: Threads) -> tuple[Ints, int]:
    """For each vertex the number of its SCC, and how many there are."""
    joined = _around_busiest(successors, threads)
    # The joined vertices share the number 0, and the others count from 1.
    number = np.where(joined, 0, np.cumsum(~joined, dtype=np.int32))
    edges = successors.edges()
    edges = edges.take(~(np.repeat(joined, successors.degrees) & joined[edges.heads]))
    pairs = chain.from_iterable(_chunks(EdgeList(number[edges.tails], number[edges.heads])))
    graph = igraph.Graph(n=int(number.max(initial=-1)) + 1, edges=pairs, directed=True)
    # The plain list of numbers, without the clustering object that `Graph` would wrap around it.
    scc = np.array(igraph.GraphBase.connected_components(graph, mode="strong"), np.int32)
    return scc[number], int(scc.max(initial=-1)) + 1


def _around_busiest(successors: Adjacency, threads: Threads) -> Flags:
    if successors.n == 0:
        return np.zeros(0, bool)
    predecessors = transposed(successors)
    busiest = np.arange(successors.n) == np.minimum(successors.degrees, predecessors.degrees).argmax()
    onward, back = threads.both(lambda: reach(successors, busiest), lambda: reach(predecessors, busiest))
    return onward.reached & back.reached


def _chunks(edges: EdgeList) -> Iterator[Iterator[tuple[int, int]]]:
    tails, heads = edges
    for first in range(0, len(tails), _CHUNK):
        yield zip(tails[first : first + _CHUNK].tolist(), heads[first : first + _CHUNK].tolist(), strict=True)
