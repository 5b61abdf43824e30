"""The definition of an outage in plain Python, for trying one failure after another."""

from collections import Counter
from collections.abc import Callable, Iterable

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


class System:
    """The links, needs, pools and sources of a graph."""

    def __init__(self, graph: Digraph, question: ResolvedQuestion) -> None:
        self.n = n = graph.n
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
            trials = SingleFailures(self, works)
            works[list(trials.spread([*np.flatnonzero(~works).tolist(), *trials.short]))] = False
            parents = self.dominators(works)
        return works, parents


class SingleFailures:
    """The definition of what works, applied to failures among vertices that all have a route."""

    def __init__(self, system: System, alive: Flags) -> None:
        n = system.n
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
        self._slack = (np.bincount(pools, minlength=len(system.least)) - system.least).tolist()
        self.short = [owner for pool, owner in self._owner.items() if self._slack[pool] < 0]
        """The living that have a pool with too few living ends."""
        before = np.array(system.rooted(alive).bfs(n)[2][:-1], np.int64)
        fed = np.flatnonzero(alive & ~system.is_source)
        self._next_on_route = Lists(n, before[fed], fed)

    def spread(self, failed: Iterable[int]) -> set[int]:
        """These vertices, and all that stop with them."""
        down: set[int] = set()
        fresh, doubted, losses = set(failed), set[int](), Counter[int]()
        while fresh:
            fresh = self._lacking(fresh, down, losses)
            # All others still have their shortest route.
            doubted |= _closure(fresh, self._next_on_route, lambda vertex: vertex not in down)
            doubted -= fresh
            fed = {
                vertex
                for vertex in doubted
                if any(tail not in down and tail not in doubted for tail in self.feeders[vertex])
            }
            fresh = doubted - fed - _closure(fed, self._feeds, doubted.__contains__)
        return down

    def _lacking(self, fresh: set[int], down: set[int], losses: Counter[int]) -> set[int]:
        """`fresh`, and all that then lack a need or a pool. They join `down`, and count in their pools."""
        waiting = list(fresh)
        down.update(fresh)
        for vertex in waiting:
            lacking = self._needed_by[vertex]
            for pool in self._pools_with[vertex]:
                losses[pool] += 1
                if losses[pool] > self._slack[pool]:
                    lacking.append(self._owner[pool])
            for other in lacking:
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


def _closure(start: set[int], onward: Lists, allowed: Callable[[int], bool]) -> set[int]:
    """The vertices that one step or more leads to from `start`, through allowed ones."""
    found: set[int] = set()
    waiting = list(start)
    for vertex in waiting:
        for other in onward[vertex]:
            if other not in found and allowed(other):
                found.add(other)
                waiting.append(other)
    return found
