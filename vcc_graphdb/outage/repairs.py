"""What the failure of one vertex stops, what the vertex hangs on, and the one new link that helps most."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.errors import InputError
from vcc_graphdb.kernels.adjacency import successor_lists
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.searches import reach
from vcc_graphdb.outage.causes import State, hangs_on, taken_down_by, working
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.support.arrays import Edge, Flags, Ints, flags_at
from vcc_graphdb.support.forests import roots_and_depths

# Each link that is tried costs a pass over the graph. All tries together get about this many edges.
_WORK = 2_000_000
_MOST_TRIES = 50


class Affected(NamedTuple):
    """Some vertices as the question counts and weighs them, in the order in which they were given."""

    counted: Ints
    uncounted: Ints
    weight: float

    @classmethod
    def of(cls, question: ResolvedQuestion, vertices: Ints) -> Self:
        counts = np.ones(len(vertices), bool) if question.counted is None else question.counted[vertices]
        weights = [] if question.weights is None else question.weights[vertices[counts]].tolist()
        return cls(vertices[counts], vertices[~counts], _total(weights))

    @property
    def vertices(self) -> Ints:
        return np.append(self.counted, self.uncounted)


@dataclass(frozen=True, eq=False)
class NodeOutage:
    """The other vertices that stop working without one, nearest first."""

    vertex: int
    affected: Affected
    state: State
    """Without the vertex. It holds the causes."""


class Bypass(NamedTuple):
    """A new link that keeps some of what a vertex takes down working."""

    link: Edge
    saved: Affected


class SecondRoute(NamedTuple):
    """A new link with which a vertex no longer hangs on some others."""

    link: Edge
    freed: Ints


def _total(amounts: list[float]) -> float:
    """The exact sum, rounded once, which is also how a run adds up."""
    try:
        return math.fsum(amounts)
    except OverflowError:
        raise InputError("The weights add up to more than a float can hold. Use a larger unit.") from None


def outage_of(graph: Digraph, question: ResolvedQuestion, vertex: int) -> NodeOutage:
    """This takes a few passes over the graph. To rank all vertices, use `find_outages`."""
    affected = Affected.of(question, taken_down_by(graph, question, vertex))
    return NodeOutage(vertex, affected, working(graph, question, [vertex]))


def with_links(graph: Digraph, links: Sequence[Edge], two_way_links: Sequence[Edge] = ()) -> Digraph:
    """The graph with these one-way edges behind its own, and the two-way ones behind those."""
    starts, ends = np.array([*links, *two_way_links], np.int32).reshape(-1, 2).T
    two_way = np.zeros(graph.m, bool) if graph.two_way is None else graph.two_way
    two_way = np.append(two_way, np.arange(len(starts)) >= len(links))
    return Digraph(np.append(graph.sources, starts), np.append(graph.targets, ends), graph.n, two_way)


def carried_over(question: ResolvedQuestion, graph: Digraph, other: Digraph, edges: Ints) -> ResolvedQuestion:
    """The question for `other`, whose edges have these positions in `graph`. Those beyond are new links."""
    edges, pools = np.minimum(edges, graph.m), question.pools
    if pools is not None:
        along, back = np.append(pools.of_arc[: graph.m], np.int32(NONE)), filled(graph.m + 1)
        back[graph.arcs.edges[graph.m :]] = pools.of_arc[graph.m :]
        pools = pools._replace(of_arc=np.append(along[edges], back[edges[other.arcs.edges[other.m :]]]))
    needs = None if question.needs is None else np.append(question.needs, False)[edges]
    return replace(question, needs=needs, pools=pools)


def find_bypass(graph: Digraph, question: ResolvedQuestion, outage: NodeOutage) -> Bypass | None:
    """Tries links from the nearest vertex that survives to those just behind the loss, and takes the best."""
    model, vertex, lost = Model.of(graph, question), outage.vertex, outage.affected
    start = _nearest(model, vertex, outage.state.works)
    if start is None or not len(lost.counted):
        return None
    tries = min(max(_WORK // (graph.n + graph.m), 2), _MOST_TRIES)
    everyone, best = lost.vertices, None
    for end in _just_behind(model, outage)[:tries]:
        link = (end, start) if question.inward else (start, end)
        saved = Affected.of(
            question, everyone[working(graph, question, [vertex], (), [link]).works[everyone]]
        )
        if _worth(saved) > (_worth(best.saved) if best else (0, 0)):
            best = Bypass(link, saved)
        if len(saved.counted) == len(lost.counted):
            break
    return best


def find_second_route(
    graph: Digraph, question: ResolvedQuestion, vertex: int, fatal: Ints
) -> SecondRoute | None:
    """`fatal` is what the vertex hangs on. The link comes from the nearest vertex that needs none of that."""
    model = Model.of(graph, question)
    if model.sources[vertex]:
        return None
    for failed in (fatal, fatal[~model.sources[fatal]]):  # With one origin, all hang on that.
        start = _nearest(model, vertex, working(graph, question, failed).works) if len(failed) else None
        if start is not None:
            link = (vertex, start) if question.inward else (start, vertex)
            linked = with_links(graph, [link])
            asked = carried_over(question, graph, linked, np.arange(linked.m, dtype=np.int32))
            left = hangs_on(linked, asked, vertex)
            freed = fatal[~np.isin(fatal, left)]
            return SecondRoute(link, freed) if len(freed) else None
    return None


def _worth(affected: Affected) -> tuple[float, int]:
    return affected.weight, len(affected.counted)


def _nearest(model: Model, vertex: int, allowed: Flags) -> int | None:
    """By links in either direction, those that lead to the vertex first. Else any that is allowed."""
    around = successor_lists(model.n, model.links.reversed().followed_by(model.links))
    order = reach(around, np.arange(model.n) == vertex).order
    found = np.append(order[allowed[order]], np.flatnonzero(allowed & model.sources))
    return int(found[0]) if len(found) else None


def _just_behind(model: Model, outage: NodeOutage) -> list[int]:
    """The lost vertices that a link leads to from what they blame, those with most behind them first."""
    lost = flags_at(outage.affected.vertices, model.n)
    tails, heads = model.links
    first = flags_at(heads[(lost & ~model.sources)[heads] & (outage.state.other[heads] == tails)], model.n)
    search = reach(model.within(lost).effects, first)
    root, _ = roots_and_depths(np.where(search.reached, search.parent, np.arange(model.n, dtype=np.int32)))
    behind = np.bincount(root[search.order], minlength=model.n)
    ends: list[int] = np.argsort(-behind, kind="stable")[: np.count_nonzero(first)].tolist()
    return ends
