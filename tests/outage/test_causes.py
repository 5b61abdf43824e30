import random

import numpy as np
import pytest

import vcc_graphdb as vcc
from tests.outage_cases import Case, Edge, random_cases
from vcc_graphdb.outage.causes import Cause, Reason, hangs_on, outage_tree, taken_down_by, working
from vcc_graphdb.outage.pools import pool_states, pools_of, pools_with
from vcc_graphdb.outage.question import ResolvedQuestion

# A bicycle (0) needs a chain (1), which two makers (2, 3) deliver. Both need the mill (4), fed by a mine (5).
BICYCLE = Case(
    6, [Edge(0, 1, True), Edge(2, 1), Edge(3, 1), Edge(2, 4, True), Edge(3, 4, True), Edge(5, 4)], {5}
)


def is_true(cause, case, works, failed, broken, added):
    vertex, reason, other, edge = cause
    links = case.links(case.edges + [Edge(*pair) for pair in added])
    left = case.links([e for place, e in enumerate(case.edges) if place not in broken])
    left += case.links([Edge(*pair) for pair in added])
    needs = {arc for e in case.edges if e.need and e.pool is None for arc in e.arcs}
    sources = (case.origins or set()) | case.assemblies()
    unfed = vertex not in sources and not any(tail in works for tail, head in left if head == vertex)

    def reaches(starts, end):
        found = set(starts)
        while more := {head for tail, head in links if tail in found} - found:
            found |= more
        return end in found

    match reason:
        case Reason.FAILED:
            return vertex in failed
        case Reason.NO_ROUTE:
            return not reaches(sources, vertex)
        case Reason.NEED_FAILED:
            return edge in broken and case.edges[edge].need and (vertex, other) in case.edges[edge].arcs
        case Reason.NEED_DOWN:
            return (vertex, other) in needs and other not in works
        case Reason.POOL_SHORT:
            pool = case.pools[edge]
            ends, enough = case.ends(broken)[pool], case.least[pool]
            if other == -1:
                return pool[0] == vertex and len(ends & case.working(added=added)) < enough
            before = case.ends()[pool]
            return pool[0] == vertex and len(ends & works) < enough and other in before - works
        case Reason.LINK_FAILED:
            heads = {head for tail, head in case.links([case.edges[edge]]) if tail == other}
            return unfed and edge in broken and reaches(sources, other) and reaches(heads, vertex)
        case Reason.ROUTE_DOWN:
            return unfed and other not in works and reaches(sources, other) and reaches([other], vertex)


def test_what_works_equals_brute_force_and_every_cause_is_true():
    generator, seen = random.Random(0), set()
    for case in random_cases(1200, seed=3):
        failed = generator.choices(range(case.n), k=generator.randint(0, 2))
        broken = generator.choices(range(len(case.edges)), k=generator.randint(0, min(3, len(case.edges))))
        added = [tuple(generator.choices(range(case.n), k=2)) for _ in range(generator.randint(0, 2))]
        graph, question = case.graph(), case.question()
        state = working(graph, question, failed, broken, added)
        works, would_work = case.working(failed, broken, added), case.working(added=added)
        assert set(np.flatnonzero(state.works)) == works, case
        for vertex in range(case.n):
            chain = state.chain(vertex)
            assert bool(chain) == (vertex not in works)
            assert all(is_true(cause, case, works, failed, broken, added) for cause in chain), (case, chain)
            assert not chain or vertex not in would_work or chain[-1].reason != Reason.NO_ROUTE
            seen |= {cause.reason for cause in chain}
        for pool in pool_states(graph, question, state, [case.pools.index(key) for key in case.ends()]):
            key = case.pools[pool.pool]
            assert (pool.vertex, pool.least) == (key[0], case.least[key])
            assert pool.working.tolist() == sorted(case.ends(broken)[key] & works)
            assert sorted([*pool.working, *pool.lost]) == sorted(case.ends()[key])
    assert seen == set(Reason) - {Reason.WORKS}


def test_a_chain_leads_to_the_failure():
    assert working(BICYCLE.graph(), BICYCLE.question(), failed_edges=[5]).chain(0) == [
        Cause(0, Reason.NEED_DOWN, 1, -1),
        Cause(1, Reason.ROUTE_DOWN, 2, -1),
        Cause(2, Reason.NEED_DOWN, 4, -1),
        Cause(4, Reason.LINK_FAILED, 5, 5),
    ]


def test_a_route_is_cut_on_the_side_of_the_origins():
    street = Case(7, [Edge(vertex, vertex + 1, two_way=True) for vertex in range(6)], {0})
    assert working(street.graph(), street.question(), [1, 6]).chain(5)[0] == Cause(
        5, Reason.ROUTE_DOWN, 1, -1
    )


def test_lists_and_tree_equal_brute_force():
    for case in [BICYCLE, *random_cases(300, seed=4)]:
        graph, question, lost, works = case.graph(), case.question(), case.taken_down(), case.working()
        parents = outage_tree(graph, question, np.array([len(vertices) for vertices in lost])).tolist()
        for vertex in range(case.n):
            fatal = [other for other in range(case.n) if vertex in lost[other]]
            nearest_first = hangs_on(graph, question, vertex).tolist()
            assert sorted(nearest_first) == fatal, case
            assert sorted(taken_down_by(graph, question, vertex)) == sorted(lost[vertex]), case
            pools = {case.pools.index(key): (key[0], ends) for key, ends in sorted(case.ends().items())}
            assert list(pools_of(graph, question, vertex)) == [p for p in pools if pools[p][0] == vertex]
            assert list(pools_with(graph, question, vertex)) == [p for p in pools if vertex in pools[p][1]]
            assert (parents[vertex] == -1) == (vertex not in works)
            above = [vertex]
            while vertex in works and parents[above[-1]] != above[-1]:
                above.append(parents[above[-1]])
                assert above[-1] in fatal
                assert len(above) <= case.n
            if question.needs is None:
                assert above[1:] == nearest_first


def test_what_a_vertex_hangs_on_comes_nearest_first():
    assert hangs_on(BICYCLE.graph(), BICYCLE.question(), 0).tolist() == [1, 4, 5]


def test_suspects_beyond_one_batch_are_tried():
    """Two makers need the same long chain of parts."""
    parts = [Edge(part, part + 1, need=True) for part in range(4, 1200)]
    case = Case(1201, BICYCLE.edges[:5] + parts, {1200})
    assert hangs_on(case.graph(), case.question(), 0).tolist() == [1, *range(4, 1201)]


@pytest.mark.slow
def test_a_path_of_a_million():
    n = 1_000_000
    graph, question = vcc.Digraph(np.arange(n - 1), np.arange(1, n)), ResolvedQuestion(np.arange(n) == 0)
    assert [cause.vertex for cause in working(graph, question, [1]).chain(n - 1)] == [n - 1, 1]
    assert np.array_equal(hangs_on(graph, question, n - 1), np.arange(n - 1)[::-1])
    assert np.array_equal(taken_down_by(graph, question, 0), np.arange(1, n))
