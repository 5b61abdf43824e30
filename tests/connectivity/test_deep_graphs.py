"""Graphs of a million vertices, on which recursion would overflow and a quadratic step would never end."""

import numpy as np

import vcc_graphdb as vcc
from vcc_graphdb.analysis.pipeline import analyze
from vcc_graphdb.orders import Orders
from vcc_graphdb.support.choices import CERTIFICATE_KINDS

N = 10**6
VERTICES = np.arange(N)


def counts(sources, targets):
    findings = analyze(
        vcc.Digraph.from_edges(sources, targets), Orders(ks=(2, 3), certificates=CERTIFICATE_KINDS)
    )
    return {
        "sccs": findings.scc_count,
        "points": findings.articulation.sum(),
        "most cut off": findings.impact.cut_off.max(),
        "bridges": len(findings.bridges),
        "vccs": [len(found) for found in findings.components.values()],
        "kept": [len(findings.certificates[kind].edges) for kind in ("components", "strong")],
    }


def test_a_path():
    ends = VERTICES[:-1], VERTICES[1:]
    assert np.array_equal(vcc.immediate_dominators(vcc.Digraph.from_edges(*ends), 0)[1:], VERTICES[:-1])
    assert counts(*ends) == {
        "sccs": N,
        "points": 0,
        "most cut off": 0,
        "bridges": 0,
        "vccs": [0, 0],
        "kept": [0, 0],
    }


def test_a_cycle():
    expected = {"sccs": 1, "points": N, "most cut off": N - 2, "bridges": N, "vccs": [0, 0], "kept": [0, N]}
    assert counts(VERTICES, np.roll(VERTICES, 1)) == expected


def test_a_chain_of_triangles():
    first = VERTICES[::2]
    here, there = np.concatenate([first, first + 1, first + 2]), np.concatenate([first + 1, first + 2, first])
    assert counts(np.concatenate([here, there]), np.concatenate([there, here])) == {
        "sccs": 1,
        "points": N // 2 - 1,
        "most cut off": N // 2,
        "bridges": 0,
        "vccs": [N // 2, 0],
        "kept": [3 * N, 3 * N],
    }


def test_a_comb_whose_search_takes_the_path_first():
    path, leaves = np.split(VERTICES, 2)
    sources = np.concatenate([path[:-1], np.full(N // 2, path[-1]), np.zeros(N // 2, int)])
    graph = vcc.Digraph.from_edges(sources, np.concatenate([path[1:], leaves, leaves]))
    assert not vcc.immediate_dominators(graph, 0)[leaves].any()
