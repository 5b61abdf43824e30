"""A largest set of edges in which no vertex has more than k edges out or more than k in.

This is a bipartite matching of tails to heads, found by push-relabel (Goldberg and Tarjan, 1988). A tail
with room takes its cheapest head and, if that is full, evicts one of its tails. A tail's cost is a lower
bound on the evictions that follow when it has to move. A backward search makes all costs exact from time
to time, and so exposes the tails that can never be placed.

A greedy start leaves little of that to do (Karp and Sipser, 1981): a vertex that needs all the neighbours it
has left loses nothing by taking them, and only when there is no such vertex does one choose.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, Graph, fetch_ahead
from vcc_graphdb.kernels.containers import NONE, Stack, blank, filled, new_stack, pop, push
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.support.arrays import Ints

_FULL = np.iinfo(np.int32).max

# An edge whose reverse is matched counts as so much more slack. It would leave more for a certificate to add.
_RETURN_COST = 2


class _Matching(NamedTuple):
    heads: Ints
    tails: Ints
    """Row v lists the k heads of tail v, or the k tails of head v. NONE is a free seat."""
    cost: Ints
    """By tail. The number of vertices stands for "impossible"."""
    resume: Ints
    """By tail, the slot at which its last scan ended."""


class _Side(NamedTuple):
    """The tails or the heads, during the greedy start."""

    lists: Adjacency
    seats: Ints
    slack: Ints
    """How many more neighbours with a free seat each has than it needs. _FULL once it needs none."""
    forced: Stack
    """Those without slack, whose turn has not come."""


def maximum_matching(graph: Graph, k: int, *, greedy: bool = False) -> EdgeList:
    """The `greedy` start is quicker, and avoids taking both directions between two vertices."""
    n, m = graph.n, len(graph.successors.neighbours)
    seats = [filled(n * k).reshape(n, k) for _ in range(2)]
    matching = _Matching(seats[0], seats[1], filled(n, 0), graph.successors.start[:-1].copy())
    if greedy:
        tails, heads = (_Side(graph[end], seats[end], graph[end].degrees - k, new_stack(n)) for end in (0, 1))
        _start_greedily(tails, heads)
    # Tails with few heads to choose from go first, which leaves little to evict. The stack pops from the end.
    by_choice = np.argsort(np.minimum(graph.successors.degrees, 255).astype(np.uint8), kind="stable")[::-1]
    free = np.repeat(by_choice.astype(np.int32), k)[(matching.heads == NONE)[by_choice].ravel()]
    waiting = Stack(free, np.array([len(free)]))
    _match(graph, matching, m // (8 if greedy else 2), waiting, new_stack(n * k), new_stack(n), blank(n))
    owners = np.repeat(np.arange(n, dtype=np.int32), k)
    return EdgeList(owners, matching.heads.ravel()).take(matching.heads.ravel() != NONE)


@kernel
def _start_greedily(tails: _Side, heads: _Side) -> None:
    for side in (tails, heads):
        for vertex in range(len(side.slack)):
            if side.slack[vertex] <= 0:
                push(side.forced, vertex)
    tail = 0
    while tail < len(tails.slack):
        if tails.forced.size[0] > 0:
            vertex = pop(tails.forced)
            while _take_one(tails, heads, vertex):
                pass
        elif heads.forced.size[0] > 0:
            vertex = pop(heads.forced)
            while _take_one(heads, tails, vertex):
                pass
        elif not _take_one(tails, heads, tail):
            tail += 1


@routine
def _take_one(near: _Side, far: _Side, vertex: int) -> bool:
    """Match `vertex` to its neighbour with the least slack. Was there one, and a seat for it?"""
    if near.slack[vertex] == _FULL:
        return False
    best, least = NONE, _FULL
    for slot in range(near.lists.start[vertex], near.lists.start[vertex + 1]):
        neighbour = near.lists.neighbours[slot]
        if far.slack[neighbour] < least and _seat_of(near.seats, vertex, neighbour) == NONE:
            demerit = far.slack[neighbour] + _RETURN_COST * (_seat_of(far.seats, vertex, neighbour) != NONE)
            if demerit < least:
                best, least = neighbour, demerit
    if best == NONE:
        return False
    _seat(near, far, vertex, best)
    _seat(far, near, best, vertex)
    return True


@routine
def _seat(near: _Side, far: _Side, vertex: int, partner: int) -> None:
    seat = _seat_of(near.seats, vertex, NONE)
    near.seats[vertex, seat] = partner
    if seat + 1 < near.seats.shape[1]:
        return
    near.slack[vertex] = _FULL
    for slot in range(near.lists.start[vertex], near.lists.start[vertex + 1]):
        neighbour = near.lists.neighbours[slot]
        if far.slack[neighbour] != _FULL and _seat_of(near.seats, vertex, neighbour) == NONE:
            far.slack[neighbour] -= 1
            if far.slack[neighbour] == 0:
                push(far.forced, neighbour)


@kernel
def _match(
    graph: Graph, matching: _Matching, period: int, waiting: Stack, evicted: Stack, queue: Stack, seen: Ints
) -> None:
    """`waiting` holds a tail once for each of its free seats. Costs are made exact every `period` scans."""
    impossible = len(matching.cost)
    work = 0
    while waiting.size[0] > 0:
        if work > period:
            _make_costs_exact(graph.predecessors, matching, queue, seen)
            work = 0
        while waiting.size[0] > 0:
            tail = pop(waiting)
            if matching.cost[tail] < impossible:
                work += _place(graph.successors, tail, matching, evicted)
        waiting, evicted = evicted, waiting


@routine
def _place(successors: Adjacency, tail: int, matching: _Matching, evicted: Stack) -> int:
    """Give `tail` its cheapest head. Returns the number of edges scanned."""
    first, end = successors.start[tail], successors.start[tail + 1]
    slot = matching.resume[tail]
    best = NONE
    lowest = len(matching.cost)
    scanned = 0
    while scanned < end - first and lowest > matching.cost[tail]:
        head = successors.neighbours[slot]
        occupant = matching.tails[head, _cheapest_seat(matching, head)]
        cost = 0 if occupant == NONE else matching.cost[occupant] + 1
        if cost < lowest and _seat_of(matching.heads, tail, head) == NONE:
            best = head
            lowest = cost
        slot = slot + 1 if slot + 1 < end else first
        scanned += 1
    matching.resume[tail] = slot
    matching.cost[tail] = lowest
    if best != NONE:
        seat = _cheapest_seat(matching, best)
        occupant = matching.tails[best, seat]
        if occupant != NONE:
            matching.heads[occupant, _seat_of(matching.heads, occupant, best)] = NONE
            push(evicted, occupant)
        matching.tails[best, seat] = tail
        matching.heads[tail, _seat_of(matching.heads, tail, NONE)] = best
    return scanned


@routine
def _seat_of(seats: Ints, vertex: int, occupant: int) -> int:
    for seat in range(seats.shape[1]):
        if seats[vertex, seat] == occupant:
            return seat
    return NONE


@routine
def _cheapest_seat(matching: _Matching, head: int) -> int:
    """A free seat of `head`, or else that of the tail which moves most easily."""
    best = 0
    for seat in range(matching.tails.shape[1]):
        occupant = matching.tails[head, seat]
        if occupant == NONE:
            return seat
        if matching.cost[occupant] < matching.cost[matching.tails[head, best]]:
            best = seat
    return best


@routine
def _make_costs_exact(predecessors: Adjacency, matching: _Matching, queue: Stack, head_cost: Ints) -> None:
    impossible = len(matching.cost)
    queue.size[0] = 0
    for vertex in range(impossible):
        matching.cost[vertex] = impossible
        head_cost[vertex] = NONE
        if _seat_of(matching.tails, vertex, NONE) != NONE:
            head_cost[vertex] = 0
            push(queue, vertex)
    cursor = 0
    while cursor < queue.size[0]:
        fetch_ahead(predecessors, queue.items, cursor, 8, queue.size[0])
        head = queue.items[cursor]
        cursor += 1
        for slot in range(predecessors.start[head], predecessors.start[head + 1]):
            tail = predecessors.neighbours[slot]
            if matching.cost[tail] < impossible or _seat_of(matching.heads, tail, head) != NONE:
                continue
            matching.cost[tail] = head_cost[head]
            for seat in range(matching.heads.shape[1]):
                vacated = matching.heads[tail, seat]
                if vacated != NONE and head_cost[vacated] == NONE:
                    head_cost[vacated] = head_cost[head] + 1
                    push(queue, vacated)
