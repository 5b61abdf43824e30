"""The worst outages of single vertices, each explained and drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.kernels.searches import Reach, reach
from vcc_graphdb.outage.causes import Reason, State, working
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.repairs import Affected, Bypass, NodeOutage, find_bypass
from vcc_graphdb.report.causes import Causes
from vcc_graphdb.report.html import drawing
from vcc_graphdb.report.html.drawing import Marks, Scene
from vcc_graphdb.report.html.impact import Drawing, affordable, left_out
from vcc_graphdb.support.arrays import Edge, Flags, Ints
from vcc_graphdb.support.forests import roots_and_depths

PASSES = 2
PASSES_WITH_NEEDS = 6
"""What one of these drawings costs, in those of an articulation point."""
WORK_PER_LOSS = 12
MOST_BYPASSES = 50
DRAWINGS_PER_BYPASS = 20
"""A bypass takes many tries, so only the worst vertices get one."""
CAUSES_TOLD = 3
NAMES_PER_CAUSE = 6


class Stopped(NamedTuple):
    """The counted vertices that stop for the same kind of reason."""

    loss: str
    size: int
    causes: list[str]
    """Those of the heaviest, or else of the nearest."""


class Route(NamedTuple):
    origin: int
    steps: int


@dataclass(frozen=True)
class OutageDrawing(Drawing):
    """All that the page shows when a vertex that takes others down is chosen."""

    vertex: int
    groups: list[Stopped]
    uncounted: int
    route: Route | None
    """From the nearest other origin."""
    bypass: Bypass | None


class OutageDrawings:
    """Draws the outages of one study, which has a question."""

    def __init__(self, study: Study, names: Sequence[str]) -> None:
        assert study.question is not None
        self._graph, self._question = study.graph, study.question
        self._causes = Causes(study.question, names)
        self._works, self._takes_down = study.outages.works, study.outages.takes_down
        self._supply = Model.of(self._graph, self._question)
        self._drawn, self._needs = self._graph, self._question.needs
        if self._question.origins is None:  # Links play no part.
            self._drawn = Digraph(*self._supply.needs.reversed(), self._graph.n)
            self._needs = np.ones(self._drawn.m, bool)
        self.whole = drawing.whole_scene(self._drawn, self._needs)

    def draw(self, vertices: Ints) -> Iterator[OutageDrawing]:
        """The drawings of the first of `vertices`, for as long as the budget lasts."""
        passes = PASSES_WITH_NEEDS if self._supply.has_needs else PASSES
        work = passes * (self._graph.n + len(self._graph.arcs.edges))
        costs = [work + WORK_PER_LOSS * lost for lost in self._takes_down[vertices].tolist()]
        bypasses = affordable(DRAWINGS_PER_BYPASS * cost for cost in costs[:MOST_BYPASSES])
        for rank, vertex in enumerate(vertices[: affordable(costs)].tolist()):
            yield self._drawing(vertex, with_bypass=rank < bypasses)

    def _drawing(self, vertex: int, *, with_bypass: bool) -> OutageDrawing:
        graph, question = self._graph, self._question
        state = working(graph, question, [vertex])
        search = reach(self._supply.within(self._works & ~state.works).effects, np.arange(graph.n) == vertex)
        lost = search.order[1:]
        affected, route = Affected.of(question, lost), self._route_to(vertex)
        bypass = find_bypass(graph, question, NodeOutage(vertex, affected, state)) if with_bypass else None
        repairs = [bypass.link] if bypass else []
        if self.whole:
            scene, marks = self.whole, Marks([], {})
        else:
            scene, marks = self._neighbourhood(search, state.works, route, repairs)
        marks = replace(
            marks,
            rest=[each for each in scene.places if state.works[each]],
            losses={each: _loss(state, each) for each in lost[np.isin(lost, list(scene.places))].tolist()},
            repairs=[link for link in repairs if scene.places.keys() >= set(link)],
        )
        return OutageDrawing(
            scene=None if self.whole else scene,
            marks=marks,
            rest_size=int(state.works.sum()),
            left_out=list(left_out(scene, marks, len(lost), len(repairs))),
            vertex=vertex,
            groups=list(self._stopped(state, affected.counted)),
            uncounted=len(affected.uncounted),
            route=route,
            bypass=bypass,
        )

    def _neighbourhood(
        self, search: Reach, works: Flags, route: Route | None, repairs: list[Edge]
    ) -> tuple[Scene, Marks]:
        """The scene around the root of `search`, with marks for what lies outside it."""
        vertex = int(search.order[0])
        parents, beyond = _nearest(search)
        wanted = [*([route.origin] if route else []), *chain(*repairs), *self._beside(vertex, works)]
        rest = [each for each in dict.fromkeys(wanted) if works[each]][: drawing.REST_NODES]
        routes = []
        if route and route.steps > 1 and route.origin in rest:
            routes = [(vertex, route.origin) if self._question.inward else (route.origin, vertex)]
        scene = drawing.neighbourhood(self._drawn, vertex, parents, rest, self._needs)
        return scene, Marks([], {}, routes=routes, beyond=beyond)

    def _stopped(self, state: State, lost: Ints) -> Iterator[Stopped]:
        if (weights := self._question.weights) is not None:
            lost = lost[np.argsort(-weights[lost], kind="stable")]
        in_need = state.reason[lost] == Reason.NEED_DOWN
        for members in lost[~in_need], lost[in_need]:
            if len(members):
                causes = self._causes.of(state, members, CAUSES_TOLD, NAMES_PER_CAUSE, alone=True)
                yield Stopped(_loss(state, members[0]), len(members), causes)

    def _beside(self, vertex: int, works: Flags) -> list[int]:
        beside = np.flatnonzero(works & (drawing.neighbour_in(self._drawn, [vertex]) >= 0))
        return list(beside[: drawing.REST_NODES].tolist())

    def _route_to(self, vertex: int) -> Route | None:
        origins, steps = self._nearest_origins
        return Route(int(origins[vertex]), int(steps[vertex])) if steps[vertex] else None

    @cached_property
    def _nearest_origins(self) -> tuple[Ints, Ints]:
        origins = self._works & (False if self._question.origins is None else self._question.origins)
        search = reach(self._supply.within(self._works).feeds, origins)
        return roots_and_depths(
            np.where(search.reached, search.parent, np.arange(len(origins), dtype=np.int32))
        )


def _loss(state: State, vertex: int) -> str:
    return "lacks-need" if state.reason[vertex] == Reason.NEED_DOWN else "no-route"


def _nearest(search: Reach) -> tuple[dict[int, int], dict[int, int]]:
    """The top of a breadth-first tree: the parent of each vertex in it, and how many more lie behind each."""
    order, parent = search
    place = np.empty_like(parent)
    place[order] = np.arange(len(order))
    above = place[parent[order]]
    _, steps = roots_and_depths(above[: drawing.CUT_OFF_NODES + 1])
    count = np.count_nonzero(steps <= drawing.CUT_OFF_STEPS)
    above[:count] = np.arange(count)
    behind = np.bincount(roots_and_depths(above)[0][count:])
    return (
        {vertex: int(parent[vertex]) for vertex in order[1:count].tolist()},
        {int(order[each]): int(behind[each]) for each in np.flatnonzero(behind)},
    )
