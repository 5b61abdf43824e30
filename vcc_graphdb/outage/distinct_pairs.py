"""Which of some ranked pairs are different findings, rather than twins of a worse one.

A *twin* stops, only together, mostly what a finding does and not far less, and one of the two outages begins
within the other. So two pools in front of one service are two findings, and all pairs on a ring are one.
"""

import numpy as np

from vcc_graphdb.kernels.containers import filled
from vcc_graphdb.kernels.propagation import fail, new_spread
from vcc_graphdb.outage.domination import propagation_in
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.pair_ranking import PairRows
from vcc_graphdb.support.arrays import Flags, Ints, flags_at, positions_of

# What stops within a finding, but is this many times smaller, is a finding of its own.
_SMALLER = 10
# Pairs are tried 64 in a pass. Beyond the passes that the findings take, twins get this many edges.
_WORK_FOR_TWINS = 5_000_000


class _Findings:
    """The rows of a propagation that each finding stops only together."""

    def __init__(self) -> None:
        self.places: list[int] = []
        self._owners, self._rows, self._beginnings = filled(0), filled(0), filled(0)

    def offer(self, place: int, rows: Ints, inside: Flags) -> None:
        """Take a pair unless it is a twin. `rows` rise, so the first is where its outage begins."""
        shared = np.bincount(self._owners, inside[self._rows])
        nested = inside[self._beginnings] | flags_at(self._owners[self._rows == rows[0]], len(shared))
        if not (
            nested & (2 * shared > len(rows)) & (_SMALLER * len(rows) >= np.bincount(self._owners))
        ).any():
            self._owners = np.append(self._owners, filled(len(rows), len(self.places)))
            self._rows, self._beginnings = np.append(self._rows, rows), np.append(self._beginnings, rows[0])
            self.places.append(place)


def distinct_rows(model: Model, pairs: PairRows, wanted: int) -> list[int]:
    """The places of the first `wanted` pairs that are no twins. `model` is the working part that has them."""
    if len(pairs.first) < 2:
        return list(range(len(pairs.first)))
    propagation, waiting, found = propagation_in(model), np.ones(len(pairs.first), bool), _Findings()
    wiring, first, second = propagation.wiring, propagation.row[pairs.first], propagation.row[pairs.second]
    spread = new_spread(wiring)
    for _ in range(4 + wanted // 16 + _WORK_FOR_TWINS // (wiring.feeds.n + len(model.link_edges))):
        batch = positions_of(waiting)[:64]
        if not len(batch):
            break
        # The first word has the failures of both members, and the next two those of each.
        failures = np.add.outer([0, 0, 64, 128], range(len(batch))).ravel().astype(np.int32)
        fail(wiring, spread, np.tile(np.append(first[batch], second[batch]), 2), failures)
        touched = np.sort(spread.touched.to_array())
        both, one, other = spread.down[touched, :3].T
        together = both & ~one & ~other
        for bit, place in enumerate(batch.tolist()):
            if not waiting[place]:
                continue
            rows = touched[together >> bit & 1 != 0]
            inside = flags_at(rows, wiring.feeds.n)
            found.offer(place, rows, inside)
            if len(found.places) == wanted:
                return found.places
            # Pairs with both members in this outage stop part of it. That passes over a whole ring at once.
            inside[[first[place], second[place]]] = True
            large = pairs.only_together >= pairs.only_together[place] / _SMALLER
            waiting &= ~(large & inside[first] & inside[second])
    return found.places
