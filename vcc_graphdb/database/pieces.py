"""Cuts work into pieces of one transaction each, and halves a piece that the server cannot take."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from vcc_graphdb.arrays import Longs
from vcc_graphdb.errors import VccError

log = logging.getLogger(__name__)

Result = TypeVar("Result")

_MOST_TIMEOUTS = 5
_MOST_PARTS = 2**16
_MOST_SHRINKING = 64


class TooLargeError(VccError):
    """A transaction needed more than the server allows."""


class TooSlowError(TooLargeError):
    """A transaction ran out of time."""


class Limit:
    """The most work for one transaction. It shrinks with each failure, so later pieces need not fail too."""

    def __init__(self, size: int) -> None:
        self.size = size
        # One awkward piece must not slow all the others to a crawl.
        self._floor = max(size // _MOST_SHRINKING, 1)

    def shrink(self, failed_weight: int) -> None:
        """Learn from a piece that was too much."""
        size = max(failed_weight // 2, self._floor)
        if size < self.size:
            self.size = size
            log.info("A batch was too much for the server. Batches now hold at most %s entities.", size)


@dataclass(frozen=True)
class Piece:
    """Some rows of the work. Of a row that is too much alone, it takes the ids with one remainder."""

    start: int
    stop: int
    weight: int
    parts: int = 1
    part: int = 0
    timeouts: int = 0

    @property
    def rows(self) -> slice:
        return slice(self.start, self.stop)


def cut(weights: Longs, limit: int) -> Iterator[Piece]:
    """Runs of consecutive rows that weigh at most `limit` together. A heavier row stands alone.

    >>> [(piece.start, piece.stop) for piece in cut(np.array([1, 2, 9, 1, 1, 2]), 3)]
    [(0, 2), (2, 3), (3, 5), (5, 6)]
    """
    before = np.concatenate([[0], np.cumsum(weights)])
    start = 0
    while start < len(weights):
        stop = max(int(np.searchsorted(before, before[start] + limit, "right")) - 1, start + 1)
        yield Piece(start, stop, int(before[stop] - before[start]))
        start = stop


def in_pieces(
    work: Callable[[Piece], Result],
    weights: Longs,
    limit: Limit,
    *,
    threads: int,
    splits_rows: bool = False,
    on_done: Callable[[int], None] = lambda weight: None,
) -> list[Result]:
    """The results of `work` on pieces that cover all rows once, in the order of the rows.

    `splits_rows` says that `work` honours `Piece.part`.
    """

    def attempt(piece: Piece) -> list[Result]:
        divisible = piece.stop - piece.start > 1 or (splits_rows and piece.parts < _MOST_PARTS)
        if piece.weight <= limit.size or piece.weight == 1 or not divisible:
            try:
                return [work(piece)]
            except TooLargeError as error:
                piece = replace(piece, timeouts=piece.timeouts + isinstance(error, TooSlowError))
                if piece.timeouts > _MOST_TIMEOUTS or not (divisible or isinstance(error, TooSlowError)):
                    raise
                limit.shrink(piece.weight)
        smaller = _halves(piece, weights) if divisible else [piece]
        return [result for half in smaller for result in attempt(half)]

    pieces = list(cut(weights, limit.size))
    results: list[Result] = []
    with ThreadPoolExecutor(threads) as pool:
        try:
            for piece, done in zip(pieces, pool.map(attempt, pieces), strict=True):
                results += done
                on_done(piece.weight)
        finally:
            pool.shutdown(cancel_futures=True)
    return results


def _halves(piece: Piece, weights: Longs) -> list[Piece]:
    if piece.stop - piece.start == 1:
        half = replace(piece, weight=(piece.weight + 1) // 2, parts=piece.parts * 2)
        return [half, replace(half, part=piece.part + piece.parts)]
    middle = (piece.start + piece.stop) // 2
    first = int(weights[piece.start : middle].sum())
    return [
        replace(piece, stop=middle, weight=first),
        replace(piece, start=middle, weight=piece.weight - first),
    ]
