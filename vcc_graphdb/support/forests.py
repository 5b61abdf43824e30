"""Sums along the paths of a forest, by doubling: a deep one takes few passes too.

A forest is an array of parents, in which a root is its own.
"""

import numpy as np

from vcc_graphdb.support.arrays import Floats, Ints


def roots_and_depths(parent: Ints) -> tuple[Ints, Ints]:
    """For each vertex, its root and the number of steps to that.

    >>> [each.tolist() for each in roots_and_depths(np.array([0, 0, 1, 3]))]
    [[0, 0, 0, 3], [0, 1, 2, 0]]
    """
    depth = (parent != np.arange(len(parent))).astype(np.int32)
    while (further := depth[parent]).any():
        parent, depth = parent[parent], depth + further
    return parent, depth


def subtree_sums(parent: Ints, values: Floats) -> Floats:
    """For each vertex, its own value and those of all below it.

    >>> subtree_sums(np.array([0, 0, 1, 3]), np.array([1.0, 2.0, 4.0, 8.0])).tolist()
    [7.0, 6.0, 4.0, 8.0]
    """
    above = np.where(parent == np.arange(len(parent)), -1, parent)
    while len(below := np.flatnonzero(above >= 0)):
        values = values + np.bincount(above[below], values[below], len(values))
        above[below] = above[above[below]]
    return values
