"""The pools around one vertex, and how each stands after some failures."""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.outage.causes import State
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.support.arrays import Ints


class PoolState(NamedTuple):
    pool: int
    vertex: int
    """The one that needs it."""
    least: int
    working: Ints
    """Its different ends that work, behind an edge that has not failed."""
    lost: Ints
    """Its other ends."""


def pools_of(graph: Digraph, question: ResolvedQuestion, vertex: int) -> Ints:
    """The pools that `vertex` needs."""
    pools, tails, _, _ = _pooled(graph, question)
    return np.unique(pools[tails == vertex])


def pools_with(graph: Digraph, question: ResolvedQuestion, vertex: int) -> Ints:
    """The pools that `vertex` is an end of."""
    pools, _, heads, _ = _pooled(graph, question)
    return np.unique(pools[heads == vertex])


def pool_states(graph: Digraph, question: ResolvedQuestion, state: State, pools: Ints) -> list[PoolState]:
    """In the order of `pools`, each of which has an arc that is no loop."""
    if question.pools is None:
        return []
    of_arc, tails, heads, edges = _pooled(graph, question)
    chosen = np.flatnonzero(np.isin(of_arc, pools))
    chosen = chosen[np.argsort(of_arc[chosen])]
    firsts, ends = (np.searchsorted(of_arc[chosen], pools, side) for side in ("left", "right"))
    found = []
    for pool, first, end in zip(np.asarray(pools).tolist(), firsts, ends, strict=True):
        arcs = chosen[first:end]
        working = np.unique(heads[arcs][state.works[heads[arcs]] & ~state.broken[edges[arcs]]])
        least, lost = int(question.pools.least[pool]), np.setdiff1d(heads[arcs], working)
        found.append(PoolState(pool, int(tails[arcs[0]]), least, working, lost))
    return found


def _pooled(graph: Digraph, question: ResolvedQuestion) -> tuple[Ints, Ints, Ints, Ints]:
    """The pool, tail, head and edge of each pooled arc that is no loop."""
    tails, heads, edges = graph.arcs
    pools = np.full_like(edges, -1) if question.pools is None else question.pools.of_arc
    pooled = (pools >= 0) & (tails != heads)
    return pools[pooled], tails[pooled], heads[pooled], edges[pooled]
