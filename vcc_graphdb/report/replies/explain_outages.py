"""What `explain` says of one node if outages are asked for: what it takes down, and what it hangs on."""

from collections.abc import Iterator, Sequence

import numpy as np

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.outage.causes import hangs_on, working
from vcc_graphdb.outage.pools import PoolState, pool_states, pools_of, pools_with
from vcc_graphdb.outage.repairs import Affected, find_bypass, find_second_route, outage_of
from vcc_graphdb.report.causes import CAUSES, NAMES
from vcc_graphdb.report.replies.reply import causes_as_json, causes_of, command_lines, what_if
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Edge
from vcc_graphdb.support.phrases import ENTRIES, entries, route_in_words, share, some_of
from vcc_graphdb.support.wording import amount, counted, joined, listed, shown


class OutageExplanation:
    """Both directions, each with the new link that would help, if there is one."""

    def __init__(self, named: NamedGraph, vertex: int) -> None:
        graph, question = named.graph, named.question
        assert question is not None
        self._named, self._causes, self._vertex = named, causes_of(named), vertex
        self._name = shown(named.names[vertex])
        self.now = working(graph, question)
        self._outage = outage_of(graph, question, vertex)
        self._fatal = hangs_on(graph, question, vertex)
        self._own = Affected.of(question, np.array([vertex], np.int32)[self.now.works[[vertex]]])
        self._pools = pool_states(graph, question, self.now, pools_of(graph, question, vertex))
        around = pool_states(graph, question, self._outage.state, pools_with(graph, question, vertex))
        self._without_slack = [
            pool
            for pool in around
            if self.now.works[vertex]
            and self._outage.state.works[pool.vertex]
            and len(pool.working) == pool.least > 0
        ]
        self._risks, self._own_risks = _risks_of(named.study, vertex)
        self._bypass = find_bypass(graph, question, self._outage)
        self._route = find_second_route(graph, question, vertex, self._fatal)
        self._bypass_command = what_if(named, [self._bypass.link], [vertex]) if self._bypass else []
        self._route_command = (
            what_if(named, [self._route.link], [int(self._route.freed[0])]) if self._route else []
        )

    def lines(self, reservations: Sequence[str]) -> Iterator[str]:
        if not self.now.works[self._vertex]:
            yield from self._down_lines()
            return
        causes, fatal = self._causes, self._fatal
        others = counted(len(fatal), "other node") if len(fatal) else "no single other node"
        harmless = not len(self._outage.affected.vertices) or not len(fatal)
        outcome = f"{causes.outcome(self._outage)} It hangs on {others}"
        yield "; ".join([outcome, *(reservations if harmless else ())]) + "."
        yield from self._whole_loss()
        if reasons := causes.of_outage(self._outage, CAUSES, NAMES):
            yield from ("", f"Without {self._name}:", *(f"  {reason}" for reason in reasons))
        if bypass := self._bypass:
            whole = len(bypass.saved.counted) == len(self._outage.affected.counted)
            effect = f"would keep {'all of that' if whole else causes.affected(bypass.saved)} working"
            yield from self._cure(bypass.link, effect, self._bypass_command)
        if len(fatal):
            nearest = joined([causes.marked(one) for one in fatal[:ENTRIES].tolist()], len(fatal))
            yield from ("", f"{self._name} stops if any one of these fails, nearest first:", f"  {nearest}")
        if route := self._route:
            effect = f"would let it outlast {some_of(route.freed, self._named.names, NAMES)}"
            yield from self._cure(route.link, effect, self._route_command)

        yield from self._pool_lines()
        if self._risks:
            yield from (
                "",
                f"{self._name} stops if all of one of these fail together:",
                f"  {listed(self._risks[:ENTRIES], len(self._risks))}",
            )
        if self._own_risks:
            yield from (
                "",
                f"{self._name} itself fails with {listed(self._own_risks[:ENTRIES], len(self._own_risks))}.",
            )

    @property
    def finds_only_origins(self) -> bool:
        """Whether nothing but an origin takes anything down here."""
        causes = self._causes
        harmless = causes.is_origin(self._vertex) or not len(self._outage.affected.counted)
        return harmless and all(map(causes.is_origin, self._fatal.tolist()))

    def _whole_loss(self) -> Iterator[str]:
        if (weight := self._causes.weight) and self._own.weight:
            whole, question = self._own.weight + self._outage.affected.weight, self._causes.question
            everyone = Affected.of(question, np.arange(len(self.now.works), dtype=np.int32)).weight
            loss = f"{shown(weight)} {amount(whole)} ({share(whole / everyone, 1)} of all)"
            yield f"With its own {amount(self._own.weight)}, the whole loss is {loss}."

    def _pool_lines(self) -> Iterator[str]:
        names = self._named.names

        def own(pool: PoolState) -> str:
            slack = len(pool.working) - pool.least
            state = (
                f"can lose {slack:,} more" if slack > 0 else "has no slack" if slack == 0 else "does not hold"
            )
            down = f"; {some_of(pool.lost, names, NAMES)} down already" if len(pool.lost) else ""
            ends = some_of(np.append(pool.working, pool.lost), names, NAMES)
            return f"needs {pool.least:,} of {ends}, and {state}{down}"

        def other(pool: PoolState) -> str:
            left = some_of(pool.working, names, NAMES)
            return f"{shown(names[pool.vertex])}, with just the {pool.least:,} that it needs: {left}"

        if self._pools:
            yield from ("", f"The pools of {self._name}:", *entries(self._pools, own))
        if self._without_slack:
            yield from (
                "",
                f"Without {self._name}, these would be left without slack:",
                *entries(self._without_slack, other),
            )

    def _pool_as_json(self, pool: PoolState) -> dict[str, object]:
        working, down = (self._named.named(ends.tolist()) for ends in (pool.working, pool.lost))
        return {
            "node": self._named.names[pool.vertex],
            "needs": pool.least,
            "working": working,
            "down": down,
            "slack": len(working) - pool.least,
        }

    def as_json(self) -> dict[str, object]:
        named, causes, affected = self._named, self._causes, self._outage.affected
        bypass, route = self._bypass, self._route
        down = np.array([cause.vertex for cause in self.now.chain(self._vertex)], np.int32)
        return {
            "works": bool(self.now.works[self._vertex]),
            "why_not": causes_as_json(named, self.now, down),
            "origin": causes.is_origin(self._vertex),
            "takes_down": named.named(affected.counted.tolist()),
            "takes_down_weight": affected.weight,
            "takes_down_uncounted": named.named(affected.uncounted.tolist()),
            "causes": causes_as_json(named, self._outage.state, affected.vertices),
            "own_weight": self._own.weight,
            "whole_weight": self._own.weight + affected.weight,
            "pools": list(map(self._pool_as_json, self._pools)),
            "leaves_without_slack": list(map(self._pool_as_json, self._without_slack)),
            "hangs_on_risks": self._risks,
            "member_of_risks": self._own_risks,
            "hangs_on": named.named(self._fatal.tolist()),
            "bypass": bypass
            and {
                "link": named.named(bypass.link),
                "saves": named.named(bypass.saved.counted.tolist()),
                "saves_weight": bypass.saved.weight,
                "command": " ".join(self._bypass_command),
            },
            "second_route": route
            and {
                "link": named.named(route.link),
                "frees_from": named.named(route.freed.tolist()),
                "command": " ".join(self._route_command),
            },
        }

    def _down_lines(self) -> Iterator[str]:
        why = self._causes.chain(self.now, self.now.chain(self._vertex))
        yield f"{self._name} does not work even with nothing failed: it {why}."
        yield "So it takes down no other node, and hangs on none."
        yield from self._pool_lines()

    def _cure(self, link: Edge, effect: str, command: list[str]) -> Iterator[str]:
        words = route_in_words(link, self._named.names)
        yield from ("", f"A new link {words} {effect} (checked by recomputing). Try it:")
        yield from command_lines(command)


def _risks_of(study: Study, vertex: int) -> tuple[list[str], list[str]]:
    """Those that stop the vertex from outside, and those that it is a member of."""
    if study.risks is None:
        return [], []
    (names, members), found = study.risks, study.risk_outages
    stopping, own = found.owners[found.stopped == vertex], members.vertex_owners[members.vertices == vertex]
    return [names[risk] for risk in stopping], sorted(names[risk] for risk in own)
