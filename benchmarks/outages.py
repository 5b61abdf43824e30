"""Outages

*Links* are graphs of 1M edges, with their busiest vertex as the origin. *Needs* are 100,000 packages that
each need four earlier ones. In the *mix*, a random half of those needs are links from the needed package,
with the four leaves as origins. With *pools*, half of the packages need just one to three of their four. A
*chain* is a path of links whose end another origin needs. Times include `Digraph.from_edges`, and are the
best of three; the million packages run once. igraph's `neighborhood_size` searches from one vertex after
another, so it is timed in both directions on a random twentieth of them, and scaled up. Memory is the peak of
all arrays, by `tracemalloc`. The verifier checks links in full and a sample of the others; igraph's answers
check the needs. Cuts are between two vertices of middling degree.
"""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import igraph
import numpy as np

import vcc_graphdb as vcc
from benchmarks.analyses import scc_pass
from benchmarks.families import Edges, power_law, ring, street_grid
from benchmarks.graphs import verified
from benchmarks.rows import Row, agree, at_least, at_most
from benchmarks.timing import Timing, against, duration, side_by_side, timed
from vcc_graphdb.connectivity.inputs import accept
from vcc_graphdb.outage.given_pools import with_pools
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.support.arrays import Flags
from vcc_graphdb.support.wording import in_bytes
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.outages import check_outages


class Case(NamedTuple):
    edges: Edges
    origins: Flags | None
    needs: Flags | None
    pools: list[tuple[range, int]] | None = None

    def run(self) -> vcc.Outages:
        return vcc.outages(
            vcc.Digraph.from_edges(*self.edges), self.origins, needs=self.needs, pools=self.pools
        )

    def check(self, found: vcc.Outages) -> None:
        graph, question = vcc.Digraph(*self.edges), ResolvedQuestion(self.origins, needs=self.needs)
        if self.pools:
            question = with_pools(accept(graph), question, self.pools)
        for field, verdict in check_outages(graph, question, found, Effort(10**7)).items():
            if self.needs is None:
                verified(field, verdict)
            agree(f"the faults in {field}", verdict.faults, ())


def links(family: Callable[[int], Edges], size: int) -> Case:
    edges = family(size)
    return Case(edges, np.arange(edges.n) == np.bincount(edges.sources).argmax(), None)


def packages(n: int, share_of_links: float = 0) -> Case:
    generator = np.random.default_rng(3)
    needing = np.repeat(np.arange(4, n), 4)
    ends = np.array([needing, generator.integers(needing)])
    needs = generator.random(len(needing)) >= share_of_links
    names = generator.permutation(n).astype(np.int32)
    edges = Edges(*names[np.where(needs, ends, ends[::-1])], n)
    return Case(edges, np.isin(np.arange(n), names[:4]) if share_of_links else None, needs)


def pooled_packages(n: int) -> Case:
    case, generator = packages(n), np.random.default_rng(5)
    ends = np.sort(case.edges.targets.reshape(-1, 4))
    different = 1 + np.count_nonzero(np.diff(ends), axis=1)
    least = np.minimum(generator.integers(1, 4, len(ends)), different).tolist()
    chosen = np.flatnonzero(generator.random(len(ends)) < 0.5).tolist()
    return case._replace(pools=[(range(4 * package, 4 * package + 4), least[package]) for package in chosen])


def chain(n: int) -> Case:
    """The other origin has a second need, so that neither can pass for a link."""
    names = np.random.default_rng(6).permutation(n).astype(np.int32)
    sources, targets = np.append(np.arange(n - 3), [n - 1, n - 1]), np.arange(1, n)
    targets[-2:] = n - 3, n - 2
    origins = np.isin(np.arange(n), names[[0, n - 2, n - 1]])
    return Case(Edges(names[sources], names[targets], n), origins, np.arange(n - 1) >= n - 3)


def measure(small: bool) -> Iterator[Row]:
    size = 10_000 if small else 1_000_000
    packages(100, 0.5).run()
    for family in (power_law, street_grid, ring):
        yield from _links(family, size)
    yield from _needs(size // 10)
    yield _chain(size)
    for name, case in {
        "links": lambda edges: links(street_grid, 10 * edges),
        "needs": packages,
        "mix": partial(packages, share_of_links=0.5),
        "pools": pooled_packages,
    }.items():
        more, fewer = _peak(case(size // 10)), _peak(case(size // 100))
        unit, detail = "times the memory at 10 times the edges", f"{in_bytes(more)} against {in_bytes(fewer)}"
        yield Row("Growth of memory", name, more / fewer, unit, at_most(12), detail)
    largest = packages(size)
    once = timed(largest.run)
    _against_igraph(largest, once.result, 20)
    yield Row("Needs at their worst", f"{size:,} packages", once.seconds, "seconds")
    for family in (power_law, street_grid):
        yield from _cuts(family.__name__, family(size))


def _links(family: Callable[[int], Edges], size: int) -> Iterator[Row]:
    case, name = links(family, size), family.__name__
    ours, unit, tenth = side_by_side(case.run, partial(scc_pass, case.edges), links(family, size // 10).run)
    case.check(ours.result)
    yield Row("Links", name, ours.seconds / unit.seconds, "SCC passes", at_most(4), against(ours, unit))
    growth, detail = ours.seconds / tenth.seconds, against(ours, tenth)
    yield Row("Growth of time", name, growth, "times the time at 10 times the edges", at_most(40), detail)


def _needs(n: int) -> Iterator[Row]:
    needs, mix, pools, name = packages(n), packages(n, 0.5), pooled_packages(n), f"{n:,} packages"
    ours, mixed, pooled = side_by_side(needs.run, mix.run, pools.run)
    theirs = _against_igraph(needs, ours.result, n // 20)
    speedup = theirs.seconds / ours.seconds
    yield Row("Needs against igraph", name, speedup, "times as fast", at_least(50), against(ours, theirs))
    for what, case, timing, most in (("The mix", mix, mixed, 5), ("Pools", pools, pooled, 2)):
        case.check(timing.result)
        ratio = timing.seconds / ours.seconds
        yield Row(what, name, ratio, "times the needs alone", at_most(most), against(timing, ours))


def _chain(n: int) -> Row:
    ours, tenth = side_by_side(chain(n).run, chain(n // 10).run)
    agree("the losses along the chain", np.sort(ours.result.takes_down), np.r_[0, 1, 1 : n - 1])
    growth, unit = ours.seconds / tenth.seconds, "times the time at 10 times the edges"
    return Row("Growth of time", "chain", growth, unit, at_most(40), against(ours, tenth))


def _against_igraph(case: Case, found: vcc.Outages, count: int) -> Timing:
    """Compare the answers at `count` vertices, and return igraph's time for all."""
    sources, targets, n = case.edges
    graph = igraph.Graph(n, zip(sources.tolist(), targets.tolist(), strict=True), directed=True)
    sample = np.random.default_rng(4).choice(n, count, replace=False).tolist()
    theirs = timed(lambda: [graph.neighborhood_size(sample, n, mode, mindist=1) for mode in ("in", "out")])
    agree("the closure", [found.takes_down[sample].tolist(), found.hangs_on[sample].tolist()], theirs.result)
    return Timing(theirs.seconds * n / count, None)


def _peak(case: Case) -> int:
    tracemalloc.start()
    try:
        case.run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _cuts(name: str, edges: Edges) -> Iterator[Row]:
    """`smallest_cut` proves its own answer, by a search and by its routes."""
    by_degree = np.argsort(np.bincount(edges.sources, minlength=edges.n), kind="stable")
    ends = by_degree[edges.n * 2 // 3], by_degree[edges.n // 2]
    for remove in ("nodes", "relationships"):
        cut, unit = side_by_side(
            lambda remove=remove: vcc.smallest_cut(vcc.Digraph.from_edges(*edges), *ends, remove),
            partial(scc_pass, edges),
        )
        detail = f"{duration(cut.seconds)}, for a cut of {cut.result.cost}"
        yield Row(f"Smallest cut of {remove}", name, cut.seconds / unit.seconds, "SCC passes", detail=detail)
