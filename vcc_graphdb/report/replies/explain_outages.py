"""What `explain` says of one node if outages are asked for: what it takes down, and what it hangs on."""

from collections.abc import Iterator

import numpy as np

from vcc_graphdb.outage.causes import Reason, hangs_on, working
from vcc_graphdb.outage.repairs import find_bypass, find_second_route, outage_of
from vcc_graphdb.report.causes import CAUSES, NAMES
from vcc_graphdb.report.replies.reply import (
    causes_as_json,
    causes_of,
    caveats,
    command_lines,
    what_if,
    what_to_check,
)
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Edge
from vcc_graphdb.support.phrases import ENTRIES, route_in_words, some_of
from vcc_graphdb.support.wording import counted, joined, shown


class OutageExplanation:
    """Both directions, each with the new link that would help, if there is one."""

    def __init__(self, named: NamedGraph, vertex: int) -> None:
        graph, question = named.graph, named.question
        assert question is not None
        self._named, self._causes, self._vertex = named, causes_of(named), vertex
        self._name = shown(named.names[vertex])
        self._now = working(graph, question)
        self._outage = outage_of(graph, question, vertex)
        self._fatal = hangs_on(graph, question, vertex)
        self._bypass = find_bypass(graph, question, self._outage)
        self._route = find_second_route(graph, question, vertex, self._fatal)
        self._bypass_command = what_if(named, [self._bypass.link], [vertex]) if self._bypass else []
        self._route_command = (
            what_if(named, [self._route.link], [int(self._route.freed[0])]) if self._route else []
        )

    def lines(self) -> Iterator[str]:
        if not self._now.works[self._vertex]:
            yield from self._down_lines()
            return
        causes, fatal = self._causes, self._fatal
        others = counted(len(fatal), "other node") if len(fatal) else "no single other node"
        yield f"{causes.outcome(self._outage)} It hangs on {others}."
        yield from caveats(self._named, ~self._now.works)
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

    def as_json(self) -> dict[str, object]:
        named, causes, affected = self._named, self._causes, self._outage.affected
        bypass, route = self._bypass, self._route
        down = np.array([cause.vertex for cause in self._now.chain(self._vertex)], np.int32)
        return {
            "works": bool(self._now.works[self._vertex]),
            "why_not": causes_as_json(named, self._now, down),
            "origin": causes.is_origin(self._vertex),
            "takes_down": named.named(affected.counted.tolist()),
            "takes_down_weight": affected.weight,
            "takes_down_uncounted": named.named(affected.uncounted.tolist()),
            "causes": causes_as_json(named, self._outage.state, affected.vertices),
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
        chain = self._now.chain(self._vertex)
        yield f"{self._name} does not work even with nothing failed: it {self._causes.chain(chain)}."
        yield "So it takes down no other node, and hangs on none."
        if chain[-1].reason is Reason.NO_ROUTE:
            yield what_to_check(self._named)

    def _cure(self, link: Edge, effect: str, command: list[str]) -> Iterator[str]:
        words = route_in_words(link, self._named.names)
        yield from ("", f"A new link {words} {effect} (checked by recomputing). Try it:")
        yield from command_lines(command)
