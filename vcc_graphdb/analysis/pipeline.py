"""All analyses of one graph, sharing its SCCs, its dominator trees and its 2-vccs."""

from collections.abc import Callable, Mapping

import numpy as np

from vcc_graphdb.analysis.findings import Findings
from vcc_graphdb.analysis.sccs import strongly_connected_components
from vcc_graphdb.connectivity.certificates import Certifier
from vcc_graphdb.connectivity.components import checked_k, find_components, in_order
from vcc_graphdb.connectivity.cuts import find_cut
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.impact import find_bridge_impact, find_dominated, find_impact
from vcc_graphdb.connectivity.reference import methods
from vcc_graphdb.connectivity.results import BridgeImpact, Certificate, Components, Impact
from vcc_graphdb.connectivity.sccs import Sccs, successors_of, with_core
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels.containers import Groups
from vcc_graphdb.kernels.jit import stop_interpreting
from vcc_graphdb.orders import Orders
from vcc_graphdb.outage.joint import joint_outage
from vcc_graphdb.outage.pairs import find_pairs
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.outage.single_failures import find_outages
from vcc_graphdb.support.arrays import Ints, flags_at
from vcc_graphdb.support.choices import CERTIFICATE_KINDS, CertificateKind

_NO_EDGES = np.empty(0, np.int32)


def analyze(
    graph: Digraph,
    orders: Orders,
    *,
    prefer: Mapping[CertificateKind, Ints] | None = None,
    on_step: Callable[[str], None] | None = None,
) -> Findings:
    """Find all that `orders` ask for.

    `prefer` holds the edge positions of the stored certificates, which change as little as they can.
    `on_step` hears the name of each step as it starts.
    """
    for k in orders.ks:
        checked_k(k, orders.method)
    announce = on_step or (lambda _: None)
    threads = Threads(graph.m, orders.threads)
    announce("strongly connected components")
    successors = successors_of(graph)
    scc, scc_count = strongly_connected_components(successors, threads)
    sccs = with_core(graph, successors, scc)
    del successors
    announce("articulation points, bridges and components")
    (components, certificates), (impact, bridges) = threads.both(
        lambda: _components_and_certificates(sccs, orders, prefer or {}, threads, announce),
        lambda: _single_failures(sccs, threads),
    )
    return Findings(graph, scc, scc_count, impact, bridges, components, certificates)


def warm_up(outages: bool = False) -> None:
    """Load the cached kernels that `analyze` uses, and on request those of outages, on tiny graphs."""
    graph = Digraph([0, 1, 2, 2], [1, 2, 0, 3], two_way=True)
    analyze(graph, Orders(certificates=CERTIFICATE_KINDS))
    if outages:
        find_outages(Digraph([0, 0], [1, 2]), ResolvedQuestion(needs=np.ones(2, bool)), lambda share: None)


def compile_kernels() -> None:
    """Fill the cache with every kernel, which small graphs alone never do."""
    stop_interpreting()
    warm_up(outages=True)
    ladder = Digraph([0, 0, 1, 1, 2, 2, 3, 4], [1, 2, 3, 4, 3, 4, 5, 5])
    first, last = flags_at([0], ladder.n), flags_at([5], ladder.n)
    find_cut(ladder, first, last)
    joint_outage(ladder, ResolvedQuestion(first), [], [0])
    for needs in (None, ladder.sources == 2):
        find_pairs(ladder, ResolvedQuestion(first, needs=needs), ~first, np.ones(ladder.m, bool), 1)


def _single_failures(sccs: Sccs, threads: Threads) -> tuple[Impact[Ints], BridgeImpact[Ints]]:
    dominated = find_dominated(sccs, threads)
    return find_impact(sccs, dominated), find_bridge_impact(sccs, dominated)


def _components_and_certificates(
    sccs: Sccs,
    orders: Orders,
    prefer: Mapping[CertificateKind, Ints],
    threads: Threads,
    announce: Callable[[str], None],
) -> tuple[dict[int, Components], dict[CertificateKind, Certificate[Ints]]]:
    """Each k starts from the components of the k below it. Certificates are built on those for k = 2."""
    components: dict[int, Components] = {}
    certificates: dict[CertificateKind, Certificate[Ints]] = {}
    ks = sorted({*orders.ks, 2} if orders.certificates else {*orders.ks})
    islands = sccs.core
    for k in ks:
        if orders.method == "auto":
            groups = find_components(islands, k)
        else:
            found = methods.components(sccs.graph, k, orders.method, None)
            groups = Groups(found.offsets, found.members)
        if k in orders.ks:
            components[k] = in_order(groups, k)
        kinds = orders.certificates if k == 2 else ()
        if kinds or k != ks[-1]:
            islands = sccs.islands(groups)
        if kinds:
            certifier = Certifier(sccs, islands, threads)
            for kind in kinds:
                announce(f"{kind} certificate")
                certificates[kind] = certifier.certificate(kind, prefer.get(kind, _NO_EDGES))
    return components, certificates
