"""A check that runs out of effort says so, blames nothing that is right, and still catches what it can."""

import numpy as np
import pytest

from tests import brute_force
from tests.small_graphs import SmallGraph, complete, cycle, random_graphs
from vcc_graphdb.connectivity.results import Components
from vcc_graphdb.verifiers import effort
from vcc_graphdb.verifiers.verifier import Verifier

# Two complete graphs that share a vertex: the first round splits them, and the second accepts them.
BOW_TIE = SmallGraph(7, [*complete([0, 1, 2, 3]), *complete([3, 4, 5, 6])])


@pytest.fixture
def allow(monkeypatch):
    monkeypatch.setattr(effort, "VISITS_PER_EDGE", 0)
    return lambda visits: monkeypatch.setattr(effort, "VISITS_FOR_ANY_GRAPH", visits)


def test_impact_is_sampled(allow):
    allow(1000)
    check = Verifier(SmallGraph(100, cycle(range(100))).digraph())
    pieces, cut_off = np.full(100, 99), np.full(100, 98)
    verdict = check.impact(pieces, cut_off)
    assert not verdict.faults
    assert verdict.unchecked == ("Impact was checked for a sample of 12 of 100 articulation points.",)
    assert [len(fault.vertices) for fault in check.impact(pieces - 1, cut_off).faults] == [12]
    assert [len(fault.vertices) for fault in check.impact(0 * pieces, 0 * cut_off).faults] == [100, 100]


def test_the_impact_of_bridges_is_sampled(allow):
    allow(1000)
    check = Verifier(SmallGraph(100, cycle(range(100))).digraph())
    bridges, pieces, cut_off = np.arange(100), np.full(100, 100), np.full(100, 99)
    verdict = check.bridge_impact(bridges, pieces, cut_off)
    assert not verdict.faults
    assert verdict.unchecked == ("Impact was checked for a sample of 11 of 100 bridges.",)
    assert [len(fault.edges) for fault in check.bridge_impact(bridges, pieces - 1, cut_off).faults] == [11]
    assert [len(fault.edges) for fault in check.bridge_impact([], [], []).faults] == [100, 100]


@pytest.mark.parametrize("k", [2, 3])
def test_undecided_components_are_reported(allow, k):
    allow(1)
    check = Verifier(BOW_TIE.digraph())
    verdict = check.components(Components.from_groups([[0, 1, 2, 3]]), k)
    assert not verdict.faults
    assert "Among 7 vertices" in verdict.unchecked[0]
    for group in ((0, 1), (2, 3, 4, 5)):
        assert [fault.vertices for fault in check.components(Components.from_groups([group]), k).faults] == [
            group
        ]


def test_an_undecided_group_must_still_be_2_connected(allow):
    allow(0)
    verdict = Verifier(BOW_TIE.digraph()).components(Components.from_groups([range(7)]), 2)
    assert [fault.vertices for fault in verdict.faults] == [tuple(range(7))]


@pytest.mark.parametrize(("preserve", "sentences"), [("components", 1), ("coarsened", 2)])
def test_a_certificate_of_undecided_components_is_reported(allow, preserve, sentences):
    allow(1)
    assert len(Verifier(BOW_TIE.digraph()).certificate([], preserve).unchecked) == sentences


@pytest.mark.parametrize("visits", [1, 30, 60])
def test_stopping_anywhere_neither_blames_nor_passes_in_silence(allow, visits):
    allow(visits)
    for graph in random_graphs(60, seed=3):
        check, vccs = Verifier(graph.digraph()), brute_force.vccs(*graph, 3)
        assert not check.components(Components.from_groups(vccs), 3).faults
        if vccs:
            verdict = check.components(Components.from_groups(vccs[1:]), 3)
            assert verdict.faults or verdict.unchecked
