"""The paper's facts and lemmas that the algorithms rest on, each held against the brute force."""

from itertools import combinations

import pytest

from tests import brute_force
from tests.small_graphs import FIGURE_1, random_graphs
from vcc_graphdb.connectivity.reference.italiano import articulation_points, dominator_tree
from vcc_graphdb.connectivity.reference.subgraphs import sccs_without, simple_graph

GRAPHS = [FIGURE_1, *random_graphs(200, seed=5)]


@pytest.fixture(scope="module")
def strongly_connected():
    chosen = [graph for graph in GRAPHS if graph.n >= 3 and len(brute_force.sccs(*graph)) == 1]
    assert len(chosen) > 50
    return [(graph, simple_graph(graph.digraph()), brute_force.vccs(*graph)) for graph in chosen]


def test_articulation_points_are_non_trivial_dominators(strongly_connected):
    for graph, simple, _ in strongly_connected:
        assert sorted(articulation_points(simple)) == brute_force.articulation_points(*graph)


def test_a_roots_components_lie_among_its_children_in_both_trees(strongly_connected):
    for _, simple, vccs in strongly_connected:
        for vcc in vccs:
            for mode in ("out", "in"):
                assert set(vcc[1:]) <= set(dominator_tree(simple, vcc[0], mode)[vcc[0]])


def test_a_component_lies_in_one_family_of_any_dominator_tree(strongly_connected):
    for graph, simple, vccs in strongly_connected:
        for root in range(graph.n):
            families = [{w, *children} for w, children in dominator_tree(simple, root, "out").items()]
            assert all(any(set(vcc) <= family for family in families) for vcc in vccs)


@pytest.mark.parametrize("k", [2, 3, 4])
def test_no_small_cut_parts_a_component(strongly_connected, k):
    for graph, simple, _ in strongly_connected[:40]:
        vccs = brute_force.vccs(*graph, k)
        for cut in combinations(range(graph.n), k - 1):
            sides = [{*scc, *cut} for scc in sccs_without(simple, cut)]
            assert all(sum(set(vcc) <= side for side in sides) == 1 for vcc in vccs)


@pytest.mark.parametrize("k", [2, 3, 4])
def test_two_components_share_fewer_than_k_vertices(k):
    pairs = [pair for graph in GRAPHS for pair in combinations(brute_force.vccs(*graph, k), 2)]
    assert max(len(set(one) & set(other)) for one, other in pairs) < k


def test_memberships_are_fewer_than_3n(strongly_connected):
    assert all(sum(map(len, vccs)) < 3 * graph.n for graph, _, vccs in strongly_connected)
