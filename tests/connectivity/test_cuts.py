import math
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise

import igraph
import networkx
import numpy as np
import pytest

import vcc_graphdb as vcc
from tests.outage_cases import Case, Edge
from vcc_graphdb.connectivity import cuts, flows
from vcc_graphdb.kernels.adjacency import EdgeList

COSTS = (
    None,
    None,
    [Fraction(cost) for cost in (0, 0, 1, 2)],
    [Fraction(cost) for cost in ("0", "0.1", "0.2", "0.3", "1/3", "2/3")],
    [Fraction(cost) for cost in (0, math.pi, math.e, 1e-200, 3e-200, 1e200)],
)
DIAMOND = vcc.Digraph([0, 0, 1, 2, 3], [1, 2, 3, 3, 4])


def reached(case, of_edges, removed):
    return case.working((), removed) if of_edges else case.working(removed)


def problems(count):
    generator = random.Random(0)
    for _ in range(count):
        of_edges = generator.random() < 0.5
        n = generator.randint(2, 6) if of_edges else generator.randint(5, 9)
        pairs = [generator.choices(range(n), k=2) for _ in range(generator.randint(4, 9 if of_edges else 22))]
        edges = [Edge(*pair, two_way=generator.random() < 0.4) for pair in pairs]
        origins, destinations = {0, generator.choice([0, 0, 1])}, {n - 1, n - generator.choice([1, 1, 2])}
        if not of_edges and generator.random() < 0.9:
            edges = [edge for edge in edges if not ({*edge[:2]} & origins and {*edge[:2]} & destinations)]
        things = range(len(edges) if of_edges else n)
        keep = {thing for thing in things if generator.random() < 0.1}
        removable = sorted(set(things) - keep - (set() if of_edges else origins | destinations))
        costs = generator.choice(COSTS)
        costs = costs and generator.choices(costs, k=len(things))
        yield Case(n, edges, origins), destinations, of_edges, costs, keep, removable


def test_cuts_equal_brute_force():
    for case, destinations, of_edges, costs, keep, removable in problems(500):
        remove = "relationships" if of_edges else "nodes"
        cut = vcc.smallest_cut(case.graph(), case.origins, destinations, remove, costs, keep=keep)
        members = frozenset(cut.members.tolist())
        sides = {
            frozenset(removed): side
            for size in range(len(removable) + 1)
            for removed in combinations(removable, size)
            if not (side := reached(case, of_edges, removed)) & destinations
        }
        for route in cut.routes:
            assert route[0] in case.origins
            assert route[-1] in destinations
            assert len(set(route)) == len(route)
            assert set(pairwise(route)) <= set(case.links(case.edges))
        if not sides:
            (route,) = cut.routes
            assert (cut.cost, members) == (None, set())
            kept = case.links([case.edges[edge] for edge in keep]) if of_edges else None
            assert set(pairwise(route)) <= set(kept) if of_edges else not set(route) & set(removable)
            continue
        price = {
            removed: sum(costs[thing] for thing in removed) if costs else len(removed) for removed in sides
        }
        least = min(price.values())
        assert cut.cost == pytest.approx(float(least), rel=1e-14, abs=0)
        assert members in sides
        assert not any(members - {member} in sides for member in members)
        if not costs or (max(costs) < 2.5 and min(filter(None, costs), default=1) > 0.01):
            assert price[members] == least
            best = [removed for removed in sides if price[removed] == least]
            lean = [removed for removed in best if not any(removed - {one} in sides for one in removed)]
            assert not any(sides[removed] < sides[members] for removed in lean), case
        if not costs:
            assert len(cut.routes) == len(members)
            assert_disjoint(case, cut.routes, of_edges, removable)


def assert_disjoint(case, routes, of_edges, removable):
    if not of_edges:
        assert all(sum(vertex in route for route in routes) <= 1 for vertex in removable)
        return
    steps = Counter(step for route in routes for step in pairwise(route))
    room = [(edge.arcs, 1 if place in removable else math.inf) for place, edge in enumerate(case.edges)]
    for step in steps:
        for together in ({step}, {step, step[::-1]}):
            assert sum(steps[one] for one in together) <= sum(
                size for arcs, size in room if together & {*arcs}
            )


def test_routes_do_not_pass_each_other_in_a_two_way_edge():
    graph = vcc.Digraph([0, 0, 1, 1, 2], [1, 2, 2, 3, 3], two_way=[2])
    model = cuts._model(graph, np.arange(4) == 0, np.arange(4) == 3, np.ones(5, bool), True)
    crossing = np.where(model.member == -1, 2, 1)
    paths = flows.paths_of(model.network, model.one_way(crossing))
    assert sorted(map(model.route, paths)) == [[0, 1, 3], [0, 2, 3]]


def test_flow_that_goes_round_is_on_no_route():
    arcs = EdgeList(*np.array([(3, 0), (0, 1), (1, 4), (1, 2), (2, 0)]).T)
    flow = np.array([2, 10**12 + 2, 2, 10**12, 10**12])
    assert flows.paths_of(flows.FlowNetwork(5, arcs), flow) == [[3, 0, 1, 4]] * 2


def test_decimal_costs_tie_as_they_are_written():
    assert vcc.smallest_cut(DIAMOND, 0, 4, costs=[None, 0.1, 0.2, 0.3, None]).members.tolist() == [1, 2]
    assert vcc.smallest_cut(DIAMOND, 0, 4, costs={1: 0.1, 2: 0.2, 3: 0.299999999}).members.tolist() == [3]


def test_no_route_and_no_cut():
    apart, shared = vcc.smallest_cut(DIAMOND, 4, 0), vcc.smallest_cut(DIAMOND, [0, 3], [3], "relationships")
    assert (apart.cost, apart.members.tolist(), apart.routes) == (0, [], [])
    assert (shared.cost, shared.routes) == (None, [[3]])


@pytest.mark.parametrize("priced", [False, True])
def test_a_large_network_agrees_with_igraph(priced):
    generator = np.random.default_rng(0)
    ends = (6000 * generator.random((2, 40_000)) ** 2.5).astype(int)
    costs = generator.random(40_000) if priced else None
    cut = vcc.smallest_cut(vcc.Digraph(*ends), 0, 1, "relationships", costs)
    peer = igraph.Graph(6000, ends.T, directed=True)
    assert cut.cost == pytest.approx(peer.maxflow_value(0, 1, costs.tolist() if priced else None))


@pytest.mark.parametrize("dear", [1, 1e3, 1e30])
def test_a_wide_cut_through_a_mesh_agrees_with_igraph(dear):
    """Dear edges in their thousands meet at one destination, and add up to more than an int64 holds."""
    generator = np.random.default_rng(1)
    corner = np.arange(6400).reshape(80, 80)
    here, there = np.append(corner[:, :-1], corner[:-1]), np.append(corner[:, 1:], corner[1:])
    outlets = corner[40:].ravel()
    ends = np.array([[*here, *there, *outlets], [*there, *here, *[6400] * len(outlets)]])
    costs = np.append(generator.random(2 * len(here)), dear * (1 + generator.random(len(outlets))))
    cut = vcc.smallest_cut(vcc.Digraph(*ends), corner[0], 6400, "relationships", costs)
    peer = igraph.Graph(6402, [*ends.T.tolist(), *([6401, origin] for origin in range(80))], directed=True)
    assert cut.cost == pytest.approx(peer.maxflow_value(6401, 6400, [*costs.clip(max=100), *[100] * 80]))


@pytest.mark.slow
def test_a_long_path():
    n = 200_000
    cut = vcc.smallest_cut(vcc.Digraph(np.arange(n - 1), np.arange(1, n), two_way=True), 0, n - 1)
    assert (cut.members.tolist(), cut.routes) == ([1], [list(range(n))])


def test_a_wrong_cut_is_not_returned(monkeypatch):
    monkeypatch.setattr(cuts, "_cheapest", lambda *_: np.array([1]))
    with pytest.raises(vcc.VccError, match="a route is left"):
        vcc.smallest_cut(DIAMOND, 0, 4, costs=[1] * 5)


def test_networkx_keeps_its_names():
    graph = networkx.DiGraph([("guest", "web"), ("web", "db"), ("db", "admin")])
    cut = vcc.smallest_cut(graph, "guest", ["admin"], keep=["web"])
    assert (cut.cost, cut.members, cut.routes) == (1, ["db"], [["guest", "web", "db", "admin"]])
    costs = {("guest", "web"): 3, ("web", "db"): 0.5, ("db", "admin"): 2}
    assert vcc.smallest_cut(graph, "guest", "admin", "relationships", costs).members == [("web", "db")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"remove": "edges"}, '"nodes" or "relationships"'),
        ({"origins": []}, "origins is empty"),
        ({"destinations": [5]}, "destinations is 5"),
        ({"costs": {1: 1, 3: 1}}, "cost of vertex 2 is missing"),
        ({"costs": [1, 1, 1, 1, -1], "remove": "relationships"}, "cost of edge 4 is -1"),
        ({"costs": [1e308] * 5}, "more than a float can hold"),
        ({"keep": [9], "remove": "relationships"}, "keep must list positions"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(vcc.InputError, match=message):
        vcc.smallest_cut(DIAMOND, **{"origins": [0], "destinations": [4], **arguments})
