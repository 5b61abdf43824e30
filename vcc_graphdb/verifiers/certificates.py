"""Whether some of a graph's edges keep its SCCs, its 2-vccs, or the 2-vccs of its coarsened graph.

Dropping edges makes no new component, so it is enough that each of the graph's own still holds together.
"""

import numpy as np

from vcc_graphdb.support.arrays import Longs
from vcc_graphdb.verifiers.subgraphs import Group, Subgraphs, build, flatten, grouped, membership


def split_sccs(scc: Longs, kept: Subgraphs) -> list[Group]:
    """For each SCC that the kept edges do not hold together, its vertices outside the largest piece."""
    piece = membership(build(kept.n, kept.sources, kept.targets))
    by_size = np.lexsort((piece, np.bincount(piece)[piece], scc))
    largest = piece[by_size[np.cumsum(np.bincount(scc)) - 1]]
    apart = np.flatnonzero(piece != largest[scc])
    return grouped(apart, scc[apart])


def clusters(n: int, components: list[Group]) -> Longs:
    """For each vertex, its vertex in the coarsened graph."""
    members, owners = flatten(components)
    return membership(build(n + len(components), members, n + owners), "weak")[:n]


def contracted(graph: Subgraphs, cluster: Longs) -> Subgraphs:
    return Subgraphs.simple(graph.n, cluster[graph.sources], cluster[graph.targets])
