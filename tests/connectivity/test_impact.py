"""Dominators, articulation points, bridges and impact against the brute force."""

import random

import networkx
import pytest

import vcc_graphdb as vcc
from benchmarks.families import street_grid
from tests import brute_force
from tests.small_graphs import (
    FIGURE_1,
    SmallGraph,
    all_digraphs,
    all_shapes,
    random_graphs,
    sparse_graphs,
    with_two_way_edges,
)

GRAPHS = {
    "all up to 4 vertices": list(all_digraphs(4)),
    "random": list(random_graphs(300, seed=1)),
    "sparse": list(sparse_graphs(150, seed=1)),
    "two-way": list(with_two_way_edges([*random_graphs(200, seed=7), *sparse_graphs(150, seed=7)])),
}
every_kind = pytest.mark.parametrize("kind", GRAPHS)


def answers(graph):
    digraph = graph.digraph()
    impact = vcc.failure_impact(digraph)
    return (
        vcc.strong_articulation_points(digraph).tolist(),
        vcc.strong_bridges(digraph).tolist(),
        (impact.pieces.tolist(), impact.cut_off.tolist()),
    )


def test_figure_1():
    points, bridges, _ = answers(FIGURE_1)
    assert points == [0, 1, 2, 3, 4]
    assert [FIGURE_1.edges[position] for position in bridges] == [(4, 1), (1, 2), (2, 3)]


@every_kind
def test_dominators_equal_brute_force(kind):
    for number, graph in enumerate(GRAPHS[kind]):
        if graph.n:
            root = number % graph.n
            found = vcc.immediate_dominators(graph.digraph(), root).tolist()
            assert found == brute_force.immediate_dominators(*graph, root), (graph, root)


@every_kind
def test_points_bridges_and_impact_equal_brute_force(kind):
    for graph in GRAPHS[kind]:
        true = (
            brute_force.articulation_points(*graph),
            brute_force.bridges(*graph),
            brute_force.impact(*graph),
        )
        assert answers(graph) == true, graph


@every_kind
def test_bridge_impact_equals_brute_force(kind):
    for graph in all_shapes() if kind.startswith("all") else GRAPHS[kind]:
        impact = vcc.bridge_impact(graph.digraph())
        found = impact.edges.tolist(), impact.pieces.tolist(), impact.cut_off.tolist()
        assert found == brute_force.bridge_impact(*graph), graph


def test_a_two_way_edge_fails_as_one_and_two_opposite_edges_do_not():
    assert vcc.strong_bridges(vcc.Digraph([0], [1], two_way=True)).tolist() == [0]
    assert vcc.strong_bridges(vcc.Digraph([0, 1], [1, 0])).tolist() == [0, 1]
    assert vcc.strong_bridges(vcc.Digraph([0, 1], [1, 0], two_way=[0])).tolist() == [0]
    assert vcc.strong_bridges(vcc.Digraph([0, 1], [1, 0], two_way=True)).tolist() == []


def test_with_all_edges_two_way_points_and_bridges_are_those_of_the_undirected_graph():
    edges = street_grid(5000)
    sources, targets = edges.sources[::2].tolist(), edges.targets[::2].tolist()
    graph, undirected = (
        vcc.Digraph(sources, targets, two_way=True),
        networkx.MultiGraph(zip(sources, targets, strict=True)),
    )
    assert vcc.strong_articulation_points(graph).tolist() == sorted(networkx.articulation_points(undirected))
    bridges = [sorted((sources[edge], targets[edge])) for edge in vcc.strong_bridges(graph)]
    assert sorted(bridges) == sorted(map(sorted, networkx.bridges(undirected)))


def test_relabelling_and_reversing_change_nothing():
    generator = random.Random(0)
    for graph in GRAPHS["random"][:100] + GRAPHS["sparse"]:
        points, bridges, impact = original = answers(graph)
        assert answers(graph.reversed()) == original, graph
        names = generator.sample(range(graph.n), graph.n)
        new_points, new_bridges, new_impact = answers(graph.relabelled(names))
        assert (new_points, new_bridges) == (sorted(names[point] for point in points), bridges), graph
        assert tuple([values[name] for name in names] for values in new_impact) == impact, graph


def test_a_vertex_that_only_points_into_the_flow_graph_has_no_dominator():
    graph = SmallGraph(4, [(0, 1), (1, 2), (3, 1), (3, 2)])
    assert vcc.immediate_dominators(graph.digraph(), 0).tolist() == [0, 0, 1, -1]
