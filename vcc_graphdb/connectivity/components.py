"""The k-vertex-connected components (k-vccs) of a directed graph."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from vcc_graphdb.connectivity.digraph import whole_number
from vcc_graphdb.connectivity.inputs import Named, accept
from vcc_graphdb.connectivity.islands import Islands, concatenate, select
from vcc_graphdb.connectivity.results import Components
from vcc_graphdb.connectivity.sccs import find_sccs
from vcc_graphdb.errors import InputError
from vcc_graphdb.kernels.carving import carve
from vcc_graphdb.kernels.containers import NONE, Groups, offsets_of
from vcc_graphdb.support.choices import METHODS, METHODS_FOR_ANY_K, Method

# Entries for each vertex and path in the lists of `carving`. It doubles in every round, up to the limit.
_FIRST_ROOM = 16
_MOST_ROOM = 256


def vertex_connected_components(
    graph: object, k: int = 2, containing: object = None, method: Method = "auto"
) -> Sequence[Any]:
    """The maximal sets of more than k vertices that stay strongly connected when any k - 1 of them fail.

    Only paths inside a set count. Each set is a sorted array, and two share at most k - 1 vertices.
    `containing` asks for those of one vertex alone. `method` chooses one of the paper's slower algorithms.

    >>> from vcc_graphdb import Digraph
    >>> here, there = [0, 1, 2, 2, 3, 4], [1, 2, 0, 3, 4, 2]
    >>> bow_tie = Digraph.from_edges(here + there, there + here)
    >>> [component.tolist() for component in vertex_connected_components(bow_tie)]
    [[0, 1, 2], [2, 3, 4]]
    """
    k = checked_k(k, method)
    given = accept(graph)
    vertex = None if containing is None else given.number_of(containing, "containing")
    if method == "auto":
        found = in_order(find_components(find_sccs(given.graph).core, k, vertex), k)
    else:
        from vcc_graphdb.connectivity.reference import methods  # Loads igraph, which `auto` can do without.

        found = methods.components(given.graph, k, method, vertex)
    return [given.vertices(component) for component in found] if isinstance(given, Named) else found


def checked_k(k: object, method: object) -> int:
    """`k` as an int, if it is valid and `method` serves it."""
    k = whole_number(k, "k")
    if k < 2:
        raise InputError(f"k is {k}, but must be 2 or more. The components for k = 1 are the SCCs.")
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"There is no method {method!r}. Choose from: {', '.join(METHODS)}.")
    if k > 2 and method not in METHODS_FOR_ANY_K:
        raise InputError(
            f"The method {method} serves k = 2 only. For k = {k} use {' or '.join(METHODS_FOR_ANY_K)}."
        )
    return k


def find_components(islands: Islands, k: int, containing: int | None = None) -> Groups:
    """The k-vccs inside these islands, in no particular order, as the vertices that the islands stand for."""
    found: list[Groups] = []
    room = _FIRST_ROOM
    if containing is not None:
        every_island = Groups(islands.offsets, np.arange(len(islands.origin), dtype=np.int32))
        islands = islands.within(_holding(every_island, islands, containing))
    while int(islands.sizes.max(initial=0)) > k:
        essential = islands.origin == (NONE if containing is None else containing)
        components, open_islands = carve(
            islands.graph, islands.offsets, k, essential, at_random=bool(found), room=room
        )
        components = _holding(components, islands, containing)
        found.append(Groups(components.offsets, islands.origin[components.members]))
        islands = islands.within(_holding(open_islands, islands, containing))
        room = min(2 * room, _MOST_ROOM)
    return concatenate(found)


def in_order(groups: Groups, k: int) -> Components:
    """Sort each k-vcc, and then all of them, which their first k members settle."""
    unsorted = Components(*groups)
    if not unsorted:
        return unsorted
    members = np.sort(unsorted.owners.astype(np.int64) << 32 | groups.members).astype(np.int32)
    starts = groups.offsets[:-1]
    order = np.lexsort([members[starts + index] for index in reversed(range(k))])
    sizes = unsorted.sizes[order]
    offsets = offsets_of(sizes)
    return Components(
        offsets, members[np.repeat(starts[order] - offsets[:-1], sizes) + np.arange(len(members))]
    )


def _holding(groups: Groups, islands: Islands, vertex: int | None) -> Groups:
    if vertex is None:
        return groups
    return select(
        groups, np.logical_or.reduceat(islands.origin[groups.members] == vertex, groups.offsets[:-1])
    )
