"""Section 4: 2VCCsAlgorithm1, the 2-vccs that contain one vertex, O(n m); for all vertices O(n^2 m)."""

from collections.abc import Iterator

from igraph import Graph

from vcc_graphdb.connectivity.reference.italiano import articulation_points, dominator_tree
from vcc_graphdb.connectivity.reference.subgraphs import WorkList, sccs_without, vertices


def algorithm_1(whole: Graph, vertex: int) -> Iterator[list[int]]:
    calls = WorkList(whole, 2, containing=vertex)  # line 1
    for graph in calls:
        v = vertices(graph).index(vertex)
        points = articulation_points(graph)
        if not points:  # line 2
            yield vertices(graph)  # line 3
        elif v not in points:  # line 4
            children = set(dominator_tree(graph, v, "out")[v]) & set(dominator_tree(graph, v, "in")[v])
            calls.add(graph, [*children, v])  # line 5
        else:  # line 6
            for scc in sccs_without(graph, [v]):  # lines 7 and 8
                calls.add(graph, [*scc, v])  # lines 9 and 10


def per_vertex(whole: Graph, containing: int | None) -> Iterator[list[int]]:
    if containing is not None:
        yield from algorithm_1(whole, containing)
        return
    for graph in WorkList(whole, 2, containing=None):
        for vertex in vertices(graph):
            # Each member finds the component. Only the lowest reports it.
            yield from (members for members in algorithm_1(graph, vertex) if min(members) == vertex)
