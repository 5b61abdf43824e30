"""The timed calls of the public API, from the edge arrays on, each with the check of its answer."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import vcc_graphdb as vcc
from benchmarks.families import Edges
from vcc_graphdb.verifiers.verdict import Verdict
from vcc_graphdb.verifiers.verifier import Verifier


class Analysis(NamedTuple):
    name: str
    compute: Callable[[vcc.Digraph], Any]
    check: Callable[[Verifier, Any, int], Verdict]
    """Takes the answer and the number of vertices."""

    def run(self, edges: Edges) -> Any:
        return self.compute(vcc.Digraph.from_edges(*edges))


def _components(k: int) -> Analysis:
    compute = partial(vcc.vertex_connected_components, k=k)
    return Analysis(f"{k}-vccs", compute, lambda verifier, found, _: verifier.components(found, k))


TWO_VCCS = _components(2)
THREE_VCCS = _components(3)
POINTS = Analysis(
    "Articulation points",
    vcc.strong_articulation_points,
    lambda verifier, points, n: verifier.articulation_points(np.isin(np.arange(n), points)),
)
IMPACT = Analysis(
    "Failure impact",
    vcc.failure_impact,
    lambda verifier, impact, _: verifier.impact(impact.pieces, impact.cut_off),
)
BRIDGE_IMPACT = Analysis(
    "Bridge impact",
    vcc.bridge_impact,
    lambda verifier, impact, _: verifier.bridge_impact(impact.edges, impact.pieces, impact.cut_off),
)
CERTIFICATE = Analysis(
    "Strong certificate",
    vcc.sparse_certificate,
    lambda verifier, kept, _: verifier.certificate(kept.edges, "strong"),
)


def scc_pass(edges: Edges) -> tuple[int, Any]:
    """SciPy's count of SCCs and their labels."""
    matrix = csr_array(
        (np.ones(len(edges.sources)), (edges.sources, edges.targets)), shape=(edges.n, edges.n)
    )
    count, labels = connected_components(matrix, connection="strong")
    return count, labels
