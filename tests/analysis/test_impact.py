"""Explanations, held against deleting the vertex and searching."""

import random
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from tests import brute_force
from tests.small_graphs import FIGURE_1, SmallGraph, all_shapes, cycle, random_graphs, two_way
from vcc_graphdb.analysis import impact as impact_module
from vcc_graphdb.analysis.impact import NoImpact, PointImpact, explain_vertex
from vcc_graphdb.analysis.repairs import fewest_links
from vcc_graphdb.connectivity.sccs import strong_components


def explain(graph, vertex):
    digraph = graph.digraph()
    return explain_vertex(digraph, strong_components(digraph), vertex)


def without(edges, vertex):
    return [edge for edge in edges if vertex not in edge]


def reaches(n, edges, start, end):
    return brute_force.immediate_dominators(n, edges, start)[end] != -1


def scc_of(n, edges, vertex):
    return next(group for group in brute_force.sccs(n, edges) if vertex in group)


def sparse_strong_graphs(count):
    """Cycles hung on one another: few edges, so failures leave many pieces with every kind of loss."""
    generator = random.Random(7)
    for _ in range(count):
        n, edges = 1, []
        while n < 9:
            ear = range(n, n + generator.randint(1, 2))
            edges += pairwise([generator.randrange(min(n, 3)), *ear, generator.randrange(n)])
            n += len(ear)
        yield SmallGraph(n, edges).relabelled(generator.sample(range(n), n))


@pytest.fixture(scope="module")
def cases():
    graphs = [FIGURE_1, *all_shapes(4), *random_graphs(80), *sparse_strong_graphs(60)]
    return [(graph, vertex, explain(graph, vertex)) for graph in graphs for vertex in range(graph.n)]


@pytest.fixture(scope="module")
def breakages(cases):
    return [case for case in cases if isinstance(case[2], PointImpact)]


def test_exactly_the_articulation_points_break(cases):
    for graph, vertex, found in cases:
        assert isinstance(found, PointImpact) == (vertex in brute_force.articulation_points(*graph))
        assert found.scc_size == len(scc_of(*graph, vertex))


def test_the_pieces_are_the_sccs_that_are_left_largest_first(breakages):
    for (n, edges), vertex, found in breakages:
        scc = set(scc_of(n, edges, vertex)) - {vertex}
        left = [group for group in brute_force.sccs(n, without(edges, vertex)) if scc.issuperset(group)]
        groups = [found.rest, *(piece.members for piece in found.pieces)]
        assert sorted(sorted(group.tolist()) for group in groups) == left
        assert list(map(len, groups)) == sorted(map(len, left), reverse=True)
        assert found.cut_off == brute_force.impact(n, edges)[1][vertex]


def test_each_piece_names_the_direction_that_it_lost(breakages):
    seen = set()
    meaning = {(False, False): "both", (True, False): "cannot-be-reached", (False, True): "cannot-reach"}
    for (n, edges), vertex, found in breakages:
        left, rest = without(edges, vertex), int(found.rest[0])
        for piece in found.pieces:
            member = int(piece.members[0])
            assert piece.loss == meaning[reaches(n, left, member, rest), reaches(n, left, rest, member)]
            seen.add(piece.loss)
    assert len(seen) == 3


def test_the_repairs_are_new_bypasses_that_end_the_weakness_and_add_none(breakages):
    for (n, edges), vertex, found in breakages:
        for tail, head in found.repairs:
            assert (tail, head) not in edges
            assert (tail, vertex) in edges and (vertex, head) in edges
        before = set(brute_force.articulation_points(n, edges))
        assert set(brute_force.articulation_points(n, edges + found.repairs)) <= before - {vertex}


def test_no_fewer_repairs_would_do(breakages):
    searched = [case for case in breakages if case[2].scc_size <= 5]
    assert {len(found.repairs) for *_, found in searched} >= {1, 2, 3}
    for (n, edges), vertex, found in searched:
        others = set(scc_of(n, edges, vertex)) - {vertex}
        for fewer in combinations(permutations(others, 2), len(found.repairs) - 1):
            assert vertex in brute_force.articulation_points(n, [*edges, *fewer])


def test_repairs_that_do_not_work_are_never_offered(monkeypatch):
    monkeypatch.setattr(impact_module, "fewest_links", lambda successors: fewest_links(successors)[1:])
    with pytest.raises(AssertionError, match="in pieces"):
        explain(SmallGraph(4, two_way([(0, 1), (0, 2), (0, 3)])), 0)


def test_a_safe_vertex_shows_real_ways_around_it(cases):
    for (n, edges), vertex, found in cases:
        if not isinstance(found, NoImpact):
            continue
        others = set(scc_of(n, edges, vertex)) - {vertex}
        assert set(found.others.tolist()) == others
        neighbours = {end for edge in edges if vertex in edge for end in edge} & others
        assert bool(found.detours) == (len(neighbours) > 1)
        for route in found.detours:
            assert vertex not in route and route[0] != route[-1]
            assert {(route[0], vertex), (vertex, route[-1]), *pairwise(route)} <= set(edges)


def test_links_join_any_acyclic_graph_with_one_for_each_source_or_sink():
    generator = random.Random(3)
    for _ in range(1500):
        n, density = generator.randint(2, 12), generator.choice((0.05, 0.15, 0.3))
        order = generator.sample(range(n), n)
        edges = [pair for pair in combinations(order, 2) if generator.random() < density]
        links = fewest_links([[head for tail, head in edges if tail == vertex] for vertex in range(n)])
        assert len(brute_force.sccs(n, edges + links)) == 1
        assert len(links) == n - min(len({tail for tail, _ in edges}), len({head for _, head in edges}))


def test_groups_are_listed_by_their_hubs():
    found = explain(FIGURE_1, 1)
    assert found.rest[0] == 0
    assert [(piece.members.tolist(), piece.loss) for piece in found.pieces] == [([2], "cannot-be-reached")]
    assert found.repairs == [(4, 2)]


def test_a_long_cycle_needs_one_repair_and_no_recursion():
    found = explain(SmallGraph(20_000, cycle(range(20_000))), 0)
    assert found.repairs == [(19_999, 1)]
    assert np.all([len(piece.members) == 1 for piece in found.pieces]) and found.cut_off == 19_998
