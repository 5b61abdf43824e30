"""The array types that pass between the layers, and the conversions that several layers need."""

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
