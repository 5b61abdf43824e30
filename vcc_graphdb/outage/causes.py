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
from vcc_graphdb.outage.domination import far_reaching, working_part
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.propagation import Propagation, survivors
from vcc_graphdb.outage.question import ResolvedQuestion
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
    POOL_SHORT = 7
    """One of its pools does not hold. X is an end that is down, or NONE if the pool lacks edges, not ends."""


class Cause(NamedTuple):
    vertex: int
    reason: Reason
    other: int
    """NONE for FAILED and NO_ROUTE."""
    edge: int
    """The position of the failed edge for NEED_FAILED and LINK_FAILED, the pool for POOL_SHORT, else NONE."""


@dataclass(frozen=True)
class State:
    """By vertex: whether it works, and else the fields of its `Cause`."""

    works: Flags
    reason: Ints
    other: Ints
    edge: Ints
    broken: Flags
    """By edge: whether it has failed."""

    def chain(self, vertex: int) -> list[Cause]:
        """Why `vertex` is down, then why what it blames is, and so on to a first cause. Empty if it works."""
        causes = []
        while not self.works[vertex]:
            cause = Cause(
                vertex, Reason(self.reason[vertex]), int(self.other[vertex]), int(self.edge[vertex])
            )
            causes.append(cause)
            if cause.other == NONE or cause.reason in (Reason.NEED_FAILED, Reason.LINK_FAILED):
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
    except that an SCC of the links is searched again whenever the outage comes back to it along needs.
    """
    model = Model.of(graph, question)
    if len(added_links) and question.origins is not None:
        starts, ends = np.array(added_links, np.int32).T
        added = EdgeList(ends, starts) if question.inward else EdgeList(starts, ends)
        positions = np.append(model.link_edges, filled(len(starts), graph.m))
        model = replace(model, links=model.links.followed_by(added), link_edges=positions)
    failed = flags_at(np.array(failed_vertices, np.int32), graph.n)
    broken = flags_at(np.array(failed_edges, np.int32), graph.m + 1)
    works = survivors(model, np.zeros(graph.n, bool))
    state = State(works, filled(graph.n, 0), filled(graph.n), filled(graph.n), broken[:-1])
    if not works.all():
        unreached = ~reach(model.feeds, model.sources).reached
        state.reason[unreached] = Reason.NO_ROUTE
        _blame_short_pools(state, model, ~unreached)
        _trace(state, model, np.zeros_like(broken), ~works)
    if failed.any() or broken.any():
        model = model if works.all() else model.within(works)
        lacking = broken[model.need_edges] & (model.need_pools == NONE)
        rest = model.keeping(~broken[model.link_edges], ~broken[model.need_edges])
        state = replace(state, works=survivors(rest, failed | flags_at(model.needs.heads[lacking], graph.n)))
        _blame_short_pools(state, rest, works)
        _blame(state, Reason.NEED_FAILED, model.needs.take(lacking), model.need_edges[lacking])
        state.reason[failed], state.other[failed], state.edge[failed] = Reason.FAILED, NONE, NONE
        _trace(state, model, broken, works & ~state.works)
    return state


def nearest_first(graph: Digraph, model: Model, vertices: Ints, edges: Ints) -> Ints:
    """All that the failure of these vertices and edges may touch."""
    struck = np.concatenate([vertices, graph.sources[edges], graph.targets[edges]])
    return reach(model.effects, flags_at(struck, graph.n)).order


def taken_down_by(graph: Digraph, question: ResolvedQuestion, vertex: int) -> Ints:
    """The other vertices that work with `vertex` and do not without it, counted or not, nearest first."""
    model = Model.of(graph, question)
    failed = np.arange(graph.n) == vertex
    lost = survivors(model, np.zeros_like(failed)) & ~survivors(model, failed)
    return reach(model.within(lost).effects, failed).order[1:]


def hangs_on(graph: Digraph, question: ResolvedQuestion, vertex: int) -> Ints:
    """The other vertices that take `vertex` down, each alone, nearest first."""
    return fatal_to(working_part(Model.of(graph, question)), vertex)


def fatal_to(model: Model, vertex: int) -> Ints:
    """`hangs_on` in a working part.

    The vertex's dominators and plain needs take it down, and theirs. Any other that does lies in every set
    that keeps it working. So the rest of one such set is tried, 512 at a time.
    """
    n, start = model.n, np.arange(model.n) == vertex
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
    """Arcs to each working vertex from its immediate dominator and plain needs, which all take it down."""
    dominator = model.dominators.parent[:-1]
    dominated = positions_of((dominator != NONE) & (dominator != model.n))
    return EdgeList(dominator[dominated], dominated).followed_by(model.plain_needs)


def _blame(state: State, reason: Reason, arcs: EdgeList, edges: Ints | None = None) -> None:
    """Give the head of each arc this reason, with the first such arc's tail and edge."""
    heads, first = np.unique(arcs.heads, return_index=True)
    state.reason[heads], state.other[heads] = reason, arcs.tails[first]
    state.edge[heads] = NONE if edges is None else edges[first]


def _blame_short_pools(state: State, model: Model, among: Flags) -> None:
    """Blame the pools that have too few ends left, whether those work or not."""
    pools = positions_of((model.slack < 0) & among[model.owners])
    _blame(state, Reason.POOL_SHORT, EdgeList(filled(len(pools)), model.owners[pools]), pools)


def _trace(state: State, model: Model, broken: Flags, down: Flags) -> None:
    """Give a cause to all that are `down` and have none, by the shortest way from those that have.

    A vertex without a route blames its shortest one, unless that only leads round in a circle of blame.
    """
    links, severed = model.links, broken[model.link_edges]
    live = state.works[links.tails]
    fed = model.sources | flags_at(links.heads[live & ~severed], model.n)
    routes = reach(model.feeds, model.sources)
    usual, usable = routes.parent[links.heads] == links.tails, routes.reached[links.tails]
    telling = ~broken[model.need_edges]
    if len(model.least):
        slack = model.keeping(needs=telling & state.works[model.needs.tails]).slack
        telling &= np.append(slack < 0, True)[model.need_pools]
    for followed, blamed in ((usual, live), (usable, live), (usable, usable)):
        unexplained = down & (state.reason == Reason.WORKS)
        if not unexplained.any():
            return
        cut = followed & (unexplained & ~fed)[links.heads]
        at_edge = cut & severed & blamed
        _blame(state, Reason.LINK_FAILED, links.take(at_edge), model.link_edges[at_edge])
        _pass_on(state, model.keeping(cut, telling & unexplained[model.needs.heads]), down)


def _pass_on(state: State, model: Model, down: Flags) -> None:
    """Explain all that the model's arcs lead to from the vertices that are `down` and have a cause."""
    search = reach(model.effects, down & (state.reason != Reason.WORKS))
    rest = search.order[state.reason[search.order] == Reason.WORKS]
    state.reason[rest], state.other[rest] = Reason.ROUTE_DOWN, search.parent[rest]
    taken, pooled = search.parent[model.needs.heads] == model.needs.tails, model.need_pools != NONE
    _blame(state, Reason.POOL_SHORT, model.needs.take(taken & pooled), model.need_pools[taken & pooled])
    _blame(state, Reason.NEED_DOWN, model.needs.take(taken & ~pooled))
    # Skip to where the route is cut, twice as far in each round.
    while len(rest := rest[state.reason[rest] == Reason.ROUTE_DOWN]):
        rest = rest[np.isin(state.reason[state.other[rest]], [Reason.ROUTE_DOWN, Reason.LINK_FAILED])]
        blamed = state.other[rest]
        for field in (state.reason, state.other, state.edge):
            field[rest] = field[blamed]
