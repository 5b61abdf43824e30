"""Scenarios, and the links that `explain` suggests, against the brute forces."""

import math
import random

import numpy as np
import pytest

from tests import brute_force
from tests.outage_cases import Case, Edge, random_cases
from vcc_graphdb.analysis.scenario import Scenario, outage_change, scc_change
from vcc_graphdb.outage.causes import hangs_on
from vcc_graphdb.outage.repairs import find_bypass, find_second_route, outage_of


def scenarios(count):
    generator = random.Random(1)
    for case in random_cases(count, most_vertices=9):
        failed, broken = (
            set(generator.sample(range(size), min(size, generator.choice([0, 0, 1, 2]))))
            for size in (case.n, len(case.edges))
        )
        added = [tuple(generator.choices(range(case.n), k=2)) for _ in range(generator.choice([0, 1, 3]))]
        down = sorted(set(range(case.n)) - case.working())
        added += [(vertex, 0) if case.inward else (0, vertex) for vertex in down[:1]]
        one_way, by_edge = generator.randint(0, len(added)), np.isin(np.arange(len(case.edges)), list(broken))
        scenario = Scenario(case.flags(failed), by_edge, added[:one_way], added[one_way:])
        added = [Edge(*pair, two_way=place >= one_way) for place, pair in enumerate(added)]
        yield case, failed, broken, added, scenario


def assert_shift(shift, before, after):
    assert (set(shift.new.tolist()), set(shift.gone.tolist())) == (after - before, before - after)


def counted_of(case, vertices):
    return vertices if case.counted is None else vertices & case.counted


def assert_affected(case, affected, vertices):
    assert sorted(affected.vertices.tolist()) == sorted(vertices)
    assert set(affected.counted.tolist()) == counted_of(case, vertices)
    assert affected.weight == math.fsum(case.weights[one] for one in affected.counted if case.weights)


def single_points(case, failed, broken, added):
    """The vertices and the links, added ones included, that take down a counted vertex."""
    works, m = case.working(failed, broken, added), len(case.edges)

    def harms(*state, itself=None):
        return counted_of(case, works - case.working(*state) - {itself})

    nodes = {one for one in range(case.n) if harms(failed | {one}, broken, added, itself=one)}
    links = {one for one in range(m) if not case.edges[one].need and harms(failed, broken | {one}, added)}
    links |= {m + one for one in range(len(added)) if harms(failed, broken, added[:one] + added[one + 1 :])}
    return nodes, links


@pytest.mark.slow
def test_what_stops_and_starts_and_takes_down():
    seen = np.zeros(4, int)
    for case, failed, broken, added, scenario in scenarios(300):
        found = outage_change(case.graph(), case.question(), scenario)
        before, after = case.working(), case.working(failed, broken, added)
        assert_affected(case, found.stopped, before - after - failed)
        assert_affected(case, found.failed, before & failed)
        assert_affected(case, found.started, after - before)
        now, then = single_points(case, set(), set(), []), single_points(case, failed, broken, added)
        for shift, *sets in zip((found.nodes, found.links), now, then, strict=True):
            assert_shift(shift, *sets)
        seen += [len(one) > 0 for one in (found.stopped.counted, found.started.counted, *found.links)]
    assert seen.min() >= 10


def test_how_the_sccs_and_their_single_points_change():
    def divided(wholes, parts, failed):
        groups = [[set(whole) & set(part) - failed for part in parts] for whole in wholes]
        groups = [sorted(sorted(piece) for piece in pieces if piece) for pieces in groups]
        return sorted(pieces for pieces in groups if len(pieces) > 1)

    seen = np.zeros(2, int)
    for case, failed, broken, added, scenario in scenarios(250):
        edges, new = (
            [(*edge[:2], brute_force.TWO_WAY) if edge.two_way else edge[:2] for edge in some]
            for some in (case.edges, added)
        )
        left = {
            place: edge
            for place, edge in enumerate(edges + new)
            if place not in broken and not failed & set(edge[:2])
        }
        n, rest = case.n, list(left.values())
        found = scc_change(case.graph(), scenario)
        before, after = brute_force.sccs(n, edges), brute_force.sccs(n, rest)
        assert found.count == len(after) - len(failed)
        for groups, wholes, parts in ((found.splits, before, after), (found.joins, after, before)):
            assert all(len(pieces[0]) == max(map(len, pieces)) for pieces in groups)
            listed = sorted(sorted(sorted(piece.tolist()) for piece in pieces) for pieces in groups)
            assert listed == divided(wholes, parts, failed)
        assert_shift(found.points, *(set(brute_force.articulation_points(n, one)) for one in (edges, rest)))
        bridges = {list(left)[place] for place in brute_force.bridges(n, rest)}
        assert_shift(found.bridges, set(brute_force.bridges(n, edges)), bridges)
        seen += [bool(found.splits), bool(found.joins)]
    assert seen.min() >= 20


@pytest.mark.slow
def test_a_suggested_link_does_what_is_claimed():
    bypasses = routes = 0
    for case in random_cases(100, most_vertices=9):
        graph, question = case.graph(), case.question()
        for vertex, lost in enumerate(case.taken_down()):
            outage = outage_of(graph, question, vertex)
            assert_affected(case, outage.affected, lost)
            if bypass := find_bypass(graph, question, outage):
                bypasses += 1
                assert_affected(case, bypass.saved, lost & case.working([vertex], (), [bypass.link]))
                assert len(bypass.saved.counted)
            fatal = hangs_on(graph, question, vertex)
            if route := find_second_route(graph, question, vertex, fatal):
                routes += 1
                freed = [one for one in fatal if vertex in case.working([one], (), [route.link])]
                assert route.freed.tolist() == freed != []
    assert min(bypasses, routes) >= 30


def test_with_links_alone_no_one_link_saves_more_than_the_bypass():
    for case in random_cases(80, most_vertices=7, seed=3):
        links = [Edge(*edge[:2], two_way=edge.two_way) for edge in case.edges]
        case = Case(case.n, links, case.origins or {0}, case.inward)
        graph, question = case.graph(), case.question()
        pairs = [(start, end) for start in range(case.n) for end in range(case.n)]
        for vertex, lost in enumerate(case.taken_down()):
            bypass = find_bypass(graph, question, outage_of(graph, question, vertex))
            most = max(len(lost & case.working([vertex], (), [pair])) for pair in pairs) if lost else 0
            assert (len(bypass.saved.counted) if bypass else 0) == most
