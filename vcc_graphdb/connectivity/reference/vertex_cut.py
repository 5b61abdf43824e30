"""Section 7: 3VCCs and its form for any k, which split at a cut of k - 1 vertices, O(m n^(2k - 3)).

Lines 8 to 11 hand a graph that is not (k - 1)-vertex-connected to the algorithm for k - 1, which may hand
it on. Here that descent is a loop over the size of the cut, from 1 upwards, which makes the same splits.

Mended: the complete graph on k vertices is (k - 1)-vertex-connected, yet line 4 finds no cut in it. The work
list drops it as too small. Cuts come from maximum flows, not from Gabow's algorithm.
"""

from collections.abc import Iterator

from igraph import Graph

from vcc_graphdb.connectivity.reference.italiano import articulation_points
from vcc_graphdb.connectivity.reference.subgraphs import WorkList, sccs_without, vertices


def k_vccs(whole: Graph, k: int, containing: int | None) -> Iterator[list[int]]:
    calls = WorkList(whole, k, containing)
    for graph in calls:
        for size in range(1, k):  # lines 3 and 8 to 11
            if cut := _vertex_cut(graph, size):  # line 4
                for scc in sccs_without(graph, cut):  # lines 5 and 6
                    calls.add(graph, [*scc, *cut])  # line 7
                break
        else:  # line 1
            yield vertices(graph)  # line 2


def _vertex_cut(graph: Graph, size: int) -> list[int]:
    """A cut of `size` vertices, or none. The graph has no smaller one, and `size` + 2 or more vertices."""
    if size == 1:
        return sorted(articulation_points(graph))[:1]
    for mode in ("out", "in"):
        degrees = graph.degree(mode=mode)
        if size in degrees:
            return list(graph.neighbors(degrees.index(size), mode))
    return _cut_by_flows(graph, size)


def _cut_by_flows(graph: Graph, size: int) -> list[int]:
    # Edge v of the network runs from v to n + v and stands for vertex v. Only these are cheap enough to cut.
    n = graph.vcount()
    edges = [(v, n + v) for v in range(n)] + [(n + source, target) for source, target in graph.get_edgelist()]
    network = Graph(2 * n, edges, directed=True)
    for source, target in _pairs_to_separate(graph, size):
        if network.maxflow_value(n + source, target) <= size:
            return list(network.mincut(n + source, target, capacity=[1] * n + [n] * graph.ecount()).cut)
    return []


def _pairs_to_separate(graph: Graph, size: int) -> Iterator[tuple[int, int]]:
    """A cut misses one of the first `size` + 1 vertices, and parts the first it misses from a later one."""
    for first in range(size + 1):
        for later in range(first + 1, graph.vcount()):
            yield from (pair for pair in ((first, later), (later, first)) if not graph.are_adjacent(*pair))
