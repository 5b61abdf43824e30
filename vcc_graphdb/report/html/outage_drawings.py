"""The worst outages, of single vertices and of joint failures, each explained and drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.kernels.searches import Reach, reach
from vcc_graphdb.outage.causes import Reason, State, working
from vcc_graphdb.outage.joint import joint_outage
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.outage.repairs import Affected, Bypass, NodeOutage, find_bypass
from vcc_graphdb.report.causes import Causes
from vcc_graphdb.report.html import drawing
from vcc_graphdb.report.html.drawing import Marks, Needs, Scene
from vcc_graphdb.report.html.impact import Drawing, affordable, left_out
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Edge, Flags, Ints
from vcc_graphdb.support.forests import roots_and_depths

PASSES = 2
PASSES_WITH_NEEDS = 6
"""What one of these drawings costs, in those of an articulation point."""
WORK_PER_LOSS = 12
MOST_BYPASSES = 50
DRAWINGS_PER_BYPASS = 20
"""A bypass takes many tries, so only the worst vertices get one."""
MOST_JOINT = 50
_OF_NEEDS = Reason.NEED_DOWN, Reason.NEED_FAILED, Reason.POOL_SHORT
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


@dataclass(frozen=True)
class JointDrawing(Drawing):
    """All that the page shows when a risk or a pair is chosen."""

    groups: list[Stopped]
    uncounted: int
    together: Affected


class OutageDrawings:
    """Draws the outages of one study, which has a question."""

    def __init__(self, named: NamedGraph) -> None:
        study = named.study
        assert study.question is not None
        self._graph, self._question = study.graph, study.question
        self._causes = Causes(study.graph, study.question, named.names, edge_name=named.edge_name)
        self._works, self._takes_down = study.outages.works, study.outages.takes_down
        self._model = Model.of(self._graph, self._question)
        self._drawn, self._needs = _to_draw(self._graph, self._question)
        self.whole = drawing.whole_scene(self._drawn, self._needs)

    def draw(self, vertices: Ints) -> Iterator[OutageDrawing]:
        """The drawings of the first of `vertices`, for as long as the budget lasts."""
        passes = PASSES_WITH_NEEDS if self._model.has_needs else PASSES
        work = passes * (self._graph.n + len(self._graph.arcs.edges))
        costs = [work + WORK_PER_LOSS * lost for lost in self._takes_down[vertices].tolist()]
        bypasses = affordable(DRAWINGS_PER_BYPASS * cost for cost in costs[:MOST_BYPASSES])
        for rank, vertex in enumerate(vertices[: affordable(costs)].tolist()):
            yield self._drawing(vertex, with_bypass=rank < bypasses)

    def _drawing(self, vertex: int, *, with_bypass: bool) -> OutageDrawing:
        graph, question = self._graph, self._question
        state = working(graph, question, [vertex])
        search = reach(self._model.within(self._works & ~state.works).effects, np.arange(graph.n) == vertex)
        lost = search.order[1:]
        affected, route = Affected.of(question, lost), self._route_to(vertex)
        bypass = find_bypass(graph, question, NodeOutage(vertex, affected, state)) if with_bypass else None
        repairs = [bypass.link] if bypass else []
        if self.whole:
            scene, marks = self.whole, Marks([], {})
        else:
            scene, marks = self._neighbourhood(search, state.works, route, repairs)
        marks = replace(
            self._marked(marks, scene, state, lost),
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

    def draw_joint(self, failures: Sequence[tuple[Ints, Ints]]) -> Iterator[JointDrawing]:
        """The same for failures of some vertices and edges at once."""
        work = PASSES_WITH_NEEDS * (self._graph.n + len(self._graph.arcs.edges))
        for vertices, edges in failures[: affordable([work] * min(len(failures), MOST_JOINT))]:
            state, stopped, together = joint_outage(self._graph, self._question, vertices, edges)
            broken = list(
                zip(self._graph.sources[edges].tolist(), self._graph.targets[edges].tolist(), strict=True)
            )
            lost, members = stopped.vertices, np.append(vertices, broken).astype(np.int32)
            # Those beside what stops come first, as a large risk is drawn only in part.
            members = members[
                np.argsort(drawing.neighbour_in(self._drawn, lost.tolist())[members] < 0, kind="stable")
            ]
            scene = self.whole or drawing.joint_scene(
                self._drawn, members.tolist(), lost, state.works, self._needs
            )
            marks = self._marked(Marks([], {}), scene, state, lost)
            marks = replace(
                marks,
                failed=[each for each in vertices.tolist() if each in scene.places],
                broken=[edge for edge in broken if scene.places.keys() >= set(edge)],
            )
            undrawn = len(vertices) + len(edges) - len(marks.failed) - len(marks.broken)
            yield JointDrawing(
                scene=None if self.whole else scene,
                marks=marks,
                rest_size=int(state.works.sum()),
                left_out=[
                    *[f"{undrawn:,} of the members"] * bool(undrawn),
                    *left_out(scene, marks, len(lost)),
                ],
                groups=list(self._stopped(state, stopped.counted, alone=False)),
                uncounted=len(stopped.uncounted),
                together=together,
            )

    @staticmethod
    def _marked(marks: Marks, scene: Scene, state: State, lost: Ints) -> Marks:
        return replace(
            marks,
            rest=[each for each in scene.places if state.works[each]],
            losses={each: _loss(state, each) for each in lost[np.isin(lost, list(scene.places))].tolist()},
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

    def _stopped(self, state: State, lost: Ints, *, alone: bool = True) -> Iterator[Stopped]:
        if (weights := self._question.weights) is not None:
            lost = lost[np.argsort(-weights[lost], kind="stable")]
        in_need = np.isin(state.reason[lost], _OF_NEEDS)
        for members in lost[~in_need], lost[in_need]:
            if len(members):
                causes = self._causes.of(state, members, CAUSES_TOLD, NAMES_PER_CAUSE, alone=alone)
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
        search = reach(self._model.within(self._works).feeds, origins)
        return roots_and_depths(
            np.where(search.reached, search.parent, np.arange(len(origins), dtype=np.int32))
        )


def _to_draw(graph: Digraph, question: ResolvedQuestion) -> tuple[Digraph, Needs]:
    """Without origins, links play no part."""
    if question.needs is None:
        return graph, {}
    tails, heads, edges = graph.arcs
    is_need = question.needs[edges]
    in_pool = np.zeros_like(is_need) if question.pools is None else question.pools.of_arc >= 0
    if question.origins is not None:
        return graph, {"need": is_need, "pool": in_pool}
    return Digraph(tails[is_need], heads[is_need], graph.n), {
        "need": is_need[is_need],
        "pool": in_pool[is_need],
    }


def _loss(state: State, vertex: int) -> str:
    return "lacks-need" if state.reason[vertex] in _OF_NEEDS else "no-route"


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
