"""Every value of expected.json."""

import igraph
import numpy as np
import pytest

import vcc_graphdb as vcc
from tests.real_graphs import GRAPHS, digest, digraph, expected, read
from vcc_graphdb.analysis.pipeline import analyze
from vcc_graphdb.orders import Orders

LARGE = ("soc-Slashdot0902.txt.gz", "cnr-2000.txt.gz")
"""expected.json has no impact for these."""

every_graph = pytest.mark.parametrize("name", GRAPHS)


@every_graph
def test_sccs_points_bridges_and_impact(name):
    graph, right = digraph(name), expected(name)
    findings = analyze(graph, Orders(ks=(), certificates=()))
    assert (findings.scc_count, np.bincount(findings.scc).max()) == (right["sccs"], right["largest_scc"])
    points = vcc.strong_articulation_points(graph)
    found = {"count": len(points), "digest": digest(read(name).names, points.reshape(-1, 1))}
    assert found == right["strong_articulation_points"]
    assert len(vcc.strong_bridges(graph)) == len(findings.bridges) == right["strong_bridges"]
    impact = vcc.failure_impact(graph)
    assert np.array_equal(np.flatnonzero(impact.pieces), points)
    totals = {
        "total_pieces": impact.pieces.sum(),
        "total_cut_off": impact.cut_off.sum(),
        "max_cut_off": impact.cut_off.max(),
    }
    assert name in LARGE or totals == right["impact"]


@every_graph
def test_components_alone_and_each_from_the_one_below(name):
    together = analyze(digraph(name), Orders(ks=(2, 3, 4, 5), certificates=())).components
    for k, components in together.items():
        assert expected(name)["vccs"][str(k)] == {
            "count": len(components),
            "largest": components.sizes.max(initial=0),
            "memberships": len(components.members),
            "digest": digest(read(name).names, components),
        }
        alone = vcc.vertex_connected_components(digraph(name), k)
        assert np.array_equal(alone.offsets, components.offsets)
        assert np.array_equal(alone.members, components.members)


@every_graph
def test_certificates_are_near_their_bounds_and_keep_the_answers(name):
    graph, right = digraph(name), expected(name)
    components, strong = (vcc.sparse_certificate(graph, kind) for kind in ("components", "strong"))
    assert components.lower_bound == right["vcc_certificate_degree_bound"]
    assert components.ratio <= 1.05
    assert strong.ratio <= 1.15
    for certificate in (components, strong):
        kept = vcc.Digraph.from_edges(
            graph.sources[certificate.edges], graph.targets[certificate.edges], graph.n
        )
        findings = analyze(kept, Orders(certificates=()))
        assert digest(read(name).names, findings.components[2]) == right["vccs"]["2"]["digest"]
    assert findings.scc_count == right["sccs"]


@pytest.mark.parametrize("name", LARGE)
def test_impact_on_a_large_graph_by_deleting_points(name):
    graph = digraph(name)
    impact = vcc.failure_impact(graph)
    whole = igraph.Graph(
        graph.n, zip(graph.sources.tolist(), graph.targets.tolist(), strict=True), directed=True
    )
    scc = np.array(whole.connected_components().membership)
    sample = np.random.default_rng(0).choice(np.flatnonzero(impact.pieces), 12)
    for point in [*np.argsort(impact.cut_off)[-4:], *sample]:
        rest = np.setdiff1d(np.flatnonzero(scc == scc[point]), [point])
        sizes = whole.induced_subgraph(rest.tolist()).connected_components().sizes()
        assert (impact.pieces[point], impact.cut_off[point]) == (len(sizes), sum(sizes) - max(sizes))
