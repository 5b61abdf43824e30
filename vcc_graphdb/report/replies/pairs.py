"""All that `pairs` says, as lines of text or as a JSON object."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from vcc_graphdb.answers.sccs import likely_starts, suggestions
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Patterns
from vcc_graphdb.outage.causes import working
from vcc_graphdb.outage.joint import joint_outage
from vcc_graphdb.outage.pairs import find_pairs
from vcc_graphdb.report.causes import NAMES
from vcc_graphdb.report.replies.reply import Command, Reply, causes_of, what_if
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.phrases import some_of
from vcc_graphdb.support.wording import counted

FIGURES = ("only_together", "takes_down", "only_together_weight", "takes_down_weight")


class PairsReply(Reply):
    """The pairs of failures that stop most only together. `count` and `pairs` are as in the JSON."""

    def __init__(self, named: NamedGraph, among: Patterns, top: int) -> None:
        graph, question, study = named.graph, named.question, named.study
        if question is None:
            raise InputError(
                f"Pairs are ranked by what stops working. Say what works, as with: {_to_try(named)}"
            )
        super().__init__(named, working(graph, question).works)
        vertices, edges = named.matching("node", among) | (not among), named.matching("relationship", among)
        self._among, self._top = among, top
        self._found = find_pairs(
            graph, question, vertices, edges, top, study.told("pairs"), named.orders.threads
        )
        self.count = int(self._found.count)

    @property
    def pairs(self) -> list[dict[str, Any]]:
        found = self._found
        rows = zip(
            found.first.tolist(),
            found.second.tolist(),
            *(getattr(found, one).tolist() for one in FIGURES),
            strict=True,
        )
        return [
            {
                "members": [self._member(first), self._member(second)],
                **dict(zip(FIGURES, figures, strict=True)),
            }
            for first, second, *figures in rows
        ]

    def _member(self, member: int) -> str | list[str]:
        named = self._named
        return named.names[member] if member < named.graph.n else named.named_edge(member - named.graph.n)

    def _json(self) -> dict[str, object]:
        return {"count": self.count, "pairs": self.pairs, "among": [one.text for one in self._among]}

    def _lines(self) -> Iterator[str]:
        entities = {one.entity for one in self._among} or {"node"}
        kind = f"of {' or '.join(f'{one}s' for one in sorted(entities))}" + " among those chosen" * (
            not all(one.matches_all for one in self._among)
        )
        if self.count:
            yield (
                counted(self.count, f"pair {kind} stops", f"pairs {kind} stop") + " something only together."
            )
        else:
            yield (
                "; ".join([f"No pair {kind} stops more than its members do alone", *self._reservations()])
                + "."
            )
        shown = self._found if self._top == 0 else self._found.distinct
        for rank, members in enumerate(zip(shown.first.tolist(), shown.second.tolist(), strict=True), 1):
            yield from ("", *self._pair_lines(rank, np.array(members, np.int32)))
        if len(shown.first) < min(self.count, self._top):
            yield from (
                "",
                "Pairs that stop much the same as one above are left out. --json and --top 0 list them.",
            )
        yield from ("", *self._limits(entities))

    def _pair_lines(self, rank: int, members: Ints) -> Iterator[str]:
        named, causes, n = self._named, causes_of(self._named), self._named.graph.n
        vertices, edges = members[members < n], members[members >= n] - n
        outage = joint_outage(named.graph, causes.question, vertices, edges)
        together, more = outage.only_together, len(outage.stopped.counted) > len(outage.only_together.counted)
        in_all = f", {causes.affected(outage.stopped)} in all" if more else ""
        names = [*map(causes.marked, vertices.tolist()), *map(named.edge_name, edges.tolist())]
        yield f"{rank}. {' and '.join(names)}: {causes.affected(together)} only together{in_all}"
        yield f"  {some_of(together.counted, named.names, NAMES)}"
        severed = [(int(named.ends[0][edge]), int(named.ends[1][edge])) for edge in edges]
        yield Command(f"  {what_if(named, failed=vertices.tolist(), severed=severed)[0]}")

    def _limits(self, entities: set[Any]) -> Iterator[str]:
        question, takes_down = causes_of(self._named).question, self._named.study.outages.takes_down
        if alone := np.count_nonzero(
            takes_down if question.origins is None else takes_down[~question.origins]
        ):
            yield f"Not ranked here: {counted(int(alone), 'node takes', 'nodes take')} others down alone."
        untried = (
            "" if "relationship" in entities else " Nor were relationships: add --among '[]' --among '()'."
        )
        yield f"Three failures at once were not examined.{untried}"


def _to_try(named: NamedGraph) -> str:
    graph = named.graph
    busiest = np.bincount(graph.arcs.tails).argsort(kind="stable")[-1:].tolist()
    starts = named.named([row.node for row in likely_starts(graph)] or busiest)
    return (
        ", or ".join(
            f"{one.flags} if {one.when}"
            for one in suggestions(named.census(), starts[0] if starts else None)[:2]
        )
        + "."
    )
