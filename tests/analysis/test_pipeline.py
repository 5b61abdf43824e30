"""All analyses together give what each gives alone."""

import numpy as np
import pytest

from benchmarks.families import street_grid
from tests import brute_force, real_graphs
from tests.small_graphs import as_lists, random_graphs, with_two_way_edges
from vcc_graphdb import Digraph, sparse_certificate
from vcc_graphdb.analysis.pipeline import analyze
from vcc_graphdb.connectivity import certificates
from vcc_graphdb.orders import Orders
from vcc_graphdb.support.choices import CERTIFICATE_KINDS


@pytest.mark.parametrize("ks", [(2, 3, 4), (3,)])
def test_equal_to_brute_force(ks):
    for graph in [*random_graphs(100, seed=8), *with_two_way_edges(random_graphs(40, seed=9))]:
        findings = analyze(graph.digraph(), Orders(ks=ks, certificates=CERTIFICATE_KINDS))
        sccs = [np.flatnonzero(findings.scc == number) for number in range(findings.scc_count)]
        assert sorted(as_lists(sccs)) == brute_force.sccs(*graph)
        assert tuple(as_lists([findings.impact.pieces, findings.impact.cut_off])) == brute_force.impact(
            *graph
        )
        assert findings.bridges.tolist() == brute_force.bridges(*graph)
        impact = findings.bridge_impact
        assert tuple(as_lists([impact.edges, impact.pieces, impact.cut_off])) == brute_force.bridge_impact(
            *graph
        )
        found = {k: as_lists(components) for k, components in findings.components.items()}
        assert found == {k: brute_force.vccs(*graph, k) for k in ks}
        for kind in CERTIFICATE_KINDS:
            assert brute_force.is_certificate(*graph, findings.certificates[kind].edges.tolist(), kind)


def test_the_kinds_of_certificate_span_the_2_vccs_once_unless_their_preferences_differ(monkeypatch):
    graph, spans, span = Digraph.from_edges(*street_grid(2000)), [], certificates.span
    monkeypatch.setattr(certificates, "span", lambda *arguments: spans.append(arguments) or span(*arguments))
    for prefer, count in ({}, 3), ({"strong": np.arange(0, graph.m, 2, dtype=np.int32)}, 4):
        spans.clear()
        together = analyze(graph, Orders(ks=(2,), certificates=CERTIFICATE_KINDS), prefer=prefer).certificates
        assert len(spans) == count
        for kind in CERTIFICATE_KINDS:
            alone = sparse_certificate(graph, kind, prefer=prefer.get(kind, ()))
            assert np.array_equal(together[kind].edges, alone.edges)


def test_no_answer_depends_on_the_threads():
    graph = Digraph.from_edges(*street_grid(60_000))
    one, many = (
        analyze(graph, Orders(ks=(2,), certificates=CERTIFICATE_KINDS, threads=threads)) for threads in (1, 4)
    )
    assert np.array_equal(one.scc, many.scc)
    assert np.array_equal(one.impact.cut_off, many.impact.cut_off)
    assert as_lists(one.components[2]) == as_lists(many.components[2])
    assert np.array_equal(one.bridges, many.bridges)
    for kind in CERTIFICATE_KINDS:
        assert np.array_equal(one.certificates[kind].edges, many.certificates[kind].edges)


@pytest.mark.parametrize("name", ["Wiki-Vote.txt", "rome99.gr"])
def test_a_small_change_rewrites_few_flags_of_the_certificate(name):
    """One relationship in a thousand is replaced. Nodes that thereby join a component demand new flags."""
    graph = real_graphs.digraph(name)
    before = sparse_certificate(graph)
    for seed in range(10):
        generator, count = np.random.default_rng(seed), graph.m // 1000
        replaced = generator.choice(graph.m, count, replace=False)
        sources, targets = graph.sources.copy(), graph.targets.copy()
        sources[replaced], targets[replaced] = generator.integers(graph.n, size=(2, count))
        stored = np.setdiff1d(before.edges, replaced)
        findings = analyze(Digraph.from_edges(sources, targets, graph.n), Orders(), prefer={"strong": stored})
        after = findings.certificates["strong"]
        demanded = abs(after.lower_bound - before.lower_bound)
        assert len(np.setxor1d(stored, after.edges)) - demanded <= 0.02 * len(before.edges), seed
