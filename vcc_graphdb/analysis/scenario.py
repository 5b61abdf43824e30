"""What some failures and some new links change, all at once."""

from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from vcc_graphdb.analysis.impact import best_connected_first
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.orders import Orders
from vcc_graphdb.outage.causes import State, nearest_first, working
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.outage.repairs import Affected, carried_over, with_links
from vcc_graphdb.support.arrays import Edge, Flags, Ints, positions_of


@dataclass(frozen=True, eq=False)
class Scenario:
    """The added links take the positions behind the graph's own edges."""

    failed: Flags
    """By vertex."""
    broken: Flags
    """By edge."""
    added: list[Edge]
    added_two_way: list[Edge] = field(default_factory=list)
    """These come last."""

    @property
    def links(self) -> list[Edge]:
        """All that are added, in the order of their positions."""
        return self.added + self.added_two_way

    @property
    def has_failures(self) -> bool:
        return bool(self.failed.any() or self.broken.any())


class Shift(NamedTuple):
    """The vertices, or edges, that become single points of failure and that cease to be. Worst first."""

    new: Ints
    gone: Ints


@dataclass(frozen=True, eq=False)
class SccChange:
    """What becomes of the SCCs, once all that has failed has left the graph."""

    scc: Ints
    """By vertex, before."""
    count: int
    """After, without the failed vertices."""
    splits: list[list[Ints]]
    """Each SCC that falls apart, as its pieces, largest first."""
    joins: list[list[Ints]]
    """Each SCC that forms from several, as those."""
    points: Shift
    bridges: Shift


@dataclass(frozen=True, eq=False)
class OutageChange:
    """What works before and after. Assemblies stay those of the graph."""

    before: State
    after: State
    stopped: Affected
    """Nearest to the failures first, and without the failed vertices."""
    failed: Affected
    """The failed vertices that worked."""
    started: Affected
    nodes: Shift
    """Those that take something down."""
    links: Shift


def scc_change(graph: Digraph, scenario: Scenario, threads: int | None = None) -> SccChange:
    """How the scenario changes which vertices all reach each other, and what holds them together."""
    orders, alive = Orders(ks=(), certificates=(), threads=threads), ~scenario.failed
    rest, edges = _left(graph, scenario, alive)
    before, after = Study(graph, orders).findings, Study(rest, orders).findings
    survivors = best_connected_first(graph, positions_of(alive))
    bridges = [np.zeros(graph.m + len(scenario.links), np.int32) for _ in range(2)]
    bridges[0][before.bridges] = before.bridge_impact.cut_off
    bridges[1][edges[after.bridges]] = after.bridge_impact.cut_off
    return SccChange(
        before.scc,
        after.scc_count - int(scenario.failed.sum()),
        _divided(survivors, before.scc, after.scc),
        _divided(survivors, after.scc, before.scc),
        _shift(before.impact.cut_off, after.impact.cut_off),
        _shift(*bridges),
    )


def outage_change(
    graph: Digraph, question: ResolvedQuestion, scenario: Scenario, threads: int | None = None
) -> OutageChange:
    """How the scenario changes what works, and what a further failure would take down."""
    failed, broken = positions_of(scenario.failed), positions_of(scenario.broken)
    added = scenario.links + [(end, start) for start, end in scenario.added_two_way]
    before, after = working(graph, question), working(graph, question, failed, broken, added)
    model = Model.of(graph, question)
    nearest = nearest_first(graph, model, failed, broken)

    # Among the vertices that still work, each has a link or was a source, so no new assembly arises.
    rest, edges = _left(graph, scenario, after.works)
    remaining = carried_over(question, graph, rest, edges)
    if question.origins is not None:
        remaining = replace(remaining, origins=model.sources & after.works)
    orders = Orders(threads=threads)
    now, then = Study(graph, orders, question).outages, Study(rest, orders, remaining).outages
    links = [np.zeros(graph.m + len(scenario.links), np.int32) for _ in range(2)]
    links[0][: graph.m], links[1][edges] = now.edge_takes_down, then.edge_takes_down
    return OutageChange(
        before,
        after,
        Affected.of(question, nearest[(before.works & ~after.works & ~scenario.failed)[nearest]]),
        Affected.of(question, failed[before.works[failed]]),
        Affected.of(question, positions_of(after.works & ~before.works)),
        _shift(now.takes_down, then.takes_down),
        _shift(*links),
    )


def _left(graph: Digraph, scenario: Scenario, alive: Flags) -> tuple[Digraph, Ints]:
    """The same vertices with the unbroken and added edges among the living, and those edges' positions."""
    whole = with_links(graph, scenario.added, scenario.added_two_way)
    kept = alive[whole.sources] & alive[whole.targets]
    kept[: graph.m] &= ~scenario.broken
    two_way = None if whole.two_way is None else whole.two_way[kept]
    rest = Digraph(whole.sources[kept], whole.targets[kept], graph.n, two_way)
    return rest, positions_of(kept)


def _shift(before: Ints, after: Ints) -> Shift:
    """From the harm that each does, which is 0 unless it is a single point of failure."""

    def only(here: Ints, there: Ints) -> Ints:
        found = positions_of((here > 0) & (there == 0))
        return found[np.argsort(-here[found], kind="stable")]

    return Shift(only(after, before), only(before, after))


def _divided(vertices: Ints, whole: Ints, part: Ints) -> list[list[Ints]]:
    """The vertices of each whole that lies in several parts, by part. Those with most outside come first."""
    n = len(whole)
    pairs, first, pair, sizes = np.unique(
        whole[vertices].astype(np.int64) * n + part[vertices],
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    owners = pairs // max(n, 1)
    chosen = np.flatnonzero(np.bincount(owners)[owners] > 1)
    chosen = chosen[np.lexsort((first[chosen], -sizes[chosen], owners[chosen]))]
    members, ends = vertices[np.argsort(pair, kind="stable")], sizes.cumsum()
    groups = [
        [members[ends[one] - sizes[one] : ends[one]] for one in pieces]
        for _, pieces in groupby(chosen.tolist(), owners.__getitem__)
    ]
    return sorted(groups, key=outside_the_largest, reverse=True)


def outside_the_largest(pieces: list[Ints]) -> int:
    """The number of vertices in all pieces but the first."""
    return sum(map(len, pieces[1:]))
