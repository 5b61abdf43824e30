"""All that `cut` says, as lines of text or as a JSON object."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vcc_graphdb.connectivity.cuts import find_cut
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Patterns
from vcc_graphdb.patterns.facts import MISSING, Amount
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.report.phrases import route_in_words
from vcc_graphdb.sources.graph import Lookups, NamedGraph
from vcc_graphdb.support.arrays import Flags, Floats
from vcc_graphdb.support.wording import amount, counted, shown


class CutQuestion(NamedTuple):
    """Between which nodes to cut, what may be removed, and at what price."""

    origins: Patterns
    destinations: Patterns
    remove: Entity
    keep: Patterns
    cost: str | None

    @property
    def lookups(self) -> Lookups:
        flags = {"--from": self.origins, "--to": self.destinations, "--keep": self.keep}
        amounts = [Amount(self.remove, self.cost)] if self.cost else []
        return Lookups([self.origins, self.destinations], flags, amounts)


class CutReply:
    """The cheapest cut and the routes that prove it, or the reason that there is none."""

    def __init__(self, subject: NamedGraph, asked: CutQuestion) -> None:
        self._subject, self._asked = subject, asked
        self._of_edges = asked.remove == "relationship"
        origins, destinations = (subject.matching("node", one) for one in (asked.origins, asked.destinations))
        keep = subject.matching(asked.remove, asked.keep)
        self._costs = self._costs_of(~keep if self._of_edges else ~(keep | origins | destinations))
        self._cut = find_cut(
            subject.graph, origins, destinations, of_edges=self._of_edges, costs=self._costs, keep=keep
        )

    def lines(self) -> Iterator[str]:
        """The reply for people. No list is shortened, since part of a cut stops nothing."""
        asked, cut, names = self._asked, self._cut, self._subject.names
        start, end = (
            " or ".join(shown(one.text) for one in side) for side in (asked.origins, asked.destinations)
        )
        if cut.cost is None:
            yield f"No set of {asked.remove}s cuts every route from {start} to {end}. This one cannot be cut:"
            yield from (f"  {route_in_words(cut.routes[0], names)}", self._obstacle(cut.routes[0]))
        elif not len(cut.members):
            yield f"No route leads from {start} to {end} even now, so there is nothing to cut."
            yield "Routes follow the relationships' direction. If that is wrong, try --two-way or --reverse."
        else:
            least = (
                f"at the lowest {shown(asked.cost)}, {amount(cut.cost)}"
                if asked.cost
                else "and no fewer will do"
            )
            members = counted(len(cut.members), asked.remove)
            yield f"Removing {members} cuts every route from {start} to {end}, {least}:"
            yield from (f"  {self._member(one)}" for one in sorted(cut.members.tolist(), key=self._name))
            yield from self._proof()
        if notes := list(self._notes()):
            yield from ("", *notes)

    def as_json(self) -> dict[str, object]:
        """The reply for programs."""
        subject, members = self._subject, self._cut.members.tolist()
        return {
            "cost": self._cut.cost,
            "nodes": [] if self._of_edges else sorted(subject.named(members)),
            "relationships": sorted(map(subject.named_edge, members)) if self._of_edges else [],
            "routes": [subject.named(route) for route in self._cut.routes],
            "needs_as_links": self._needs,
        }

    @property
    def _needs(self) -> int:
        question = self._subject.question
        return 0 if question is None or question.needs is None else int(question.needs.sum())

    def _costs_of(self, removable: Flags) -> Floats | None:
        key, entity = self._asked.cost, self._asked.remove
        if key is None:
            return None
        costs: Floats = self._subject.facts[Amount(entity, key)]
        if len(lacking := np.flatnonzero(removable & (costs < 0))):
            fault = "missing" if costs[lacking[0]] == MISSING else "negative, NaN, infinite or no number"
            among = f" It is one of {len(lacking):,} without a usable one." if len(lacking) > 1 else ""
            raise InputError(
                f"The {shown(key)} of {self._name(int(lacking[0]))} is {fault}.{among} "
                f"Give each {entity} that can be removed a cost from 0 up, or exempt it with --keep."
            )
        return np.where(removable, costs, 0)

    def _name(self, member: int) -> str:
        return self._subject.edge_name(member) if self._of_edges else shown(self._subject.names[member])

    def _member(self, member: int) -> str:
        return self._name(member) + ("" if self._costs is None else f" ({amount(self._costs[member])})")

    def _proof(self) -> Iterator[str]:
        routes = self._cut.routes
        if len(routes) == 1:
            yield from ("", "One such route:")
        elif routes:
            shared = f"share no {self._asked.remove} that can be removed"
            yield from ("", f"These {len(routes):,} routes {shared}, so each needs one of its own:")
        yield from (f"  {route_in_words(route, self._subject.names)}" for route in routes)

    def _obstacle(self, route: list[int]) -> str:
        if len(route) == 1:
            return "That node matches both --from and --to."
        if self._of_edges:
            return "--keep protects every step of it."
        why = "No node lies between its ends" if len(route) == 2 else "--keep protects all between its ends"
        return f"{why}, and they are never removed. Try --remove relationships."

    def _notes(self) -> Iterator[str]:
        if self._needs:
            yield f"Needs count as links here, from start to end: {counted(self._needs, 'relationship')}."
        if partition_by := self._subject.orders.scope.partition_by:
            yield (
                f"Routes between partitions by {shown(partition_by)} were not examined, as each partition "
                "is a graph apart."
            )
