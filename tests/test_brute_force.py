"""The brute force is the measure of all else, so it is held against answers worked out on paper."""

import pytest

from tests import brute_force
from tests.small_graphs import (
    FIGURE_1,
    SmallGraph,
    all_digraphs,
    all_shapes,
    complete,
    cycle,
    random_graphs,
    two_way,
)

# A two-way triangle that, once contracted, forms another with 3 and 4; 5 hangs on by a two-cycle.
NESTED = SmallGraph(6, [*complete([0, 1, 2]), *two_way([(3, 4), (4, 5)]), (0, 3), (3, 1), (0, 4), (4, 2)])


def test_figure_1():
    assert brute_force.sccs(*FIGURE_1) == [list(range(8))]
    assert brute_force.vccs(*FIGURE_1) == [[0, 3, 4, 5], [0, 6, 7]]
    assert brute_force.vccs(*FIGURE_1, k=3) == []
    assert brute_force.articulation_points(*FIGURE_1) == [0, 1, 2, 3, 4]
    assert [FIGURE_1.edges[i] for i in brute_force.bridges(*FIGURE_1)] == [(4, 1), (1, 2), (2, 3)]
    assert brute_force.impact(*FIGURE_1) == ([2, 2, 2, 3, 3, 0, 0, 0], [2, 1, 1, 2, 2, 0, 0, 0])
    assert brute_force.immediate_dominators(*FIGURE_1, root=0) == [0, 4, 1, 0, 0, 0, 0, 0]
    assert brute_force.coarsened(*FIGURE_1) == ([[0, 3, 4, 5, 6, 7], [1], [2]], [(0, 1), (1, 2), (2, 0)])


def test_unreachable_vertices_have_no_dominator():
    assert brute_force.immediate_dominators(4, [(0, 1), (1, 2), (2, 3)], root=1) == [-1, 1, 1, 2]


def test_an_edge_with_a_twin_is_no_bridge():
    assert brute_force.bridges(3, [*cycle([0, 1, 2]), (0, 1), (2, 2)]) == [1, 2]


@pytest.mark.parametrize(("preserve", "size"), [("components", 6), ("strong", 11), ("coarsened", 12)])
def test_optimum(preserve, size):
    assert brute_force.optimum(*NESTED, preserve) == size


def test_certificates():
    triangle, everything = range(6), range(len(NESTED.edges))
    assert brute_force.is_certificate(*NESTED, triangle, "components")
    assert not brute_force.is_certificate(*NESTED, triangle[1:], "components")
    assert not brute_force.is_certificate(*NESTED, [*triangle, 0], "components")
    for preserve in ("strong", "coarsened"):
        assert not brute_force.is_certificate(*NESTED, triangle, preserve)
        assert brute_force.is_certificate(*NESTED, everything, preserve)


def test_no_small_graph_is_left_out():
    assert len(list(all_digraphs())) == 1 + 1 + 4 + 64 + 4096
    assert len(all_shapes()) == 1 + 1 + 3 + 16 + 218


@pytest.mark.parametrize("k", [2, 3, 4])
def test_random_graphs_have_none_one_and_several_components(k):
    assert {0, 1, 2} <= {len(brute_force.vccs(*graph, k)) for graph in random_graphs(300)}
