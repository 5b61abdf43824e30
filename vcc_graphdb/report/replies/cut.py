"""All that `cut` says, as lines of text or as a JSON object."""

from collections.abc import Iterator, Mapping

import numpy as np

from vcc_graphdb.connectivity.cuts import find_cut
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Patterns
from vcc_graphdb.patterns.facts import MISSING, Amount
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.report.replies.reply import Reply
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Flags, Floats
from vcc_graphdb.support.phrases import route_in_words
from vcc_graphdb.support.wording import amount, counted, shown


class CutReply(Reply):
    """The cheapest cut and the routes that prove it, or the reason that there is none."""

    def __init__(
        self, named: NamedGraph, flags: Mapping[str, Patterns], remove: Entity, cost: str | None
    ) -> None:
        """`flags` holds the patterns of --from, --to and --keep."""
        super().__init__(named)
        self._sides, self._remove, self._cost = (flags["--from"], flags["--to"]), remove, cost
        self._of_edges = remove == "relationship"
        origins, destinations = (named.matching("node", side) for side in self._sides)
        keep = named.matching(remove, flags["--keep"])
        self._costs = self._costs_of(~keep if self._of_edges else ~(keep | origins | destinations))
        self._cut = find_cut(
            named.graph, origins, destinations, of_edges=self._of_edges, costs=self._costs, keep=keep
        )

    def _lines(self) -> Iterator[str]:
        """No list is shortened, since part of a cut stops nothing."""
        cut, names = self._cut, self._named.names
        start, end = (" or ".join(shown(one.text) for one in side) for side in self._sides)
        if cut.cost is None:
            yield f"No set of {self._remove}s cuts every route from {start} to {end}. This one cannot be cut:"
            yield from (f"  {route_in_words(cut.routes[0], names)}", self._obstacle(cut.routes[0]))
        elif not len(cut.members):
            yield f"No route leads from {start} to {end} even now, so there is nothing to cut."
            yield "Routes follow the relationships' direction. If that is wrong, try --two-way or --reverse."
        else:
            least = (
                f"at the lowest {shown(self._cost)}, {amount(cut.cost)}"
                if self._cost
                else "and no fewer will do"
            )
            members = counted(len(cut.members), self._remove)
            yield f"Removing {members} cuts every route from {start} to {end}, {least}:"
            yield from (f"  {self._member(one)}" for one in sorted(cut.members.tolist(), key=self._name))
            yield from self._proof()
        if notes := list(self._notes()):
            yield from ("", *notes)

    def _json(self) -> dict[str, object]:
        named, members = self._named, self._cut.members.tolist()
        return {
            "cost": self._cut.cost,
            "nodes": [] if self._of_edges else sorted(named.named(members)),
            "relationships": sorted(map(named.named_edge, members)) if self._of_edges else [],
            "routes": [named.named(route) for route in self._cut.routes],
            "needs_as_links": self._needs,
        }

    @property
    def _needs(self) -> int:
        question = self._named.question
        return 0 if question is None or question.needs is None else int(question.needs.sum())

    def _costs_of(self, removable: Flags) -> Floats | None:
        key, entity = self._cost, self._remove
        if key is None:
            return None
        costs: Floats = self._named.facts[Amount(entity, key)]
        if len(lacking := np.flatnonzero(removable & (costs < 0))):
            fault = "missing" if costs[lacking[0]] == MISSING else "negative, NaN, infinite or no number"
            among = f" It is one of {len(lacking):,} without a usable one." if len(lacking) > 1 else ""
            raise InputError(
                f"The {shown(key)} of {self._name(int(lacking[0]))} is {fault}.{among} "
                f"Give each {entity} that can be removed a cost from 0 up, or exempt it with --keep."
            )
        return np.where(removable, costs, 0)

    def _name(self, member: int) -> str:
        return self._named.edge_name(member) if self._of_edges else shown(self._named.names[member])

    def _member(self, member: int) -> str:
        return self._name(member) + ("" if self._costs is None else f" ({amount(self._costs[member])})")

    def _proof(self) -> Iterator[str]:
        routes = self._cut.routes
        if len(routes) == 1:
            yield from ("", "One such route:")
        elif routes:
            shared = f"share no {self._remove} that can be removed"
            yield from ("", f"These {len(routes):,} routes {shared}, so each needs one of its own:")
        yield from (f"  {route_in_words(route, self._named.names)}" for route in routes)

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
        if partition_by := self._named.orders.scope.partition_by:
            yield (
                f"Routes between partitions by {shown(partition_by)} were not examined, as each partition "
                "is a graph apart."
            )
