"""The algorithms that secure the guarantees, which real graphs seldom reach."""

from functools import partial

import numpy as np
import pytest

from benchmarks.families import thick_ring
from tests import brute_force
from tests.small_graphs import SmallGraph, all_shapes, random_graphs, sparse_graphs
from vcc_graphdb import Digraph, sparse_certificate
from vcc_graphdb.connectivity import spanning
from vcc_graphdb.connectivity.components import find_components
from vcc_graphdb.connectivity.sccs import find_sccs
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels.adjacency import EdgeList

GRAPHS = [*all_shapes(), *random_graphs(250, seed=6)]
NO_EDGES = EdgeList(np.empty(0, np.int32), np.empty(0, np.int32))


def islands_of(graph, k):
    sccs = find_sccs(graph.digraph())
    return sccs.core if k == 1 else sccs.islands(find_components(sccs.core, 2))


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
    bounds = spanning.span(islands, k, NO_EDGES, Threads(0)).lower_bounds.tolist()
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
        kept = spanning.span(islands, k, NO_EDGES, Threads(0)).edges
        assert_within_guarantee(islands, k, kept)
        saved += len(islands.graph.successors.neighbours) - len(kept.tails)
    assert saved > 100


def test_a_certificate_from_the_plain_start_stays_though_the_greedy_one_saves_a_tenth(monkeypatch):
    graph = Digraph(*thick_ring(30_000))
    with monkeypatch.context() as patched:
        patched.setattr(spanning, "cover", partial(spanning.cover, greedy=False))
        stored = sparse_certificate(graph).edges
    assert len(stored) > 1.11 * len(sparse_certificate(graph).edges)
    assert np.array_equal(sparse_certificate(graph, prefer=stored).edges, stored)
