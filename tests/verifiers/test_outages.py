import random
from dataclasses import replace

import numpy as np
import pytest

import vcc_graphdb as vcc
from tests.outage_cases import Case, random_cases
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.outage.single_failures import find_outages
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.outages import check_outages
from vcc_graphdb.verifiers.verdict import Verdict


def spoiled(outages, field, index, step=1):
    """One value is off by as little as it can be."""
    values = getattr(outages, field).copy()
    if values.dtype == float:
        values[index] = np.nextafter(values[index], step * np.inf)
    else:
        values[index] = not values[index] if values.dtype == bool else values[index] + step
    return replace(outages, **{field: values})


def test_brute_force_passes_and_each_kind_of_wrong_value_is_named():
    generator = random.Random(0)
    for case in [*random_cases(300, seed=5), Case(0, [], set())]:
        graph, question, right = case.graph(), case.question(), case.outages()
        stored = [field for field in vars(right) if field != "hangs_on_origins"]
        assert check_outages(graph, question, right) == dict.fromkeys(stored, Verdict()), case
        field = generator.choice(stored)
        for index in generator.sample(range(size := len(getattr(right, field))), min(size, 2)):
            verdicts = check_outages(graph, question, spoiled(right, field, index, generator.choice([1, -1])))
            (fault,) = verdicts.pop(field).faults
            assert (fault.edges if field.startswith("edge") else fault.vertices) == (index,)
            assert set(verdicts.values()) == {Verdict()}


def test_too_little_effort_is_admitted_and_blames_nothing_right():
    sampled = 0
    for case in random_cases(200, seed=6):
        verdicts = check_outages(case.graph(), case.question(), case.outages(), Effort(40)).values()
        assert not any(verdict.faults for verdict in verdicts), case
        unchecked = [sentence for verdict in verdicts for sentence in verdict.unchecked]
        assert all("a sample of" in sentence for sentence in unchecked)
        assert not unchecked or case.question().needs is not None
        sampled += bool(unchecked)
    assert sampled > 20


def test_a_sample_still_catches_wrong_values():
    starts = np.repeat(np.arange(4, 600), 4)
    graph = vcc.Digraph(starts, np.random.default_rng(0).integers(starts))
    question = ResolvedQuestion(needs=np.ones(graph.m, bool))
    right = find_outages(graph, question)

    def faults(claimed):
        verdicts = check_outages(graph, question, claimed, Effort(80_000))
        assert verdicts["takes_down"].unchecked
        return {field: verdict.faults[0] for field, verdict in verdicts.items() if verdict.faults}

    assert not faults(right)
    for field in ("takes_down", "hangs_on"):
        assert len(faults(replace(right, **{field: getattr(right, field) + 1}))[field].vertices) > 10
        assert all(faults(spoiled(right, field, vertex)) for vertex in range(5, 600, 100))


@pytest.mark.parametrize("needs", [0, 0.02, 0.3])
def test_larger_meshes_agree_with_the_kernels(needs):
    generator, n = np.random.default_rng(1), 1500
    ends = np.append(np.arange(1, n), generator.integers(1, n, n // 2))
    starts = np.maximum(ends - generator.integers(1, 30, len(ends)), 0)
    is_need = generator.random(len(ends)) < needs
    two_way = generator.random(len(ends)) < np.where(is_need, 0.05, 0.7)
    graph = vcc.Digraph(np.where(is_need, ends, starts), np.where(is_need, starts, ends), n, two_way)
    question = ResolvedQuestion(np.arange(n) % 100 < 3, needs=is_need, weights=generator.random(n))
    found = find_outages(graph, question)
    assert found.works.mean() > 0.5
    assert set(check_outages(graph, question, found).values()) == {Verdict()}
