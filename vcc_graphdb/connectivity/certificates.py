"""Sparse certificates: few edges that keep the 2-vccs, and on request what connects them.

The paper's three problems fall into independent parts, whose sizes and lower bounds add up. All three keep
each 2-vcc 2-connected. `strong` also keeps each SCC of the coarsened graph strongly connected, and
`coarsened` each of that graph's 2-vccs 2-connected.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vcc_graphdb.connectivity.components import find_components
from vcc_graphdb.connectivity.covers import Span
from vcc_graphdb.connectivity.digraph import Digraph, edge_flags
from vcc_graphdb.connectivity.inputs import accept
from vcc_graphdb.connectivity.islands import Islands
from vcc_graphdb.connectivity.results import Certificate
from vcc_graphdb.connectivity.sccs import Sccs, find_sccs
from vcc_graphdb.connectivity.spanning import span
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.errors import InputError
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, find_slots, successor_lists
from vcc_graphdb.kernels.containers import NONE, Groups
from vcc_graphdb.kernels.traversal import strong_components
from vcc_graphdb.support.arrays import Ints, flags_at, positions_of
from vcc_graphdb.support.choices import CERTIFICATE_KINDS, CertificateKind


class _Part(NamedTuple):
    positions: Ints
    lower_bound: int


def sparse_certificate(
    graph: object, preserve: CertificateKind = "strong", *, prefer: object = ()
) -> Certificate[Any]:
    """Few edges that have the graph's own 2-vccs, with a lower bound on how few can.

    `components` asks for no more, and its ratio is at most 3/2. `strong` keeps the SCCs too (5/3), and
    `coarsened` the 2-vccs of the coarsened graph (3/2). A two-way edge counts once; with one inside such a
    2-vcc, only a ratio of 3 is proven. The edges in `prefer`, such as those of an earlier certificate, stay
    as far as they are of use.

    >>> from vcc_graphdb import Digraph
    >>> certificate = sparse_certificate(Digraph.from_edges([0, 1, 2, 0], [1, 2, 0, 2]))
    >>> certificate.edges.tolist(), certificate.lower_bound, certificate.ratio
    ([0, 1, 2], 3, 1.0)
    """
    if not isinstance(preserve, str) or preserve not in CERTIFICATE_KINDS:
        raise InputError(f"preserve is {preserve!r}. Choose from: {', '.join(CERTIFICATE_KINDS)}.")
    given = accept(graph)
    preferred = given.positions_of(prefer, "prefer")
    sccs = find_sccs(given.graph)
    vccs = sccs.islands(find_components(sccs.core, 2))
    found = Certifier(sccs, vccs, Threads(given.graph.m)).certificate(preserve, preferred)
    return Certificate(given.edges(found.edges), found.lower_bound, found.ratio)


class Certifier:
    """The certificates of a graph whose 2-vccs are known. The kinds share what they have in common."""

    def __init__(self, sccs: Sccs, vccs: Islands, threads: Threads) -> None:
        self._graph, self._vccs, self._threads = sccs.graph, vccs, threads
        self._inside = _Spanner(sccs.graph, vccs, 2, threads)

    def certificate(self, kind: CertificateKind, preferred: Ints) -> Certificate[Ints]:
        """`preferred` holds edge positions."""
        inside, between = self._threads.both(
            lambda: self._inside.part(preferred), lambda: self._part_between(kind, preferred)
        )
        edges = positions_of(flags_at(np.append(inside.positions, between.positions), self._graph.m))
        lower_bound = inside.lower_bound + between.lower_bound
        return Certificate(edges, lower_bound, len(edges) / lower_bound if lower_bound else 1.0)

    def _part_between(self, kind: CertificateKind, preferred: Ints) -> _Part:
        if kind == "components":
            return _Part(np.empty(0, np.int32), 0)
        coarsened, positions = self._coarsened
        if kind == "strong":
            spanner = _Spanner(coarsened.graph, coarsened.core, 1, self._threads)
        else:
            vccs = coarsened.islands(find_components(coarsened.core, 2))
            spanner = _Spanner(coarsened.graph, vccs, 2, self._threads)
        liked = edge_flags(preferred, self._graph.m, "prefer")[positions]
        kept, lower_bound = spanner.part(positions_of(liked))
        return _Part(positions[kept], lower_bound)

    @cached_property
    def _coarsened(self) -> tuple[Sccs, Ints]:
        """The graph with one vertex for each cluster, and the position that each of its edges has here."""
        graph, cluster = self._graph, _clusters(self._graph.n, self._vccs)
        tails, heads = cluster[graph.sources], cluster[graph.targets]
        between = positions_of(tails != heads)
        two_way = None if graph.two_way is None else graph.two_way[between]
        return find_sccs(Digraph(tails[between], heads[between], graph.n, two_way)), between


class _Spanner:
    """Keeps some islands of a graph k-connected, and does not work twice for the same preference."""

    def __init__(self, graph: Digraph, islands: Islands, k: int, threads: Threads) -> None:
        self._graph, self._islands, self._k, self._threads = graph, islands, k, threads
        self._spans: dict[bytes, Span] = {}
        if graph.two_way is not None:
            pairs = EdgeList(graph.sources, graph.targets).take(graph.two_way)
            two_way = self._within_islands(pairs.followed_by(pairs.reversed()))
            if len(two_way.neighbours):
                self._islands = replace(islands, two_way=two_way)

    def part(self, preferred: Ints) -> _Part:
        graph = self._graph
        liked = EdgeList(graph.sources, graph.targets).take(preferred)
        if len(preferred):
            liked = self._within_islands(liked).edges()
        key = np.concatenate(liked).tobytes()
        if key not in self._spans:
            self._spans[key] = span(self._islands, self._k, liked, self._threads)
        kept, lower_bounds = self._spans[key]
        return _Part(_positions(graph, self._islands.original(kept), preferred), int(lower_bounds.sum()))

    def _within_islands(self, arcs: EdgeList) -> Adjacency:
        groups = Groups(self._islands.offsets, self._islands.origin)
        return Islands.induce(successor_lists(self._graph.n, arcs), groups).graph.successors


def _clusters(n: int, vccs: Islands) -> Ints:
    """For each vertex, one vertex of its cluster of overlapping 2-vccs: the SCCs of a cycle through each."""
    following = np.roll(vccs.origin, -1)
    following[vccs.offsets[1:] - 1] = vccs.origin[vccs.roots]
    return strong_components(successor_lists(n, EdgeList(vccs.origin, following)))


def _positions(graph: Digraph, kept: EdgeList, preferred: Ints) -> Ints:
    """A position for each kept edge. Of parallel ones: a two-way one, a preferred one, the first."""
    tails, heads, edges = graph.arcs
    slots = find_slots(successor_lists(graph.n, kept), EdgeList(tails, heads))
    found = slots != NONE
    candidates = edges[found]
    demerit = (~edge_flags(preferred, graph.m, "prefer")[candidates]).astype(np.int64)
    if graph.two_way is not None:
        demerit += 2 * ~graph.two_way[candidates]
    best = np.full(len(kept.tails), np.iinfo(np.int64).max)
    np.minimum.at(best, slots[found], demerit << 32 | candidates)
    return best.astype(np.int32)
