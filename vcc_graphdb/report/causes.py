"""Why nodes do not work, in words, for the terminal and the page alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.outage.causes import Cause, Reason, State
from vcc_graphdb.outage.pools import pool_states
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.outage.repairs import Affected, NodeOutage
from vcc_graphdb.report.origins import marked, role
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.phrases import some_of
from vcc_graphdb.support.wording import amount, counted, shown

CAUSES = 10
NAMES = 8
"""How many causes the terminal shows, and how many names for each."""
_LONGEST_CHAIN = 4

_PHRASES = {
    Reason.FAILED: "{has} failed",
    Reason.NO_ROUTE: "{has} no route {way}",
    Reason.NEED_FAILED: "{needs} {other} by a relationship that has failed",
    Reason.NEED_DOWN: "{needs} {other}",
    Reason.LINK_FAILED: "{has} no working route: one leads over {edge}, which has failed",
    Reason.ROUTE_DOWN: "{has} no working route: one leads through {other}",
}


@dataclass(frozen=True)
class Causes:
    """Puts the answers to one question into words."""

    graph: Digraph
    question: ResolvedQuestion
    names: Sequence[str]
    weight: str | None = None
    """The property that is added up."""
    edge_name: Callable[[int], str] = str
    """Only needed where edges fail."""

    def is_origin(self, vertex: int) -> bool:
        return self.question.origins is not None and bool(self.question.origins[vertex])

    def marked(self, vertex: int) -> str:
        return marked(self.names[vertex], origin=self.is_origin(vertex), inward=self.question.inward)

    def affected(self, affected: Affected, noun: str = "node") -> str:
        """Like `12 nodes (load 3.5)`."""
        nodes = counted(len(affected.counted), noun if self.question.counted is None else "counted node")
        return nodes + (f" ({shown(self.weight)} {amount(affected.weight)})" if self.weight else "")

    def all_affected(self, affected: Affected, noun: str = "node") -> str:
        """The same with those that are not counted, so that a count of 0 cannot pass for no harm."""
        others = (
            f" and {len(affected.uncounted):,} that --count leaves out" if len(affected.uncounted) else ""
        )
        return self.affected(affected, noun) + others

    def outcome(self, outage: NodeOutage) -> str:
        """One sentence on how much a node takes down."""
        name, affected = self.marked(outage.vertex), outage.affected
        return (
            f"{name} takes down {self.all_affected(affected) if len(affected.vertices) else 'no other node'}."
        )

    def of_outage(self, outage: NodeOutage, lines: int, names: int) -> list[str]:
        """The same as `of`, for all that a node takes down. That the node has failed goes without saying."""
        return self.of(outage.state, outage.affected.vertices, lines, names, alone=True)

    def of(self, state: State, vertices: Ints, lines: int, names: int, *, alone: bool = False) -> list[str]:
        """A line for each of the first `lines` causes of these vertices, with at most `names` names."""
        found: list[str] = []
        while len(vertices) and len(found) < lines:
            fields = (state.reason, state.other, state.edge)
            same = np.all([field[vertices] == field[vertices[0]] for field in fields], axis=0)
            chain = self.chain(state, state.chain(int(vertices[0])), plural=bool(same.sum() > 1), alone=alone)
            found.append(f"{some_of(vertices[same], self.names, names)} {chain}")
            vertices = vertices[~same]
        if len(vertices):
            found.append(f"and {len(vertices):,} more: {some_of(vertices, self.names, names)}")
        return found

    def chain(self, state: State, causes: list[Cause], *, plural: bool = False, alone: bool = False) -> str:
        """What follows a node's name, like `needs b, which has failed`. `alone`: just one node has failed."""
        if alone and causes[-1].reason is Reason.FAILED:
            causes = causes[:-1]
        if alone and not self._has_needs:
            way = "from {} leads through {}" if self.question.inward else "to {} leads through {}"
            route = way.format("them" if plural else "it", shown(self.names[causes[0].other]))
            return f"{'are' if plural else 'is'} cut off: every route {route}"
        if len(causes) <= _LONGEST_CHAIN:
            text = self._phrase(state, causes[0], plural)
            for before, cause in pairwise(causes):
                if before.reason is not Reason.POOL_SHORT:
                    text += f", which {self._phrase(state, cause, False)}"
                elif cause.reason is not Reason.FAILED:
                    text += f"; {shown(self.names[cause.vertex])} {self._phrase(state, cause, False)}"
            return text
        first, last = self.chain(state, causes[:2], plural=plural), self.chain(state, causes[-1:])
        return f"{first}, and so on to {shown(self.names[causes[-1].vertex])}, which {last}"

    @property
    def _has_needs(self) -> bool:
        return self.question.needs is not None and bool(self.question.needs.any())

    def _shortage(self, state: State, number: int) -> str:
        [pool] = pool_states(self.graph, self.question, state, np.array([number], np.int32))
        down, severed = pool.lost[~state.works[pool.lost]], pool.lost[state.works[pool.lost]]
        why = [f"{some_of(down, self.names, NAMES)} {'is' if len(down) == 1 else 'are'} down"] * bool(
            len(down)
        )
        why += [f"it has lost its relationship to {some_of(severed, self.names, NAMES)}"] * bool(len(severed))
        reasons = ", and ".join(why) or "there are no more"
        return f"has {len(pool.working):,} of the {pool.least:,} that it needs: {reasons}"

    def _phrase(self, state: State, cause: Cause, plural: bool) -> str:
        if cause.reason is Reason.POOL_SHORT:
            return self._shortage(state, cause.edge)
        return _PHRASES[cause.reason].format(
            has="have" if plural else "has",
            needs="need" if plural else "needs",
            way=f"{'to' if self.question.inward else 'from'} {role(self.question.inward)}",
            other=shown(self.names[cause.other]),
            edge=self.edge_name(cause.edge) if cause.reason is Reason.LINK_FAILED else "",
        )
