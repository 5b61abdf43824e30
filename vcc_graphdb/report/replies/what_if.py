"""All that `what-if` says, as lines of text or as a JSON object."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from vcc_graphdb.analysis.scenario import (
    OutageChange,
    Scenario,
    Shift,
    outage_change,
    outside_the_largest,
    scc_change,
)
from vcc_graphdb.answers.sccs import is_a_good_part, unexamined
from vcc_graphdb.outage.repairs import Affected
from vcc_graphdb.report.causes import CAUSES, NAMES
from vcc_graphdb.report.changes import CHANGES, VANISHING
from vcc_graphdb.report.impact import HUBS
from vcc_graphdb.report.off_cycles import warning
from vcc_graphdb.report.replies.reply import Reply, causes_as_json, causes_of, handles
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Ints, positions_of
from vcc_graphdb.support.flags import as_command
from vcc_graphdb.support.phrases import entries, some_of
from vcc_graphdb.support.wording import counted, joined, listed, shown

_NOTHING = np.empty(0, np.int32)
_ON_EDGES = ("bridges", "links_that_take_down")


class WhatIfReply(Reply):
    """What stops and starts working, how the SCCs change, and which single points of failure come and go."""

    def __init__(self, named: NamedGraph, scenario: Scenario) -> None:
        graph, question, threads = named.graph, named.question, named.orders.threads
        self._scenario = scenario
        self._groups = groups = scc_change(graph, scenario, threads)
        self._outage = outage = outage_change(graph, question, scenario, threads) if question else None
        super().__init__(named, outage.before.works if outage else None)
        self._caveats += self._of_added_links()
        self._shifts = {
            "nodes_that_take_down": outage.nodes if outage else Shift(_NOTHING, _NOTHING),
            "links_that_take_down": outage.links if outage else Shift(_NOTHING, _NOTHING),
            "articulation_points": groups.points,
            "bridges": groups.bridges,
        }
        self._off = None if question else unexamined(graph, groups.scc, named.names, named.census)
        lost = scenario.broken | scenario.failed[graph.sources] | scenario.failed[graph.targets]
        between = groups.scc[graph.sources] != groups.scc[graph.targets]
        self._lost_between, self._lost_within = bool((lost & between).any()), bool((lost & ~between).any())

    def _lines(self) -> Iterator[str]:
        yield f"With {self._premise()}, {self._outcome()}."
        for part in (
            self._unexamined,
            self._cause_lines,
            self._group_lines,
            self._news,
            self._partition_lines,
        ):
            if lines := list(part()):
                yield from ("", *lines)

    def _json(self) -> dict[str, object]:
        """Lists of names are sorted."""
        named, scenario, groups, outage = self._named, self._scenario, self._groups, self._outage
        none = Affected(_NOTHING, _NOTHING, 0.0)
        stopped, started, failed = (outage.stopped, outage.started, outage.failed) if outage else [none] * 3
        return {
            "failed_nodes": self._nodes(positions_of(scenario.failed)),
            "failed_relationships": self._edges(positions_of(scenario.broken)),
            "added": [named.named(link) for link in scenario.added],
            "added_two_way": [named.named(link) for link in scenario.added_two_way],
            "partitions": list(named.partitions) if named.orders.scope.partition_by else None,
            "outages_asked": outage is not None,
            "stops_working": self._nodes(stopped.counted),
            "starts_working": self._nodes(started.counted),
            "stops_working_uncounted": self._nodes(stopped.uncounted),
            "starts_working_uncounted": self._nodes(started.uncounted),
            "weight_lost": stopped.weight,
            "weight_gained": started.weight,
            "weight_of_failed_nodes": failed.weight,
            "causes": causes_as_json(named, outage.after, stopped.vertices) if outage else [],
            "sccs_before": int(groups.scc.max(initial=-1)) + 1,
            "sccs_after": groups.count,
            "splits": [list(map(named.group, pieces)) for pieces in groups.splits],
            "joins": [list(map(named.group, pieces)) for pieces in groups.joins],
            "off_cycles": self._off and self._off.model_dump(mode="json", exclude={"starts"}),
        } | {
            f"{change}_{kind}": self._edges(positions) if kind in _ON_EDGES else self._nodes(positions)
            for kind, shift in self._shifts.items()
            for change, positions in shift._asdict().items()
        }

    def _nodes(self, vertices: Ints) -> list[str]:
        return sorted(self._named.named(vertices.tolist()))

    def _edges(self, edges: Ints) -> list[list[str]]:
        named, m = self._named, self._named.graph.m
        return sorted(
            named.named_edge(edge) if edge < m else named.named(self._scenario.links[edge - m])
            for edge in edges.tolist()
        )

    def _some_edges(self, edges: Ints, limit: int) -> str:
        named, added, m = self._named, self._scenario.links, self._named.graph.m
        arrows = [" → "] * len(self._scenario.added) + [" ↔ "] * len(self._scenario.added_two_way)
        words = [
            named.edge_name(edge)
            if edge < m
            else arrows[edge - m].join(map(shown, named.named(added[edge - m])))
            for edge in edges[:limit].tolist()
        ]
        return joined(words, len(edges))

    def _premise(self) -> str:
        scenario, names = self._scenario, self._named.names
        failed, broken = positions_of(scenario.failed), positions_of(scenario.broken)
        added = np.arange(len(scenario.links), dtype=np.int32) + self._named.graph.m
        parts = [
            (failed, "node", some_of(failed, names, HUBS), "down"),
            (broken, "relationship", self._some_edges(broken, HUBS), "lost"),
            (added, "link", self._some_edges(added, HUBS), "added"),
        ]
        words = [
            f"{few if len(which) <= HUBS else counted(len(which), noun)} {fate}"
            for which, noun, few, fate in parts
            if len(which)
        ]
        return joined(words, len(words))

    def _outcome(self) -> str:
        effects = list(self._outage_effects(self._outage) if self._outage else self._group_effects())
        kind = "nodes_that_take_down" if self._outage else "articulation_points"
        # After a failure, a node may cease to matter only because what hung on it is lost already.
        fates = {"new": "become"} | ({} if self._scenario.has_failures else {"gone": "cease to be"})
        for change, fate in fates.items():
            if count := len(self._told(change, kind)):
                points = "a single point" if count == 1 else "single points"
                effects.append(f"{counted(count, 'node')} would {fate} {points} of failure")
        words = joined(effects, len(effects)) or "nothing that was examined would change for any node"
        return "; ".join([words, *self._doubts(changes=bool(effects))])

    def _doubts(self, *, changes: bool) -> Iterator[str]:
        outage, scenario = self._outage, self._scenario
        if outage is None and self._lost_between:
            yield "what hangs on one-way routes was not examined"
        harmless = not (len(outage.stopped.vertices) if outage else self._groups.splits)
        if harmless and (scenario.has_failures or not changes):
            yield from self._reservations()
        if (
            outage
            and harmless
            and scenario.has_failures
            and (down := np.count_nonzero(~outage.before.works & ~outage.after.works))
        ):
            yield f"but {counted(int(down), 'node does', 'nodes do')} not work even now"
        if scenario.added and not changes and self._named.graph.two_way is not None:
            yield "but what --add adds is one-way"

    def _of_added_links(self) -> Iterator[str]:
        question, scenario = self._named.orders.question, self._scenario
        if scenario.links and question and not question.origins:
            yield "What is added is a link, not a need, and so is ignored without --from or --to."
        elif scenario.added and self._named.graph.two_way is not None:
            ends = handles(self._named, set(scenario.added[0]))
            both = as_command(["--add-two-way", *(ends[end] for end in scenario.added[0])])
            yield f"--add adds a one-way link, unlike the two-way ones here. For one like those: {both}"

    def _outage_effects(self, outage: OutageChange) -> Iterator[str]:
        causes, noun = causes_of(self._named), "other node" if self._scenario.failed.any() else "node"
        if len(outage.stopped.vertices):
            yield f"{causes.all_affected(outage.stopped, noun)} would stop working"
        elif self._scenario.has_failures:
            yield f"no {noun} would stop working"
        if len(outage.started.vertices):
            yield f"{causes.all_affected(outage.started)} would start working"

    def _group_effects(self) -> Iterator[str]:
        if parted := sum(map(outside_the_largest, self._groups.splits)):
            yield f"{counted(parted, 'node')} would be cut off"
        elif self._lost_between and not self._lost_within:
            yield "the harm is not known"
        elif self._scenario.has_failures:
            yield "the nodes that all reach each other would still do so"
        if joining := sum(map(outside_the_largest, self._groups.joins)):
            yield f"{counted(joining, 'node')} would join a group that all reach each other"

    def _unexamined(self) -> Iterator[str]:
        graph, off = self._named.graph, self._off
        if off and (self._lost_between or is_a_good_part(off, graph.n, graph.m)):
            yield from warning(off, graph.n)

    def _cause_lines(self) -> Iterator[str]:
        if (outage := self._outage) is None:
            return
        causes = causes_of(self._named)
        for heading, state, affected in (
            ("What stops, and why", outage.after, outage.stopped),
            ("What starts, and why it does not work now", outage.before, outage.started),
        ):
            if lines := causes.of(state, affected.vertices, CAUSES, NAMES):
                yield from (f"{heading}:", *(f"  {line}" for line in lines))
        if outage.failed.weight:
            yield f"Not included is what fails itself: {causes.affected(outage.failed)}."

    def _group_lines(self) -> Iterator[str]:
        for groups, fate, verb in (
            (self._groups.splits, "fall apart", "parted from"),
            (self._groups.joins, "grow together", "joined to"),
        ):
            if groups:
                yield f"Groups of nodes that all reach each other {fate}:"
                yield from entries(groups, partial(self._regrouped, verb))

    def _regrouped(self, verb: str, pieces: list[Ints]) -> str:
        names, largest, others = self._named.names, pieces[0], np.concatenate(pieces[1:])
        several = f" in {len(pieces) - 1:,} pieces" if len(pieces) > 2 else ""
        return (
            f"{counted(len(others), 'node')}{several} ({some_of(others, names, NAMES)}), "
            f"{verb} {counted(len(largest), 'other')} ({some_of(largest, names, HUBS)})"
        )

    def _news(self) -> Iterator[str]:
        news, gone = [], False
        for key, words in CHANGES.items():
            change, _, kind = key.partition("_")
            if kind in self._shifts and len(told := self._told(change, kind)):
                names = self._named.names
                some = self._some_edges(told, HUBS) if kind in _ON_EDGES else some_of(told, names, NAMES)
                news.append(f"  {counted(len(told), *words)}: {some}")
                gone |= change == "gone"
        if news:
            yield from ("Single points of failure, should one more thing fail:", *news)
            if gone and self._scenario.has_failures:
                yield VANISHING
        else:
            kind = "single point of failure" if self._outage else "articulation point or bridge"
            yield f"Among what is left, no {kind} would appear or vanish."

    def _told(self, change: str, kind: str) -> Ints:
        """What ceases to be a single point of failure because it is down is no good news, and goes untold."""
        graph, scenario, shift = self._named.graph, self._scenario, self._shifts[kind]
        if change == "new":
            return shift.new
        up = self._outage.after.works if self._outage and "take_down" in kind else ~scenario.failed
        if kind in _ON_EDGES:
            up = up[graph.sources] & up[graph.targets] & ~scenario.broken
        return shift.gone[up[shift.gone]]

    def _partition_lines(self) -> Iterator[str]:
        if partitions := self._named.partitions:
            kind = "partition" if len(partitions) == 1 else "partitions"
            yield f"All this is about the {kind} {listed(partitions[:NAMES], len(partitions))} alone."
