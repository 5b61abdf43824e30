"""The pools of one graph: which needs stand in for each other, and how many of them are enough."""

import math
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from vcc_graphdb.connectivity.digraph import MAX_SIZE, Digraph
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Question
from vcc_graphdb.outage.question import Pools
from vcc_graphdb.patterns.facts import TYPES, Coded, Facts, Held, Match
from vcc_graphdb.support.arrays import (
    Ints,
    Longs,
    pair_codes,
    positions_of,
)
from vcc_graphdb.support.wording import shown

_NONE, _WRONG = -1, -2


def pools_in(graph: Digraph, question: Question, facts: Facts, name_of: Callable[[int], str]) -> Pools | None:
    """What --needs-most matches never shares a pool with the rest, as it has another rule."""
    tails, heads, edges = graph.arcs
    nothing = np.zeros(graph.m, bool)
    some, most = (
        facts.get(Match("relationship", one), nothing)[edges]
        for one in (question.needs_any, question.needs_most)
    )
    role = _roles(graph, question.pool_by, facts) if question.pool_by else np.zeros_like(edges)
    if not len(arcs := positions_of((some | most) & (role != _NONE) & (tails != heads))):
        return None
    tails, heads, edges, most = tails[arcs], heads[arcs], edges[arcs], most[arcs]
    kind = 2 * (facts[TYPES].codes[edges] + 1) + most
    _, own = np.unique(pair_codes(kind, role[arcs]), return_inverse=True)
    _, first, pool = np.unique(pair_codes(tails, own), return_index=True, return_inverse=True)
    sizes = np.bincount(np.unique(pair_codes(pool, heads)) >> 32)
    least = np.where(most[first], sizes // 2 + 1, 1)
    if key := question.at_least:
        of_arcs = _whole_numbers(key, facts[Held("relationship", key)][edges], name_of, tails, heads)
        of_start = _whole_numbers(key, facts[Held("node", key)][tails[first]], name_of, tails[first])
        largest = np.full(len(first), _NONE)
        np.maximum.at(largest, pool, of_arcs)
        least = np.select([largest != _NONE, of_start != _NONE], [largest, of_start], least)
    of_arc = np.full(len(role), -1, np.int32)
    of_arc[arcs] = pool
    return Pools(of_arc, least.astype(np.int32))


def _roles(graph: Digraph, key: str, facts: Facts) -> Longs:
    """For each arc, a number for its relationship's value, or else for that of its end."""
    numbers: dict[Hashable, int] = {}

    def number(value: object) -> int:
        return numbers.setdefault(_comparable(value), len(numbers))

    own = facts[Held("relationship", key)].mapped(number, _NONE)[graph.arcs.edges]
    of_end = facts[Held("node", key)].mapped(number, _NONE)[graph.arcs.heads]
    roles: Longs = np.where(own != _NONE, own, of_end)
    return roles


def _comparable(value: Any) -> Hashable:
    """As in Cypher, 1 equals 1.0 but not true."""
    return (
        tuple(map(_comparable, value))
        if isinstance(value, list | tuple)
        else (isinstance(value, bool), value)
    )


def _whole_numbers(key: str, reply: Coded, name_of: Callable[[int], str], *ends: Ints) -> Longs:
    """`ends` are the vertices that name each holder in an error."""

    def number(value: Any) -> int:
        if isinstance(value, tuple):  # Of a mirrored pair.
            return _WRONG if _WRONG in map(number, value) else max(map(number, value))
        whole = type(value) in (int, float) and 0 <= value < math.inf and value == int(value)
        return min(int(value), MAX_SIZE) if whole else _WRONG

    numbers = reply.mapped(number, _NONE)
    if len(wrong := np.flatnonzero(numbers == _WRONG)):
        holder = " → ".join(shown(name_of(int(vertices[wrong[0]]))) for vertices in ends)
        raise InputError(
            f"The {shown(key)} of {holder} is {shown(repr(reply.values[reply.codes[wrong[0]]]))}. "
            "Give --at-least a property that holds whole numbers from 0 up."
        )
    return numbers
