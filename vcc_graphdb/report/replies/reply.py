"""What all replies share: their two forms, their caveats, and the commands that they suggest."""

import shlex
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from vcc_graphdb.outage.causes import Reason, State
from vcc_graphdb.patterns.tree import comparable
from vcc_graphdb.report.causes import Causes
from vcc_graphdb.report.impact import HUBS
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Edge, Flags, Ints, positions_of
from vcc_graphdb.support.phrases import some_of
from vcc_graphdb.support.wording import counted, listed, shown

_REASONS = {reason.value: reason.name.lower().replace("_", "-") for reason in Reason}


class Command(str):
    """A line that is to be pasted, and so must not be wrapped."""


class Reply(ABC):
    """Its `str` is the command's text, and `as_json` the command's JSON."""

    def __init__(self, named: NamedGraph) -> None:
        self._named = named

    def lines(self) -> Iterator[str]:
        """The text, with no line wrapped."""
        yield from self._lines()

    def as_json(self) -> dict[str, object]:
        return self._json()

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    @abstractmethod
    def _lines(self) -> Iterator[str]: ...

    @abstractmethod
    def _json(self) -> dict[str, object]: ...


def causes_of(named: NamedGraph) -> Causes:
    assert named.question is not None and named.orders.question is not None
    return Causes(named.question, named.names, named.orders.question.weight, named.edge_name)


def causes_as_json(named: NamedGraph, state: State, vertices: Ints) -> list[dict[str, object]]:
    """The nearest cause of each. What that blames has an entry in turn, unless it has failed."""
    columns = (column[vertices].tolist() for column in (state.reason, state.other, state.edge))
    return [
        {
            "node": named.names[vertex],
            "reason": _REASONS[reason],
            "blames": named.names[other] if other >= 0 else None,
            "relationship": named.named_edge(edge) if edge >= 0 else None,
        }
        for vertex, reason, other, edge in zip(vertices.tolist(), *columns, strict=True)
    ]


def what_to_check(named: NamedGraph) -> str:
    question = named.orders.question
    assert question is not None
    origins = listed([one.text for one in question.origins[:HUBS]], len(question.origins))
    turned = "whether --two-way or --reverse is needed"
    return f"If that is wrong, check {question.flag} {origins}, and {turned}."


def ignored_links(named: NamedGraph, added: int = 0) -> int:
    question = named.question
    if question is None or question.origins is not None or question.needs is None:
        return 0
    return int(np.count_nonzero(~question.needs)) + added


def caveats(named: NamedGraph, down: Flags, added: int = 0) -> Iterator[str]:
    if links := ignored_links(named, added):
        ignored = counted(links, "link is", "links are")
        yield f"Without --from or --to, only needs count: {ignored} ignored."
    causes = causes_of(named)
    if causes.weight and causes.question.weights is not None and not causes.question.weights.any():
        yield f"No node has a {shown(causes.weight)} above 0. Check --weight."
    if len(vertices := positions_of(down)):
        nodes = counted(len(vertices), "node that does", "nodes that do")
        yield f"Not included: {nodes} not work even now ({some_of(vertices, named.names, HUBS)})."
        yield what_to_check(named)


def what_if(named: NamedGraph, links: Sequence[Edge] = (), failed: Sequence[int] = ()) -> list[str]:
    """The command that tries this, in parts that are quoted for the shell; or the call, if none can."""
    handle = handles(named, {*failed, *(end for link in links for end in link)})
    fail, add = [handle[one] for one in failed], [(handle[tail], handle[head]) for tail, head in links]
    if named.flags is None:
        arguments = (f"{name}={value!r}" for name, value in (("fail", fail), ("add", add)) if value)
        return [f"network.what_if({', '.join(arguments)})"]
    start = ["vcc-graphdb", "what-if", *named.flags, *(word for one in fail for word in ("--fail", one))]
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
