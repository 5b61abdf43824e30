"""As much flow as can reach a sink, by push-relabel (Goldberg and Tarjan, 1988). O(n³) at worst.

A vertex hands its *excess* to neighbours that are one step nearer to the sink, by labels that a backward
search makes exact in every round. What cannot get through stays where it is, so the result is a *preflow*.

Some cut must let less than `UNLIMITED` through. So a vertex that gathers that much lies before every smallest
cut. It becomes a *spring* like the source, and fills all its arcs without counting. So nothing overflows.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import EdgeList, counts_to_cursors
from vcc_graphdb.kernels.containers import Stack, blank, filled, new_stack, pop, push
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.support.arrays import Flags, Ints, Longs

UNLIMITED = 2**62 - 1


class _Residual(NamedTuple):
    """Each arc has a slot at its tail, and a `mate` at its head by which its flow can be taken back."""

    start: Ints
    heads: Ints
    mate: Ints
    room: Longs


class _State(NamedTuple):
    excess: Longs
    label: Ints
    """At most the number of steps to the sink. The number of vertices stands for "no way"."""
    resume: Ints
    queue: Stack


def maximum_preflow(n: int, arcs: EdgeList, capacities: Longs, source: int, sink: int) -> tuple[Longs, Flags]:
    """The flow on each arc, and the vertices that could still send more to the sink. No arc may be a loop."""
    slots, back = 2 * len(capacities), blank(len(capacities))
    residual = _Residual(filled(n + 1, 0), blank(slots), blank(slots), np.zeros(slots, np.int64))
    _lay_arcs(arcs, capacities, residual, back)
    state = _State(np.zeros(n, np.int64), blank(n), blank(n), new_stack(n))
    state.excess[source] = UNLIMITED
    waiting, woken = new_stack(n), new_stack(n)
    while _round(residual, state, sink, waiting, woken):
        pass
    return residual.room[back], state.label < n


@kernel
def _lay_arcs(arcs: EdgeList, capacities: Longs, residual: _Residual, back: Ints) -> None:
    start, heads, mate, room = residual
    for arc in range(len(back)):
        start[arcs.tails[arc] + 1] += 1
        start[arcs.heads[arc] + 1] += 1
    counts_to_cursors(start)
    for arc in range(len(back)):
        tail, head = arcs.tails[arc], arcs.heads[arc]
        along, against = start[tail + 1], start[head + 1]
        start[tail + 1] += 1
        start[head + 1] += 1
        heads[along], heads[against] = head, tail
        mate[along], mate[against] = against, along
        room[along] = capacities[arc]
        back[arc] = against


@kernel
def _round(residual: _Residual, state: _State, sink: int, waiting: Stack, woken: Stack) -> bool:
    """Make the labels exact, and push for about as long as that takes. Was there anything to push?"""
    waiting.size[0] = woken.size[0] = 0
    _make_labels_exact(residual, state, sink, waiting)
    work = 0
    while waiting.size[0] > 0 and work <= len(residual.heads) // 3:
        while waiting.size[0] > 0:
            vertex = pop(waiting)
            if state.excess[vertex] == UNLIMITED:
                work += _flood(residual, state, vertex, woken)
            elif vertex != sink:
                work += _discharge(residual, state, vertex, woken)
        waiting, woken = woken, waiting
    return work > 0


@routine
def _make_labels_exact(residual: _Residual, state: _State, sink: int, waiting: Stack) -> None:
    """Also list the vertices that have an excess and a way, the farthest on top."""
    label, queue, n = state.label, state.queue, len(state.label)
    for vertex in range(n):
        label[vertex] = n
    label[sink] = 0
    queue.size[0] = 0
    push(queue, sink)
    cursor = 0
    while cursor < queue.size[0]:
        vertex = queue.items[cursor]
        cursor += 1
        state.resume[vertex] = residual.start[vertex]
        if state.excess[vertex] > 0:
            push(waiting, vertex)
        for slot in range(residual.start[vertex], residual.start[vertex + 1]):
            tail = residual.heads[slot]
            if label[tail] == n and residual.room[residual.mate[slot]] > 0:
                label[tail] = label[vertex] + 1
                push(queue, tail)


@routine
def _discharge(residual: _Residual, state: _State, vertex: int, woken: Stack) -> int:
    """Pass on all excess of `vertex`, raising its label as needed. Returns the number of slots scanned."""
    label, n = state.label, len(state.label)
    first, end = residual.start[vertex], residual.start[vertex + 1]
    slot = state.resume[vertex]
    scanned = 0
    while state.excess[vertex] > 0 and label[vertex] < n:
        scanned += 1
        if slot == end:
            label[vertex] = n
            for other in range(first, end):
                if residual.room[other] > 0 and label[residual.heads[other]] + 1 < label[vertex]:
                    label[vertex] = label[residual.heads[other]] + 1
                    slot = other
            scanned += end - first
        elif residual.room[slot] > 0 and label[residual.heads[slot]] < label[vertex]:
            amount = min(state.excess[vertex], residual.room[slot])
            state.excess[vertex] -= amount
            _send(residual, state, slot, amount, woken)
        else:
            slot += 1
    state.resume[vertex] = slot
    return scanned


@routine
def _flood(residual: _Residual, state: _State, spring: int, woken: Stack) -> int:
    """Fill the arcs out of `spring`, and out of all that become springs by that."""
    springs, n = state.queue, len(state.label)
    springs.size[0] = 0
    if state.label[spring] < n:
        push(springs, spring)
    scanned = 0
    while springs.size[0] > 0:
        vertex = pop(springs)
        state.label[vertex] = n
        scanned += residual.start[vertex + 1] - residual.start[vertex]
        for slot in range(residual.start[vertex], residual.start[vertex + 1]):
            head = residual.heads[slot]
            if residual.room[slot] > 0 and state.excess[head] < UNLIMITED:
                _send(residual, state, slot, residual.room[slot], woken)
                if state.excess[head] == UNLIMITED:
                    push(springs, head)
    return scanned


@routine
def _send(residual: _Residual, state: _State, slot: int, amount: int, woken: Stack) -> None:
    head = residual.heads[slot]
    if state.excess[head] == 0:
        push(woken, head)
    state.excess[head] = min(state.excess[head] + amount, UNLIMITED)
    residual.room[slot] -= amount
    residual.room[residual.mate[slot]] += amount
