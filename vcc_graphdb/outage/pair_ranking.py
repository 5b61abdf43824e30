"""What a search for pairs is made of, and the few of its many finds that are worth keeping."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from vcc_graphdb.kernels.containers import filled
from vcc_graphdb.outage.exact_sums import Amounts
from vcc_graphdb.outage.question import TooManyPairsError
from vcc_graphdb.support.arrays import Floats, Ints, Longs

_SECONDS_PER_JOB = 0.02
_SPARE_ROWS = 10_000


class Finds(NamedTuple):
    """Pairs that stop a counted vertex only together. The sums are by line of `Amounts` and by pair."""

    one: Ints
    other: Ints
    only_together: Longs
    takes_down: Longs


class Search(NamedTuple):
    """Short jobs, in which each pair is found once. Every thread hands its jobs to `work`."""

    jobs: Sequence[Any]
    work: Callable[[Iterator[Any]], Iterator[Finds]]


def in_jobs(seconds: np.ndarray) -> list[slice]:
    """Runs of steps that take this long each."""
    firsts = np.flatnonzero(np.diff((np.cumsum(seconds) - seconds) // _SECONDS_PER_JOB, prepend=-1))
    return [slice(*ends) for ends in pairwise([*firsts.tolist(), len(seconds)])]


def refuse_beyond(most_seconds: float, seconds: float) -> None:
    if seconds > most_seconds:
        units = (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1))
        unit, size = next((one for one in units if seconds >= 2 * one[1]), units[-1])
        raise TooManyPairsError(
            f"Trying all these pairs would take about {max(seconds / size, 2):,.0f} {unit}. "
            "Name fewer candidates with --among."
        )


@dataclass(frozen=True, eq=False)
class PairRows:
    """Pairs, worst first. A member is a vertex, or n plus the position of an edge; the lower comes first."""

    first: Ints
    second: Ints
    only_together: Ints
    takes_down: Ints
    only_together_weight: Floats
    takes_down_weight: Floats

    def take(self, chosen: Any) -> "PairRows":
        return PairRows(*(getattr(self, name)[chosen] for name in PairRows.__annotations__))


class Ranking:
    """Counts all pairs, and keeps the `top` worst (0 for all) and the worst of each vertex."""

    def __init__(self, amounts: Amounts, top: int) -> None:
        self.count = 0
        self.amounts, self._top, self._lock = amounts, top, Lock()
        self._parts = [PairRows(filled(0), filled(0), filled(0), filled(0), np.zeros(0), np.zeros(0))]
        self._room = _SPARE_ROWS
        # The harm of the last of the top, and by vertex that of its worst pair.
        self._bar, self._worst = 0.0, np.zeros(amounts.lines.shape[1])

    def add_all(self, finds: Iterator[Finds]) -> None:
        """Any thread may call this, and the order of the finds changes nothing."""
        for some in finds:
            self._add(*some)

    def _add(self, one: Ints, other: Ints, together: Longs, lost: Longs) -> None:
        weights = self.amounts.weigh(together)
        harm = self._harm(together[0], weights)
        with self._lock:
            self.count += len(harm)
            for members in (one, other):
                np.maximum.at(self._worst, members, harm)
            kept = np.flatnonzero(
                (harm >= self._bar) | (harm >= self._worst[one]) | (harm >= self._worst[other])
            )
            first, second = np.sort([one[kept], other[kept]], axis=0)
            sums, lost = together[0, kept].astype(np.int32), lost[:, kept]
            figures = sums, lost[0].astype(np.int32), weights[kept], self.amounts.weigh(lost)
            self._parts.append(PairRows(first, second, *figures))
            self._room -= len(kept)
            if self._top and self._room < 0:
                self.rows()

    def rows(self) -> PairRows:
        """All that is kept, which begins with the top."""
        rows = PairRows(
            *map(np.concatenate, zip(*(vars(part).values() for part in self._parts), strict=True))
        )
        keys = (rows.second, rows.first, -rows.takes_down, -rows.only_together, -rows.only_together_weight)
        rows = rows.take(np.lexsort(keys))
        if 0 < self._top < len(rows.first):
            self._bar = self._harm(rows.only_together, rows.only_together_weight)[self._top - 1]
            _, places = np.unique(np.column_stack([rows.first, rows.second]), return_index=True)
            rows = rows.take(np.union1d(np.arange(self._top), places // 2))
        self._parts, self._room = [rows], _SPARE_ROWS + len(rows.first)
        return rows

    def _harm(self, counts: Ints | Longs, weights: Floats) -> Floats:
        return weights if self.amounts.digits.exponents else counts.astype(float)
