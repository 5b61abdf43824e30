"""Delete the edges that a k-connected graph can do without, for k = 1 or 2.

An edge can go exactly if k disjoint paths lead from its tail to its head without it. The paths are sought
from both ends at once, which meets in the middle of a well-knit graph and runs dry at once beside a small
cut. Only long, thin graphs make both searches long, so each edge has a budget and stays if that runs out.

A two-way edge can go exactly if each of its directions can, since no detour for one uses the other.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import EdgeList, Graph
from vcc_graphdb.kernels.containers import NONE, blank
from vcc_graphdb.kernels.fans import Search, clear_paths, link, new_search, next_to_scan, restart, step
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.kernels.windows import Window, degree, full_window, remove
from vcc_graphdb.support.arrays import Flags, Ints, Longs

NEEDED, SPARE, UNDECIDED = range(3)


class _End(NamedTuple):
    """The search from one end of the edge on trial."""

    edges: Window
    search: Search


def prune(graph: Graph, k: int, trials: EdgeList, budgets: Longs, two_way: Flags | None = None) -> Ints:
    """Try to delete these edges in turn, each within its budget of scanned edges. Returns the verdicts.

    A trial that `two_way` marks stands for its reverse too.
    """
    forward, backward = (_End(full_window(lists), new_search(graph.n)) for lists in graph)
    verdicts = blank(len(budgets))
    marks = np.zeros(len(budgets), bool) if two_way is None else two_way
    _prune(forward, backward, k, trials, budgets.astype(np.int64), marks, verdicts)
    return verdicts


@kernel
def _prune(
    forward: _End, backward: _End, k: int, trials: EdgeList, budgets: Longs, two_way: Flags, verdicts: Ints
) -> None:
    for trial in range(len(verdicts)):
        tail, head = trials.tails[trial], trials.heads[trial]
        verdict = _judge(forward, backward, k, tail, head, budgets[trial])
        if verdict == SPARE and two_way[trial]:
            verdict = _judge(forward, backward, k, head, tail, budgets[trial])
        if verdict == SPARE:
            remove(forward.edges, tail, head)
            remove(backward.edges, head, tail)
            if two_way[trial]:
                remove(forward.edges, head, tail)
                remove(backward.edges, tail, head)
        verdicts[trial] = verdict


@routine
def _judge(forward: _End, backward: _End, k: int, tail: int, head: int, budget: int) -> int:
    if degree(forward.edges, tail) <= k or degree(backward.edges, head) <= k:
        return NEEDED
    for end in (forward, backward):
        clear_paths(end.search)
        end.search.work[0] = 0
    verdict = _find_detour(forward, backward, tail, head, budget, k == 2)
    if verdict == SPARE and k == 2:
        verdict = _find_detour(forward, backward, tail, head, budget, False)
    return verdict


@routine
def _find_detour(forward: _End, backward: _End, tail: int, head: int, budget: int, record: bool) -> int:
    """Look for a path from `tail` to `head` beside their edge and any recorded path."""
    restart(forward.search, tail)
    restart(backward.search, head)
    while (
        forward.search.scanned[0] < forward.search.reached.size[0]
        and backward.search.scanned[0] < backward.search.reached.size[0]
    ):
        forward_work, backward_work = _work_after_next_scan(forward), _work_after_next_scan(backward)
        if min(forward_work, backward_work) > budget:
            return UNDECIDED
        if forward_work <= backward_work:
            met = _scan(forward, backward.search, record)
        else:
            met = _scan(backward, forward.search, record)
        if met:
            return SPARE
    return NEEDED


@routine
def _work_after_next_scan(end: _End) -> int:
    work: int = end.search.work[0] + degree(end.edges, end.search.reached.items[end.search.scanned[0]])
    return work


@routine
def _scan(end: _End, other: Search, record: bool) -> bool:
    """Follow the edges of the next vertex. Does one lead to what the other search has reached?"""
    edges, search = end
    vertex = next_to_scan(search)
    on_trial = other.reached.items[0] if search.scanned[0] == 1 else NONE
    search.work[0] += degree(edges, vertex)
    for slot in range(edges.first[vertex], edges.end[vertex]):
        neighbour: int = edges.neighbours[slot]
        if neighbour == on_trial:
            continue
        if other.parent[neighbour] != NONE:
            if record:
                _record_half(search, other, vertex, neighbour)
                _record_half(other, search, neighbour, vertex)
            return True
        step(search, vertex, neighbour)
    return False


@routine
def _record_half(search: Search, other: Search, vertex: int, beyond: int) -> None:
    """Enter the path from `vertex` back to the start of `search` in both searches, each in its direction."""
    while search.parent[vertex] != vertex:
        link(search, search.parent[vertex], vertex)
        link(other, beyond, vertex)
        beyond = vertex
        vertex = search.parent[vertex]
