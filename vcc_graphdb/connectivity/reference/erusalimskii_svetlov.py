"""Section 3: the algorithm of Erusalimskii and Svetlov, O(n m^2).

Mended: the blocks of line 10 include those of two vertices, which are no 2-vccs.
"""

from collections.abc import Iterator

from igraph import Graph

from vcc_graphdb.connectivity.reference.subgraphs import WorkList


def erusalimskii_svetlov(whole: Graph, containing: int | None) -> Iterator[list[int]]:
    for scc in WorkList(whole, 2, containing):
        graph = scc.copy()
        removed = True
        while removed:  # lines 1 and 8
            graph.delete_edges(_edges_between_sccs(graph, without=None))  # lines 2 and 3
            edge_count = graph.ecount()
            for v in range(graph.vcount()):  # line 4
                graph.delete_edges(_edges_between_sccs(graph, without=v))  # lines 5 to 7
            removed = graph.ecount() < edge_count
        for block in graph.biconnected_components():  # line 10; igraph ignores direction here
            members = graph.vs[block]["vertex"]
            if len(members) >= 3 and (containing is None or containing in members):
                yield members  # line 12


def _edges_between_sccs(graph: Graph, without: int | None) -> list[tuple[int, int]]:
    rest = graph.copy()
    if without is not None:
        rest.delete_edges(graph.incident(without, "all"))
    scc = rest.connected_components().membership
    return [(source, target) for source, target in rest.get_edgelist() if scc[source] != scc[target]]
