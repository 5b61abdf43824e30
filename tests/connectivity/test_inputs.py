"""The graph types that the API takes, and what it says to bad input."""

import pickle
import subprocess
import sys

import igraph
import networkx
import numpy as np
import pytest
from scipy import sparse

import vcc_graphdb as vcc
from tests.small_graphs import FIGURE_1, as_lists
from vcc_graphdb.connectivity.digraph import MAX_SIZE

EDGES = sorted(FIGURE_1.edges)
SOURCES, TARGETS = np.array(EDGES).T
TRIANGLE = vcc.Digraph.from_edges([0, 1, 2], [1, 2, 0])
FUNCTIONS = [
    lambda graph: vcc.immediate_dominators(graph, 0),
    vcc.strong_articulation_points,
    vcc.strong_bridges,
    vcc.failure_impact,
    vcc.vertex_connected_components,
    vcc.sparse_certificate,
]


def answers(graph):
    dominators, points, bridges, impact, components, certificate = (call(graph) for call in FUNCTIONS)
    return as_lists(
        [dominators, points, bridges, impact.pieces, impact.cut_off, certificate.edges, *components]
    )


@pytest.mark.parametrize(
    "graph",
    [
        igraph.Graph(EDGES, directed=True),
        sparse.csr_array((np.ones(len(EDGES)), (SOURCES, TARGETS))),
        sparse.coo_matrix((np.ones(len(EDGES), bool), (SOURCES, TARGETS))),
        vcc.Digraph.from_edges(SOURCES.astype(np.uint8), TARGETS.astype(">i8")),
        vcc.Digraph.from_edges(np.repeat(SOURCES, 2)[::2], tuple(TARGETS.tolist()), n=np.int64(8)),
        pickle.loads(pickle.dumps(vcc.Digraph.from_edges(SOURCES, TARGETS))),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_every_numbered_type_gives_the_same_answers(graph):
    assert answers(graph) == answers(vcc.Digraph.from_edges(SOURCES, TARGETS))


def test_networkx_is_answered_in_its_own_names():
    graph = networkx.DiGraph([(f"v{source}", f"v{target}") for source, target in EDGES])
    graph.add_node(("alone", 1))
    assert sorted(vcc.strong_articulation_points(graph)) == ["v0", "v1", "v2", "v3", "v4"]
    assert sorted(vcc.strong_bridges(graph)) == [("v1", "v2"), ("v2", "v3"), ("v4", "v1")]
    assert [set(found) for found in vcc.vertex_connected_components(graph, containing="v7")] == [
        {"v0", "v6", "v7"}
    ]
    assert vcc.immediate_dominators(graph, "v0") == networkx.immediate_dominators(graph, "v0") | {"v0": "v0"}
    impact = vcc.failure_impact(graph)
    assert (impact.pieces["v1"], impact.cut_off["v1"], impact.pieces["alone", 1]) == (2, 1, 0)
    kept = vcc.sparse_certificate(graph).edges
    assert set(kept) == set(graph.edges) - {("v4", "v7")}
    assert vcc.sparse_certificate(graph, prefer=kept).edges == kept
    with pytest.raises(vcc.InputError, match="as tuples"):
        vcc.sparse_certificate(graph, prefer=[["v0", "v3"]])
    with pytest.raises(vcc.InputError, match="no node of the graph"):
        vcc.immediate_dominators(graph, 0)


def test_a_multigraphs_edges_are_named_with_their_keys():
    graph = networkx.MultiDiGraph([("a", "b"), ("b", "a"), ("b", "a")])
    assert vcc.strong_bridges(graph) == [("a", "b", 0)]


def test_networkx_and_scipy_are_imported_only_if_given():
    program = """if True:
        import sys, vcc_graphdb as vcc
        vcc.strong_bridges(vcc.Digraph.from_edges([0, 1], [1, 0]))
        print(*sys.modules)"""
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "numba" in loaded
    assert not {"networkx", "scipy.sparse", "neo4j"} & loaded


def test_no_input_is_changed_and_a_later_change_does_not_reach_the_graph():
    sources, targets = SOURCES.astype(np.int32), TARGETS.astype(np.int32)
    graph = vcc.Digraph.from_edges(sources, targets)
    before = answers(graph)
    assert (sources.tolist(), targets.tolist()) == (SOURCES.tolist(), TARGETS.tolist())
    sources[:] = 10**9
    assert answers(graph) == before
    with pytest.raises(ValueError, match="WRITEABLE"):
        graph.sources.flags.writeable = True


@pytest.mark.parametrize(
    ("sources", "targets", "n", "message"),
    [
        ([-1], [0], None, "negative vertex -1"),
        ([0.5], [0], None, "must hold integers"),
        ([True], [False], None, "must hold integers"),
        (["a"], ["b"], None, "must hold integers"),
        ([0], [2**70], None, "must hold integers"),
        ([0], [2**31], None, "holds at most"),
        (np.array([2**64 - 1], np.uint64), [0], None, "holds at most"),
        ([0, 1], [1], None, "sources has 2 entries and targets has 1"),
        ([[0, 1]], [[1, 0]], None, "flat sequence"),
        ([[0, 1], 2], [1, 0], None, "flat sequence"),
        (None, None, None, "flat sequence"),
        ([0], [3], 3, "Raise n"),
        ([0], [1], 2.0, "n must be an integer"),
        ([], [], -1, "from 0 to"),
        ([], [], 2**31, "from 0 to"),
        (np.broadcast_to(0, MAX_SIZE + 1), [0], None, "Split it"),
    ],
)
def test_bad_edges_are_refused(sources, targets, n, message):
    with pytest.raises(vcc.InputError, match=message):
        vcc.Digraph.from_edges(sources, targets, n)


def damaged_matrix():
    matrix = sparse.csr_array(np.ones((2, 2)))
    matrix.indices[0] = 10**6
    return matrix


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (igraph.Graph([(0, 1)]), "as_directed"),
        (networkx.Graph([(0, 1)]), "to_directed"),
        (sparse.csr_array((2, 3)), "square"),
        (damaged_matrix(), "damaged"),
        (EDGES, "A list is not a graph"),
    ],
)
def test_every_function_refuses_what_is_no_directed_graph(graph, message):
    for call in FUNCTIONS:
        with pytest.raises(vcc.InputError, match=message):
            call(graph)


def test_vertices_that_cannot_fit_the_memory_are_refused(monkeypatch):
    monkeypatch.setattr("vcc_graphdb.connectivity.inputs._LEAST_BYTES_PER_VERTEX", 2**20)
    with pytest.raises(vcc.InputError, match="close the gaps"):
        vcc.strong_bridges(vcc.Digraph.from_edges([0], [MAX_SIZE - 1]))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (vcc.immediate_dominators, {"root": 3}, "has 3 vertices"),
        (vcc.immediate_dominators, {"root": -1}, "count from 0"),
        (vcc.immediate_dominators, {"root": 0.0}, "must be an integer"),
        (vcc.vertex_connected_components, {"k": 1}, "2 or more"),
        (vcc.vertex_connected_components, {"k": 2.5}, "must be an integer"),
        (vcc.vertex_connected_components, {"containing": 2**40}, "has 3 vertices"),
        (vcc.vertex_connected_components, {"method": "quick"}, "Choose from: auto"),
        (vcc.vertex_connected_components, {"k": 3, "method": "per-vertex"}, "serves k = 2 only"),
        (vcc.sparse_certificate, {"preserve": "all"}, "Choose from"),
        (vcc.sparse_certificate, {"prefer": [3]}, "integers below 3"),
        (vcc.sparse_certificate, {"prefer": [-1]}, "integers below 3"),
        (vcc.sparse_certificate, {"prefer": [[0], 1]}, "integers below 3"),
    ],
)
def test_bad_arguments_are_refused(function, arguments, message):
    with pytest.raises(vcc.InputError, match=message):
        function(TRIANGLE, **arguments)


def test_a_huge_k_finds_nothing():
    assert len(vcc.vertex_connected_components(TRIANGLE, k=10**30)) == 0
