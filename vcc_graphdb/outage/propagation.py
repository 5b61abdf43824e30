"""How far failures travel where there are needs: a supply laid out for `kernels.spreading`, and its uses."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vcc_graphdb.connectivity.threads import MOST_THREADS_FOR_NEEDS, Threads
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, successor_lists, transposed
from vcc_graphdb.kernels.containers import Groups, blank, filled
from vcc_graphdb.kernels.propagation import WIDTH, Wiring, add_up, fail, new_spread
from vcc_graphdb.kernels.searches import finishing_times, reach, weak_components
from vcc_graphdb.kernels.traversal import strong_components
from vcc_graphdb.outage.model import Model
from vcc_graphdb.support.arrays import Flags, Ints, Longs, flags_at, positions_of


def survivors(model: Model, failed: Flags) -> Flags:
    """The vertices that work when these have failed."""
    if failed.any():
        unfailed = model.keeping(~failed[model.links.heads], np.ones(len(model.need_edges), bool))
        model = replace(unfailed, sources=model.sources & ~failed)
    reached = reach(model.feeds, model.sources).reached
    if reached[model.needs.tails].all():
        return reached
    propagation = Propagation(model.keeping(reached[model.links.tails], reached[model.needs.heads]))
    return ~propagation.down_with(~reached)


class Propagation:
    """Follows failures in a supply where a route leads to every vertex that has links."""

    def __init__(self, model: Model) -> None:
        n = model.n
        self._cycle = strong_components(successor_lists(n, model.needs))
        """By vertex, one member of its cycle of needs. All members take down the same."""
        # Members that need no route differ in nothing, so they share a row.
        sources = np.flatnonzero(model.sources)
        shared = blank(n)
        shared[self._cycle[sources]] = sources
        stand_in = np.where(model.sources, shared[self._cycle], np.arange(n, dtype=np.int32))
        links = _renamed(model.links.take(~model.sources[model.links.heads]), stand_in)
        needs = _renamed(model.needs, stand_in)
        place, block_end = _in_blocks(successor_lists(n, links.followed_by(needs)))
        self._row = place[stand_in]
        self._wiring = _wiring(_renamed(links, place), _renamed(needs, place), block_end)

    def down_with(self, failed: Flags) -> Flags:
        """The vertices that are down when all of these have failed, themselves included."""
        spread, rows = new_spread(self._wiring), self._row[failed]
        fail(self._wiring, spread, rows, np.zeros_like(rows))
        down: Flags = spread.octets[self._row, 0] != 0
        return down

    def fatal_to(self, vertex: int, suspects: Flags) -> Flags:
        """Those of the suspects whose failure alone leaves `vertex` down."""
        spread, fatal = new_spread(self._wiring), np.zeros(len(suspects), bool)
        for batch in self._batches(suspects):
            fail(self._wiring, spread, self._row[batch], np.arange(len(batch), dtype=np.int32))
            fatal[batch] = np.unpackbits(spread.octets[self._row[vertex]], bitorder="little")[: len(batch)]
        return fatal[self._cycle] & suspects

    def totals(
        self, failing: Flags, amounts: Longs, threads: Threads, on_progress: Callable[[float], None]
    ) -> tuple[Longs, Longs]:
        """Fail each of `failing` alone, which must hold every vertex that is needed.

        Returns for each of them the sums of each line of `amounts` over all that is down, and for every
        vertex the number of these failures that leave it down. Both count the failed vertex itself.
        """
        n = len(failing)
        by_row, totals = np.zeros_like(amounts), np.zeros_like(amounts)
        for line, summed in zip(amounts, by_row, strict=True):
            np.add.at(summed, self._row, line)
        sizes = np.bincount(self._cycle, minlength=n)
        batches = self._batches(failing)
        # Early batches reach farthest. Shuffled, the share of the batches is the share of the time.
        waiting = deque(batches[index] for index in np.random.default_rng(0).permutation(len(batches)))

        def work(report: Callable[[float], None]) -> Longs:
            spread, hits = new_spread(self._wiring), np.zeros(n, np.int64)
            try:
                while (batch := _next_of(waiting)) is not None:
                    fail(self._wiring, spread, self._row[batch], np.arange(len(batch), dtype=np.int32))
                    totals[:, batch] = add_up(spread, by_row, sizes[batch], hits)
                    report(1 - len(waiting) / len(batches))
            finally:
                waiting.clear()  # After an error, this stops the other threads.
            return hits

        def share(helpers: int) -> Longs:
            """The calling thread alone reports."""
            if not helpers or len(waiting) < 2:
                return work(on_progress)
            mine, other = threads.both(
                lambda: share(helpers - 1), lambda: work(lambda _: None) if waiting else None
            )
            return mine if other is None else mine + other

        hits = share(MOST_THREADS_FOR_NEEDS - 1)
        return totals[:, self._cycle[failing]], hits[self._row]

    def _batches(self, failing: Flags) -> list[Ints]:
        """One vertex for each cycle of needs, by row, so that a batch stays in one part of the graph."""
        leaders = positions_of(flags_at(self._cycle[failing], len(failing)))
        leaders = leaders[np.argsort(self._row[leaders])]
        return [leaders[first : first + WIDTH] for first in range(0, len(leaders), WIDTH)]


def _next_of(waiting: deque[Ints]) -> Ints | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _renamed(arcs: EdgeList, names: Ints) -> EdgeList:
    return EdgeList(names[arcs.tails], names[arcs.heads])


def _in_blocks(effects: Adjacency) -> tuple[Ints, Ints]:
    """Each vertex's place in topological order of the SCCs, and by place the end of its SCC.

    Weak components stay together, so graphs that lie side by side cost no more than each alone.
    """
    n = effects.n
    times, block = finishing_times(effects), strong_components(effects)
    block_time = filled(n)
    np.maximum.at(block_time, block, times)
    by_time = blank(n)
    by_time[n - 1 - times] = np.arange(n)
    keys = weak_components(effects).astype(np.int64) * n - block_time[block]
    order = by_time[np.argsort(keys[by_time], kind="stable")]
    place, end = blank(n), filled(n)
    place[order] = np.arange(n)
    np.maximum.at(end, block, place + 1)
    return place, end[block[order]]


def _wiring(links: EdgeList, needs: EdgeList, block_end: Ints) -> Wiring:
    n = len(block_end)
    feeds = successor_lists(n, links)
    feeders = transposed(feeds)
    routes = reach(feeds, feeders.degrees == 0)
    scc = strong_components(feeds)
    sizes = np.bincount(scc, minlength=n)
    rows = routes.order[sizes[scc[routes.order]] > 1]
    rows = rows[np.argsort(scc[rows], kind="stable")]
    sizes = sizes[sizes > 1]
    mesh = filled(n)
    mesh[rows] = np.repeat(np.arange(len(sizes)), sizes)
    meshes = Groups(np.cumulative_sum(sizes, dtype=np.int32, include_initial=True), rows)
    return Wiring(successor_lists(n, needs), feeds, feeders, block_end, mesh, routes.parent, meshes)
