"""The definition of an outage in plain Python, for trying one failure after another."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property

import numpy as np
from igraph import Graph

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.support.arrays import Flags, Longs
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.subgraphs import Integers, build


class Lists:
    """For each vertex, the heads of the arcs whose tail it is."""

    def __init__(self, n: int, tails: Integers, heads: Integers) -> None:
        self._starts = [0, *np.cumsum(np.bincount(tails, minlength=n)).tolist()]
        self._heads: list[int] = heads[np.argsort(tails, kind="stable")].tolist()
        self.visits = 0

    def __getitem__(self, vertex: int) -> list[int]:
        heads = self._heads[self._starts[vertex] : self._starts[vertex + 1]]
        self.visits += len(heads) + 1
        return heads


class Bundles:
    """Arcs by edge. Those with the same ends are one bundle, which lasts as long as any of them."""

    def __init__(self, m: int, edges: Integers, tails: Integers, heads: Integers) -> None:
        self._codes, bundles, self._sizes = np.unique(
            tails.astype(np.int64) << 32 | heads, return_inverse=True, return_counts=True
        )
        self._of_edge = Lists(m, edges, bundles)

    def gone(self, broken: Sequence[int]) -> set[tuple[int, int]]:
        """The tail and head of each bundle that has no other edges than these."""
        losses = Counter(bundle for edge in broken for bundle in self._of_edge[edge])
        return {divmod(int(self._codes[one]), 1 << 32) for one in losses if losses[one] == self._sizes[one]}


class System:
    """The links, needs, pools and sources of a graph."""

    def __init__(self, graph: Digraph, question: ResolvedQuestion) -> None:
        self.n = n = graph.n
        self.m = graph.m
        edges = np.flatnonzero(graph.sources != graph.targets)
        back = edges[:0] if graph.two_way is None else edges[graph.two_way[edges]]
        starts = np.concatenate([graph.sources[edges], graph.targets[back]])
        ends = np.concatenate([graph.targets[edges], graph.sources[back]])
        pools, self.least = np.full(len(starts), -1), np.zeros(0, np.int32)
        if question.pools is not None:
            pools = np.concatenate([question.pools.of_arc[edges], question.pools.of_arc[graph.m :]])
            self.least = question.pools.least
        edges = np.concatenate([edges, back])
        need = np.zeros(len(edges), bool) if question.needs is None else question.needs[edges]
        self.needing, self.needed = starts[need], ends[need]
        self.pools, self.need_edges = pools[need], edges[need]
        """For each need, its pool or -1, and its edge."""
        tails, heads = (ends, starts) if question.inward else (starts, ends)
        self.is_source = np.ones(n, bool)
        if question.origins is not None:
            assemblies = np.setdiff1d(self.needing, heads[~need])
            if question.may_assemble is not None:
                assemblies = assemblies[question.may_assemble[assemblies]]
            self.is_source = question.origins | np.isin(np.arange(n), assemblies)
        link = ~need & ~self.is_source[heads]
        self.tails, self.heads, self.edges = tails[link], heads[link], edges[link]

    def rooted(self, alive: Flags) -> Graph:
        """The links among the living, with an extra vertex n that feeds the sources."""
        inside, sources = alive[self.tails] & alive[self.heads], np.flatnonzero(self.is_source & alive)
        tails = np.concatenate([self.tails[inside], np.full(len(sources), self.n)])
        return build(self.n + 1, tails, np.concatenate([self.heads[inside], sources]))

    def dominators(self, alive: Flags) -> Longs:
        """By vertex: its dominator among the living; n if it has none, -1 if no route leads to it."""
        return np.array(np.nan_to_num(self.rooted(alive).dominator(self.n)[:-1], nan=-1), np.int64)

    def working(self) -> tuple[Flags, Longs]:
        """What works with nothing failed, and the dominators among that."""
        parents = self.dominators(np.ones(self.n, bool))
        works = parents >= 0
        if len(self.least) or not works[self.needed].all():
            trials = Trials(self, works)
            works[list(trials.spread([*np.flatnonzero(~works).tolist(), *trials.short]))] = False
            parents = self.dominators(works)
        return works, parents


class Trials:
    """The definition of what works, applied to failures among vertices that all have a route."""

    def __init__(self, system: System, alive: Flags) -> None:
        self._system, self._alive, n = system, alive, system.n
        inside, active = alive[system.tails] & alive[system.heads], alive[system.needing]
        plain, pooled = active & (system.pools < 0), active & (system.pools >= 0)
        links, needs = (
            (system.tails[inside], system.heads[inside]),
            (system.needing[plain], system.needed[plain]),
        )
        self._feeds, self.feeders = Lists(n, *links), Lists(n, *links[::-1])
        self.needs, self._needed_by = Lists(n, *needs), Lists(n, *needs[::-1])
        self.all_needs = Lists(n, system.needing[active], system.needed[active])
        self._owner = dict(zip(system.pools[pooled].tolist(), system.needing[pooled].tolist(), strict=True))
        pooled &= alive[system.needed]
        pools, ends = np.divmod(
            np.unique(system.pools[pooled].astype(np.int64) * n + system.needed[pooled]), n
        )
        self._pools_with = Lists(n, ends, pools)
        self._slack: list[int] = (np.bincount(pools, minlength=len(system.least)) - system.least).tolist()
        self.short = [owner for pool, owner in self._owner.items() if self._slack[pool] < 0]
        """The living that have a pool with too few living ends."""
        before = np.array(system.rooted(alive).bfs(n)[2][:-1], np.int64)
        fed = np.flatnonzero(alive & ~system.is_source)
        self._next_on_route = Lists(n, before[fed], fed)

    def spread(self, failed: Iterable[int], broken: Sequence[int] = ()) -> set[int]:
        """These vertices, and all that stop with them and with the broken edges."""
        down: set[int] = set()
        fresh, doubted, losses = set(failed), set[int](), dict[int, set[int]]()
        cut: set[tuple[int, int]] = set()
        if broken:
            cut = self._links_by_edge.gone(broken)
            doubted.update(head for _, head in cut)
            doubted |= _closure(doubted, self._next_on_route, lambda _: True)
            for pool, end in self._needs_by_edge.gone(broken):
                if pool < 0:
                    fresh.add(~pool)
                elif self._loses(pool, end, losses):
                    fresh.add(self._owner[pool])
        while True:
            fresh = self._lacking(fresh, down, losses)
            # All others still have their shortest route.
            doubted |= _closure(fresh, self._next_on_route, lambda vertex: vertex not in down)
            doubted -= fresh
            fed = {
                vertex
                for vertex in doubted
                for tail in self.feeders[vertex]
                if tail not in down and tail not in doubted and (tail, vertex) not in cut
            }
            fresh = doubted - fed - _closure(fed, self._feeds, doubted.__contains__, cut)
            if not fresh:
                return down

    @cached_property
    def _links_by_edge(self) -> Bundles:
        system = self._system
        inside = self._alive[system.tails] & self._alive[system.heads]
        return Bundles(system.m, system.edges[inside], system.tails[inside], system.heads[inside])

    @cached_property
    def _needs_by_edge(self) -> Bundles:
        """From the pool to its end. A plain need is alone, and starts at the complement of its vertex."""
        system = self._system
        inside, plain = self._alive[system.needing] & self._alive[system.needed], system.pools < 0
        tails = np.where(plain, ~system.needing, system.pools)
        heads = np.where(plain, system.need_edges, system.needed)
        return Bundles(system.m, system.need_edges[inside], tails[inside], heads[inside])

    def _loses(self, pool: int, end: int, losses: dict[int, set[int]]) -> bool:
        """Note that the pool is without this end. Does it no longer hold?"""
        losses.setdefault(pool, set()).add(end)
        return len(losses[pool]) > self._slack[pool]

    def _lacking(self, fresh: set[int], down: set[int], losses: dict[int, set[int]]) -> set[int]:
        """`fresh`, and all that then lack a need or a pool. They join `down`, and count in their pools."""
        waiting = list(fresh)
        down.update(fresh)
        for vertex in waiting:
            pools = [pool for pool in self._pools_with[vertex] if self._loses(pool, vertex, losses)]
            for other in self._needed_by[vertex] + [self._owner[pool] for pool in pools]:
                if other not in down:
                    down.add(other)
                    waiting.append(other)
        return set(waiting)

    def behind(self, vertex: int, before: Lists, needs: Lists) -> list[int]:
        """The others that `vertex` leads to, by both kinds of lists."""
        found, waiting = {vertex}, [vertex]
        for current in waiting:
            for other in before[current] + needs[current]:
                if other not in found:
                    found.add(other)
                    waiting.append(other)
        return waiting[1:]

    def charge(self, effort: Effort) -> None:
        for lists in vars(self).values():
            if isinstance(lists, Lists):
                effort.spend(lists.visits)
                lists.visits = 0


def _closure(
    start: set[int], onward: Lists, allowed: Callable[[int], bool], cut: Container[tuple[int, int]] = ()
) -> set[int]:
    """The vertices that one step or more leads to from `start`, through allowed ones and by no cut arc."""
    found: set[int] = set()
    waiting = list(start)
    for vertex in waiting:
        for other in onward[vertex]:
            if other not in found and allowed(other) and (vertex, other) not in cut:
                found.add(other)
                waiting.append(other)
    return found
