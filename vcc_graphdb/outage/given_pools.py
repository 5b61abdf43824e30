"""The argument `pools` of `vcc.outages`, checked and turned into arrays."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from vcc_graphdb.connectivity.digraph import MAX_SIZE, edge_positions, whole_number
from vcc_graphdb.connectivity.inputs import Named, Numbered
from vcc_graphdb.errors import InputError
from vcc_graphdb.outage.question import Pools, ResolvedQuestion


def with_pools(given: Numbered, question: ResolvedQuestion, pools: Any) -> ResolvedQuestion:
    """The question with these pairs `(edges, at_least)`. Their edges become needs."""
    graph = given.graph
    try:
        pairs = [(list(edges), at_least) for edges, at_least in pools]
    except (TypeError, ValueError):
        raise InputError("pools must list pairs (edges, at_least), like [([4, 5, 6], 2)].") from None
    least = [whole_number(at_least, "at_least of a pool") for _, at_least in pairs]
    for pool, (listed, at_least) in enumerate(pairs):
        if not listed or not 0 <= at_least <= MAX_SIZE:
            raise InputError(
                f"Pool {pool} needs {at_least} of {len(listed)} edges. Give it edges, and a count from 0 up."
            )
    positions = [edges for edges, _ in pairs]
    if isinstance(given, Named):
        positions = _by_position(given, positions)
    edges = edge_positions(list(chain(*positions)), graph.m, "A pool")
    numbers = np.repeat(np.arange(len(pairs), dtype=np.int32), [len(found) for found in positions])
    of_arc, starts = np.full(len(graph.arcs.edges), -1, np.int32), np.zeros(len(pairs), np.int32)
    of_arc[edges], starts[numbers] = numbers, graph.sources[edges]
    two_way = np.zeros(len(edges), bool) if graph.two_way is None else graph.two_way[edges]
    for wrong, problem in (
        (of_arc[edges] != numbers, "shares an edge with another. Put each edge into one pool"),
        (graph.sources[edges] != starts[numbers], "has edges with different starts. Give each start its own"),
        (two_way, "has a two-way edge. Give one edge for each direction"),
    ):
        if wrong.any():
            raise InputError(f"Pool {numbers[wrong][0]} {problem}.")
    needs = of_arc[: graph.m] >= 0
    needs = needs if question.needs is None else needs | question.needs
    return replace(question, needs=needs, pools=Pools(of_arc, np.array(least, np.int32)))


def _by_position(given: Named, pools: list[list[Any]]) -> list[list[Any]]:
    """Asking `given` for each pool would take a pass over all edges each."""
    known = defaultdict(list)
    for position in given.positions_of(list(chain(*pools)), "A pool").tolist():
        for name in {given.edge_names[position], given.edge_names[position][:2]}:
            known[name].append(position)
    return [[position for edge in edges for position in known[edge]] for edges in pools]
