"""The worst articulation points, each explained and drawn."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice

from vcc_graphdb.analysis.findings import Findings
from vcc_graphdb.analysis.impact import PointImpact, explain_vertex
from vcc_graphdb.report.html.drawing import Marks, Scene, impact_scene, marks
from vcc_graphdb.report.impact import ImpactText, impact_in_words
from vcc_graphdb.support.arrays import Ints

NAMES_PER_LIST = 8
FEWEST_DRAWINGS = 3
MOST_DRAWINGS = 1000
WORK_BUDGET = 40_000_000
"""Each drawing passes over all vertices and edges a few times. This many of them take a few seconds."""
WORK_PER_PIECE = 100


@dataclass(frozen=True)
class Drawing:
    """What the page draws when a vertex is chosen."""

    scene: Scene | None
    """None where the page draws the whole graph."""
    marks: Marks
    rest_size: int
    left_out: list[str]
    """What the drawing lacks, in words."""


@dataclass(frozen=True)
class ImpactDrawing(Drawing):
    """All that the page shows when a point is chosen."""

    text: ImpactText
    repair_count: int


def affordable(costs: Iterable[int]) -> int:
    """How many drawings of these costs to tell."""
    within_budget = sum(work <= WORK_BUDGET for work in accumulate(islice(costs, MOST_DRAWINGS)))
    return max(within_budget, FEWEST_DRAWINGS)


def impact_drawings(
    findings: Findings, names: Sequence[str], points: Ints, whole: Scene | None, *, in_passing: bool = False
) -> Iterator[ImpactDrawing]:
    """The drawings of the first of `points`, as many as the budget allows; `in_passing`, a tenth."""
    graph = findings.graph
    size = graph.n + len(graph.arcs.edges)
    told = affordable(size + WORK_PER_PIECE * int(pieces) for pieces in findings.impact.pieces[points])
    for point in points[: max(told // 10, FEWEST_DRAWINGS) if in_passing else told].tolist():
        impact = explain_vertex(graph, findings.scc, point)
        assert isinstance(impact, PointImpact)
        scene = whole or impact_scene(graph, impact)
        marked = marks(impact, scene)
        yield ImpactDrawing(
            text=impact_in_words(impact, names, NAMES_PER_LIST),
            scene=None if whole else scene,
            marks=marked,
            rest_size=len(impact.rest),
            repair_count=len(impact.repairs),
            left_out=list(left_out(scene, marked, impact.cut_off, len(impact.repairs))),
        )


def left_out(scene: Scene, marked: Marks, lost: int, repairs: int = 0) -> Iterator[str]:
    """What a drawing lacks of so many `lost` vertices and `repairs`."""
    if nodes := lost - len(marked.losses):
        yield f"{nodes:,} of the nodes that are cut off" + (" (a + shows where)" if marked.beyond else "")
    if scene.thinned:
        yield "some arrows that would crowd it"
    if undrawn := repairs - len(marked.repairs):
        yield f"{undrawn:,} of the suggested relationships"
