"""Synthetic graphs that are hard for one part of the analysis or another.

Each family comes close to the wanted number of edges, and all but `ordered_grid` shuffle their vertex numbers
by a seed. The edges are then sorted by their start, as the job reads them.
"""

from collections.abc import Callable
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vcc_graphdb.support.arrays import Ints

Pairs = tuple[ArrayLike, ArrayLike]


class Edges(NamedTuple):
    sources: Ints
    targets: Ints
    n: int

    def by_start(self) -> "Edges":
        """The order in which a database lists them."""
        order = np.argsort(self.sources, kind="stable")
        return Edges(self.sources[order], self.targets[order], self.n)


def power_law(edges: int) -> Edges:
    """A few hubs and a long tail, with no locality for the caches."""
    n = max(edges // 10, 2)
    ends = (n * np.random.default_rng(1).random((2, edges)) ** 2.5).astype(np.int32)
    return _shuffled(n, (ends[0], ends[1]))


def street_grid(edges: int) -> Edges:
    """A grid with 17% of its streets missing and 10% of the rest one-way, which splits again and again."""
    grid = _streets(edges)
    return _shuffled(grid.n, (grid.sources, grid.targets))


def ordered_grid(edges: int) -> Edges:
    """The street grid, numbered row by row as an import would. That helps SciPy far more than us."""
    return _streets(edges).by_start()


def _streets(edges: int) -> Edges:
    side = max(isqrt(int(edges / (2 * 0.83 * 1.9))), 2)
    corner = np.arange(side * side, dtype=np.int32).reshape(side, side)
    here = np.concatenate([corner[:, :-1].ravel(), corner[:-1].ravel()])
    there = np.concatenate([corner[:, 1:].ravel(), corner[1:].ravel()])
    built, way = np.random.default_rng(2).random((2, len(here)))
    onward, back = (built >= 0.17) & (way >= 0.05), (built >= 0.17) & (way < 0.95)
    return Edges(np.append(here[onward], there[back]), np.append(there[onward], here[back]), side * side)


def ring(edges: int) -> Edges:
    """A two-way cycle: the second path between neighbours goes all the way round."""
    return _ring(max(edges // 2, 3), reach=1)


def thick_ring(edges: int) -> Edges:
    """Each vertex joined both ways to its next two, which does the same to the third and fourth path."""
    return _ring(max(edges // 4, 5), reach=2)


def ladder(edges: int) -> Edges:
    """Two rails and their rungs, all two-way: a cut of two vertices at every rung."""
    rungs = max(edges // 6, 2)
    left = np.arange(rungs)
    right = left + rungs
    return _shuffled(2 * rungs, *_two_way((left, right), (left[:-1], left[1:]), (right[:-1], right[1:])))


def cascade(edges: int) -> Edges:
    """Triangles around a core, each held in by the next one, so that every split exposes just one more."""
    count = max(edges // 10, 2)
    a, b, c = (4 + 3 * np.arange(count) + corner for corner in range(3))
    return _cascade(4 + 3 * count, _two_way((a, b), (b, c), (c, a)), a, b, c)


def wide_cascade(edges: int) -> Edges:
    """A cascade whose steps are as large as they are many: thick rings, too large for a local search."""
    count = max(isqrt(edges // 4), 6)
    steps = 4 + np.arange(count * count).reshape(count, count)
    rings = _two_way(*((steps, np.roll(steps, reach, axis=1)) for reach in (1, 2)))
    return _cascade(4 + count * count, rings, steps[:, 0], steps[:, count // 3], steps[:, 2 * count // 3])


def deep_cascade(edges: int) -> Edges:
    """A cascade for k = 3: complete graphs of four in a 2-connected whole, each with one spare way out."""
    count = max(edges // 18, 2)
    corners = [4 + 4 * np.arange(count) + corner for corner in range(4)]
    a, b, c, d = corners
    inner = _two_way(*((one, other) for index, one in enumerate(corners) for other in corners[:index]))
    return _cascade(4 + 4 * count, [*inner, (2, d), (d, 0)], a, b, c)


def comb(edges: int) -> Edges:
    """A long path whose first and last vertex point to many leaves: each leaf's dominator is far above."""
    count = max(edges // 4, 2)
    path, leaves = np.arange(count), count + np.arange(count)
    return _shuffled(2 * count, (path[:-1], path[1:]), (count - 1, leaves), (0, leaves), (leaves, 0))


def dust(edges: int) -> Edges:
    """Separate two-way triangles, which show the cost of each component."""
    a = 3 * np.arange(max(edges // 6, 1))
    return _shuffled(3 * len(a), *_two_way((a, a + 1), (a + 1, a + 2), (a + 2, a)))


FAMILIES: dict[str, Callable[[int], Edges]] = {
    family.__name__: family
    for family in (
        power_law,
        street_grid,
        ring,
        thick_ring,
        ladder,
        cascade,
        wide_cascade,
        deep_cascade,
        comb,
        dust,
    )
}


def _ring(n: int, reach: int) -> Edges:
    vertices = np.arange(n)
    return _shuffled(n, *_two_way(*((vertices, (vertices + step) % n) for step in range(1, reach + 1))))


def _cascade(n: int, steps: list[Pairs], a: np.ndarray, b: np.ndarray, c: np.ndarray) -> Edges:
    """Join steps to a complete core of four: in at a and b, out at a, and from b to c of the step before."""
    core = _two_way(([0, 0, 0, 1, 1, 2], [1, 2, 3, 2, 3, 3]))
    return _shuffled(n, *core, *steps, (0, a), (1, b), (a, 2 + np.arange(len(a)) % 2), (b[1:], c[:-1]))


def _two_way(*batches: Pairs) -> list[Pairs]:
    return [*batches, *((targets, sources) for sources, targets in batches)]


def _shuffled(n: int, *batches: Pairs) -> Edges:
    ends = np.concatenate([np.reshape(np.broadcast_arrays(*batch), (2, -1)) for batch in batches], axis=1)
    random = np.random.default_rng(0)
    sources, targets = random.permutation(n).astype(np.int32)[ends[:, random.permutation(ends.shape[1])]]
    return Edges(sources, targets, n).by_start()
