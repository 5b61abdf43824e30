"""The algorithms that secure the guarantees, which real graphs seldom reach."""

import numpy as np
import pytest

from tests import brute_force
from tests.small_graphs import SmallGraph, all_shapes, random_graphs, sparse_graphs
from vcc_graphdb.connectivity import spanning
from vcc_graphdb.connectivity.components import find_components
from vcc_graphdb.connectivity.pieces import Pieces
from vcc_graphdb.connectivity.strong import split
from vcc_graphdb.kernels.adjacency import EdgeList

GRAPHS = [*all_shapes(), *random_graphs(250, seed=6)]
NO_EDGES = EdgeList(np.empty(0, np.int32), np.empty(0, np.int32))


def pieces_of(graph, k):
    parts = split(graph.digraph())
    return parts.core if k == 1 else Pieces.induce(parts.successors, find_components(parts.core, 2))


def apart(pieces, edges):
    """These edges as a graph of its own for each piece."""
    pairs = list(zip(edges.tails.tolist(), edges.heads.tolist(), strict=True))
    return [
        SmallGraph(
            size, [(tail - first, head - first) for tail, head in pairs if first <= tail < first + size]
        )
        for first, size in zip(pieces.roots.tolist(), pieces.sizes.tolist(), strict=True)
    ]


def is_connected(graph, k):
    groups = brute_force.sccs(*graph) if k == 1 else brute_force.vccs(*graph)
    return groups == [list(range(graph.n))]


def assert_within_guarantee(pieces, k, kept):
    bounds = spanning.span(pieces, k, NO_EDGES).lower_bounds.tolist()
    wholes = apart(pieces, pieces.graph.successors.edges())
    for part, whole, bound in zip(apart(pieces, kept), wholes, bounds, strict=True):
        assert set(part.edges) <= set(whole.edges), whole
        assert is_connected(part, k), whole
        assert bound <= len(set(part.edges)) == len(part.edges) <= spanning.GUARANTEE[k] * bound, whole


def test_cheriyan_thurimella_is_within_3_over_2():
    for graph in GRAPHS:
        pieces = pieces_of(graph, 2)
        assert_within_guarantee(
            pieces, 2, spanning.cheriyan_thurimella(pieces, pieces.graph.successors.edges())
        )


def test_zhao_nagamochi_ibaraki_is_within_5_over_3():
    for graph in [*GRAPHS, *sparse_graphs(300, most_vertices=40, seed=6)]:
        pieces = pieces_of(graph, 1)
        assert_within_guarantee(pieces, 1, spanning.zhao_nagamochi_ibaraki(pieces))


@pytest.mark.parametrize("k", [1, 2])
def test_the_guarantee_holds_when_the_heuristic_keeps_every_edge(k, monkeypatch):
    monkeypatch.setattr(spanning, "_completed", lambda pieces, *_: pieces.graph.successors.edges())
    monkeypatch.setattr(spanning, "_pruned", lambda pieces, k, edges: edges)
    saved = 0
    for graph in GRAPHS:
        pieces = pieces_of(graph, k)
        kept = spanning.span(pieces, k, NO_EDGES).edges
        assert_within_guarantee(pieces, k, kept)
        saved += len(pieces.graph.successors.neighbours) - len(kept.tails)
    assert saved > 100
