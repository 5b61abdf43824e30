"""From a graph as it is stored to the graph as it is meant, and the question that is asked of it."""

import logging
from collections.abc import Callable

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders, Question, Scope
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.patterns.facts import UNUSABLE, Amount, Fact, Facts, Match
from vcc_graphdb.patterns.tree import Entity, Pattern
from vcc_graphdb.support.arrays import Flags, Floats, Ints, is_symmetric
from vcc_graphdb.support.wording import counted, shown

log = logging.getLogger(__name__)


def facts_needed(orders: Orders) -> list[Fact]:
    """What `oriented` and `resolved_question` will look up."""
    scope, question = orders.scope, orders.question or Question()
    groups = scope.reverse, scope.two_way, question.origins, question.needs, question.count
    facts: list[Fact] = [Match(patterns[0].entity, patterns) for patterns in groups if patterns]
    return facts + ([Amount("node", question.weight)] if question.weight else [])


def oriented(n: int, starts: Ints, ends: Ints, scope: Scope, facts: Facts) -> Digraph:
    """The graph in which each relationship leads where the scope says that it does."""
    if (turned := _matching(facts, "relationship", scope.reverse)) is not None:
        starts, ends = np.where(turned, ends, starts), np.where(turned, starts, ends)
    graph = Digraph(starts, ends, n, _matching(facts, "relationship", scope.two_way))
    if graph.two_way is not None and _come_in_pairs(starts[graph.two_way], ends[graph.two_way]):
        log.warning(
            "Each relationship that --two-way matches is stored in both directions, so each has a spare, and "
            "none is a single point of failure. If a pair is one thing, add --without for one of the two."
        )
    return graph


def _come_in_pairs(starts: Ints, ends: Ints) -> bool:
    """As after `load` of an undirected file."""
    if starts.sum(dtype=np.int64) != ends.sum(dtype=np.int64) or np.array_equal(starts, ends):
        return False
    return is_symmetric(starts, ends)


def resolved_question(
    question: Question | None, facts: Facts, name_of: Callable[[int], str]
) -> ResolvedQuestion | None:
    """The question by vertex and edge. `name_of` names a vertex whose weight is of no use."""
    if question is None:
        return None
    return ResolvedQuestion(
        origins=_matching(facts, "node", question.origins),
        inward=question.inward,
        needs=_matching(facts, "relationship", question.needs),
        weights=_weights(question.weight, facts, name_of) if question.weight else None,
        counted=_matching(facts, "node", question.count),
    )


def _matching(facts: Facts, entity: Entity, patterns: tuple[Pattern, ...]) -> Flags | None:
    return facts[Match(entity, patterns)] if patterns else None


def _weights(key: str, facts: Facts, name_of: Callable[[int], str]) -> Floats:
    weights = facts[Amount("node", key)]
    if len(unusable := np.flatnonzero(weights == UNUSABLE)):
        others = f", like that of {counted(len(unusable) - 1, 'other node')}" if len(unusable) > 1 else ""
        raise InputError(
            f"The {shown(key)} of {shown(name_of(int(unusable[0])))} is negative, NaN, infinite or no number"
            f"{others}. Give --weight a property that holds numbers from 0 up; a missing one counts as 0."
        )
    return np.where(weights > 0, weights, 0.0)
