"""The kernels that no public function shows alone, against the brute force."""

import random
from itertools import combinations

import numpy as np
import pytest

from benchmarks.families import power_law, street_grid
from tests import brute_force
from tests.small_graphs import SmallGraph, as_lists, random_graphs, two_way
from vcc_graphdb import Digraph, sparse_certificate, vertex_connected_components
from vcc_graphdb.connectivity import components
from vcc_graphdb.connectivity.sccs import strong_components, successors_of
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels import augmenting
from vcc_graphdb.kernels.adjacency import EdgeList, Graph, induced_subgraphs, transposed
from vcc_graphdb.kernels.augmenting import missing_edges
from vcc_graphdb.kernels.carving import carve
from vcc_graphdb.kernels.containers import Groups
from vcc_graphdb.kernels.matching import maximum_matching
from vcc_graphdb.kernels.pruning import NEEDED, SPARE, UNDECIDED, prune
from vcc_graphdb.kernels.trails import every_other_edge

GRAPHS = list(random_graphs(200, seed=7))


def pairs(edges):
    return list(zip(edges.tails.tolist(), edges.heads.tolist(), strict=True))


def edge_list(chosen):
    return EdgeList(*np.array(chosen, np.int32).reshape(-1, 2).T.copy())


def simple(graph):
    return sorted({(tail, head) for tail, head in graph.edges if tail != head})


def lists_of(graph):
    successors = successors_of(graph.digraph())
    return Graph(successors, transposed(successors))


def is_connected(n, edges, k):
    return (brute_force.sccs(n, edges) if k == 1 else brute_force.vccs(n, edges, k)) == [list(range(n))]


def connected_graphs(k):
    found = [graph for graph in GRAPHS if graph.n > k and is_connected(*graph, k)]
    assert len(found) > 20
    return found


def test_adjacency_is_simple_and_sorted_both_ways():
    for graph in GRAPHS:
        lists = lists_of(graph)
        assert pairs(lists.successors.edges()) == simple(graph)
        assert pairs(lists.predecessors.edges()) == simple(graph.reversed())


def test_overlapping_groups_induce_their_own_subgraphs_also_at_a_hub():
    hub = SmallGraph(200, [(0, leaf) for leaf in range(2, 200)] + [(1, 0), (5, 1)])
    groups = Groups(np.array([0, 3, 5], np.int32), np.array([5, 0, 1, 0, 199], np.int32))
    induced = induced_subgraphs(lists_of(hub).successors, groups)
    assert pairs(induced.successors.edges()) == [(0, 2), (1, 0), (2, 1), (3, 4)]


def test_strong_components():
    for graph in GRAPHS:
        scc = strong_components(graph.digraph())
        found = sorted(np.flatnonzero(scc == number).tolist() for number in range(scc.max() + 1))
        assert found == brute_force.sccs(*graph), graph


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("greedy", [False, True])
def test_a_matching_is_as_large_as_the_smallest_cut(k, greedy):
    """Each set of tails that pay k for themselves is a cut, in which a head pays for the others up to k."""
    for graph in GRAPHS[:120]:
        edges, matched = simple(graph), maximum_matching(lists_of(graph), k, greedy=greedy)
        assert len(set(pairs(matched)) & set(edges)) == len(matched.tails)
        assert all(np.bincount(ends, minlength=1).max() <= k for ends in matched)
        cuts = (
            k * size + np.bincount([h for t, h in edges if t not in paying], minlength=1).clip(max=k).sum()
            for size in range(graph.n + 1)
            for paying in combinations(range(graph.n), size)
        )
        assert len(matched.tails) == min(cuts), graph


def completion(graph, k, start):
    offsets = np.array([0, graph.n], np.int32)
    return pairs(missing_edges(lists_of(graph), offsets, k, edge_list(start), None, Threads(0).both))


@pytest.mark.parametrize("k", [1, 2])
def test_augmenting_completes_any_start(k):
    generator = random.Random(k)
    for graph in connected_graphs(k):
        start = generator.sample(simple(graph), generator.randint(0, graph.n))
        added = completion(graph, k, start)
        assert len(set(added) & set(simple(graph)) - set(start)) == len(added)
        assert is_connected(graph.n, start + added, k), (graph, start)


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("share_left", [0, 1], ids=["two trees", "one tree"])
def test_fans_may_end_at_what_a_dominator_tree_vouches_for(k, share_left, monkeypatch):
    monkeypatch.setattr(augmenting, "_SHARE_LEFT", share_left)
    generator = random.Random(k)
    for _ in range(40):
        n = generator.randint(9, 30)
        ring = two_way([(vertex, (vertex + 1) % n) for vertex in range(n)])
        graph = SmallGraph(n, [*ring, *(tuple(generator.sample(range(n), 2)) for _ in range(2 * n))])
        start = generator.sample(simple(graph), generator.randint(n, n * (k + 1)) - 3)
        kept = start + completion(graph, k, start)
        assert len(set(kept) & set(simple(graph))) == len(kept)
        assert is_connected(n, kept, 1), (graph, start)
        assert k == 1 or not any(brute_force.impact(n, kept)[0]), (graph, start)


@pytest.mark.parametrize("family", [power_law, street_grid])
@pytest.mark.parametrize("share", [0, 0.5])
def test_skipping_the_tests_that_would_pass_changes_no_certificate(family, share, monkeypatch):
    edges = family(1000)
    graph = Digraph(*edges, np.random.default_rng(0).random(len(edges.sources)) < share)
    quick = sparse_certificate(graph).edges
    monkeypatch.setattr(augmenting, "_LOWEST_FEW", graph.n)
    assert sparse_certificate(graph).edges.tolist() == quick.tolist()


def test_every_other_edge_leaves_each_vertex_about_half_of_its_own():
    for graph in GRAPHS:
        neighbours = lists_of(SmallGraph(graph.n, two_way(graph.edges))).successors
        taken = every_other_edge(neighbours)
        assert len(set(two_way(pairs(taken))) & set(pairs(neighbours.edges()))) == 2 * len(taken.tails)
        assert (
            np.abs(2 * np.bincount(np.concatenate(taken), minlength=graph.n) - neighbours.degrees).max() <= 3
        )


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("budget", [4, 10**9])
def test_pruning_deletes_exactly_the_spare_edges_or_admits_its_doubt(k, budget):
    seen = set()
    for graph in connected_graphs(k)[:30]:
        kept = simple(graph)
        trials = random.Random(0).sample(kept, len(kept))
        verdicts = prune(lists_of(graph), k, edge_list(trials), np.full(len(trials), budget)).tolist()
        for edge, verdict in zip(trials, verdicts, strict=True):
            rest = [other for other in kept if other != edge]
            assert verdict == UNDECIDED or (verdict == SPARE) == is_connected(graph.n, rest, k), graph
            kept = rest if verdict == SPARE else kept
        seen.update(verdicts)
    assert UNDECIDED in seen if budget == 4 else seen == {NEEDED, SPARE}


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize(("at_random", "room"), [(True, 16), (False, 0), (True, 1)])
def test_carving_is_exact_in_any_order_and_with_too_little_room(k, at_random, room, monkeypatch):
    forced = {"at_random": at_random, "room": room}
    monkeypatch.setattr(components, "carve", lambda *arguments, **_: carve(*arguments, **forced))
    for graph in GRAPHS:
        assert as_lists(vertex_connected_components(graph.digraph(), k)) == brute_force.vccs(*graph, k), graph
