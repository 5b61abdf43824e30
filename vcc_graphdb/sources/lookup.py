"""Finds the node that a person means."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.errors import InputError
from vcc_graphdb.patterns.facts import Facts, Match
from vcc_graphdb.patterns.tree import Named, Pattern, comparable, id_in
from vcc_graphdb.support.arrays import Longs, flags_at
from vcc_graphdb.support.phrases import entries, some_of
from vcc_graphdb.support.wording import offer, shown

OFFERS = 5
NEIGHBOURS = 3


def as_patterns(names: Iterable[str]) -> tuple[Pattern, ...]:
    """For names that are never read as patterns, whatever they begin with."""
    return tuple(Pattern("node", name, Named(name)) for name in names)


def find_vertices(wanted: str, names: Sequence[str], ids: Longs) -> list[int]:
    """The vertices that are named `wanted`, or else the one whose id it gives as `#ID`."""
    wanted = comparable(wanted)
    matches = [vertex for vertex, name in enumerate(map(comparable, names)) if name == wanted]
    return matches if matches or id_in(wanted) is None else np.flatnonzero(ids == id_in(wanted)).tolist()


def find_vertex(
    wanted: str,
    graph: Digraph,
    names: Sequence[str],
    ids: Longs,
    scope: str,
    partition: Callable[[int], str | None] = lambda vertex: None,
) -> int:
    """The same where it has to be exactly one."""
    matches = find_vertices(wanted, names, ids)
    if not matches:
        raise InputError(no_such_node(wanted, names, scope))
    if len(matches) > 1:
        raise InputError(_ambiguous(matches, graph, names, ids, partition))
    return matches[0]


def no_such_node(wanted: str, names: Sequence[str], scope: str) -> str:
    """The refusal, with the nearest of the `names`."""
    problem = f"No node is named {shown(wanted)} in the scope ({scope})"
    if not names:
        return f"{problem}, which is empty. Load a graph, or check --label and --database."
    return f"{problem}. {offer(wanted, names, OFFERS)} Check --key and --label too."


def _ambiguous(
    matches: list[int],
    graph: Digraph,
    names: Sequence[str],
    ids: Longs,
    partition: Callable[[int], str | None],
) -> str:
    def entry(vertex: int) -> str:
        where = "" if (name := partition(vertex)) is None else f"in partition {shown(name)}, "
        return f"#{ids[vertex]}  {where}{_surroundings(vertex, graph, names)}"

    matches = sorted(matches, key=lambda vertex: ids[vertex])
    heading = f"{len(matches):,} nodes are named {shown(names[matches[0]])}:"
    cure = f"Choose one by its id, like '#{ids[matches[0]]}'. Or name nodes by another property with --key."
    return "\n".join([heading, *entries(matches, entry), cure])


def _surroundings(vertex: int, graph: Digraph, names: Sequence[str]) -> str:
    both = np.zeros(graph.m, bool) if graph.two_way is None else graph.two_way
    entering, leaving = graph.targets == vertex, graph.sources == vertex
    sides = {
        "from": graph.sources[entering & ~both],
        "to": graph.targets[leaving & ~both],
        "with": np.append(graph.sources[entering & both], graph.targets[leaving & both]),
    }
    parts = [
        f"{word} {some_of(np.unique(ends), names, NEIGHBOURS)}" for word, ends in sides.items() if len(ends)
    ]
    return "relationships " + "; ".join(parts) if parts else "no relationships"


def with_ids_matched(facts: Facts, names: Sequence[str], ids: Longs, scope: str | None) -> Facts:
    """The same facts, in which `#12` picks that node. Given the whole `scope` in words, it must be there."""
    facts = dict(facts)
    for fact in (fact for fact in facts if isinstance(fact, Match)):
        for name in (one.text for one in fact.patterns if id_in(one.name) is not None):
            if not (vertices := find_vertices(name, names, ids)) and scope:
                raise InputError(no_such_node(name, names, scope))
            facts[fact] = facts[fact] | flags_at(vertices, len(names))
    return facts
