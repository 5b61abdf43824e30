"""The array types that pass between the layers, and the conversions that several layers need."""

from collections.abc import Iterable
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
"""Vertices, edge positions and counts."""

Longs = NDArray[np.int64]
"""Database ids and stored ids."""

Floats = NDArray[np.float64]
"""Weights and costs."""

Flags = NDArray[np.bool_]
Edge = tuple[int, int]
"""Its start and its end."""


def flags_at(positions: NDArray[np.integer[Any]] | list[int], count: int) -> Flags:
    """For each of `count` positions, whether it is one of these."""
    flags = np.zeros(count, bool)
    flags[positions] = True
    return flags


def positions_of(values: NDArray[Any]) -> Ints:
    """Where the values are true, or not 0."""
    return np.flatnonzero(values).astype(np.int32)


def pair_codes(sources: Ints | Longs, targets: Ints | Longs) -> Longs:
    """Both vertices of each edge in one number, which sorts by source."""
    return sources.astype(np.int64) << 32 | targets


def is_symmetric(sources: Ints, targets: Ints) -> bool:
    """Whether as many edges lead from any one vertex to another as back."""
    return np.array_equal(np.sort(pair_codes(sources, targets)), np.sort(pair_codes(targets, sources)))


def hashed(texts: Iterable[str]) -> Longs:
    """64 bits for each text, the same in every process."""
    digests = (blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest() for text in texts)
    return np.frombuffer(b"".join(digests), "<i8").astype(np.int64)


def joined_rows(rows: Ints, lengths: Longs) -> tuple[Longs, Longs]:
    """Pair each entry of `rows` with every position of that row in a flat table with these row lengths."""
    counts = lengths[rows]
    entries = np.repeat(np.arange(len(rows)), counts)
    shift = (np.cumsum(lengths) - lengths)[rows] - (np.cumsum(counts) - counts)
    return entries, np.arange(len(entries)) + shift[entries]


def is_among(values: Longs, ordered: Longs) -> Flags:
    """Like `np.isin` for a sorted second array, in a time that hardly grows with it."""
    return np.searchsorted(ordered, values) < np.searchsorted(ordered, values, "right")
