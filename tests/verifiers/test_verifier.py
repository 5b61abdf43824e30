"""Each check passes the brute force's answer, and names what was changed in every wrong one."""

import random
from itertools import combinations

import numpy as np
import pytest

from tests import brute_force
from tests.small_graphs import (
    FIGURE_1,
    SmallGraph,
    all_shapes,
    complete,
    cycle,
    random_graphs,
    sparse_graphs,
    two_way,
    with_two_way_edges,
)
from vcc_graphdb.connectivity.results import Components
from vcc_graphdb.support.choices import CERTIFICATE_KINDS
from vcc_graphdb.verifiers.verdict import Verdict
from vcc_graphdb.verifiers.verifier import Verifier

RIGHT = Verdict()
GRAPHS = [
    FIGURE_1,
    *all_shapes(),
    *random_graphs(200, seed=1),
    *with_two_way_edges(random_graphs(100, seed=4)),
]


@pytest.fixture(scope="module")
def cases():
    return [(graph, Verifier(graph.digraph())) for graph in GRAPHS]


def named(verdict, words=""):
    """What each fault with these words names."""
    assert not verdict.unchecked
    return [list(fault.vertices or fault.edges) for fault in verdict.faults if words in fault.problem]


def labels_of(n, groups):
    labels = np.zeros(n, np.int64)
    for number, group in enumerate(groups):
        labels[group] = 2**40 - 7 * number
    return labels


def test_sccs(cases):
    for graph, check in cases:
        sccs = brute_force.sccs(*graph)
        assert check.sccs(labels_of(graph.n, sccs)) == RIGHT
        for scc in (scc for scc in sccs if len(scc) > 1):
            split = check.sccs(labels_of(graph.n, [*sccs, scc[:1]]))
            assert named(split) == named(split, "different labels") == [scc]
        if len(sccs) > 1:
            both = sorted(sccs[0] + sccs[-1])
            merged = check.sccs(labels_of(graph.n, [*sccs, both]))
            assert named(merged) == named(merged, "not all in one") == [both]


def test_articulation_points(cases):
    for graph, check in cases:
        flags = np.isin(range(graph.n), brute_force.articulation_points(*graph))
        assert check.articulation_points(flags) == RIGHT
        for vertex in range(graph.n):
            verdict = check.articulation_points(flags ^ (np.arange(graph.n) == vertex))
            assert named(verdict, "not marked" if flags[vertex] else "are none") == [[vertex]]


def test_impact(cases):
    generator = random.Random(0)
    for graph, check in cases:
        pieces, cut_off = brute_force.impact(*graph)
        assert check.impact(pieces, cut_off) == RIGHT
        if graph.n:
            vertex = generator.randrange(graph.n)
            error = (np.arange(graph.n) == vertex) * generator.choice((-1, 1))
            assert named(check.impact(pieces + error, cut_off), "pieces") == [[vertex]]
            assert named(check.impact(pieces, cut_off + error), "cuts off") == [[vertex]]


def test_bridges(cases):
    for graph, check in cases:
        bridges = brute_force.bridges(*graph)
        others = [position for position in range(len(graph.edges)) if position not in bridges]
        assert check.bridges(bridges[::-1]) == RIGHT
        opposite = check.bridges(others)
        assert named(opposite, "not marked") == ([bridges] if bridges else [])
        assert named(opposite, "are none") == ([others] if others else [])


def test_bridge_impact():
    generator = random.Random(0)
    for graph in [*GRAPHS, *sparse_graphs(60), *with_two_way_edges(sparse_graphs(60, seed=1))]:
        check, (bridges, pieces, cut_off) = Verifier(graph.digraph()), brute_force.bridge_impact(*graph)
        assert check.bridge_impact(bridges, pieces, cut_off) == RIGHT, graph
        if bridges:
            wrong = generator.choice(bridges)
            error = np.equal(bridges, wrong) * generator.choice((-1, 1))
            assert named(check.bridge_impact(bridges, pieces + error, cut_off), "pieces") == [[wrong]]
            assert named(check.bridge_impact(bridges, pieces, cut_off + error), "cuts off") == [[wrong]]
            assert named(check.bridge_impact(bridges[1:], pieces[1:], cut_off[1:])) == [bridges[:1]] * 2
        for other in sorted(set(range(len(graph.edges))) - set(bridges))[:1]:
            assert named(check.bridge_impact([*bridges, other], [*pieces, 2], [*cut_off, 1])) == [[other]] * 2


@pytest.mark.parametrize("k", [2, 3, 4])
def test_components_right_and_missing(cases, k):
    for graph, check in cases:
        vccs = brute_force.vccs(*graph, k)
        assert check.components(Components.from_groups(vccs), k) == RIGHT
        if vccs:
            assert named(check.components(Components.from_groups(vccs[1:]), k), "not labelled") == vccs[:1]
            assert named(check.components(Components.from_groups([*vccs, vccs[0]]), k), "twice") == vccs[:1]


@pytest.mark.parametrize("k", [2, 3])
def test_every_other_set_is_refused_as_a_component(k):
    for graph in [FIGURE_1, *random_graphs(20, most_vertices=7, seed=2)]:
        vccs = brute_force.vccs(*graph, k)
        subsets = [list(group) for size in range(1, 9) for group in combinations(range(graph.n), size)]
        verdict = Verifier(graph.digraph()).components(Components.from_groups(subsets), k)
        assert sorted(named(verdict)) == sorted(group for group in subsets if group not in vccs)
        parts = [group for group in subsets if any(set(group) < set(vcc) for vcc in vccs)]
        assert named(verdict, "only part") == sorted(parts)


def test_members_that_are_joined_only_through_outsiders_are_no_component():
    triangles = SmallGraph(
        9, [*complete([0, 1, 2]), *complete([3, 4, 5]), *cycle([0, 6, 3, 7]), *cycle([1, 8, 4])]
    )
    verdict = Verifier(triangles.digraph()).components(Components.from_groups([range(6)]), 2)
    assert named(verdict, "not 2-vertex-connected") == [list(range(6))]
    assert named(verdict, "not labelled") == [[0, 1, 2], [3, 4, 5]]


@pytest.mark.parametrize("preserve", CERTIFICATE_KINDS)
def test_certificates_are_judged_as_by_brute_force(cases, preserve):
    generator, outcomes = random.Random(0), []
    for graph, check in cases[::2]:
        simple = list({edge: i for i, edge in enumerate(graph.edges) if edge[0] != edge[1]}.values())
        for dropped in (1, 2, 4):
            kept = generator.sample(simple, max(len(simple) - dropped, 0))
            valid = brute_force.is_certificate(*graph, kept, preserve)
            assert (check.certificate(kept, preserve) == RIGHT) == valid, (graph, kept)
            outcomes.append(valid)
    assert 50 < sum(outcomes) < len(outcomes) - 50


def test_a_certificate_is_told_what_it_lacks():
    # The triangle, once contracted, forms another with 3 and 4.
    edges = [(3, 1), *complete([0, 1, 2]), *two_way([(3, 4), (4, 5)]), (0, 3), (0, 4), (4, 2), (0, 1), (5, 5)]
    check, simple = Verifier(SmallGraph(6, edges).digraph()), set(range(14))

    def faults(kept, preserve):
        return named(check.certificate(sorted(kept), preserve))

    assert faults(simple - {1}, "components") == [[0, 1, 2]]
    assert faults(simple - {10}, "strong") == [[5]]
    assert faults(simple - {10}, "coarsened") == faults(simple - {0}, "strong") == []
    assert faults(simple - {0}, "coarsened") == [[0, 1, 2, 3, 4]]
    assert faults(simple | {14}, "strong") == [[1, 14]]
    assert faults(simple | {15}, "strong") == [[15]]
