import random
import tracemalloc
from itertools import combinations

import numpy as np
import pytest

import vcc_graphdb as vcc
from tests.outage_cases import WEIGHTS, Case, Edge, random_cases, side_by_side
from vcc_graphdb.kernels import safety
from vcc_graphdb.outage import link_pairs, pair_ranking
from vcc_graphdb.outage.pairs import fatal_pair, fatal_to_all, find_pairs
from vcc_graphdb.outage.question import ResolvedQuestion, TooManyPairsError

FIELDS = ("first", "second", "only_together", "takes_down", "only_together_weight", "takes_down_weight")


def rows_of(pairs):
    return list(zip(*(getattr(pairs, field).tolist() for field in FIELDS), strict=True))


def pairs_of(case, members, top=0, **options):
    chosen = np.isin(np.arange(case.n + len(case.edges)), list(members))
    return find_pairs(case.graph(), case.question(), chosen[: case.n], chosen[case.n :], top, **options)


def brute_force(case, members):
    def working(*failed):
        return case.working([one for one in failed if one < case.n], [one - case.n for one in failed])

    works, alone, rows = working(), {one: working(one) for one in members}, []
    for one, other in combinations(sorted(members), 2):
        lost = works - working(one, other) - {one, other}
        counts, weights = case.measured([lost & alone[one] & alone[other], lost])
        if counts[0]:
            rows.append((one, other, *counts.tolist(), *weights.tolist()))
    return sorted(rows, key=lambda row: (-row[4], -row[2], -row[3], row[:2]))


def some_members(case, generator):
    vertices, edges = range(case.n), range(case.n, case.n + len(case.edges))
    both = [*vertices, *edges]
    return generator.choice([vertices, vertices, edges, both, generator.sample(both, len(both) * 2 // 3)])


def meshes(count, most_vertices, seed):
    """Links alone, mostly between near vertices: meshes with bottlenecks, rings and trees."""
    generator = random.Random(seed)
    for _ in range(count):
        n, two_way = generator.randint(4, most_vertices), generator.choice([0, 0.5, 1])
        near, edges = generator.choice([2, 3, 6, n]), []
        for end in range(1, n):
            for _ in range(generator.choice([1, 2, 2, 3, 4])):
                start = min(max(end + generator.randint(-near, near // 3), 0), n - 1)
                edges.append(Edge(start, end, two_way=generator.random() < two_way))
        origins = {0, *generator.choices(range(n), k=generator.choice([0, 1, 4]))}
        counted = generator.choice([None, None, set(generator.choices(range(n), k=n // 3))])
        yield Case(
            n, edges, origins, False, generator.choice([None, generator.choices(WEIGHTS, k=n)]), counted
        )


def ring(n, first=0):
    return [Edge(first + vertex, first + (vertex + 1) % n, two_way=True) for vertex in range(n)]


def assert_equal_brute_force(cases):
    generator, fruitful = random.Random(0), 0
    for case in cases:
        members = some_members(case, generator)
        expected = brute_force(case, members)
        fruitful += bool(expected)
        for reduce in (True, False):
            found = pairs_of(case, members, reduce=reduce)
            assert (found.count, rows_of(found)) == (len(expected), expected), (case, members)
        assert set(rows_of(found.distinct)) <= set(expected)
        assert rows_of(found.distinct)[:1] == expected[:1]
    return fruitful


def test_pairs_equal_brute_force():
    cases = [*random_cases(300, most_vertices=10, seed=21), *meshes(80, 12, 0), Case(0, [], set())]
    assert assert_equal_brute_force(cases) > 120


def test_a_few_pairs_equal_brute_force():
    """Few enough to run uncompiled too."""
    assert assert_equal_brute_force([*random_cases(12, most_vertices=8, seed=22), *meshes(6, 9, 1)]) > 5


def test_the_reduction_changes_nothing_on_larger_meshes(monkeypatch):
    seen, generator = np.zeros(2, int), random.Random(1)

    def safe_vertices(successors, starts, firm, pause):
        safe, firmer = safety.safe_vertices(successors, starts, firm, pause)
        seen[:] += [(safe > starts).any(), (firmer > firm).any()]
        return safe, firmer

    monkeypatch.setattr(link_pairs, "safe_vertices", safe_vertices)
    monkeypatch.setattr(pair_ranking, "_SECONDS_PER_JOB", 1e-3)
    for case in meshes(250, 70, 2):
        members = some_members(case, generator)
        assert rows_of(pairs_of(case, members)) == rows_of(pairs_of(case, members, reduce=False)), case
    assert seen.min() > 40


@pytest.mark.parametrize("links_alone", [False, True])
def test_graphs_side_by_side_keep_their_pairs(links_alone):
    cases = meshes(100, 20, 3) if links_alone else random_cases(500, seed=23)
    cases = [case for case in cases if case.origins is not None and not case.inward]
    whole, numbers, _ = side_by_side(cases)
    expected, offset = [], 0
    for case in cases:
        for one, other, *figures in rows_of(pairs_of(case, range(case.n))):
            expected.append((*sorted([numbers[offset + one], numbers[offset + other]]), *figures))
        offset += case.n
    assert sorted(rows_of(pairs_of(whole, range(whole.n)))) == sorted(expected)


@pytest.mark.parametrize("weights", [None, [0, 0, 1, 0.5] * 50])
def test_the_top_is_the_start_of_all_however_little_is_kept(monkeypatch, weights):
    monkeypatch.setattr(pair_ranking, "_SPARE_ROWS", 5)
    monkeypatch.setattr(pair_ranking, "_SECONDS_PER_JOB", 1e-4)
    case = Case(200, ring(200), {0, 90}, weights=weights)
    everything, top = pairs_of(case, range(400)), pairs_of(case, range(400), 30)
    assert (top.count, rows_of(top)) == (everything.count, rows_of(everything)[:30])


def test_a_ring_is_one_finding_and_hides_no_other():
    case = Case(310, [*ring(300), *ring(10, 300), Edge(0, 300)], {0})
    found = pairs_of(case, range(case.n), 20)
    assert found.second.max() < 300
    assert [row[:3] for row in rows_of(found.distinct)] == [(1, 299, 297), (301, 309, 7)]


def test_a_bottleneck_hides_no_small_finding_behind_it():
    core = [Edge(*pair, two_way=True) for pair in combinations(range(3, 40), 2)]
    case = Case(41, [Edge(0, 1), Edge(0, 2), *core, Edge(20, 40), Edge(21, 40)], {0})
    case.edges.extend(Edge(start, end) for start in (1, 2) for end in (3, 4, 5))
    assert [row[:3] for row in rows_of(pairs_of(case, range(41), 5).distinct)] == [(1, 2, 38), (20, 21, 1)]


def test_two_pools_in_front_of_one_service_are_two_findings():
    pools = [Edge(0, end, True, pool=int(end > 3)) for end in range(1, 6)]
    case = Case(10, pools + [Edge(user, 0, True) for user in range(6, 10)], least={(0, 0): 2, (0, 1): 1})
    found = pairs_of(case, range(10))
    assert (found.count, [row[:2] for row in rows_of(found.distinct)]) == (4, [(1, 2), (4, 5)])


def large_ring(n, needs):
    graph = vcc.Digraph([*range(n), n // 2], [*range(1, n), 0, n], two_way=np.arange(n))
    question = ResolvedQuestion(np.arange(n + 1) % n == 0, needs=(np.arange(n + 1) == n) & needs)
    return graph, question, np.ones(n + 1, bool), np.zeros(n + 1, bool), 20


@pytest.mark.parametrize("needs", [False, True])
def test_long_work_reports_can_be_stopped_and_keeps_little(needs):
    heard = []
    find_pairs(*large_ring(100, needs))
    tracemalloc.start()
    found = find_pairs(*large_ring(2500, needs), heard.append, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.count >= 2498 * 2497 // 2
    assert peak < 10 * found.count
    assert len(set(heard)) > 10
    assert heard == sorted(heard)

    def cancel(share):
        if share:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        find_pairs(*large_ring(20_000, needs), cancel, threads=2)


@pytest.mark.parametrize("needs", [False, True])
def test_hours_of_work_are_refused(needs):
    with pytest.raises(TooManyPairsError, match=r"about \d+ (hours|days)\. .*--among"):
        find_pairs(*large_ring(250_000, needs))
    with pytest.raises(TooManyPairsError, match="seconds"):
        find_pairs(*large_ring(5000, needs), most_seconds=0.1)


def test_what_is_fatal_to_all_targets():
    generator, seen = random.Random(2), np.zeros(2, int)
    for case in [*random_cases(300, seed=24), *meshes(50, 12, 4)]:
        targets = set(generator.choices(range(case.n), k=generator.randint(0, 3)))
        among = [one for one in range(case.n) if generator.random() < (0.3 if one in targets else 0.9)]
        arguments = case.graph(), case.question(), case.flags(targets), case.flags(among)
        targets &= case.working()
        singles = [one for one in among if targets and not targets & case.working([one])]
        rest = [one for one in among if targets and one not in singles]
        pairs = [pair for pair in combinations(rest, 2) if not targets & case.working(pair)]
        assert sorted(fatal_to_all(*arguments).tolist()) == singles, case
        assert fatal_pair(*arguments) == min(pairs, default=None), case
        seen += [bool(singles), bool(pairs)]
    assert seen.min() > 20
