"""What particular failures stop and why, and what a particular vertex hangs on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.kernels.adjacency import EdgeList, successor_lists, transposed
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.searches import reach
from vcc_graphdb.kernels.traversal import strong_components
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.propagation import Propagation, survivors
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.outage.single_failures import far_reaching, working_part
from vcc_graphdb.support.arrays import Flags, Ints, flags_at, positions_of

Numbers = Sequence[int] | Ints


class Reason(IntEnum):
    """Why a vertex does not work. `Cause.other` is the X."""

    WORKS = 0
    FAILED = 1
    """It is one of the failed vertices."""
    NO_ROUTE = 2
    """No route joins it to an origin or an assembly, even with nothing failed."""
    NEED_FAILED = 3
    """The edge by which it needs X has failed."""
    NEED_DOWN = 4
    """It needs X, which is down."""
    LINK_FAILED = 5
    """Every route is cut; one at the failed edge, whose end on the origins' side is X."""
    ROUTE_DOWN = 6
    """Every route is cut; one at X, which is down for another kind of reason."""


class Cause(NamedTuple):
    vertex: int
    reason: Reason
    other: int
    """NONE for FAILED and NO_ROUTE."""
    edge: int
    """The position of the failed edge for NEED_FAILED and LINK_FAILED, else NONE."""


@dataclass(frozen=True)
class State:
    """By vertex: whether it works, and else the fields of its `Cause`."""

    works: Flags
    reason: Ints
    other: Ints
    edge: Ints

    def chain(self, vertex: int) -> list[Cause]:
        """Why `vertex` is down, then why what it blames is, and so on to a first cause. Empty if it works."""
        causes = []
        while not self.works[vertex]:
            cause = Cause(
                vertex, Reason(self.reason[vertex]), int(self.other[vertex]), int(self.edge[vertex])
            )
            causes.append(cause)
            if cause.reason not in (Reason.NEED_DOWN, Reason.ROUTE_DOWN):
                break
            vertex = cause.other
        return causes


def working(
    graph: Digraph,
    question: ResolvedQuestion,
    failed_vertices: Numbers = (),
    failed_edges: Numbers = (),
    added_links: Sequence[tuple[int, int]] = (),
) -> State:
    """What works after these changes. Assemblies stay those of `graph`; links are added as (start, end).

    The chain of a vertex that would work but for the failures ends at one of them. The time is linear,
    except that an SCC of the links is searched again whenever a cascade of needs comes back to it.
    """
    model = Model.of(graph, question)
    if len(added_links) and question.origins is not None:
        starts, ends = np.array(added_links, np.int32).T
        added = EdgeList(ends, starts) if question.inward else EdgeList(starts, ends)
        positions = np.append(model.link_edges, filled(len(starts), graph.m))
        model = replace(model, links=model.links.followed_by(added), link_edges=positions)
    failed = flags_at(np.array(failed_vertices, np.int32), graph.n)
    broken = flags_at(np.array(failed_edges, np.int32), graph.m + 1)
    state = State(
        survivors(model, np.zeros(graph.n, bool)), filled(graph.n, 0), filled(graph.n), filled(graph.n)
    )
    if not state.works.all():
        state.reason[~reach(model.feeds, model.sources).reached] = Reason.NO_ROUTE
        _trace(state, model, np.zeros_like(broken), ~state.works)
    if failed.any() or broken.any():
        worked, model = state.works, model if state.works.all() else model.within(state.works)
        lacking = broken[model.need_edges]
        rest = model.keeping(~broken[model.link_edges], ~lacking)
        state = replace(state, works=survivors(rest, failed | flags_at(model.needs.heads[lacking], graph.n)))
        _blame(state, Reason.NEED_FAILED, model.needs.take(lacking), model.need_edges[lacking])
        state.reason[failed], state.other[failed], state.edge[failed] = Reason.FAILED, NONE, NONE
        _trace(state, model, broken, worked & ~state.works)
    return state


def taken_down_by(graph: Digraph, question: ResolvedQuestion, vertex: int) -> Ints:
    """The other vertices that work with `vertex` and do not without it, counted or not, nearest first."""
    model = Model.of(graph, question)
    failed = np.arange(graph.n) == vertex
    lost = survivors(model, np.zeros_like(failed)) & ~survivors(model, failed)
    return reach(model.within(lost).effects, failed).order[1:]


def hangs_on(graph: Digraph, question: ResolvedQuestion, vertex: int) -> Ints:
    """The other vertices that take `vertex` down, each alone, nearest first.

    Its dominators and needs do, and theirs. Any other that does lies in every set that keeps it working. So
    the rest of one such set is tried, 512 at a time.
    """
    model = working_part(Model.of(graph, question))
    n, start = graph.n, np.arange(graph.n) == vertex
    if model.dominators.place[vertex] == NONE:
        return filled(0)

    def behind(arcs: EdgeList) -> Flags:
        return reach(successor_lists(n, arcs.reversed()), start).reached

    fatal = behind(_sure_arcs(model))
    upstream = reach(transposed(model.effects), start)
    if model.has_needs:
        routes = reach(model.feeds, model.sources)
        support = behind(EdgeList(routes.parent[routes.order], routes.order).followed_by(model.needs))
        suspects = support & ~fatal & far_reaching(model)
        if suspects.any():
            fatal |= Propagation(model.within(upstream.reached & routes.reached)).fatal_to(vertex, suspects)
    nearest = upstream.order[1:]
    return nearest[fatal[nearest]]


def outage_tree(graph: Digraph, question: ResolvedQuestion, takes_down: Ints) -> Ints:
    """For each working vertex a parent that takes it down, or itself at the top; NONE for the others.

    With links alone this is the dominator tree. With needs a vertex has a choice between its dominator and
    its needs, and goes under the one that takes down most; so a subtree may show only part of an outage.
    """
    model = working_part(Model.of(graph, question))
    arcs = _sure_arcs(model)
    # Vertices that take each other down go under one of them, which chooses for all.
    leader = strong_components(successor_lists(graph.n, arcs))
    tails, heads = arcs.take(leader[arcs.tails] != leader[arcs.heads])
    best = np.full(graph.n, NONE, np.int64)
    np.maximum.at(best, leader[heads], takes_down[tails].astype(np.int64) * graph.n + tails)
    parent = np.where(best == NONE, leader, best % max(graph.n, 1)).astype(np.int32)
    parent[model.dominators.place[:-1] == NONE] = NONE
    return parent


def _sure_arcs(model: Model) -> EdgeList:
    """Arcs to each working vertex from its immediate dominator and its needs, which all take it down."""
    dominator = model.dominators.parent[:-1]
    dominated = positions_of((dominator != NONE) & (dominator != model.n))
    return EdgeList(dominator[dominated], dominated).followed_by(model.needs)


def _blame(state: State, reason: Reason, arcs: EdgeList, edges: Ints | None = None) -> None:
    """Give the head of each arc this reason, with the first such arc's tail and edge."""
    heads, first = np.unique(arcs.heads, return_index=True)
    state.reason[heads], state.other[heads] = reason, arcs.tails[first]
    state.edge[heads] = NONE if edges is None else edges[first]


def _trace(state: State, model: Model, broken: Flags, down: Flags) -> None:
    """Give a cause to all that are `down` and have none, by the shortest way from those that have.

    A vertex without a route blames its shortest one, unless that only leads round in a circle of blame.
    """
    links, severed = model.links, broken[model.link_edges]
    live = state.works[links.tails]
    fed = model.sources | flags_at(links.heads[live & ~severed], model.n)
    routes = reach(model.feeds, model.sources)
    usual, usable = routes.parent[links.heads] == links.tails, routes.reached[links.tails]
    for followed, blamed in ((usual, live), (usable, live), (usable, usable)):
        unexplained = down & (state.reason == Reason.WORKS)
        if not unexplained.any():
            return
        cut = followed & (unexplained & ~fed)[links.heads]
        at_edge = cut & severed & blamed
        _blame(state, Reason.LINK_FAILED, links.take(at_edge), model.link_edges[at_edge])
        _pass_on(state, links.take(cut), model.needs.take(unexplained[model.needs.heads]), down)


def _pass_on(state: State, links: EdgeList, needs: EdgeList, down: Flags) -> None:
    """Explain all that these arcs lead to from the vertices that are `down` and have a cause."""
    search = reach(
        successor_lists(len(down), links.followed_by(needs)), down & (state.reason != Reason.WORKS)
    )
    rest = search.order[state.reason[search.order] == Reason.WORKS]
    state.reason[rest], state.other[rest] = Reason.ROUTE_DOWN, search.parent[rest]
    _blame(state, Reason.NEED_DOWN, needs.take(search.parent[needs.heads] == needs.tails))
    # Skip to where the route is cut, twice as far in each round.
    while len(rest := rest[state.reason[rest] == Reason.ROUTE_DOWN]):
        rest = rest[np.isin(state.reason[state.other[rest]], [Reason.ROUTE_DOWN, Reason.LINK_FAILED])]
        blamed = state.other[rest]
        for field in (state.reason, state.other, state.edge):
            field[rest] = field[blamed]
