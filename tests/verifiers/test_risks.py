import random

import numpy as np

from tests.outage_cases import joint_failures, random_cases, random_members
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.risks import check_risks
from vcc_graphdb.verifiers.verdict import Verdict


def claims(count):
    for case in random_cases(count, seed=14):
        members = random_members(case, 4)
        entries = {(owner, vertex) for owner, one in enumerate(members) for vertex in case.joint(*one)[0]}
        yield case, members, entries


def check(case, members, entries, effort=None):
    owners, stopped = np.array(list(entries), np.int32).reshape(-1, 2).T
    return check_risks(case.graph(), case.question(), joint_failures(members), owners, stopped, effort)


def test_brute_force_passes_and_one_entry_more_or_less_is_named():
    generator = random.Random(0)
    for case, members, entries in claims(500):
        assert check(case, members, entries) == Verdict(), (case, members)
        for wrong in [(generator.randrange(4), generator.randrange(case.n)), *sorted(entries)[:1]]:
            (fault,) = check(case, members, entries ^ {wrong}).faults
            assert fault.vertices == (wrong[1],)


def test_too_little_effort_is_admitted():
    verdicts = [check(*claim, Effort(10)) for claim in claims(50)]
    assert not any(verdict.faults for verdict in verdicts)
    assert sum("of 4 risks" in sentence for verdict in verdicts for sentence in verdict.unchecked) > 20
