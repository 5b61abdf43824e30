"""A graph with its names, be it from a database, a file or tables: all that the ways to look start from."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Census, Directory
from vcc_graphdb.answers.catalogue import find_all, rank, summarize
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.orders import Orders, Patterns
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.patterns.facts import Amount, Fact, Facts, Held, Match
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.sources.lookup import find_vertex
from vcc_graphdb.stored.contents import Values
from vcc_graphdb.summary import Changes, Comparison, Summary, Tally
from vcc_graphdb.support.arrays import Flags, Ints, Longs
from vcc_graphdb.support.wording import shown


@dataclass(frozen=True)
class Lookups:
    """What one reply needs of a graph, beside what the settings say."""

    about: Sequence[Patterns] = ()
    """A partition is read if it holds a match of each of these groups."""
    flags: Mapping[str, Patterns] = field(default_factory=dict)
    """The patterns of its own flags."""
    values: Sequence[Amount | Held] = ()
    instead: Mapping[str, Any] = field(default_factory=dict)
    """Settings that give way to these values."""
    given: Collection[str] = ()
    """Those of them for which the reply has an argument of its own."""

    @property
    def facts(self) -> list[Fact]:
        groups = (Match.of(one.entity, patterns) for patterns in self.flags.values() for one in patterns)
        return [*dict.fromkeys(groups), *self.values]


@dataclass(frozen=True)
class LastRun:
    """What a database knows of the last finished run."""

    finished: datetime | None = None
    """None if no run has finished, or the last had another scope or question."""
    found: tuple[Changes | None, Comparison | None] = None, None
    """None if it was the first."""
    since: tuple[Changes | None, Comparison | None] = None, None
    """The graph now, against what that run saw."""


@dataclass(frozen=True, eq=False)
class NamedGraph:
    """With partitions, it holds those that were asked about, side by side."""

    study: Study
    names: Sequence[str]
    ids: Longs
    """What tells namesakes apart: database ids, or places in the file."""
    ends: tuple[Ints, Ints]
    """Each relationship's start and end as they are stored."""
    facts: Facts
    census: Callable[[], Census]
    labels_of: Callable[[list[int]], Sequence[Sequence[str]]]
    title: str = ""
    warnings: Sequence[str] = ()
    """Those that were logged while it was read."""
    flags: Sequence[str] | None = ()
    """The words of a command line that lead to this same graph; None if it is in memory alone."""
    partitions: tuple[str, ...] = ()
    shared: Callable[[Collection[str]], Collection[str]] = lambda names: ()
    """Which of these names also stand in a partition that was not read."""
    last_run: Callable[[Values, Tally], LastRun | None] = lambda values, tally: None
    """Given the answers now."""

    @property
    def orders(self) -> Orders:
        return self.study.orders

    @property
    def graph(self) -> Digraph:
        """As it is meant."""
        return self.study.graph

    @property
    def question(self) -> ResolvedQuestion | None:
        return self.study.question

    @cached_property
    def answers(self) -> tuple[Values, Tally]:
        """All that a run would find."""
        return find_all(self.study)

    @cached_property
    def summary(self) -> Summary:
        values, tally = self.answers
        return summarize(tally, [rank(self.study, values)], self.orders, self.directory).with_caveats(
            self.warnings
        )

    @property
    def directory(self) -> Directory:
        return Directory(self.named, self.census, self.labels_of)

    def vertex(self, name: str) -> int:
        """The one that has this name, or this `#ID`."""
        return find_vertex(name, self.graph, self.names, self.ids, str(self.orders.scope), self.partition)

    def matching(self, entity: Entity, patterns: Patterns) -> Flags:
        """Which vertices, or edges, match any of the patterns of a flag that was looked up."""
        match = Match.of(entity, patterns)
        found = np.zeros(self.graph.n if entity == "node" else self.graph.m, bool)
        return found | self.facts[match] if match.patterns else found

    def partition(self, vertex: int) -> str | None:
        partition_of = self.study.partition_of
        return None if partition_of is None else self.partitions[partition_of[vertex]]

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
