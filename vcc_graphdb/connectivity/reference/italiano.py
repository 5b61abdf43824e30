"""Section 2: dominator trees, and the strong articulation points by Italiano, Laura and Santaroni."""

from collections import defaultdict
from typing import Literal

from igraph import Graph

Tree = dict[int, list[int]]
"""A dominator tree: M(w), the children of w, for each w that has any."""


def dominator_tree(graph: Graph, root: int, mode: Literal["out", "in"]) -> Tree:
    """DT(v) of a strongly connected graph, or with "in" that of its reversal."""
    tree = defaultdict(list)
    for vertex, parent in enumerate(graph.dominator(root, mode)):
        if vertex != root:
            tree[parent].append(vertex)
    return dict(tree)


def is_articulation_point(graph: Graph, vertex: int) -> bool:
    rest = graph.copy()
    rest.delete_vertices(vertex)
    return not rest.is_connected()


def articulation_points(graph: Graph) -> set[int]:
    """SAVs(G), for a strongly connected graph of three or more vertices. None means 2-vertex-connected."""
    v = 0  # line 1
    points = {v} if is_articulation_point(graph, v) else set()  # line 2
    points |= dominator_tree(graph, v, "out").keys() - {v}  # line 3
    points |= dominator_tree(graph, v, "in").keys() - {v}  # lines 4 and 5
    return points
