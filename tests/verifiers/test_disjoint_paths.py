import random
from itertools import combinations

import pytest

from vcc_graphdb.verifiers.disjoint_paths import separation
from vcc_graphdb.verifiers.effort import Effort


def reaches(neighbours, goals, removed):
    seen, waiting = {0}, [0]
    while waiting:
        fresh = neighbours[waiting.pop()] - seen - set(removed)
        seen |= fresh
        waiting += fresh
    return bool(seen & goals)


def test_a_path_is_taken_back_through_a_whole_vertex():
    # The shortest path 0, 1, 2, 3, 4 blocks both others, which together need all of it but vertex 2.
    edges = {0: {1, 5}, 1: {2, 8}, 2: {3}, 3: {4}, 5: {6}, 6: {7}, 7: {3}, 8: {9}, 9: {10}, 10: {11}}
    neighbours = {vertex: edges.get(vertex, set()) for vertex in range(12)}
    assert separation(neighbours, 0, {4, 11}, 2, Effort(0)) is None
    assert separation(neighbours, 0, {4, 11}, 3, Effort(0)) == ({0}, {1, 5})


@pytest.mark.parametrize("k", [2, 3])
def test_a_cut_is_found_exactly_where_there_is_one(k):
    generator, others, goals = random.Random(k), range(1, 16), {13, 14, 15}
    outcomes = set()
    for _ in range(300):
        neighbours = {v: set(generator.sample(others, k if v else k + 1)) - {v} for v in range(16)}
        apart = separation(neighbours, 0, goals, k, Effort(0))
        holds = all(reaches(neighbours, goals, cut) for cut in combinations(others, k - 1))
        assert (apart is None) == holds
        outcomes.add(holds)
        if apart:
            assert len(apart.cut) < k
            assert not apart.side & goals
            assert set().union(*(neighbours[vertex] for vertex in apart.side)) <= apart.side | apart.cut
    assert outcomes == {False, True}
