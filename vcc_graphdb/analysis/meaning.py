"""From a graph as it is stored to the graph as it is meant, and the question that is asked of it."""

import logging
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from vcc_graphdb.analysis.mirrors import paired
from vcc_graphdb.connectivity.digraph import MAX_SIZE, Digraph
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders, Patterns, Question, Scope
from vcc_graphdb.outage.question import JointFailures, Pools, ResolvedQuestion
from vcc_graphdb.patterns.facts import TYPES, UNUSABLE, Amount, Coded, Fact, Facts, Held, Match
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.stored.declarations import ENTITIES
from vcc_graphdb.support.arrays import (
    Flags,
    Floats,
    Ints,
    Longs,
    is_symmetric,
    joined_rows,
    pair_codes,
    positions_of,
)
from vcc_graphdb.support.flags import as_command, as_words
from vcc_graphdb.support.wording import counted, shown

log = logging.getLogger(__name__)

NameOf = Callable[[int], str]


class Meaning(NamedTuple):
    """Edge i of the graph is the relationship `edges[i]`, and the facts are by edge."""

    graph: Digraph
    edges: Ints | slice
    facts: Facts


class Risks(NamedTuple):
    """Risk i is called `names[i]`, like `zone=eu-1`. The names ascend."""

    names: list[str]
    members: JointFailures


def facts_needed(orders: Orders) -> list[Fact]:
    """What this module will look up."""
    scope, question = orders.scope, orders.question or Question()
    keys = question.at_least, question.pool_by, *question.fails_together
    return [
        *(Match(patterns[0].entity, patterns) for patterns in orders.selectors.values()),
        *([Amount("node", question.weight)] if question.weight else []),
        *([TYPES] if scope.mirrored or question.pooled else []),
        *(Held(entity, key) for key in keys if key for entity in ENTITIES),
    ]


def meaning_of(
    n: int,
    starts: Ints,
    ends: Ints,
    scope: Scope,
    facts: Facts,
    ids: Longs,
    *,
    holds: Flags | None = None,
    undirected: Flags | None = None,
) -> Meaning:
    """The graph in which each relationship leads where the scope says. `holds` says which have our values."""
    m = len(starts)
    edges: Ints | slice = slice(None)
    two_way = np.zeros(m, bool) if undirected is None else undirected.copy()
    if (mirrored := _matching(facts, "relationship", scope.mirrored)) is not None:
        mirrors = paired(
            starts,
            ends,
            facts[TYPES].codes,
            mirrored & ~two_way,
            ids,
            np.zeros(m, bool) if holds is None else holds,
        )
        two_way[mirrors.kept] = True
        edges = mirrors.edges(m)
        starts, ends, two_way, facts = (
            starts[edges],
            ends[edges],
            two_way[edges],
            mirrors.merged(facts, edges),
        )
    if (matched := _matching(facts, "relationship", scope.two_way)) is not None:
        _warn_of_twins(starts[matched & ~two_way], ends[matched & ~two_way], scope)
        two_way |= matched
    if (turned := _matching(facts, "relationship", scope.reverse)) is not None:
        starts, ends = np.where(turned, ends, starts), np.where(turned, starts, ends)
    return Meaning(Digraph(starts, ends, n, two_way), edges, facts)


def _warn_of_twins(starts: Ints, ends: Ints, scope: Scope) -> None:
    if starts.sum(dtype=np.int64) != ends.sum(dtype=np.int64) or np.array_equal(starts, ends):
        return
    if is_symmetric(starts, ends):
        log.warning(
            "Each relationship that --two-way matches is stored in both directions, so each has a spare, and "
            "none is a single point of failure. If a pair is one thing, give %s instead.",
            as_command(as_words({"mirrored": scope.two_way})),
        )


def resolved_question(
    question: Question | None, graph: Digraph, facts: Facts, name_of: NameOf
) -> ResolvedQuestion | None:
    """The question by vertex and edge. `name_of` names a vertex in an error."""
    if question is None:
        return None
    kinds = (
        _matching(facts, "relationship", one)
        for one in (question.needs, question.needs_any, question.needs_most)
    )
    needs = [flags for flags in kinds if flags is not None]
    return ResolvedQuestion(
        origins=_matching(facts, "node", question.origins),
        inward=question.inward,
        needs=np.logical_or.reduce(needs) if needs else None,
        weights=_weights(question.weight, facts, name_of) if question.weight else None,
        counted=_matching(facts, "node", question.count),
        pools=_pools(question, graph, facts, name_of) if question.pooled else None,
        may_assemble=np.zeros(graph.n, bool) if question.no_assemblies else None,
    )


def _matching(facts: Facts, entity: Entity, patterns: Patterns) -> Flags | None:
    return facts[Match(entity, patterns)] if patterns else None


def _weights(key: str, facts: Facts, name_of: NameOf) -> Floats:
    weights = facts[Amount("node", key)]
    if len(unusable := np.flatnonzero(weights == UNUSABLE)):
        others = f", like that of {counted(len(unusable) - 1, 'other node')}" if len(unusable) > 1 else ""
        raise InputError(
            f"The {shown(key)} of {shown(name_of(int(unusable[0])))} is negative, NaN, infinite or no number"
            f"{others}. Give --weight a property that holds numbers from 0 up; a missing one counts as 0."
        )
    return np.where(weights > 0, weights, 0.0)


def _pools(question: Question, graph: Digraph, facts: Facts, name_of: NameOf) -> Pools | None:
    """Those that --needs-most matches never share a pool with the others, as they have another rule."""
    tails, heads, edges = graph.arcs
    some, most = (
        np.zeros(len(edges), bool) if flags is None else flags[edges]
        for flags in (
            _matching(facts, "relationship", one) for one in (question.needs_any, question.needs_most)
        )
    )
    role = np.zeros(len(edges), np.int64)
    if question.pool_by:
        roles: dict[object, int] = {}
        own, of_end = (
            facts[Held(entity, question.pool_by)].mapped(
                lambda value: roles.setdefault(_identity(value), len(roles)), -1
            )
            for entity in ("relationship", "node")
        )
        role = np.where(own[edges] >= 0, own[edges], of_end[heads])
    if not len(arcs := positions_of((some | most) & (role >= 0) & (tails != heads))):
        return None
    pool = np.zeros(len(arcs), np.int64)
    for column in (tails[arcs], role[arcs], 2 * (facts[TYPES].codes[edges[arcs]] + 1) + most[arcs]):
        _, first, pool = np.unique(pair_codes(pool, column), return_index=True, return_inverse=True)
    sizes = np.bincount(np.unique(pair_codes(pool, heads[arcs])) >> 32)
    least = np.where(most[arcs[first]], sizes // 2 + 1, 1)
    if key := question.at_least:
        own = _whole_numbers(
            facts[Held("relationship", key)][edges[arcs]],
            key,
            lambda at: f"{shown(name_of(tails[arcs[at]]))} → {shown(name_of(heads[arcs[at]]))}",
        )
        largest = np.full(len(first), -1)
        np.maximum.at(largest, pool, own)
        starts = tails[arcs[first]]
        of_start = _whole_numbers(
            facts[Held("node", key)][starts], key, lambda at: shown(name_of(starts[at]))
        )
        least = np.select([largest >= 0, of_start >= 0], [largest, of_start], least)
    of_arc = np.full(len(edges), -1, np.int32)
    of_arc[arcs] = pool
    return Pools(of_arc, least.astype(np.int32))


def _whole_numbers(reply: Coded, key: str, holder: NameOf) -> Longs:
    """-1 where there is none."""

    def number(value: Any) -> int:
        if isinstance(value, tuple):  # Of a mirrored pair.
            return max(map(number, value)) if min(map(number, value)) >= 0 else -2
        whole = type(value) in (int, float) and 0 <= value < math.inf and value == int(value)
        return min(int(value), MAX_SIZE) if whole else -2

    numbers = reply.mapped(number, -1)
    if len(wrong := np.flatnonzero(numbers == -2)):
        value = reply.values[reply.codes[wrong[0]]]
        raise InputError(
            f"The {shown(key)} of {holder(int(wrong[0]))} is {shown(repr(value))}. "
            "Give --at-least a property that holds whole numbers from 0 up."
        )
    return numbers


def risks_of(question: Question | None, facts: Facts) -> Risks | None:
    """Each value of the properties that fail together, or each element of a list, with all that have it."""
    if question is None or not (keys := question.fails_together):
        return None
    replies = [(entity, key, facts[Held(entity, key)]) for entity in ENTITIES for key in keys]
    texts = [
        [{f"{key}={_text(one)}" for one in _elements(value)} for value in reply.values]
        for _, key, reply in replies
    ]
    in_use = (np.flatnonzero(np.bincount(reply.codes + 1)[1:]).tolist() for *_, reply in replies)
    names = sorted(
        {name for own, codes in zip(texts, in_use, strict=True) for code in codes for name in own[code]}
    )
    number = {name: place for place, name in enumerate(names)}
    found: dict[Entity, list[Ints]] = {entity: [] for entity in ENTITIES}
    for (entity, _, reply), own in zip(replies, texts, strict=True):
        risks = np.array([number.get(name, -1) for of_value in own for name in of_value], np.int32)
        holders = positions_of(reply.codes >= 0)
        entries, places = joined_rows(reply.codes[holders], np.array(list(map(len, own)), np.int64))
        found[entity].append(np.array([risks[places], holders[entries]], np.int32))
    vertices, edges = (np.concatenate(found[entity], axis=1) for entity in ENTITIES)
    return Risks(names, JointFailures(len(names), *vertices, *edges))


def _elements(value: object) -> Iterator[object]:
    if isinstance(value, list | tuple):
        for one in value:
            yield from _elements(one)
    elif value is not None and value == value:
        yield value


def _text(value: object) -> str:
    """3.0 is 3, as in Cypher's comparisons, and as a data frame with gaps has whole numbers."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**63:
        return str(int(value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _identity(value: object) -> object:
    return (
        tuple(map(_identity, value))
        if isinstance(value, list | tuple)
        else (isinstance(value, str), _text(value))
    )
