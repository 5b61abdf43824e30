"""Certificates: valid, within their guarantee of the true optimum, and steady from run to run."""

from fractions import Fraction

import numpy as np
import pytest

import vcc_graphdb as vcc
from benchmarks.families import FAMILIES
from tests import brute_force
from tests.small_graphs import FIGURE_1, SmallGraph, all_shapes, complete, cycle, random_graphs
from vcc_graphdb.verifiers.verdict import Verdict
from vcc_graphdb.verifiers.verifier import Verifier

GUARANTEES = {"components": Fraction(3, 2), "strong": Fraction(5, 3), "coarsened": Fraction(3, 2)}
every_kind = pytest.mark.parametrize("kind", GUARANTEES)


def assert_proved(certificate, kind):
    size = len(certificate.edges)
    assert certificate.lower_bound <= size <= GUARANTEES[kind] * certificate.lower_bound
    assert certificate.ratio == (size / certificate.lower_bound if size else 1)


@every_kind
def test_certificates_keep_what_they_promise(kind):
    for graph in [FIGURE_1, *all_shapes(), *random_graphs(200, seed=2)]:
        certificate = vcc.sparse_certificate(graph.digraph(), kind)
        assert brute_force.is_certificate(*graph, certificate.edges.tolist(), kind), graph
        assert_proved(certificate, kind)


@every_kind
def test_the_optimum_lies_between_the_bound_and_the_size(kind):
    larger = [graph for graph in random_graphs(250, most_vertices=6, seed=3) if len(set(graph.edges)) <= 15]
    for graph in [*all_shapes(), *larger]:
        certificate, optimum = (
            vcc.sparse_certificate(graph.digraph(), kind),
            brute_force.optimum(*graph, kind),
        )
        assert certificate.lower_bound <= optimum <= len(certificate.edges) <= GUARANTEES[kind] * optimum, (
            graph
        )


def test_coarsened_keeps_a_2_vcc_of_clusters():
    """Three triangles, each pair joined both ways. All ways out of one start at the same corner."""
    links = [(one, other + 1) for one, other in complete([0, 3, 6])]
    graph = SmallGraph(9, [edge for first in (0, 3, 6) for edge in complete(range(first, first + 3))] + links)
    sizes = {kind: len(vcc.sparse_certificate(graph.digraph(), kind).edges) for kind in GUARANTEES}
    assert sizes == {"components": 18, "strong": 21, "coarsened": 24}


@every_kind
@pytest.mark.parametrize("family", FAMILIES)
def test_hard_families_stay_within_the_guarantee_and_are_steady(family, kind):
    graph = vcc.Digraph.from_edges(*FAMILIES[family](20_000))
    certificate = vcc.sparse_certificate(graph, kind)
    assert_proved(certificate, kind)
    assert np.array_equal(
        vcc.sparse_certificate(graph, kind, prefer=certificate.edges).edges, certificate.edges
    )


@every_kind
def test_any_preference_gives_a_valid_certificate_that_then_stays(kind):
    generator = np.random.default_rng(0)
    for graph in random_graphs(150, seed=5):
        liked = np.flatnonzero(generator.random(len(graph.edges)) < generator.random())
        certificate = vcc.sparse_certificate(graph.digraph(), kind, prefer=liked)
        assert brute_force.is_certificate(*graph, certificate.edges.tolist(), kind), (graph, liked)
        assert_proved(certificate, kind)
        again = vcc.sparse_certificate(graph.digraph(), kind, prefer=certificate.edges)
        assert again.edges.tolist() == certificate.edges.tolist(), (graph, liked)


def test_of_parallel_edges_the_preferred_one_stays():
    graph = SmallGraph(3, cycle([0, 1, 2]) * 2).digraph()
    assert vcc.sparse_certificate(graph).edges.tolist() == [0, 1, 2]
    assert vcc.sparse_certificate(graph, prefer=[4]).edges.tolist() == [0, 2, 4]


def test_a_wasteful_preference_is_given_up():
    """A two-way path has no edge to spare, and twice the edges of the cycle that one more edge allows."""
    n = 50
    graph = SmallGraph(n, [*cycle(range(n)), *((vertex + 1, vertex) for vertex in range(n - 1))])
    two_way_path = [position for position in range(len(graph.edges)) if position != n - 1]
    certificate = vcc.sparse_certificate(graph.digraph(), prefer=two_way_path)
    assert len(certificate.edges) == n
    assert Verifier(graph.digraph()).certificate(certificate.edges, "strong") == Verdict()
