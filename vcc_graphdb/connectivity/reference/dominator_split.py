"""Section 6: All2VsCCs, which splits into the families of a dominator tree, O(n m).

Mended: every vertex may be a strong articulation point, so that line 5 has none to choose. Then any root
serves, since the other points are non-trivial dominators.
"""

from collections.abc import Iterator

from igraph import Graph

from vcc_graphdb.connectivity.reference.italiano import articulation_points, dominator_tree
from vcc_graphdb.connectivity.reference.subgraphs import WorkList, vertices


def all_2vccs(whole: Graph, containing: int | None) -> Iterator[list[int]]:
    calls = WorkList(whole, 2, containing)
    for graph in calls:
        points = articulation_points(graph)  # line 4
        if not points:  # line 1
            yield vertices(graph)  # line 2
        else:
            v = next((vertex for vertex in range(graph.vcount()) if vertex not in points), 0)  # line 5
            trees = dominator_tree(graph, v, "out"), dominator_tree(graph, v, "in")  # line 6
            for w, children in max(trees, key=len).items():  # lines 7 to 9
                calls.add(graph, [*children, w])  # lines 10 to 17
