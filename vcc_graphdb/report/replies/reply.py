"""What all replies share: their two forms, their caveats, and the commands that they suggest."""

import shlex
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from vcc_graphdb.answers import caveats
from vcc_graphdb.answers.outages import with_nothing_failed
from vcc_graphdb.orders import ASKED, Patterns
from vcc_graphdb.outage.causes import Reason, State
from vcc_graphdb.patterns.tree import comparable
from vcc_graphdb.report.asked import asked_in_words
from vcc_graphdb.report.causes import Causes
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Edge, Flags, Ints
from vcc_graphdb.support.flags import as_words, flag_of
from vcc_graphdb.support.wording import counted, shown

_REASONS = {reason.value: reason.name.lower().replace("_", "-") for reason in Reason}


class Command(str):
    """A line that is to be pasted, and so must not be wrapped."""


class Reply(ABC):
    """Its `str` is the command's text, and `as_json` the command's JSON."""

    def __init__(
        self, named: NamedGraph, works: Flags | None = None, own: Mapping[str, Patterns] | None = None
    ) -> None:
        """`works` says which vertices do with nothing failed. `own` adds to what the orders ask."""
        orders, own = named.orders, own or {}
        asked = {name: value for name in ASKED if (value := own.get(name) or orders.asked.get(name))}
        self._named, self._asked = named, as_words(asked)
        self._from_last_run = as_words({name: asked[name] for name in asked if name in orders.inherited})
        self._caveats = [*named.warnings, *caveats.of_scope(orders)]
        self._premises = None
        if works is not None and orders.question:
            self._premises = with_nothing_failed(named.study, works, named.directory)
            self._caveats += caveats.of_outages(orders.question, named.graph.n, self._premises)

    def lines(self) -> Iterator[str]:
        """The text, with no line wrapped."""
        yield from self._lines()
        yield from ("", f"Asked: {asked_in_words(self._asked, self._from_last_run)}", *self._caveats)

    def as_json(self) -> dict[str, Any]:
        return self._json() | {
            "asked": self._asked,
            "from_last_run": self._from_last_run,
            "caveats": list(map(str, self._caveats)),
        }

    def _reservations(self) -> Iterator[str]:
        """For a first sentence that finds no harm, so that whoever stops there takes it for no all-clear."""
        for name in self._named.orders.replaced:
            yield f"but the last run's {flag_of(name)} does not hold here"
        if self._named.orders.scope.partition_by:
            yield "but relationships between partitions were left out"
        if self._premises and (links := self._premises.links_ignored):
            yield f"but {counted(links, 'link was', 'links were')} not examined"

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    @abstractmethod
    def _lines(self) -> Iterator[str]: ...

    @abstractmethod
    def _json(self) -> dict[str, object]: ...


def causes_of(named: NamedGraph) -> Causes:
    assert named.question is not None and named.orders.question is not None
    return Causes(named.graph, named.question, named.names, named.orders.question.weight, named.edge_name)


def causes_as_json(named: NamedGraph, state: State, vertices: Ints) -> list[dict[str, object]]:
    """The nearest cause of each. What that blames has an entry in turn, unless it has failed."""
    columns = (column[vertices].tolist() for column in (state.reason, state.other, state.edge))
    return [
        {
            "node": named.names[vertex],
            "reason": _REASONS[reason],
            "blames": named.names[other] if other >= 0 else None,
            "relationship": named.named_edge(edge) if edge >= 0 and reason != Reason.POOL_SHORT else None,
        }
        for vertex, reason, other, edge in zip(vertices.tolist(), *columns, strict=True)
    ]


def what_if(
    named: NamedGraph, links: Sequence[Edge] = (), failed: Sequence[int] = (), severed: Sequence[Edge] = ()
) -> list[str]:
    """The command that tries this, in parts that are quoted for the shell; or the call, if none can."""
    handle = handles(named, {*failed, *(end for link in (*links, *severed) for end in link)})
    fail = [handle[one] for one in failed]
    sever, add = ([(handle[tail], handle[head]) for tail, head in pairs] for pairs in (severed, links))
    if named.flags is None:
        given = {"fail": fail, "sever": sever, "add": add}
        return [
            f"network.what_if({', '.join(f'{name}={value!r}' for name, value in given.items() if value)})"
        ]
    start = ["vcc-graphdb", "what-if", *named.flags, *as_words({"fail": fail})]
    start += [word for pair in sever for word in ("--sever", *pair)]
    return [shlex.join(start), *(shlex.join(["--add", *link]) for link in add)]


def handles(named: NamedGraph, vertices: set[int]) -> dict[int, str]:
    """A node's name where a command line takes that for this node alone, and else its id."""
    wanted = {comparable(named.names[vertex]) for vertex in vertices}
    counts = Counter(name for name in map(comparable, named.names) if name in wanted)
    counts.update(named.shared(wanted))

    def handle(vertex: int) -> str:
        name = named.names[vertex]
        plain = shown(name) == name and name.lstrip()[:1] not in ("", "(", "[", "-")
        return name if plain and counts[comparable(name)] == 1 else f"#{named.ids[vertex]}"

    return {vertex: handle(vertex) for vertex in vertices}


def command_lines(parts: list[str]) -> Iterator[Command]:
    """A command with several links has each on a line of its own."""
    text = " ".join(parts) if len(parts) <= 2 else " \\\n    ".join(parts)
    return map(Command, f"  {text}".split("\n"))
