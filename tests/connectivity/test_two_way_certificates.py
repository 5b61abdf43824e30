"""Certificates count, prune and bound a two-way edge as one."""

from fractions import Fraction

import numpy as np
import pytest

import vcc_graphdb as vcc
from benchmarks.families import FAMILIES
from tests import brute_force, real_graphs
from tests.brute_force import TWO_WAY
from tests.small_graphs import (
    SmallGraph,
    all_shapes,
    complete,
    cycle,
    random_graphs,
    sparse_graphs,
    with_two_way_edges,
)
from vcc_graphdb.connectivity import spanning
from vcc_graphdb.files.formats import read_graph
from vcc_graphdb.support.choices import CERTIFICATE_KINDS
from vcc_graphdb.verifiers.verdict import Verdict
from vcc_graphdb.verifiers.verifier import Verifier

GRAPHS = list(with_two_way_edges(random_graphs(120, most_vertices=8, seed=11)))
every_kind = pytest.mark.parametrize("kind", CERTIFICATE_KINDS)


def assert_steady(graph, certificate, kind):
    again = vcc.sparse_certificate(graph, kind, prefer=certificate.edges)
    assert (again.edges.tolist(), again.lower_bound) == (certificate.edges.tolist(), certificate.lower_bound)


@every_kind
def test_any_preference_gives_a_valid_certificate_that_then_stays(kind):
    generator = np.random.default_rng(0)
    for graph in GRAPHS:
        liked = np.flatnonzero(generator.random(len(graph.edges)) < generator.choice([0, 0.3, 1]))
        certificate = vcc.sparse_certificate(graph.digraph(), kind, prefer=liked)
        assert brute_force.is_certificate(*graph, certificate.edges.tolist(), kind), (graph, liked)
        assert_steady(graph.digraph(), certificate, kind)


@every_kind
def test_the_optimum_lies_between_the_bound_and_the_size(kind):
    graphs = with_two_way_edges([*all_shapes()[::2], *random_graphs(150, most_vertices=6, seed=12)])
    for graph in (graph for graph in graphs if len(set(graph.edges)) <= 11):
        certificate = vcc.sparse_certificate(graph.digraph(), kind)
        assert certificate.lower_bound <= brute_force.optimum(*graph, kind) <= len(certificate.edges), graph


def test_no_kept_edge_is_spare():
    for graph in GRAPHS[:60]:
        kept = vcc.sparse_certificate(graph.digraph()).edges.tolist()
        for edge in kept:
            assert not brute_force.is_certificate(*graph, set(kept) - {edge}, "strong"), (graph, edge)


def test_the_proven_ratios_hold_when_the_heuristic_keeps_every_edge(monkeypatch):
    monkeypatch.setattr(
        spanning, "_completed", lambda islands, *_: islands.edges_of(islands.graph.successors.edges())
    )
    monkeypatch.setattr(spanning, "_pruned", lambda islands, k, edges: edges)
    clique = SmallGraph(12, [(*edge, TWO_WAY) for edge in complete(range(12))])
    saved = 0
    for graph in [clique, *GRAPHS, *with_two_way_edges(sparse_graphs(100, seed=13))]:
        digraph = graph.digraph()
        certificate = vcc.sparse_certificate(digraph)
        assert Verifier(digraph).certificate(certificate.edges, "strong") == Verdict(), graph
        most = 3 if len(vcc.vertex_connected_components(digraph)) else Fraction(5, 3)
        assert len(certificate.edges) <= most * certificate.lower_bound, graph
        saved += digraph.m - len(certificate.edges)
    assert saved > 100


def test_trees_and_rings_are_known_to_be_smallest():
    for edges in (cycle(range(9)), [(vertex // 2, vertex) for vertex in range(1, 10)]):
        certificate = vcc.sparse_certificate(vcc.Digraph(*np.transpose(edges), two_way=True))
        assert (len(certificate.edges), certificate.lower_bound) == (9, 9)


def test_a_two_way_edge_replaces_the_one_way_ones_beside_it():
    graph = SmallGraph(2, [(0, 1), (1, 0), (1, 0, TWO_WAY), (0, 1, TWO_WAY)]).digraph()
    assert vcc.sparse_certificate(graph, prefer=[0, 1]).edges.tolist() == [2]
    assert vcc.sparse_certificate(graph, prefer=[0, 3]).edges.tolist() == [3]


@pytest.mark.parametrize("family", FAMILIES)
def test_hard_families_are_kept_and_steady(family):
    edges = FAMILIES[family](1500)
    for share in (0.1, 0.9):
        graph = vcc.Digraph(*edges, np.random.default_rng(0).random(len(edges.sources)) < share)
        certificate = vcc.sparse_certificate(graph)
        assert Verifier(graph).certificate(certificate.edges, "strong") == Verdict()
        assert_steady(graph, certificate, "strong")


@every_kind
def test_a_water_network_stays_near_its_bound(kind):
    water = read_graph(real_graphs.path_of("../fields/water.jsonl.gz"))
    graph = vcc.Digraph(
        water.sources,
        water.targets,
        two_way=[valve is False for valve in water.relationships.values("check_valve")],
    )
    assert len(vcc.strong_articulation_points(graph)) == 1040
    certificate = vcc.sparse_certificate(graph, kind)
    assert Verifier(graph).certificate(certificate.edges, kind) == Verdict()
    assert certificate.ratio <= 1.05
