"""All that `explain` says about one node, as lines of text or as a JSON object."""

from collections.abc import Iterator

import numpy as np

from vcc_graphdb.analysis.impact import NoImpact, PointImpact, best_connected_first, explain_vertex
from vcc_graphdb.answers.caveats import single_failures_only
from vcc_graphdb.answers.sccs import is_a_good_part, unexamined
from vcc_graphdb.connectivity.components import vertex_connected_components
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.sccs import strong_components
from vcc_graphdb.report.impact import HUBS, REPAIRS, impact_in_words
from vcc_graphdb.report.off_cycles import advice, warning
from vcc_graphdb.report.replies.explain_outages import OutageExplanation
from vcc_graphdb.report.replies.reply import Reply, command_lines, what_if
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.phrases import ENTRIES, entries, route_in_words, some_of
from vcc_graphdb.support.wording import counted, shown


class ExplainReply(Reply):
    """Explains `vertex`: the outages if they are asked for, its place in its SCC, and its k-vccs."""

    def __init__(self, named: NamedGraph, vertex: int) -> None:
        self._outage = OutageExplanation(named, vertex) if named.question else None
        super().__init__(named, self._outage.now.works if self._outage else None)
        if self._outage and named.orders.question and self._outage.finds_only_origins:
            self._caveats.append(single_failures_only(named.orders.question))
        graph = named.graph
        scc = strong_components(graph)
        self._names, self._vertex = named.names, vertex
        self._name = shown(named.names[vertex])
        self._explanation = found = explain_vertex(graph, scc, vertex)
        self._command = what_if(named, found.repairs) if isinstance(found, PointImpact) else None
        self._components = {k: _components(graph, vertex, k) for k in named.orders.ks}
        self._off = None if named.question else unexamined(graph, scc, named.names, named.census)
        neighbours = np.union1d(
            graph.sources[graph.targets == vertex], graph.targets[graph.sources == vertex]
        )
        self._outside = best_connected_first(graph, neighbours[scc[neighbours] != scc[vertex]])

    def _lines(self) -> Iterator[str]:
        graph, off, found = self._named.graph, self._off, self._explanation
        warned = off is not None and is_a_good_part(off, graph.n, graph.m)
        if off and warned:
            partition = self._named.partition(self._vertex)
            first, *rest = warning(off, graph.n)
            yield first if partition is None else f"In partition {shown(partition)}, {first}"
            yield from (*rest, "")
            if found.scc_size == 1 and len(self._outside):
                yield f"{self._name} lies on no cycle, so whether anything hangs on it is not known."
                yield self._beyond()
                return
        if self._outage:
            yield from (*self._outage.lines(list(self._reservations())), "")
        yield self._verdict()
        if self._outage and found.scc_size == 1:
            return
        if isinstance(found, PointImpact):
            yield from self._impact_lines(found)
        elif not self._outage:
            yield from self._no_impact_lines(found)
        if off and len(self._outside):
            yield from ("", self._beyond(), *([] if warned else advice(off)))
        yield ""
        for k, components in self._components.items():
            yield from self._component_lines(k, components)

    def _json(self) -> dict[str, object]:
        """Every node has the same keys."""
        named, found = self._named, self._explanation
        reply: dict[str, object] = {
            "node": self._names[self._vertex],
            "articulation": isinstance(found, PointImpact),
            "scc_size": found.scc_size,
            "cut_off": 0,
            "pieces": [],
            "repairs": [],
            "repairs_command": self._command and " ".join(self._command),
            "detours": [],
            "components": {str(k): list(map(named.group, groups)) for k, groups in self._components.items()},
            "neighbours_outside_scc": named.named(self._outside.tolist()),
            "off_cycles": self._off and self._off.model_dump(mode="json", exclude={"starts"}),
            "outages": self._outage and self._outage.as_json(),
        }
        if isinstance(found, NoImpact):
            return reply | {"detours": [named.named(route) for route in found.detours]}
        pieces = [(None, found.rest), *((piece.loss, piece.members) for piece in found.pieces)]
        return reply | {
            "cut_off": found.cut_off,
            "pieces": [{"loss": loss, **named.group(members)} for loss, members in pieces],
            "repairs": [named.named(edge) for edge in found.repairs],
        }

    def _verdict(self) -> str:
        name, is_point = self._name, isinstance(self._explanation, PointImpact)
        if self._outage and self._explanation.scc_size == 1:
            return f"{name} lies on no cycle, so it is no articulation point and in no k-vcc."
        if self._outage:
            kind = "an articulation point" if is_point else "no articulation point"
            return f"Among the nodes that all reach each other, {name} is {kind}."
        if is_point:
            return f"{name} is a single point of failure."
        limit = " That holds for round trips only: one-way routes through it were not examined."
        verdict = "; ".join([f"{name} is not a single point of failure", *self._reservations()])
        return f"{verdict}.{limit if len(self._outside) else ''}"

    def _beyond(self) -> str:
        return (
            f"Not examined: {counted(len(self._outside), 'neighbour')} with no round trip to {self._name}, "
            f"and all that lies beyond: {some_of(self._outside, self._names, 2 * HUBS)}."
        )

    def _impact_lines(self, impact: PointImpact) -> Iterator[str]:
        text = impact_in_words(impact, self._names, ENTRIES)
        yield from ("", text.outcome)
        for group in text.groups:
            yield from ("", f"{group.heading}:", *(f"  {piece}" for piece in group.pieces))
        yield from ("", text.cure, *(f"  {repair}" for repair in text.repairs))
        if self._command and len(impact.repairs) <= REPAIRS:
            yield from ("Try it:", *command_lines(self._command))
        else:
            yield "--json has the what-if command that tries them all."

    def _no_impact_lines(self, found: NoImpact) -> Iterator[str]:
        name, others = self._name, some_of(found.others, self._names, HUBS)
        yield ""
        if found.scc_size == 1:
            yield f"No round trip passes through {name}: nothing that it reaches can reach it in turn."
        elif found.scc_size == 2:
            yield f"Only {others} both reaches {name} and is reached from it, so there is no one to cut off."
        else:
            yield (
                f"{name} is one of {found.scc_size:,} nodes that all reach each other. "
                f"Without it the others still do: {others}."
            )
            yield from self._detour_lines(found.detours)

    def _detour_lines(self, detours: list[list[int]]) -> Iterator[str]:
        if not detours:
            yield "It has just one neighbour among them, so no route between two others passes through it."
            return
        yield from ("", "Every route between them that uses it has a way around. For example:")
        for route in detours:
            through = route_in_words([route[0], self._vertex, route[-1]], self._names)
            yield f"  {route_in_words(route, self._names)}, in place of {through}"

    def _component_lines(self, k: int, components: list[Ints]) -> Iterator[str]:
        meaning = f"can lose any {'one member' if k == 2 else f'{k - 1} members'} and stay connected"
        if not components:
            yield f"{self._name} is in no {k}-vcc (a group that {meaning})."
            return
        kind = f"this {k}-vcc (a group" if len(components) == 1 else f"these {k}-vccs (groups"
        yield f"{self._name} is in {kind} that {meaning}):"
        yield from entries(
            components, lambda one: f"{len(one):,} nodes: {some_of(one, self._names, 2 * HUBS)}"
        )


def _components(graph: Digraph, vertex: int, k: int) -> list[Ints]:
    found = sorted(vertex_connected_components(graph, k, containing=vertex), key=len, reverse=True)
    return [best_connected_first(graph, members) for members in found]
