"""Section 5: 2VCCsAlgorithm2, which splits at one strong articulation point at a time, O(n m).

Mended: G[C + w] may be too small or not strongly connected, and then line 4 may find no point. The work list
splits it into strongly connected components and drops the small ones.
"""

from collections.abc import Iterator
from statistics import median_low

from igraph import Graph

from vcc_graphdb.connectivity.reference.italiano import articulation_points
from vcc_graphdb.connectivity.reference.subgraphs import WorkList, sccs_without, vertices


def algorithm_2(whole: Graph, containing: int | None) -> Iterator[list[int]]:
    calls = WorkList(whole, 2, containing)
    for graph in calls:
        points = articulation_points(graph)
        if not points:  # line 1
            yield vertices(graph)  # line 2
        else:
            w = median_low(points)  # line 4; any will do, and this one halves a chain numbered in order
            for scc in sccs_without(graph, [w]):  # lines 5 and 6
                calls.add(graph, [*scc, w])  # line 7
