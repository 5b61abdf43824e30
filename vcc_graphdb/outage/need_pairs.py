"""The pairs of any model: a batch of candidates fails one by one, and then each partner on top of them all.

Two failures stop something only together where both have an effect on one *junction*: a pool, or a vertex
with several feeders. So the partners of a batch are the candidates that lead to a junction which it touches.
"""

from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter

import numpy as np

from vcc_graphdb.kernels.adjacency import successor_lists
from vcc_graphdb.kernels.containers import NONE
from vcc_graphdb.kernels.propagation import WIDTH, Spread, fail, fail_on_top, new_spread
from vcc_graphdb.kernels.searches import reach, weak_components
from vcc_graphdb.kernels.tallies import add_up, add_up_gains
from vcc_graphdb.outage.domination import propagation_in
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.pair_ranking import Finds, Search, in_jobs, refuse_beyond
from vcc_graphdb.support.arrays import Flags, Ints, Longs, flags_at, positions_of

_BATCH = WIDTH - 1
"""The last bit is for the partner alone."""
_SECONDS_PER_PARTNER = 1e-4
_SECONDS_PER_ENTRY = 3e-8
"""For each row and arc that a partner takes down, or that lies in a mesh near it."""
_BATCHES_FOR_AN_ESTIMATE = 8


class NeedSearch:
    """`model` is a working part. Without `reduce`, every candidate is a partner of every other."""

    def __init__(self, model: Model, amounts: Longs, candidates: Flags, *, reduce: bool) -> None:
        propagation = propagation_in(model)
        self._wiring = wiring = propagation.wiring
        self._feeds, self._reduce = wiring.feeds.edges(), reduce
        arcs = self._feeds.followed_by(wiring.needed_by.edges())
        self._causes = successor_lists(wiring.feeds.n, arcs.reversed())
        vertices = positions_of(candidates & self._leading_on(np.ones(wiring.feeds.n, bool))[propagation.row])
        self._vertices = vertices[np.argsort(propagation.row[vertices], kind="stable")]
        """The candidates by row, so that a batch stays in one part of the graph."""
        self._rows, self._own = propagation.row[self._vertices], amounts[:, self._vertices]
        self._by_row, self._alone = propagation.by_row(amounts), np.zeros_like(self._own)

    def plan(self, most_seconds: float, pause: Callable[[], None]) -> Search:
        """Follows each candidate alone, which shows its partners and what they will cost."""
        wiring, count = self._wiring, len(self._rows)
        entries = 1 + wiring.feeds.degrees + wiring.needed_by.degrees
        part = weak_components(self._causes)
        work = np.bincount(part, entries * (wiring.mesh != NONE))[part[self._rows]]
        lines, spread = np.vstack([self._by_row, entries]), new_spread(wiring)
        firsts = np.random.default_rng(0).permutation(np.arange(0, count, _BATCH)).tolist()
        partners: dict[int, Ints] = {}
        tries, seen = 0, np.zeros(count, bool)
        for first in firsts:
            batch = self._fail(spread, first)
            sums = add_up(spread, lines, batch.stop - first)
            self._alone[:, batch], work[batch], seen[batch] = sums[:-1], work[batch] + sums[-1], True
            touched = flags_at(spread.touched.to_array(), len(entries))
            partners[first] = positions_of(self._leading_on(touched)[self._rows[: batch.stop - 1]])
            tries += len(partners[first])
            if len(partners) >= min(_BATCHES_FOR_AN_ESTIMATE, len(firsts)):
                each = _SECONDS_PER_PARTNER + _SECONDS_PER_ENTRY * work[seen].mean()
                refuse_beyond(most_seconds, each * tries * len(firsts) / len(partners))
            pause()
        seconds = _SECONDS_PER_PARTNER + _SECONDS_PER_ENTRY * work
        jobs = [(first, some[job]) for first, some in partners.items() for job in in_jobs(seconds[some])]
        return Search(jobs, self._work)

    def _leading_on(self, rows: Flags) -> Flags:
        """The rows that lead to a junction which one of these feeds."""
        fed = flags_at(self._feeds.heads[rows[self._feeds.tails]], len(rows))
        return reach(self._causes, fed & (self._wiring.feeders.degrees > 1)).reached | (not self._reduce)

    def _fail(self, spread: Spread, first: int) -> slice:
        rows = self._rows[first : first + _BATCH]
        fail(self._wiring, spread, rows, np.arange(len(rows), dtype=np.int32))
        return slice(first, first + len(rows))

    def _work(self, jobs: Iterator[tuple[int, Ints]]) -> Iterator[Finds]:
        for first, same_batch in groupby(jobs, itemgetter(0)):
            spread = new_spread(self._wiring)
            self._fail(spread, first)
            before = spread.down.copy()
            for _, partners in same_batch:
                sums = np.zeros((len(partners), 2, len(self._by_row), WIDTH), np.int64)
                for row, (together, twice) in zip(self._rows[partners].tolist(), sums, strict=True):
                    fail_on_top(self._wiring, spread, before, row)
                    add_up_gains(spread, before, self._by_row, together, twice)
                places, bits = np.nonzero(
                    (sums[:, 0, 0] > 0) & (first + np.arange(WIDTH) > partners[:, None])
                )
                one, other = partners[places], first + bits
                together, twice = sums[places, :, :, bits].transpose(1, 2, 0)
                apart = sum(self._alone[:, member] - self._own[:, member] for member in (one, other))
                yield Finds(self._vertices[one], self._vertices[other], together, together + apart - twice)
