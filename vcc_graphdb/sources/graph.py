"""The graph that `explain`, `what-if` and `cut` speak of, be it from a database or a file, with its names."""

import shlex
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from vcc_graphdb.answers.answer import Census
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.orders import Orders, Patterns
from vcc_graphdb.outage.causes import Reason, State
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.patterns.facts import Amount, Fact, Facts, Match
from vcc_graphdb.patterns.tree import Entity, comparable
from vcc_graphdb.report.causes import Causes
from vcc_graphdb.report.impact import HUBS
from vcc_graphdb.report.phrases import some_of
from vcc_graphdb.sources.lookup import find_vertex, find_vertices, id_in
from vcc_graphdb.support.arrays import Edge, Flags, Ints, Longs, positions_of
from vcc_graphdb.support.wording import counted, listed, shown

_REASONS = {reason.value: reason.name.lower().replace("_", "-") for reason in Reason}


@dataclass(frozen=True)
class Lookups:
    """What a command wants to know of a graph, beside what the orders say."""

    about: Sequence[Patterns]
    """A partition is concerned if it holds a match of each of these groups."""
    flags: Mapping[str, Patterns] = field(default_factory=dict)
    """The patterns of its own flags."""
    amounts: Sequence[Amount] = ()

    @property
    def facts(self) -> list[Fact]:
        groups = (Match.of(one.entity, patterns) for patterns in self.flags.values() for one in patterns)
        return [*dict.fromkeys(groups), *self.amounts]

    @property
    def to_check(self) -> dict[str, Patterns]:
        """No pattern knows a node by its id, so those are looked up later."""
        return {
            flag: tuple(one for one in patterns if id_in(one.name) is None)
            for flag, patterns in self.flags.items()
        }


class Command(str):
    """A line that is to be pasted into a shell, and so must not be wrapped."""


@dataclass(frozen=True, eq=False)
class NamedGraph:
    """With partitions, it holds only those that are concerned."""

    orders: Orders
    graph: Digraph
    """As it is meant."""
    question: ResolvedQuestion | None
    names: Sequence[str]
    ids: Longs
    """What tells namesakes apart: database ids, or places in the file."""
    ends: tuple[Ints, Ints]
    """Each relationship's start and end as they are stored."""
    facts: Facts
    census: Callable[[], Census]
    partitions: tuple[str, ...] = ()
    partition_of: Ints | None = None
    shared: Callable[[Collection[str]], Collection[str]] = lambda names: ()
    """Which of these names also stand in a partition that was not read."""
    flags: Sequence[str] = ()
    """The words of a command line that lead to this same graph."""

    @property
    def causes(self) -> Causes:
        assert self.question is not None and self.orders.question is not None
        return Causes(self.question, self.names, self.orders.question.weight, self.edge_name)

    @property
    def what_to_check(self) -> str:
        """For those who are surprised that a node does not work. The origins may be the last run's."""
        question = self.orders.question
        assert question is not None
        origins = listed([one.text for one in question.origins[:HUBS]], len(question.origins))
        turned = "whether --two-way or --reverse is needed"
        return f"If that is wrong, check {question.flag} {origins}, and {turned}."

    def vertex(self, name: str) -> int:
        """The one that has this name, or this `#ID`."""
        return find_vertex(name, self.graph, self.names, self.ids, str(self.orders.scope), self.partition)

    def matching(self, entity: Entity, patterns: Patterns) -> Flags:
        """Which vertices, or edges, match any of the patterns of one of the inquiry's flags."""
        match = Match.of(entity, patterns)
        found = np.zeros(self.graph.n if entity == "node" else self.graph.m, bool)
        if match.patterns:
            found |= self.facts[match]
        for name in (one.text for one in match.patterns if id_in(one.name) is not None):
            vertices = find_vertices(name, self.names, self.ids)
            found[vertices if vertices or self.orders.scope.partition_by else self.vertex(name)] = True
        return found

    def partition(self, vertex: int) -> str | None:
        return None if self.partition_of is None else self.partitions[self.partition_of[vertex]]

    def named(self, vertices: Iterable[int]) -> list[str]:
        return [self.names[vertex] for vertex in vertices]

    def group(self, members: Ints) -> dict[str, object]:
        """Some nodes for JSON."""
        return {"size": len(members), "nodes": self.named(members.tolist())}

    def named_edge(self, edge: int) -> list[str]:
        return self.named(end[edge] for end in self.ends)

    def edge_name(self, edge: int) -> str:
        two_way = self.graph.two_way is not None and self.graph.two_way[edge]
        return (" ↔ " if two_way else " → ").join(map(shown, self.named_edge(edge)))

    def causes_as_json(self, state: State, vertices: Ints) -> list[dict[str, object]]:
        """The nearest cause of each. What that blames has an entry in turn, unless it has failed."""
        columns = (column[vertices].tolist() for column in (state.reason, state.other, state.edge))
        return [
            {
                "node": self.names[vertex],
                "reason": _REASONS[reason],
                "blames": self.names[other] if other >= 0 else None,
                "relationship": self.named_edge(edge) if edge >= 0 else None,
            }
            for vertex, reason, other, edge in zip(vertices.tolist(), *columns, strict=True)
        ]

    def ignored_links(self, added: int = 0) -> int:
        """How many relationships the question has no use for."""
        question = self.question
        if question is None or question.origins is not None or question.needs is None:
            return 0
        return int(np.count_nonzero(~question.needs)) + added

    def caveats(self, down: Flags, added: int = 0) -> Iterator[str]:
        """A line for each thing that a count of outages passes over. `down` does not work in any case."""
        if links := self.ignored_links(added):
            ignored = counted(links, "link is", "links are")
            yield f"Without --from or --to, only needs count: {ignored} ignored."
        causes = self.causes
        if causes.weight and causes.question.weights is not None and not causes.question.weights.any():
            yield f"No node has a {shown(causes.weight)} above 0. Check --weight."
        if len(vertices := positions_of(down)):
            nodes = counted(len(vertices), "node that does", "nodes that do")
            yield f"Not included: {nodes} not work even now ({some_of(vertices, self.names, HUBS)})."
            yield self.what_to_check

    def what_if(self, links: Sequence[Edge], failed: int | None = None) -> list[str]:
        """The command that tries these links, in parts that are quoted for the shell."""
        failures = [] if failed is None else [failed]
        handle = self._handles({*failures, *(end for link in links for end in link)})
        start = [
            "vcc-graphdb",
            "what-if",
            *self.flags,
            *(f for one in failures for f in ("--fail", handle[one])),
        ]
        return [
            shlex.join(start),
            *(shlex.join(["--add", handle[tail], handle[head]]) for tail, head in links),
        ]

    def _handles(self, vertices: set[int]) -> dict[int, str]:
        """A node's name where a command line takes that for this node alone, and else its id."""
        wanted = {comparable(self.names[vertex]) for vertex in vertices}
        counts = Counter(name for name in map(comparable, self.names) if name in wanted)
        counts.update(self.shared(wanted))

        def handle(vertex: int) -> str:
            name = self.names[vertex]
            plain = shown(name) == name and name.lstrip()[:1] not in ("", "(", "[", "-")
            return name if plain and counts[comparable(name)] == 1 else f"#{self.ids[vertex]}"

        return {vertex: handle(vertex) for vertex in vertices}


def command_lines(parts: list[str]) -> Iterator[Command]:
    """A command with several links has each on a line of its own."""
    text = " ".join(parts) if len(parts) <= 2 else " \\\n    ".join(parts)
    return map(Command, f"  {text}".split("\n"))
