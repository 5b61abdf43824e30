"""What stops when several vertices and edges fail at once, and how much of it no member stops alone.

The joint failures are followed 512 at a time. A member alone stops what it dominates; only one that reaches
farther, and whose failure has something left to explain, is followed on its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.dominators import DominatorTree
from vcc_graphdb.kernels.propagation import WIDTH, fail, new_spread
from vcc_graphdb.outage.causes import Numbers, State, nearest_first, working
from vcc_graphdb.outage.domination import far_reaching, propagation_in, sole_links, working_part
from vcc_graphdb.outage.exact_sums import Amounts
from vcc_graphdb.outage.failing_edges import vertices_of_edges, with_edges_as_vertices
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.propagation import Propagation
from vcc_graphdb.outage.question import JointFailures, ResolvedQuestion, TooManyStoppedError
from vcc_graphdb.outage.repairs import Affected
from vcc_graphdb.outage.sharing import OnProgress, share
from vcc_graphdb.support.arrays import Flags, Floats, Ints, flags_at, pair_codes, positions_of


@dataclass(frozen=True, eq=False)
class JointOutages:
    takes_down: Ints
    """By failure: how many counted vertices work now, are no members, and stop."""
    only_together: Ints
    """How many of those no member stops alone."""
    takes_down_weight: Floats
    only_together_weight: Floats
    owners: Ints
    stopped: Ints
    """Failure `owners[i]` stops `stopped[i]`, counted or not, which is no member. By vertex, then owner."""
    together: Flags
    """For each of these entries, whether no member does so alone."""


class JointOutage(NamedTuple):
    """One joint failure, with its vertices nearest first."""

    state: State
    stopped: Affected
    only_together: Affected


class _Entries(NamedTuple):
    """Vertices, or slots of links, each with the number of a failure."""

    owners: Ints
    vertices: Ints

    def take(self, chosen: np.ndarray | slice) -> "_Entries":
        return _Entries(self.owners[chosen], self.vertices[chosen])


def joint_outages(
    graph: Digraph,
    question: ResolvedQuestion,
    failures: JointFailures,
    on_progress: OnProgress = lambda _: None,
    threads: int | None = None,
    most_entries: int | None = None,
) -> JointOutages:
    """Raises `TooManyStoppedError` as soon as `stopped` would have more than `most_entries`."""
    # The propagation severs links itself, which is quicker. Only needs become vertices.
    needs = flags_at(failures.edges, graph.m) & (False if question.needs is None else question.needs)
    model = working_part(with_edges_as_vertices(Model.of(graph, question), needs))
    works = model.dominators.place[:-1] != NONE
    propagation, spare = propagation_in(model), Threads(graph.m, threads)
    slots, slot_owners = propagation.severed(failures.edges, failures.edge_owners)
    vertex_of_edge = vertices_of_edges(graph.n, needs)
    stopped = _stopped(
        propagation,
        _members(failures, vertex_of_edge, works),
        _Entries(slot_owners, slots),
        graph.n,
        most_entries,
        spare,
        lambda done: on_progress(done / 2 if model.has_needs else done),
    )

    # Alone, a link does just what the vertex does that it is the one way into.
    sole, ends = sole_links(model)
    vertex_of_edge[sole] = ends
    members = _members(failures, vertex_of_edge, works)
    far = far_reaching(model)[members.vertices]
    together = ~_dominated(model.dominators, members, stopped)
    if far.any():
        doubted = np.flatnonzero(together)
        doubted = doubted[np.argsort(stopped.owners[doubted], kind="stable")]
        suspects = members.take(far & flags_at(stopped.owners[doubted], failures.count)[members.owners])
        together[doubted] = ~_stopped_alone(
            propagation, suspects, stopped.take(doubted), spare, lambda done: on_progress((1 + done) / 2)
        )

    amounts = Amounts.of(question, works[: graph.n])
    sums = np.zeros((2, len(amounts.lines), failures.count), np.int64)
    for entries, lines in zip((stopped, stopped.take(together)), sums, strict=True):
        for line, summed in zip(amounts.lines, lines, strict=True):
            np.add.at(summed, entries.owners, line[entries.vertices])
    counts, weights = sums[:, 0].astype(np.int32), [amounts.weigh(lines) for lines in sums]
    return JointOutages(
        counts[0], counts[1], weights[0], weights[1], stopped.owners, stopped.vertices, together
    )


def joint_outage(
    graph: Digraph, question: ResolvedQuestion, vertices: Numbers, edges: Numbers
) -> JointOutage:
    """The failure of these vertices and edges, in detail."""
    vertices, edges = (np.unique(np.array(members, np.int32)) for members in (vertices, edges))
    failure = JointFailures(1, np.zeros_like(vertices), vertices, np.zeros_like(edges), edges)
    found = joint_outages(graph, question, failure)
    order = nearest_first(graph, Model.of(graph, question), vertices, edges)
    stopped, together = (
        Affected.of(question, order[flags_at(some, graph.n)[order]])
        for some in (found.stopped, found.stopped[found.together])
    )
    return JointOutage(working(graph, question, vertices, edges), stopped, together)


def _members(failures: JointFailures, vertex_of_edge: Ints, works: Flags) -> _Entries:
    """The working vertices that fail, or stand for an edge that does, by owner."""
    members = _Entries(
        np.concatenate([failures.vertex_owners, failures.edge_owners], dtype=np.int32),
        np.concatenate([failures.vertices, vertex_of_edge[failures.edges]], dtype=np.int32),
    )
    members = members.take(np.append(works, False)[members.vertices])
    return members.take(np.argsort(members.owners, kind="stable"))


def _stopped(
    propagation: Propagation,
    members: _Entries,
    slots: _Entries,
    n: int,
    most: int | None,
    threads: Threads,
    on_progress: OnProgress,
) -> _Entries:
    """The first n vertices with the failures that stop them. Members and severed slots come by owner."""
    rows, counts = propagation.row[:n], list[int]()
    found = [pair_codes(filled(0), filled(0))]

    def work(firsts: Iterator[int]) -> None:
        spread = new_spread(propagation.wiring, links_fail=len(slots.owners) > 0)
        for first in firsts:
            (owners, vertices), (cut_in, cut) = (
                some.take(slice(*np.searchsorted(some.owners, [first, first + WIDTH])))
                for some in (members, slots)
            )
            fail(propagation.wiring, spread, propagation.row[vertices], owners - first, (cut, cut_in - first))
            down = positions_of(flags_at(spread.touched.to_array(), len(spread.down))[rows])
            octets = spread.octets[rows[down]]
            bits, places = owners[vertices < n] - first, np.searchsorted(down, vertices[vertices < n])
            np.bitwise_xor.at(octets, (places, bits // 8), (1 << bits % 8).astype(np.uint8))
            counts.append(int(np.bitwise_count(octets.view(np.uint64)).sum()))
            if most is not None and sum(counts) > most:
                raise TooManyStoppedError(f"The failures stop more than {most:,} nodes in all.")
            places, octet = np.nonzero(octets)
            which, bit = np.nonzero(np.unpackbits(octets[places, octet][:, None], 1, bitorder="little"))
            found.append(pair_codes(down[places[which]], first + 8 * octet[which] + bit))

    batches = np.flatnonzero(np.bincount(np.append(members.owners, slots.owners) // WIDTH))
    share((WIDTH * batches).tolist(), work, threads, on_progress)
    codes = np.sort(np.concatenate(found))
    return _Entries(codes.astype(np.int32), (codes >> 32).astype(np.int32))


def _dominated(tree: DominatorTree, members: _Entries, stopped: _Entries) -> Flags:
    """For each stopped vertex, whether more subtrees of its owner's members begin before it than end."""
    begins, asked = (pair_codes(owners, tree.place[vertices]) for owners, vertices in (members, stopped))
    ends = begins + tree.size[members.vertices]
    return np.searchsorted(np.sort(begins), asked, "right") > np.searchsorted(np.sort(ends), asked, "right")


def _stopped_alone(
    propagation: Propagation, members: _Entries, stopped: _Entries, threads: Threads, on_progress: OnProgress
) -> Flags:
    """For each stopped vertex, whether one of its owner's members stops it alone. Both come by owner."""
    alone = np.zeros(len(stopped.owners), bool)

    def work(firsts: Iterator[int]) -> None:
        spread = new_spread(propagation.wiring)
        for first in firsts:
            owners, vertices = members.take(slice(first, first + WIDTH))
            fail(
                propagation.wiring, spread, propagation.row[vertices], np.arange(len(owners), dtype=np.int32)
            )
            for word, start in enumerate(range(0, len(owners), 64)):
                some = owners[start : start + 64]
                masks = np.zeros(some[-1] + 1 - some[0], np.int64)
                np.bitwise_or.at(masks, some - some[0], 1 << np.arange(len(some)))
                span = slice(*np.searchsorted(stopped.owners, [some[0], some[-1] + 1]))
                bits = spread.down[propagation.row[stopped.vertices[span]], word]
                alone[span][bits & masks[stopped.owners[span] - some[0]] != 0] = True

    share(range(0, len(members.owners), WIDTH), work, threads, on_progress)
    return alone
