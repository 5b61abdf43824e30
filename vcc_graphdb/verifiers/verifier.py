"""Judge claimed answers about a graph, however wrong or incomplete, and say where they are wrong."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.results import Components
from vcc_graphdb.support.arrays import Flags, Longs
from vcc_graphdb.support.choices import CertificateKind
from vcc_graphdb.verifiers.certificates import clusters, contracted, split_sccs
from vcc_graphdb.verifiers.dominators import Dominators
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.k_vccs import k_vccs
from vcc_graphdb.verifiers.subgraphs import Group, Integers, Subgraphs, grouped
from vcc_graphdb.verifiers.two_vccs import Decomposition, not_2_connected, two_vccs
from vcc_graphdb.verifiers.verdict import Fault, Verdict


class Verifier:
    """The checks of one graph, which share their work. Claims by vertex have one entry for each vertex."""

    def __init__(self, graph: Digraph) -> None:
        self._graph = graph

    def sccs(self, labels: ArrayLike) -> Verdict:
        """Whether two vertices have the same label exactly if they are in one SCC."""
        _, label = np.unique(np.asarray(labels), return_inverse=True)
        scc = self._dominance.scc
        split = _faults("These are in one SCC, but have different labels.", _mixed(scc, label))
        merged = _faults("These have one label, but are not all in one SCC.", _mixed(label, scc))
        return Verdict((*split, *merged))

    def articulation_points(self, flags: ArrayLike) -> Verdict:
        claimed, true = np.asarray(flags, bool), self._dominance.points
        missing = _at_vertices("These are articulation points, but are not marked.", true & ~claimed)
        extra = _at_vertices("These are marked as articulation points, but are none.", claimed & ~true)
        return Verdict((*missing, *extra))

    def impact(self, pieces: ArrayLike, cut_off: ArrayLike) -> Verdict:
        *true, known = self._dominance.impact(self._effort())
        wrong_pieces, wrong_cut_off = _wrong_impact(np.array([pieces, cut_off]), np.array(true), known)
        faults = (
            *_at_vertices("These have a wrong number of pieces.", wrong_pieces),
            *_at_vertices("These have a wrong count of what their loss cuts off.", wrong_cut_off),
        )
        if known.all():
            return Verdict(faults)
        points = self._dominance.points
        sample = f"{(points & known).sum():,} of {points.sum():,} articulation points"
        return Verdict(faults, (f"Impact was checked for a sample of {sample}.",))

    def bridges(self, positions: ArrayLike) -> Verdict:
        claimed, true = np.asarray(positions, np.int64), self._graph.arcs.edges[self._dominance.bridges()]
        missing = _at_edges("These are bridges, but are not marked.", np.setdiff1d(true, claimed))
        extra = _at_edges("These are marked as bridges, but are none.", np.setdiff1d(claimed, true))
        return Verdict((*missing, *extra))

    def bridge_impact(self, positions: ArrayLike, pieces: ArrayLike, cut_off: ArrayLike) -> Verdict:
        """Whether the edges at `positions` have this impact, and all others none."""
        claimed, true = np.zeros((2, 2, self._graph.m), np.int64)
        claimed[:, np.asarray(positions, np.int64)] = np.array([pieces, cut_off])
        # Either arc of a two-way edge can stand for it: once a bridge is gone, its reverse is on no cycle.
        bridges = self._graph.arcs.edges[self._dominance.bridges()]
        *found, checked = self._dominance.bridge_impact(self._effort())
        true[:, bridges[checked]] = np.array(found)[:, checked]
        known = np.ones(self._graph.m, bool)
        known[bridges] = False
        known[bridges[checked]] = True
        wrong_pieces, wrong_cut_off = map(np.flatnonzero, _wrong_impact(claimed, true, known))
        faults = (
            *_at_edges("These have a wrong number of pieces.", wrong_pieces),
            *_at_edges("These have a wrong count of what their loss cuts off.", wrong_cut_off),
        )
        if known.all():
            return Verdict(faults)
        sample = f"{len(np.unique(bridges[checked])):,} of {len(np.unique(bridges)):,} bridges"
        return Verdict(faults, (f"Impact was checked for a sample of {sample}.",))

    def components(self, groups: Components, k: int) -> Verdict:
        """Whether each group is k-vertex-connected and maximal, and no k-vcc is missing."""
        claims = Counter(tuple(sorted(group.tolist())) for group in groups)
        found, undecided = k_vccs(self._simple, self._two_vccs, k, self._effort())
        doubtful = sorted(claims.keys() - set(found))
        partial, rest = _within(found, doubtful)
        possible, weak = _within(undecided, rest)
        plausible = {group for group in possible if len(group) > k}
        weak += sorted(set(possible) - plausible) + not_2_connected(self._simple, sorted(plausible))
        faults = (
            *_faults(f"These are labelled as a {k}-vcc, but are not {k}-vertex-connected.", weak),
            *_faults(f"These are labelled as a {k}-vcc, but are only part of one.", partial),
            *_faults(f"These are a {k}-vcc, but are not labelled as one.", set(found) - claims.keys()),
            *_faults(f"These are labelled as a {k}-vcc twice.", (g for g in claims if claims[g] > 1)),
        )
        return Verdict(faults, _skipped(f"{k}-vccs", undecided))

    def certificate(self, positions: ArrayLike, preserve: CertificateKind) -> Verdict:
        """Whether these edges keep what `preserve` names, with no loop and no step offered twice."""
        graph, listed = self._graph, np.asarray(positions, np.int64)
        arcs = np.concatenate(
            [listed, graph.m + np.flatnonzero(np.isin(graph.arcs.edges[graph.m :], listed))]
        )
        sources, targets, chosen = (column[arcs] for column in graph.arcs)
        kept = Subgraphs.simple(graph.n, sources, targets)
        pairs = sources.astype(np.int64) * graph.n + targets
        _, pair, counts = np.unique(pairs, return_inverse=True, return_counts=True)
        found, undecided = self._two_vccs
        faults = [
            *_at_edges("The certificate holds these loops.", chosen[sources == targets]),
            *_at_edges("The certificate holds these parallel edges.", chosen[counts[pair] > 1]),
            *_faults("The certificate does not keep this 2-vcc.", not_2_connected(kept, found)),
        ]
        unchecked = _skipped("2-vccs that the certificate must keep", undecided)
        if preserve == "strong":
            apart = split_sccs(self._dominance.scc, kept)
            faults += _faults("The certificate parts these from the rest of their SCC.", apart)
        elif preserve == "coarsened":
            coarse = self._coarsened(kept)
            return Verdict((*faults, *coarse.faults), (*unchecked, *coarse.unchecked))
        return Verdict(tuple(faults), unchecked)

    def _coarsened(self, kept: Subgraphs) -> Verdict:
        if self._two_vccs.undecided:
            return Verdict((), ("The coarsened graph was not checked, since not all 2-vccs are known.",))
        cluster = clusters(self._graph.n, self._two_vccs.found)
        found, undecided = two_vccs(contracted(self._simple, cluster), self._effort())
        members = grouped(np.arange(self._graph.n), cluster)
        lost = not_2_connected(contracted(kept, cluster), found)
        groups = (tuple(sorted(vertex for number in group for vertex in members[number])) for group in lost)
        faults = _faults("The certificate does not keep this 2-vcc of the coarsened graph.", groups)
        return Verdict(tuple(faults), _skipped("2-vccs of the coarsened graph", undecided))

    @cached_property
    def _dominance(self) -> Dominators:
        return Dominators(self._graph.n, self._graph.arcs.tails, self._graph.arcs.heads)

    @cached_property
    def _simple(self) -> Subgraphs:
        return Subgraphs.simple(self._graph.n, self._graph.arcs.tails, self._graph.arcs.heads)

    @cached_property
    def _two_vccs(self) -> Decomposition:
        return two_vccs(self._simple, self._effort())

    def _effort(self) -> Effort:
        return Effort.for_edges(len(self._graph.arcs.edges))


def _wrong_impact(claimed: Longs, true: Longs, known: Flags) -> tuple[Flags, Flags]:
    """Compare two rows, `pieces` and `cut_off`. Where the truth is unknown, a claim must be possible."""
    pieces, cut_off = claimed
    return (
        np.where(known, pieces != true[0], pieces < 2),
        np.where(known, cut_off != true[1], cut_off < np.maximum(pieces - 1, 1)),
    )


def _mixed(labels: Longs, others: Longs) -> list[Group]:
    """The groups of one label in which `others` is not the same throughout."""
    sample = np.zeros_like(labels)
    sample[labels] = others
    vertices = np.flatnonzero(np.isin(labels, labels[others != sample[labels]]))
    return grouped(vertices, labels[vertices])


def _within(wholes: list[Group], groups: list[Group]) -> tuple[list[Group], list[Group]]:
    """The groups that lie inside one of `wholes`, and the others."""
    holders = defaultdict(set)
    for number, whole in enumerate(wholes if groups else []):
        for vertex in whole:
            holders[vertex].add(number)
    inside = {group for group in groups if group and set.intersection(*(holders[v] for v in group))}
    return sorted(inside), [group for group in groups if group not in inside]


def _skipped(what: str, undecided: list[Group]) -> tuple[str, ...]:
    count = len(set().union(*undecided))
    sentence = f"Among {count:,} vertices, the {what} were not fully checked: it would take too long."
    return (sentence,) if count else ()


def _faults(problem: str, groups: Iterable[Group]) -> list[Fault]:
    return [Fault(problem, vertices=group) for group in sorted(groups)]


def _at_vertices(problem: str, flags: Flags) -> list[Fault]:
    return [Fault(problem, vertices=tuple(np.flatnonzero(flags).tolist()))] if flags.any() else []


def _at_edges(problem: str, positions: Integers) -> list[Fault]:
    return [Fault(problem, edges=tuple(np.unique(positions).tolist()))] if len(positions) else []
