"""All that `cut` says, as lines of text or as a JSON object."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from vcc_graphdb.connectivity.cuts import find_cut
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Patterns, Scope
from vcc_graphdb.outage.causes import State, working
from vcc_graphdb.outage.pairs import fatal_pair, fatal_to_all
from vcc_graphdb.outage.question import ResolvedQuestion, TooManyPairsError
from vcc_graphdb.patterns.facts import MISSING, Amount
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.report.replies.reply import Reply, causes_of
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Flags, Floats, Ints, positions_of
from vcc_graphdb.support.phrases import ENTRIES, route_in_words, some_of
from vcc_graphdb.support.wording import amount, counted, printable, shown


class CutReply(Reply):
    """The cheapest cut and the routes that prove it, or the reason that there is none."""

    def __init__(
        self, named: NamedGraph, flags: Mapping[str, Patterns], remove: Entity, cost: str | None
    ) -> None:
        """`flags` holds the patterns of --from, --to and --keep."""
        question = named.question
        self._now = working(named.graph, question) if question and question.needs is not None else None
        super().__init__(named, self._now.works if self._now else None, {"destinations": flags["--to"]})
        self._sides, self._remove, self._cost = (flags["--from"], flags["--to"]), remove, cost
        self._of_edges = remove == "relationship"
        origins, destinations = (named.matching("node", side) for side in self._sides)
        keep = named.matching(remove, flags["--keep"])
        self._costs = self._costs_of(~keep if self._of_edges else ~(keep | origins | destinations))
        self._cut = find_cut(
            named.graph, origins, destinations, of_edges=self._of_edges, costs=self._costs, keep=keep
        )

        if self._needs:
            needs = counted(self._needs, "relationship")
            self._caveats.append(f"Needs count as links here, from start to end: {needs}.")
        self._destinations = positions_of(destinations)
        self._fatal: Ints = np.empty(0, np.int32)
        self._pair: tuple[int, int] | None = None
        self._pairs_tried = False
        if question and self._now and self._now.works[destinations].any():
            self._find_fatal(
                question, destinations, ~(origins | destinations | (False if self._of_edges else keep))
            )

    def _find_fatal(self, question: ResolvedQuestion, destinations: Flags, candidates: Flags) -> None:
        self._fatal = fatal_to_all(self._named.graph, question, destinations, candidates)
        if not len(self._fatal):
            with suppress(TooManyPairsError):
                self._pair, self._pairs_tried = (
                    fatal_pair(self._named.graph, question, destinations, candidates),
                    True,
                )

    def _need_lines(self, state: State, end: str) -> Iterator[str]:
        named, fatal = self._named, self._fatal
        if not state.works[self._destinations].any():
            first = int(self._destinations[0])
            why = causes_of(named).chain(state, state.chain(first))
            yield f"{end} does not work even with nothing failed: {shown(named.names[first])} {why}."
        elif len(fatal):
            alone = counted(len(fatal), "node alone stops", "nodes each alone stop")
            yield f"With needs counted, {alone} {end}: {some_of(fatal, named.names, ENTRIES)}."
        elif self._pair:
            pair = some_of(self._pair, named.names, 2)
            yield f"With needs counted, no single node stops {end}, but these two together do: {pair}."
        elif self._pairs_tried:
            yield f"With needs counted, no one node between the ends stops {end}, and no two do. Three may."
        else:
            yield f"With needs counted, no one node between the ends stops {end}. Two may: try `pairs`."
        yield from (
            "",
            "What follows is a cut of routes only. It does not know that a node stops without what it needs.",
        )

    def _lines(self) -> Iterator[str]:
        """No list is shortened, since part of a cut stops nothing."""
        cut, names = self._cut, self._named.names
        start, end = (" or ".join(shown(one.text) for one in side) for side in self._sides)
        if self._now and len(self._destinations):  # No partition may hold both ends.
            yield from self._need_lines(self._now, end)
        if cut.cost is None:
            yield f"No set of {self._remove}s cuts every route from {start} to {end}. This one cannot be cut:"
            yield from (f"  {route_in_words(cut.routes[0], names)}", self._obstacle(cut.routes[0]))
        elif not len(cut.members):
            nothing = "so there is no route to cut" if self._now else "so there is nothing to cut"
            scope = self._named.orders.scope
            within = "" if scope == Scope() else f" That holds for the scope alone: {printable(str(scope))}."
            yield (
                "; ".join(
                    [f"No route leads from {start} to {end} even now, {nothing}", *self._reservations()]
                )
                + f".{within}"
            )
            yield "Routes follow the relationships' direction. If that is wrong, try --two-way or --reverse."
        else:
            least = (
                f"at the lowest {shown(self._cost)}, {amount(cut.cost)}"
                if self._cost
                else "and no fewer cut them all"
                if self._now
                else "and no fewer will do"
            )
            members = counted(len(cut.members), self._remove)
            yield f"Removing {members} cuts every route from {start} to {end}, {least}:"
            yield from (f"  {self._member(one)}" for one in sorted(cut.members.tolist(), key=self._name))
            yield from self._proof()

    def _json(self) -> dict[str, object]:
        named, members = self._named, self._cut.members.tolist()
        return {
            "cost": self._cut.cost,
            "nodes": [] if self._of_edges else sorted(named.named(members)),
            "relationships": sorted(map(named.named_edge, members)) if self._of_edges else [],
            "routes": [named.named(route) for route in self._cut.routes],
            "needs_as_links": self._needs,
            "routes_only": self._now is not None,
            "fatal_nodes": sorted(named.named(self._fatal.tolist())),
            "fatal_pair": self._pair and sorted(named.named(self._pair)),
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
