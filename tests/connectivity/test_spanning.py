"""The algorithms that secure the guarantees, which real graphs seldom reach."""

import numpy as np
import pytest

from tests import brute_force
from tests.small_graphs import SmallGraph, all_shapes, random_graphs, sparse_graphs
from vcc_graphdb.connectivity import spanning
from vcc_graphdb.connectivity.components import find_components
from vcc_graphdb.connectivity.islands import Islands
from vcc_graphdb.connectivity.sccs import split
from vcc_graphdb.kernels.adjacency import EdgeList

GRAPHS = [*all_shapes(), *random_graphs(250, seed=6)]
NO_EDGES = EdgeList(np.empty(0, np.int32), np.empty(0, np.int32))


def islands_of(graph, k):
    parts = split(graph.digraph())
    return parts.core if k == 1 else Islands.induce(parts.successors, find_components(parts.core, 2))


def apart(islands, edges):
    """These edges as a graph of its own for each island."""
    pairs = list(zip(edges.tails.tolist(), edges.heads.tolist(), strict=True))
    return [
        SmallGraph(
            size, [(tail - first, head - first) for tail, head in pairs if first <= tail < first + size]
        )
        for first, size in zip(islands.roots.tolist(), islands.sizes.tolist(), strict=True)
    ]


def is_connected(graph, k):
    groups = brute_force.sccs(*graph) if k == 1 else brute_force.vccs(*graph)
    return groups == [list(range(graph.n))]


def assert_within_guarantee(islands, k, kept):
    bounds = spanning.span(islands, k, NO_EDGES).lower_bounds.tolist()
    wholes = apart(islands, islands.graph.successors.edges())
    for part, whole, bound in zip(apart(islands, kept), wholes, bounds, strict=True):
        assert set(part.edges) <= set(whole.edges), whole
        assert is_connected(part, k), whole
        assert bound <= len(set(part.edges)) == len(part.edges) <= spanning.GUARANTEE[k] * bound, whole


def test_cheriyan_thurimella_is_within_3_over_2():
    for graph in GRAPHS:
        islands = islands_of(graph, 2)
        assert_within_guarantee(
            islands, 2, spanning.cheriyan_thurimella(islands, islands.graph.successors.edges())
        )


def test_zhao_nagamochi_ibaraki_is_within_5_over_3():
    for graph in [*GRAPHS, *sparse_graphs(300, most_vertices=40, seed=6)]:
        islands = islands_of(graph, 1)
        assert_within_guarantee(islands, 1, spanning.zhao_nagamochi_ibaraki(islands))


@pytest.mark.parametrize("k", [1, 2])
def test_the_guarantee_holds_when_the_heuristic_keeps_every_edge(k, monkeypatch):
    monkeypatch.setattr(spanning, "_completed", lambda islands, *_: islands.graph.successors.edges())
    monkeypatch.setattr(spanning, "_pruned", lambda islands, k, edges: edges)
    saved = 0
    for graph in GRAPHS:
        islands = islands_of(graph, k)
        kept = spanning.span(islands, k, NO_EDGES).edges
        assert_within_guarantee(islands, k, kept)
        saved += len(islands.graph.successors.neighbours) - len(kept.tails)
    assert saved > 100
