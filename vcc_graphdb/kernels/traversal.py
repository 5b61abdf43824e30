"""Strongly connected components, and the breadth-first order that gives each its locality.

SCCs follow Tarjan (1972), with one array serving as preorder number and low link. O(n + m), no recursion.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency, fetch_ahead
from vcc_graphdb.kernels.containers import (
    NONE,
    Groups,
    GroupWriter,
    Stack,
    blank,
    close_group,
    filled,
    new_group_writer,
    new_stack,
    pop,
    push,
)
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.kernels.prefetching import prefetch
from vcc_graphdb.support.arrays import Ints

_CLOSED = np.iinfo(np.int32).max


class _Tarjan(NamedTuple):
    low: Ints
    """NONE until a vertex is visited; then the lowest place on `open` that it reaches; at last _CLOSED."""
    open: Stack
    """The visited vertices whose SCC is not complete."""
    path: Ints
    resume: Ints
    """For each depth of the path, the slot at which to go on."""


def strong_components(successors: Adjacency, without: Ints | None = None) -> Ints:
    """For each vertex a number that it shares with its SCC alone; NONE for the vertices left out."""
    n = successors.n
    state = _Tarjan(filled(n), new_stack(n), blank(n), blank(n))
    if without is not None:
        state.low[without] = _CLOSED
    component = filled(n)
    _strong_components(successors, state, component)
    return component


def breadth_first_groups(successors: Adjacency, component: Ints) -> Groups:
    """The SCCs of two or more vertices, each in breadth-first order from its busiest vertex."""
    writer = new_group_writer(successors.n, successors.n)
    _breadth_first_groups(successors, component.copy(), filled(successors.n), writer)
    return writer.to_groups()


@kernel
def _strong_components(successors: Adjacency, state: _Tarjan, component: Ints) -> None:
    for root in range(len(component)):
        if state.low[root] == NONE:
            _search_from(root, successors, state, component)


@routine
def _search_from(root: int, successors: Adjacency, state: _Tarjan, component: Ints) -> None:
    low, open_vertices, path, resume = state
    depth = 0
    path[0] = root
    while depth >= 0:
        vertex = path[depth]
        if low[vertex] == NONE:
            low[vertex] = open_vertices.size[0]
            push(open_vertices, vertex)
            resume[depth] = successors.start[vertex]
            for slot in range(resume[depth], successors.start[vertex + 1]):
                prefetch(low, successors.neighbours[slot])
                prefetch(successors.start, successors.neighbours[slot])
        slot, end = resume[depth], successors.start[vertex + 1]
        lowest = low[vertex]
        while slot < end and low[successors.neighbours[slot]] != NONE:
            lowest = min(lowest, low[successors.neighbours[slot]])
            slot += 1
        low[vertex] = lowest
        if slot < end:
            # The same slot is read again on return, which hands the child's low link up.
            resume[depth] = slot
            depth += 1
            path[depth] = successors.neighbours[slot]
            continue
        depth -= 1
        if open_vertices.items[lowest] == vertex:
            while open_vertices.size[0] > lowest:
                member = pop(open_vertices)
                low[member] = _CLOSED
                component[member] = vertex


@kernel
def _breadth_first_groups(successors: Adjacency, unvisited: Ints, busiest: Ints, writer: GroupWriter) -> None:
    """`unvisited` starts as the SCC of each vertex, and turns NONE as the vertex is listed."""
    start, neighbours = successors
    for vertex in range(len(unvisited)):
        best = busiest[unvisited[vertex]]
        if best == NONE or start[vertex + 1] - start[vertex] > start[best + 1] - start[best]:
            busiest[unvisited[vertex]] = vertex
    for first in range(len(unvisited)):
        component = unvisited[first]
        if component == NONE:
            continue
        cursor = writer.members.size[0]
        push(writer.members, busiest[component])
        unvisited[busiest[component]] = NONE
        while cursor < writer.members.size[0]:
            fetch_ahead(successors, writer.members.items, cursor, 8, writer.members.size[0])
            member = writer.members.items[cursor]
            cursor += 1
            for slot in range(start[member], start[member + 1]):
                if unvisited[neighbours[slot]] == component:
                    unvisited[neighbours[slot]] = NONE
                    push(writer.members, neighbours[slot])
        close_group(writer, 2)
