"""Sizes of the certificates

The kept edges over a lower bound on the fewest possible. For `components` the bound is not our own: it is the
fewest edges that leave each member of a 2-vcc two in and two out, found by maximum flow. For `coarsened` the
target is the guarantee. A graph that needs no edge counts as 1. The verifiers check every certificate.
"""

import json
from collections.abc import Iterator

import vcc_graphdb as vcc
from benchmarks.graphs import FILES, real_graph, real_graph_path, verified
from benchmarks.rows import Row, at_most
from vcc_graphdb.support.choices import CertificateKind
from vcc_graphdb.verifiers.verifier import Verifier

MOST_RATIO: dict[CertificateKind, float] = {"components": 1.05, "strong": 1.15, "coarsened": 1.5}


def measure(small: bool) -> Iterator[Row]:
    expected = json.loads(real_graph_path("expected.json").read_text(encoding="utf-8"))
    for name in ["C. elegans", "Rome"] if small else FILES:
        graph = vcc.Digraph.from_edges(*real_graph(FILES[name]))
        verifier = Verifier(graph)
        degree_bound = expected[FILES[name]]["vcc_certificate_degree_bound"]
        for kind, most in MOST_RATIO.items():
            certificate = vcc.sparse_certificate(graph, kind)
            verified(f"the {kind} certificate of {name}", verifier.certificate(certificate.edges, kind))
            size, bound = (
                len(certificate.edges),
                degree_bound if kind == "components" else certificate.lower_bound,
            )
            ratio, detail = max(size, 1) / max(bound, 1), f"{size:,} of {graph.m:,} edges"
            yield Row(
                f"Size of the {kind} certificate", name, ratio, "times the bound", at_most(most), detail
            )
