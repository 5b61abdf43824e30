"""Finding vertices that no two failures cut off.

Some vertices are *firm*: they do not fail. A vertex is *safe* if it starts a route, or if three routes lead
to it from safe vertices and share only firm ones. Two failures leave one of the three whole, so by induction
a safe vertex has a route unless it fails itself. A safe vertex that is missed costs the caller only time.

The routes are augmenting paths of a flow, searched backwards from the vertex. A search *enters* a vertex and
then *leaves* it for its feeders, if the vertex has room for another path. Entering a vertex of an earlier
path also leaves the one before it on that path, which then has to find another way.

A search that runs dry has found a cut of at most two vertices. If much lies behind that, they are made firm
and the search goes on: the caller then spends a pass on each, instead of one on each vertex behind them.

In breadth-first order, the searches in a mesh are local once three of its vertices are safe. Where one route
has to go round a ring they are not, so the vertices that are left get a turn in random order, as in `fans`.
Long searches draw on a credit, which keeps all together within O(n + m).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency, induced_subgraphs
from vcc_graphdb.kernels.containers import NONE, Groups, Stack, counter, filled, new_stack, pop, push
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.kernels.searches import reach, weak_components
from vcc_graphdb.support.arrays import Flags, Ints, Longs, positions_of

# All in edges that are scanned.
_FREE_WORK = 300
_CREDITS_PER_EDGE = (20, 80, 0)
_WORK_PER_CALL = 10_000_000

_GAVE_UP = -2


class _Search(NamedTuple):
    safe: Flags
    firm: Flags
    hopeless: Flags
    """Behind a cut that was not worth making firm."""
    before: Ints
    """For each vertex, the vertices before it on up to two paths; NONE comes last."""
    on_paths: Stack
    entered: Stack
    entered_from: Ints
    """The vertex that was left for it, which is itself on the way back along a path; NONE if not entered."""
    left: Stack
    left_after: Ints
    """The vertex whose entering led to leaving this one; NONE if it was not left."""
    work: Longs
    credit: Longs


def safe_vertices(
    successors: Adjacency, starts: Flags, firm: Flags, pause: Callable[[], None]
) -> tuple[Flags, Flags]:
    """Which vertices are safe, and which are firm in the end. `pause` is called often, and may raise."""
    # Numbered in breadth-first order, a search stays within the caches.
    vertices = reach(successors, starts).order
    n = len(vertices)
    feeders = induced_subgraphs(successors, Groups(np.array([0, n], np.int32), vertices)).predecessors
    part = weak_components(feeders)
    pass_work = np.bincount(part, feeders.degrees, n).astype(np.int32)[part]
    search = _Search(
        safe=starts[vertices],
        firm=firm[vertices],
        hopeless=np.zeros(n, bool),
        before=filled(2 * n).reshape(n, 2),
        on_paths=new_stack(2 * n),
        entered=new_stack(n),
        entered_from=filled(n),
        left=new_stack(n),
        left_after=filled(n),
        work=counter(),
        credit=counter(),
    )
    for turn, credit in enumerate(_CREDITS_PER_EDGE):
        search.credit[0] = max(search.credit[0], 0) + credit * len(feeders.neighbours)
        order = positions_of(~search.safe & ~search.hopeless)
        if turn == 1:
            np.random.default_rng(0).shuffle(order)
        while len(order):
            order = order[_try_some(feeders, order, pass_work, search) :]
            pause()
    safe, firm = starts.copy(), firm.copy()
    safe[vertices], firm[vertices] = search.safe, search.firm
    return safe, firm


@kernel
def _try_some(feeders: Adjacency, order: Ints, pass_work: Ints, search: _Search) -> int:
    """Returns how many are done. `pass_work` is the size of each vertex's weak component."""
    search.work[0] = 0
    for place in range(len(order)):
        vertex, started = order[place], search.work[0]
        if started > _WORK_PER_CALL:
            return place
        if search.safe[vertex] or search.hopeless[vertex] or _has_few_ways_in(feeders, search, vertex):
            continue
        search.safe[vertex] = _has_three_routes(feeders, search, vertex, pass_work[vertex])
        search.credit[0] -= max(search.work[0] - started - _FREE_WORK, 0)
        while search.on_paths.size[0]:
            other = pop(search.on_paths)
            search.before[other, 0] = search.before[other, 1] = NONE
    return len(order)


@routine
def _has_few_ways_in(feeders: Adjacency, search: _Search, vertex: int) -> bool:
    ways = 0
    for slot in range(feeders.start[vertex], feeders.start[vertex + 1]):
        ways += 3 if search.firm[feeders.neighbours[slot]] else 1
    return ways < 3


@routine
def _has_three_routes(feeders: Adjacency, search: _Search, target: int, pass_work: int) -> bool:
    limit = search.work[0] + _FREE_WORK + max(search.credit[0], 0)
    routes = 0
    while routes < 3:
        started = search.work[0]
        end = _find_path(feeders, search, target, limit)
        if end == _GAVE_UP:
            return False
        if end != NONE:
            routes += 1
            if routes < 3:
                _add_path(search, target, end)
        elif search.left.size[0] * (search.work[0] - started) // 4 > pass_work:
            for vertex in search.entered.items[: search.entered.size[0]]:
                if search.left_after[vertex] == NONE:
                    search.firm[vertex] = True
        else:
            for vertex in search.left.items[: search.left.size[0]]:
                search.hopeless[vertex] = True
            return False
    return True


@routine
def _find_path(feeders: Adjacency, search: _Search, target: int, limit: int) -> int:
    """The safe vertex at which one more path ends, or NONE if there is none."""
    while search.entered.size[0]:
        search.entered_from[pop(search.entered)] = NONE
    while search.left.size[0]:
        search.left_after[pop(search.left)] = NONE
    _leave(search, target, target)
    cursor = 0
    while cursor < search.left.size[0]:
        vertex = search.left.items[cursor]
        cursor += 1
        if search.before[vertex, 0] != NONE:
            _enter(search, vertex, vertex)
        for slot in range(feeders.start[vertex], feeders.start[vertex + 1]):
            feeder: int = feeders.neighbours[slot]
            search.work[0] += 1
            if _enter(search, feeder, vertex):
                return feeder
            if search.work[0] > limit:
                return _GAVE_UP
    return NONE


@routine
def _enter(search: _Search, vertex: int, origin: int) -> bool:
    """Does the path end here?"""
    if search.entered_from[vertex] != NONE:
        return False
    search.entered_from[vertex] = origin
    push(search.entered, vertex)
    if search.firm[vertex] or search.before[vertex, 0] == NONE:
        if search.safe[vertex]:
            return True
        _leave(search, vertex, vertex)
    for path in range(2):
        if search.before[vertex, path] != NONE:
            _leave(search, search.before[vertex, path], vertex)
    return False


@routine
def _leave(search: _Search, vertex: int, after: int) -> None:
    if search.left_after[vertex] == NONE:
        search.left_after[vertex] = after
        push(search.left, vertex)


@routine
def _add_path(search: _Search, target: int, vertex: int) -> None:
    """Walk from the path's end back to `target`. Where it went against an earlier path, the two cancel."""
    before = search.before
    while True:
        origin = search.entered_from[vertex]
        if origin != vertex:
            before[vertex, 0 if before[vertex, 0] == NONE else 1] = origin
            push(search.on_paths, vertex)
        if origin == target:
            return
        vertex = search.left_after[origin]
        if vertex != origin:
            if before[vertex, 0] == origin:
                before[vertex, 0] = before[vertex, 1]
            before[vertex, 1] = NONE
