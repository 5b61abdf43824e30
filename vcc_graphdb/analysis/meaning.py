"""From a graph as it is stored to the graph as it is meant, and the question that is asked of it."""

import logging
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vcc_graphdb.analysis.mirrors import paired
from vcc_graphdb.analysis.pools import pools_in
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders, Patterns, Question, Scope
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.patterns.facts import TYPES, UNUSABLE, Amount, Fact, Facts, Held, Match
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.stored.declarations import ENTITIES
from vcc_graphdb.support.arrays import (
    Flags,
    Floats,
    Ints,
    Longs,
    flags_at,
    pair_codes,
)
from vcc_graphdb.support.flags import as_command, as_words
from vcc_graphdb.support.wording import counted, shown

log = logging.getLogger(__name__)

NameOf = Callable[[int], str]
_SAMPLE = 1000


class Stored(NamedTuple):
    """A graph of n nodes as it is stored. The arrays are by relationship."""

    n: int
    starts: Ints
    ends: Ints
    ids: Longs
    holds: Flags
    """Whether it has a value of ours."""
    undirected: Flags


class Meaning(NamedTuple):
    """Edge i of the graph is the relationship `edges[i]`, and the facts are by edge."""

    graph: Digraph
    edges: Ints | slice
    facts: Facts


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


def meaning_of(stored: Stored, scope: Scope, facts: Facts) -> Meaning:
    """The graph in which each relationship leads where the scope says that it does."""
    n, starts, ends, ids, holds, two_way = stored
    edges: Ints | slice = slice(None)
    if (mirrored := _matching(facts, "relationship", scope.mirrored)) is not None:
        mirrors = paired(starts, ends, facts[TYPES].codes, mirrored & ~two_way, ids, holds)
        edges = mirrors.edges(len(starts))
        two_way = (two_way | flags_at(mirrors.kept, len(starts)))[edges]
        starts, ends, facts = starts[edges], ends[edges], mirrors.merged(facts, edges)
    if (matched := _matching(facts, "relationship", scope.two_way)) is not None:
        declared = matched & ~two_way & (starts != ends)
        if _are_mostly_twins(n, starts[declared], ends[declared]):
            log.warning(
                "Most relationships that --two-way matches are stored in both directions, so each has a "
                "spare, and is no single point of failure. If a pair is one thing, give %s instead.",
                as_command(as_words({"mirrored": scope.two_way})),
            )
        two_way = two_way | matched
    if (turned := _matching(facts, "relationship", scope.reverse)) is not None:
        starts, ends = np.where(turned, ends, starts), np.where(turned, starts, ends)
    return Meaning(Digraph(starts, ends, n, two_way), edges, facts)


def _are_mostly_twins(n: int, starts: Ints, ends: Ints) -> bool:
    """Whether most of an even sample have an opposite."""
    sample = slice(None, None, len(starts) // _SAMPLE + 1)
    near = flags_at(ends[sample], n)[starts] & flags_at(starts[sample], n)[ends]
    twins = np.isin(pair_codes(ends[sample], starts[sample]), pair_codes(starts[near], ends[near]))
    return bool(2 * twins.sum() > len(twins))


def resolved_question(
    question: Question | None, graph: Digraph, facts: Facts, name_of: NameOf
) -> ResolvedQuestion | None:
    """The question by vertex and edge. `name_of` names a vertex in an error."""
    if question is None:
        return None
    kinds = filter(None, (question.needs, question.needs_any, question.needs_most))
    needs = [facts[Match("relationship", patterns)] for patterns in kinds]
    return ResolvedQuestion(
        origins=_matching(facts, "node", question.origins),
        inward=question.inward,
        needs=np.logical_or.reduce(needs) if needs else None,
        weights=_weights(question.weight, facts, name_of) if question.weight else None,
        counted=_matching(facts, "node", question.count),
        pools=pools_in(graph, question, facts, name_of) if question.pooled else None,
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
