"""The cheapest vertices or edges whose removal leaves no route from the origins to the destinations."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from vcc_graphdb.connectivity.arguments import amounts_of, chosen_edges, chosen_vertices
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.flows import FlowNetwork, maximum_flow, paths_of
from vcc_graphdb.connectivity.inputs import Named, accept
from vcc_graphdb.connectivity.results import Cut
from vcc_graphdb.errors import InputError, VccError
from vcc_graphdb.kernels.adjacency import EdgeList, successor_lists
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.preflow import UNLIMITED
from vcc_graphdb.kernels.searches import reach
from vcc_graphdb.support.arrays import Flags, Floats, Ints, Longs, positions_of

_LARGEST_DENOMINATOR = 10**9

# A bound on the cut's cost is counted in so many binary places. If the cut has too few, it is the next bound.
_PLACES = 61
_LEAST_PLACES = 50


def smallest_cut(
    graph: object,
    origins: Any,
    destinations: Any,
    remove: Literal["nodes", "relationships"] = "nodes",
    costs: Any = None,
    *,
    keep: Any = (),
) -> Cut:
    """The cheapest set of vertices, or of edges, that every route from an origin to a destination meets.

    `costs` and `keep`, which cannot be removed, are about vertices or edges as `remove` says. Origins and
    destinations are never removed. Of equal cuts, this is the one nearest the origins.

    >>> cut = smallest_cut(Digraph.from_edges([0, 0, 1, 2, 3], [1, 2, 3, 3, 4]), [0], [4])
    >>> cut.cost, cut.members.tolist(), len(cut.routes)
    (1, [3], 1)
    """
    given = accept(graph)
    if not isinstance(remove, str) or remove not in ("nodes", "relationships"):
        raise InputError(f'remove is {remove!r}. Choose "nodes" or "relationships".')
    of_edges = remove == "relationships"
    starts = chosen_vertices(given, origins, "origins")
    ends = chosen_vertices(given, destinations, "destinations")
    for argument, vertices in (("origins", starts), ("destinations", ends)):
        if not vertices.any():
            raise InputError(f"{argument} is empty. Name at least one vertex.")
    keep = () if keep is None else keep
    kept = (
        chosen_edges(given, keep, "keep")
        if of_edges
        else chosen_vertices(given, keep, "keep") | starts | ends
    )
    if costs is not None:
        costs = amounts_of(given, costs, "cost", of_edges=of_edges, excused=kept)
    cut = find_cut(given.graph, starts, ends, of_edges=of_edges, costs=costs, keep=kept)
    if not isinstance(given, Named):
        return cut
    members: Any = given.edges(cut.members) if of_edges else given.vertices(cut.members)
    routes: list[Any] = [[given.nodes[vertex] for vertex in route] for route in cut.routes]
    return Cut(cut.cost, members, routes)


def find_cut(
    graph: Digraph,
    origins: Flags,
    destinations: Flags,
    *,
    of_edges: bool = False,
    costs: Floats | None = None,
    keep: Flags | None = None,
) -> Cut:
    """`costs` must be finite and not negative, wherever something can be removed."""
    removable = np.ones(graph.m, bool) if of_edges else ~(origins | destinations)
    if keep is not None:
        removable &= ~keep
    model = _model(graph, origins, destinations, removable, of_edges)
    network = model.network
    solid = network.search(network.source, network.arcs.take(model.member == NONE))
    if solid.reached[network.sink]:
        path = [network.sink]
        while path[-1] != network.source:
            path.append(int(solid.parent[path[-1]]))
        return Cut(None, filled(0), [model.route(path[::-1])])
    if costs is None:
        members, flow = model.cut(np.ones(len(removable)))
        routes = map(model.route, paths_of(network, model.one_way(flow)))
        cut = Cut(len(members), members, sorted(routes))
    else:
        members = _cheapest(model, np.where(removable, costs, 0))
        cut = Cut(math.fsum(costs[members].tolist()), members, [])
    _check(graph, origins, destinations, of_edges, cut.members)
    if costs is None and len(cut.routes) != len(members):
        raise _fault("its routes do not prove it")
    return cut


@dataclass(frozen=True)
class _Model:
    """The graph as a network in which each thing that can be removed is an arc, or two if it is two-way."""

    vertices: int
    """Those of the graph keep their numbers. A removable one has an arc to a second half, n higher."""
    network: FlowNetwork
    member: Ints
    """For each arc, the vertex or edge that it stands for, or NONE if it cannot be cut."""

    def cut(self, units: Floats) -> tuple[Ints, Longs]:
        """The members of the best cut for costs in whole units, and the flow that fills it."""
        arcs = self.network.arcs
        capacities = np.append(units.astype(np.int64).clip(max=UNLIMITED), UNLIMITED)[self.member]
        flow, near = maximum_flow(self.network, capacities)
        crossing = near[arcs.tails] & ~near[arcs.heads]
        if capacities[crossing].sum() != flow[arcs.tails == self.network.source].sum():
            raise _fault("the flow does not fill it")
        if not capacities[crossing].all():
            # What costs nothing is full even where it leads nowhere.
            back = self.network.search(self.network.sink, arcs.take(~crossing).reversed())
            crossing &= back.reached[arcs.heads]
        return np.sort(self.member[crossing]), flow

    def one_way(self, flow: Longs) -> Longs:
        """The flow without units that pass each other in a two-way edge, which two routes would share."""
        used = np.flatnonzero((flow > 0) & (self.member != NONE))
        flow = flow.copy()
        flow[used[np.bincount(self.member[used])[self.member[used]] > 1]] = 0
        return flow

    def route(self, path: list[int]) -> list[int]:
        return [vertex for vertex in path if vertex < self.vertices]


def _model(graph: Digraph, origins: Flags, destinations: Flags, removable: Flags, of_edges: bool) -> _Model:
    n = graph.n
    tails, heads, edges = graph.arcs
    useful = (tails != heads) & ~destinations[tails] & ~origins[heads]
    arcs, edges = EdgeList(tails, heads).take(useful), edges[useful]
    if of_edges:
        source, member = n, np.where(removable[edges], edges, NONE)
    else:
        halved = positions_of(removable)
        arcs = EdgeList(np.where(removable[arcs.tails], arcs.tails + n, arcs.tails), arcs.heads)
        arcs = arcs.followed_by(EdgeList(halved, halved + n))
        source, member = 2 * n, np.append(filled(len(edges)), halved)
    starts, ends = positions_of(origins), positions_of(destinations)
    outer = EdgeList(filled(len(starts), source), starts).followed_by(
        EdgeList(ends, filled(len(ends), source + 1))
    )
    return _Model(
        n, FlowNetwork(source + 2, arcs.followed_by(outer)), np.append(member, filled(len(outer.tails)))
    )


def _cheapest(model: _Model, costs: Floats) -> Ints:
    """A flow in rounded fractions would leave crumbs of room in arcs that are full, so count in units."""
    with np.errstate(over="ignore"):
        bound = float(costs.sum())
    if math.isinf(bound):
        raise InputError("The costs add up to more than a float can hold. Give them in a larger unit.")
    if denominator := _common_denominator(costs, bound):
        return model.cut(np.rint(costs * denominator))[0]
    while True:
        with np.errstate(over="ignore"):
            units = np.ceil(np.ldexp(costs, _PLACES - math.frexp(bound)[1]))
        members = model.cut(units.clip(costs > 0, UNLIMITED))[0]
        cost = float(costs[members].sum())
        if not 0 < cost < math.ldexp(bound, _LEAST_PLACES - _PLACES):
            return members
        bound = cost


def _common_denominator(costs: Floats, total: float) -> int | None:
    """What makes all costs whole, if they are simple fractions. Then 0.1 + 0.2 costs just as much as 0.3."""
    denominator = 1
    while denominator * max(total, 1) < 2**51:
        uneven = costs[np.rint(costs * denominator) / denominator != costs]
        if not len(uneven):
            return denominator
        further = Fraction(uneven[0]).limit_denominator(_LARGEST_DENOMINATOR).denominator
        if denominator % further == 0:
            break
        denominator = math.lcm(denominator, further)
    return None


def _check(graph: Digraph, origins: Flags, destinations: Flags, of_edges: bool, members: Ints) -> None:
    """Search the graph itself without the members, so that no slip in the model can pass for safety."""
    tails, heads, edges = graph.arcs
    left = EdgeList(tails, heads).take(~np.isin(edges if of_edges else heads, members, kind="table"))
    if reach(successor_lists(graph.n, left), origins).reached[destinations].any():
        raise _fault("a route is left")


def _fault(problem: str) -> VccError:
    return VccError(f"The cut that was found is wrong: {problem}. This is a bug; please report it.")
