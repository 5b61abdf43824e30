"""The sizes of a family of components, as the rows of a short table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vcc_graphdb.analysis.impact import best_connected_first
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.results import Components
from vcc_graphdb.support.phrases import some_of

BAND_STARTS = [1, 2, 3, 4, 5, *(10**power for power in range(1, 10))]
MOST_EXACT_ROWS = 8
EXAMPLE_NAMES = 3


@dataclass(frozen=True)
class Band:
    """The components of about one size."""

    smallest: int
    largest: int
    count: int
    members: int
    example: str
    """Some members of the largest."""


def bands(graph: Digraph, components: Components, names: Sequence[str]) -> list[Band]:
    """One band for each size, or for each power of ten where there are many sizes. Largest first."""
    sizes = components.sizes
    band_of = sizes if len(np.unique(sizes)) <= MOST_EXACT_ROWS else np.digitize(sizes, BAND_STARTS)
    rows = []
    for band in np.unique(band_of)[::-1]:
        numbers = np.flatnonzero(band_of == band)
        within = sizes[numbers]
        largest = best_connected_first(graph, components[int(numbers[within.argmax()])])
        example = some_of(largest, names, EXAMPLE_NAMES)
        rows.append(Band(int(within.min()), len(largest), len(numbers), int(within.sum()), example))
    return rows
