"""The verifiers beyond the reach of brute force, where they and the kernels must bear each other out."""

import subprocess
import sys

import pytest

from benchmarks.families import FAMILIES
from tests import real_graphs
from vcc_graphdb import Components, Digraph
from vcc_graphdb.analysis.pipeline import analyze
from vcc_graphdb.orders import Orders
from vcc_graphdb.support.choices import CERTIFICATE_KINDS
from vcc_graphdb.verifiers.verdict import Verdict
from vcc_graphdb.verifiers.verifier import Verifier


def assert_all_is_verified(graph, request):
    findings, check = analyze(graph, request), Verifier(graph)
    assert check.sccs(findings.scc) == Verdict()
    assert check.articulation_points(findings.articulation) == Verdict()
    assert check.impact(findings.impact.pieces, findings.impact.cut_off) == Verdict()
    assert check.bridges(findings.bridges) == Verdict()
    for k, components in findings.components.items():
        assert check.components(components, k) == Verdict()
    for kind, certificate in findings.certificates.items():
        assert check.certificate(certificate.edges, kind) == Verdict()


@pytest.mark.parametrize("family", FAMILIES)
def test_hard_families(family):
    assert_all_is_verified(
        Digraph.from_edges(*FAMILIES[family](1000)), Orders(ks=(2, 3, 4), certificates=CERTIFICATE_KINDS)
    )


@pytest.mark.parametrize("name", ["rome99.gr", "routes.dat", "Wiki-Vote.txt"])
def test_real_graphs(name):
    assert_all_is_verified(real_graphs.digraph(name), Orders(ks=(2, 3, 5), certificates=CERTIFICATE_KINDS))


def test_the_default_analysis_of_slashdot_is_checked_in_full():
    assert_all_is_verified(real_graphs.digraph("soc-Slashdot0902.txt.gz"), Orders())


@pytest.mark.parametrize("k", [2, 3, 4])
def test_an_empty_claim_is_told_every_component(k):
    name = "routes.dat"
    missing = [
        fault.vertices
        for fault in Verifier(real_graphs.digraph(name)).components(Components.from_groups([]), k).faults
    ]
    digest = real_graphs.expected(name)["vccs"][str(k)]["digest"]
    assert real_graphs.digest(real_graphs.read(name).names, missing) == digest


def test_verifiers_and_the_papers_methods_load_no_kernel():
    imports = "import sys, vcc_graphdb.verifiers.verifier, vcc_graphdb.connectivity.reference.methods"
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{imports}; print(*sys.modules)"], text=True
    ).split()
    assert "igraph" in loaded
    assert not {"vcc_graphdb.kernels", "numba", "scipy"} & set(loaded)
