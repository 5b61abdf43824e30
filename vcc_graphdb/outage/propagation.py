"""How far failures travel where there are needs: a model laid out for `kernels.propagation`, and its uses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, find_slots, successor_lists, transposed
from vcc_graphdb.kernels.containers import NONE, Groups, blank, filled
from vcc_graphdb.kernels.propagation import WIDTH, Wiring, fail, new_spread
from vcc_graphdb.kernels.searches import finishing_times, reach, weak_components
from vcc_graphdb.kernels.tallies import add_hits, add_up
from vcc_graphdb.kernels.traversal import strong_components
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.sharing import OnProgress, share
from vcc_graphdb.support.arrays import Flags, Ints, Longs, flags_at, pair_codes, positions_of


def survivors(model: Model, failed: Flags) -> Flags:
    """The vertices that work when these have failed."""
    failed = failed | flags_at(model.owners[model.slack < 0], model.n)
    if failed.any():
        model = replace(model.keeping(~failed[model.links.heads]), sources=model.sources & ~failed)
    reached = reach(model.feeds, model.sources).reached
    if reached[model.needs.tails].all():
        return reached
    propagation = Propagation(model.keeping(reached[model.links.tails], reached[model.needs.heads]))
    return ~propagation.down_with(~reached)


class Propagation:
    """Follows failures in a model where a route leads to every vertex that has links.

    Pools that have too few ends are left out, so their owners must be among the failures, or of no interest.
    """

    def __init__(self, model: Model) -> None:
        n, plain = model.n, model.plain_needs
        self._cycle = strong_components(successor_lists(n, plain))
        """By vertex, one member of its cycle of plain needs. All members take down the same."""
        binding = (model.least > 0) & (model.slack >= 0)
        pool_row = n - 1 + np.cumsum(binding, dtype=np.int32)
        ends, pools = model.members.take(binding[model.members.heads])
        rows = n + int(binding.sum())
        # Members that need no route differ in nothing, so they share a row, unless a pool has to count them.
        alike = np.flatnonzero(model.sources & ~flags_at(ends[model.least[pools] > 1], n))
        shared, stand_in = blank(n), np.arange(rows, dtype=np.int32)
        shared[self._cycle[alike]] = alike
        stand_in[alike] = shared[self._cycle[alike]]
        links = model.links.take(~model.sources[model.links.heads])
        links = _renamed(links.followed_by(EdgeList(ends, pool_row[pools])), stand_in)
        needs = _renamed(plain.followed_by(EdgeList(pool_row, model.owners).take(binding)), stand_in)
        place, block_end = _in_blocks(successor_lists(rows, links.followed_by(needs)))
        slack = filled(rows)
        slack[place[n:]] = np.where(model.least > 1, model.slack, NONE)[binding]
        self.row = place[stand_in[:n]]
        self.wiring = _wiring(_renamed(links, place), _renamed(needs, place), block_end, slack)
        self._model = model

    def severed(self, edges: Ints, owners: Ints) -> tuple[Ints, Ints]:
        """The slots of `feeders` whose links all fail with one owner of these edges, and those, rising."""
        links, positions = self._model.links, self._model.link_edges
        slots = find_slots(self.wiring.feeders, _renamed(links, self.row).reversed())
        slots, positions = slots[slots != NONE], positions[slots != NONE]
        # A two-way edge has two slots. The last entry is for the links that stand for no edge.
        one, other = filled(2 * (max(edges.max(initial=0), positions.max(initial=0)) + 2)).reshape(2, -1)
        one[positions] = slots
        second = one[positions] != slots
        other[positions[second]] = slots[second]
        codes = pair_codes(np.tile(owners, 2), np.append(one[edges], other[edges]))
        codes, counts = np.unique(codes[codes >= 0], return_counts=True)
        codes = codes[counts == np.bincount(slots)[codes.astype(np.int32)]]
        return codes.astype(np.int32), (codes >> 32).astype(np.int32)

    def down_with(self, failed: Flags) -> Flags:
        """The vertices that are down when all of these have failed, themselves included."""
        spread, rows = new_spread(self.wiring), self.row[failed]
        fail(self.wiring, spread, rows, np.zeros_like(rows))
        down: Flags = spread.octets[self.row, 0] != 0
        return down

    def fatal_to(self, vertex: int, suspects: Flags) -> Flags:
        """Those of the suspects whose failure alone leaves `vertex` down."""
        spread, fatal = new_spread(self.wiring), np.zeros(len(suspects), bool)
        for batch in self._batches(suspects):
            fail(self.wiring, spread, self.row[batch], np.arange(len(batch), dtype=np.int32))
            fatal[batch] = np.unpackbits(spread.octets[self.row[vertex]], bitorder="little")[: len(batch)]
        return fatal[self._cycle] & suspects

    def totals(
        self, shares: Longs, amounts: Longs, threads: Threads, on_progress: OnProgress
    ) -> tuple[Longs, Longs]:
        """Fail alone each vertex that has a share, as all must that are needed.

        Returns by vertex the sums of each line of `amounts` over all that is down without it, if it has a
        share, and the sum of the shares of those that leave it down. Both count the vertex itself.
        """
        by_row, totals = self.by_row(amounts), np.zeros_like(amounts)
        sizes = np.zeros_like(shares)
        np.add.at(sizes, self._cycle, shares)
        batches = self._batches(shares > 0)
        # Early batches reach farthest. Shuffled, the share of the batches is the share of the time.
        batches = [batches[index] for index in np.random.default_rng(0).permutation(len(batches))]

        def work(mine: Iterator[Ints]) -> Longs:
            spread, hits = new_spread(self.wiring), np.zeros(by_row.shape[1], np.int64)
            for batch in mine:
                fail(self.wiring, spread, self.row[batch], np.arange(len(batch), dtype=np.int32))
                totals[:, batch] = add_up(spread, by_row, len(batch))
                add_hits(spread, sizes[batch], hits)
            return hits

        hits = np.sum(share(batches, work, threads, on_progress), axis=0)
        return totals[:, self._cycle], hits[self.row]

    def by_row(self, amounts: Longs) -> Longs:
        """Each line of `amounts`, which is by vertex, summed for each row."""
        sums = np.zeros((len(amounts), self.wiring.feeds.n), np.int64)
        for line, summed in zip(amounts, sums, strict=True):
            np.add.at(summed, self.row, line)
        return sums

    def _batches(self, failing: Flags) -> list[Ints]:
        """One vertex for each cycle of needs, by row, so that a batch stays in one part of the graph."""
        leaders = positions_of(flags_at(self._cycle[failing], len(failing)))
        leaders = leaders[np.argsort(self.row[leaders])]
        return [leaders[first : first + WIDTH] for first in range(0, len(leaders), WIDTH)]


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


def _wiring(links: EdgeList, needs: EdgeList, block_end: Ints, slack: Ints) -> Wiring:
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
    return Wiring(successor_lists(n, needs), feeds, feeders, block_end, mesh, routes.parent, meshes, slack)
