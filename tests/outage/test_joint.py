import numpy as np
import pytest

from tests.outage_cases import Case, Edge, joint_failures, random_cases, random_members
from vcc_graphdb.outage.joint import joint_outage, joint_outages
from vcc_graphdb.outage.question import TooManyStoppedError


def assert_right(case, members, **options):
    found = joint_outages(case.graph(), case.question(), joint_failures(members), **options)
    losses = [case.joint(*one) for one in members]
    for field, vertices in zip(("takes_down", "only_together"), zip(*losses, strict=True), strict=True):
        counts, weights = case.measured(vertices)
        assert getattr(found, field).tolist() == counts.tolist(), (case, members)
        assert getattr(found, f"{field}_weight").tolist() == weights.tolist(), (case, members)
    entries = sorted((vertex, owner) for owner, (lost, _) in enumerate(losses) for vertex in lost)
    assert list(zip(found.stopped.tolist(), found.owners.tolist(), strict=True)) == entries
    return found


def test_joint_outages_equal_brute_force():
    found = [assert_right(case, random_members(case, 6)) for case in random_cases(400, seed=11)]
    assert sum(one.only_together.any() for one in found) > 60


def test_a_few_joint_outages_equal_brute_force():
    """Few enough to run uncompiled too."""
    for case in random_cases(10, seed=15):
        assert_right(case, random_members(case, 70))


def test_failures_beyond_one_batch():
    for case in random_cases(8, seed=12):
        heard = []
        assert_right(case, random_members(case, 10) * 110, on_progress=heard.append)
        assert heard == sorted(heard)


def test_one_failure_in_detail():
    for case in random_cases(150, seed=13):
        ((vertices, edges),) = random_members(case, 1)
        found = joint_outage(case.graph(), case.question(), list(vertices), list(edges))
        assert set(np.flatnonzero(found.state.works)) == case.working(vertices, edges)
        for affected, expected in zip(found[1:], case.joint(vertices, edges), strict=True):
            assert sorted(affected.vertices.tolist()) == sorted(expected), case


def test_the_lists_keep_their_bound():
    path, members = Case(5, [Edge(vertex, vertex + 1) for vertex in range(4)], {0}), [({1}, ()), ((), {3})]
    assert len(assert_right(path, members, most_entries=4).stopped) == 4
    with pytest.raises(TooManyStoppedError, match="more than 3"):
        assert_right(path, members, most_entries=3)


def test_no_failures_stop_nothing():
    for case in (Case(0, [], set()), Case(2, [Edge(0, 1, need=True)])):
        found = joint_outages(case.graph(), case.question(), joint_failures([]))
        assert not any(len(values) for values in vars(found).values())
