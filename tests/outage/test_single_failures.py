import math
import random
import threading
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx
import numpy as np
import pytest
from scipy.sparse import coo_array

import vcc_graphdb as vcc
from tests.outage_cases import Case, Edge, as_lists, random_cases, side_by_side
from vcc_graphdb.outage import propagation
from vcc_graphdb.outage.exact_sums import digits_of
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.outage.single_failures import find_outages

FORK = vcc.Digraph([0, 1, 1], [1, 2, 3])


def answer(case):
    return as_lists(find_outages(case.graph(), case.question()))


def packages(n, seed=0):
    """Each vertex from 4 on needs four earlier ones."""
    starts = np.repeat(np.arange(4, n), 4)
    return vcc.Digraph(starts, np.random.default_rng(seed).integers(starts), n)


def test_outages_equal_brute_force():
    for case in [*random_cases(700), *random_cases(40, most_vertices=40, seed=1), Case(0, [], set())]:
        assert answer(case) == as_lists(case.outages()), case


def test_a_few_outages_equal_brute_force():
    """Few enough to run uncompiled too."""
    for case in random_cases(30, seed=7):
        assert answer(case) == as_lists(case.outages()), case


def test_chains_of_links_ahead_of_needs_equal_brute_force():
    generator = random.Random(0)
    for _ in range(300):
        n, two_way = generator.randint(6, 20), generator.random() < 0.3
        edges = [
            Edge(max(end - generator.choice([1, 1, 1, 2]), 0), end, False, two_way) for end in range(1, n)
        ]
        edges += [Edge(*generator.sample(range(n), 2)) for _ in range(generator.randint(0, 2))]
        edges += [Edge(generator.randrange(n), n - back, True) for back in generator.choices([1, 2, 5], k=2)]
        case = Case(n, edges, {0, generator.choice([0, 0, 3])}, weights=generator.choices(range(9), k=n))
        assert answer(case) == as_lists(case.outages()), case


@pytest.mark.parametrize("needing", [0, 3001])
def test_a_chain_of_links_ahead_of_a_need_is_one_batch(needing):
    """The chain's end is needed by its own start, or by a vertex on another route."""
    graph, heard = vcc.Digraph([*range(3000), needing, 3002], [*range(1, 3001), 3000, 3001]), []
    question = ResolvedQuestion(np.arange(3003) % 3002 == 0, needs=np.arange(3002) == 3000)
    takes_down = find_outages(graph, question, heard.append).takes_down
    assert takes_down[:3001].tolist() == (list(range(3001, 0, -1)) if needing else [3000] * 3001)
    assert heard == [1]


def test_services_may_need_each_other_but_a_ring_does_not_feed_itself():
    ring = [Edge(1, 2), Edge(2, 3), Edge(3, 1)]
    assert answer(Case(4, ring, {0}))["works"] == [True, False, False, False]
    services = answer(Case(4, [edge._replace(need=True) for edge in ring], {0}))
    assert (services["works"], services["takes_down"]) == ([True] * 4, [0, 2, 2, 2])
    # Both pumps of the ring need the same power, which dominates nothing.
    pumps = [Edge(0, 4), Edge(0, 5), Edge(4, 1), Edge(5, 2), Edge(4, 6, need=True), Edge(5, 6, need=True)]
    assert answer(Case(7, ring + pumps, {0, 6}))["takes_down"] == [5, 0, 1, 0, 0, 0, 5]


def test_graphs_side_by_side_keep_their_answers_to_the_last_bit():
    cases = [case for case in random_cases(600, seed=2) if case.origins is not None and not case.inward]
    whole, numbers, places = side_by_side(cases)
    alone = [answer(case) for case in cases]
    for field, values in answer(whole).items():
        order = places if field.startswith("edge") else numbers
        assert [values[index] for index in order] == [value for found in alone for value in found[field]]


def test_graphs_side_by_side_cost_no_more_than_each_alone(monkeypatch):
    touched, add_up = [], propagation.add_up
    monkeypatch.setattr(
        propagation,
        "add_up",
        lambda spread, *rest: touched.append(spread.touched.size[0]) or add_up(spread, *rest),
    )
    part, copies = packages(100), 200
    starts, ends = (
        np.add.outer(ends * copies, range(copies)).ravel() for ends in (part.sources, part.targets)
    )
    vcc.outages(vcc.Digraph(starts, ends), needs=True)
    assert len(touched) > 20
    assert sum(touched) <= part.n * (copies + len(touched))


def test_a_two_way_tree_is_not_searched_as_a_mesh(monkeypatch):
    meshes, new_spread = [], propagation.new_spread
    monkeypatch.setattr(
        propagation,
        "new_spread",
        lambda network: meshes.extend(network.meshes.members) or new_spread(network),
    )
    tree = [Edge(vertex, (vertex - 1) // 2, two_way=True) for vertex in range(1, 15)]
    case = Case(15, [*tree, Edge(2, 7, need=True), Edge(4, 13, need=True)], {0})
    assert answer(case) == as_lists(case.outages())
    assert not meshes
    answer(case._replace(edges=[*case.edges, Edge(8, 14, two_way=True)]))
    assert meshes


def test_needs_alone_are_the_transitive_closure_on_any_number_of_threads():
    graph = packages(6000)
    weights = np.random.default_rng(1).lognormal(0, 20, graph.n)
    question = ResolvedQuestion(needs=np.ones(graph.m, bool), weights=weights)
    one, many = (as_lists(find_outages(graph, question, threads=threads)) for threads in (1, 4))
    assert one == many
    peer = igraph.Graph(graph.n, np.column_stack([graph.sources, graph.targets]), directed=True)
    for vertex in range(0, graph.n, 61):
        above, below = (peer.subcomponent(vertex, mode)[1:] for mode in ("in", "out"))
        assert (one["takes_down"][vertex], one["hangs_on"][vertex]) == (len(above), len(below))
        assert one["takes_down_weight"][vertex] == math.fsum(weights[above])


def test_progress_is_reported_in_the_calling_thread_and_can_cancel():
    graph = packages(20_000)
    question, heard = ResolvedQuestion(needs=np.ones(graph.m, bool)), []
    find_outages(graph, question, heard.append, threads=1)
    assert len(heard) > 10
    assert heard == sorted(set(heard))
    assert heard[-1] == 1

    def cancel(_):
        raise TimeoutError(threading.get_ident())

    with pytest.raises(TimeoutError, match=str(threading.get_ident())):
        find_outages(graph, question, cancel, threads=2)


def test_sums_equal_fsum():
    generator = random.Random(0)
    for _ in range(300):
        scale = generator.choice([-1074, -1000, -60, 0, 800])
        spread = generator.choice([3, 60, 120, 160])
        weights = [
            math.ldexp(generator.choice([1, 1, 3, 2**53 - 1]), scale + generator.randrange(spread))
            for _ in range(8)
        ]
        digits = digits_of(np.array(weights))
        subsets = np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0)
        exact = [math.fsum(np.array(weights)[subset > 0]) for subset in subsets.T]
        assert digits.rounded(digits.lines @ subsets).tolist() == exact, weights


def test_a_tiny_weight_survives_beside_a_huge_one():
    found = vcc.outages(FORK, [0], weights=[1e300, 1e300, 1e-300, 0])
    assert found.takes_down_weight.tolist() == [1e300, 1e-300, 0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["links", "needs", "alternating", "two-way needs"])
def test_a_path_of_a_million(shape):
    n = 1_000_000
    needs = np.arange(n - 1) % 2 == 0 if shape == "alternating" else np.full(n - 1, shape != "links")
    earlier = np.arange(n - 1)
    graph = vcc.Digraph(earlier + needs, earlier + ~needs, two_way=shape == "two-way needs")
    found = vcc.outages(graph, [0], needs=needs)
    expected = np.full(n, n - 1) if shape == "two-way needs" else np.arange(n)
    assert np.array_equal(found.hangs_on, expected)
    assert np.array_equal(found.takes_down, expected[::-1])


def test_every_kind_of_graph_and_argument():
    pairs = [(0, 1), (1, 2), (3, 1)]
    matrix = coo_array((np.ones(3), tuple(zip(*pairs, strict=True))), shape=(4, 4))
    for graph in (igraph.Graph(pairs, directed=True), matrix):
        for origins in (0, [0], {0}, np.array([0]), range(1), [True, False, False, False]):
            found = vcc.outages(graph, origins, needs={2}, weights={2: Fraction(1, 2), 3: Decimal(2)})
            assert found.takes_down_weight.tolist() == [2.5, 2.5, 0, 0]
            assert found.edge_takes_down.tolist() == [3, 1, 0]
    assert vcc.outages(FORK, destinations=[2], counted=[0]).takes_down.tolist() == [0, 1, 1, 0]
    assert vcc.outages(FORK, needs=True, weights=[1, None, 0, 0]).takes_down_weight.tolist() == [0, 1, 1, 1]
    assert not vcc.outages(FORK, origins=[]).works.any()


def test_networkx_keeps_its_names():
    graph = networkx.MultiDiGraph([("well", "pump"), ("pump", "town"), ("pump", "town"), ("pump", "grid")])
    found = vcc.outages(graph, ["well", "grid"], needs=[("pump", "grid", 0)], weights={"town": 900})
    assert found.takes_down == {"well": 2, "pump": 1, "town": 0, "grid": 2}
    assert found.hangs_on["town"] == 3
    assert {edge: weight for edge, weight in found.edge_takes_down_weight.items() if weight} == {
        ("well", "pump", 0): 900
    }
    assert vcc.outages(graph, "pump").works == {"well": False, "pump": True, "town": True, "grid": True}
    assert vcc.outages(graph, needs=[("pump", "grid")]).takes_down["grid"] == 1
    with pytest.raises(vcc.InputError, match=r"needs.*\('grid', 'pump'\)"):
        vcc.outages(graph, needs=[("grid", "pump")])
    with pytest.raises(vcc.InputError, match="origins is 'wel'"):
        vcc.outages(graph, "wel")
    with pytest.raises(vcc.InputError, match="weight of node 'town' is -1"):
        vcc.outages(graph, "well", weights={"town": -1})


def test_pools_by_position_and_by_name():
    graph = networkx.MultiDiGraph([("app", "a"), ("app", "a"), ("app", "b"), ("app", "c"), ("a", "b")])
    voters = [("app", "a"), ("app", "b", 0), ("app", "c")]
    for at_least, expected in enumerate([[0, 0, 1, 0], [0, 0, 1, 0], [0, 0, 2, 0], [0, 1, 2, 1]]):
        found = vcc.outages(graph, needs=[("a", "b")], pools=[(voters, at_least)])
        assert list(found.takes_down.values()) == expected
    assert not vcc.outages(graph, pools=[(voters, 4)]).works["app"]
    assert vcc.outages(FORK, pools=[(np.array([1, 2]), 2)]).takes_down.tolist() == [0, 0, 1, 1]
    with pytest.raises(vcc.InputError, match=r"A pool holds \('a', 'app'\)"):
        vcc.outages(graph, pools=[([("a", "app")], 1)])
    with pytest.raises(vcc.InputError, match="Pool 0 has a two-way edge"):
        vcc.outages(vcc.Digraph([0], [1], two_way=True), pools=[([0], 1)])


def test_without_assemblies_needs_are_no_route():
    assert vcc.outages(FORK, [1], needs=[0]).works[0]
    assert not vcc.outages(FORK, [1], needs=[0], assemblies=False).works[0]


def test_a_large_pool_counts_exactly():
    """Vertex 0 needs some of 70 parts. Part i needs part i + 1, so that i of them stop with part i."""
    graph = vcc.Digraph([0] * 70 + list(range(1, 70)), [*range(1, 71), *range(2, 71)])
    for at_least in range(71):
        assert vcc.outages(graph, needs=True, pools=[(range(70), at_least)]).hangs_on[0] == at_least


def test_booleans_choose_and_name_nothing():
    graph = networkx.DiGraph([(2, 1), (1, 0), (1, 3)])
    expected = vcc.outages(graph, [2, 3], needs=[(1, 3)], counted=[0]).takes_down
    assert expected == {2: 1, 1: 1, 0: 0, 3: 1}
    for origins, needs, counted in (
        ([True, False, False, True], [False, False, True], np.array([False, False, True, False])),
        ({2: True, 3: True, 0: False}, {(1, 0): False, (1, 3): True}, {0: True, 1: False}),
    ):
        assert vcc.outages(graph, origins, needs=needs, counted=counted).takes_down == expected
    with pytest.raises(vcc.InputError, match="origins is True, which is no node"):
        vcc.outages(graph, [True, False])
    found = vcc.outages(FORK, {0: True, 1: False}, needs={0: False}, counted={2: True, 3: False})
    assert found.takes_down.tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize("name", [(1, 2), frozenset({1, 2}), b"\1\2"])
def test_a_node_that_is_a_collection_is_one_origin(name):
    graph = networkx.DiGraph([(1, 2), (name, 3)])
    assert vcc.outages(graph, name).works == {1: False, 2: False, name: True, 3: True}


def test_weights_keep_their_names_and_their_gaps():
    class Series(list):
        """As in pandas: it yields its values, and is indexed by its keys."""

        def keys(self):
            return ["town", "well"]

        def __getitem__(self, key):
            return dict(zip(self.keys(), self, strict=True))[key]

    found = vcc.outages(networkx.DiGraph([("well", "town")]), "well", weights=Series([900, 1]))
    assert found.takes_down_weight["well"] == 900
    masked = np.ma.array([0.0, 1.0, 20.0, 300.0], mask=[0, 0, 1, 0])
    assert vcc.outages(FORK, 0, weights=masked).takes_down_weight.tolist() == [301, 300, 0, 0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"origins": None}, "Give origins, destinations or needs"),
        ({"destinations": [1]}, "not both"),
        ({"origins": [4]}, "origins is 4, but the graph has 4"),
        ({"origins": np.array([-1])}, "origins is -1"),
        ({"origins": [0.5]}, "must be an integer"),
        ({"counted": [True]}, "counted must be an integer"),
        ({"needs": [3]}, "needs must list positions"),
        ({"pools": [1, 2]}, "pools must list pairs"),
        ({"pools": [([3], 1)]}, "A pool must list positions"),
        ({"pools": [([], 1)]}, "Pool 0 needs 1 of 0 edges"),
        ({"pools": [([1], -1)]}, "Pool 0 needs -1 of 1 edges"),
        ({"pools": [([1], 0.5)]}, "at_least of a pool must be an integer"),
        ({"pools": [([0, 1], 1)]}, "Pool 0 has edges with different starts"),
        ({"pools": [([1, 2], 1), ([2], 1)]}, "Pool 0 shares an edge"),
        ({"assemblies": [1]}, "assemblies must be True or False"),
        ({"weights": [1, 2]}, "has 2 entries, not 4"),
        ({"weights": "load"}, "sequence of numbers"),
        ({"weights": {4, 3, 2, 1}}, "sequence of numbers"),
        ({"origins": "well"}, "must be an integer, not 'well'"),
        ({"weights": {7: 1}}, "weights holds 7"),
        ({"weights": np.array([0, 0, -2.5, 0])}, "weight of vertex 2 is -2.5"),
        ({"weights": [1e308] * 4}, "more than a float can hold"),
        *[
            ({"weights": [0, wrong, 0, 0]}, "weight of vertex 1 is")
            for wrong in (-1, math.nan, math.inf, "3", True, 1j, [1], 10**400)
        ],
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(vcc.InputError, match=message):
        vcc.outages(FORK, **{"origins": [0], **arguments})
