"""What the page draws, and where: a small graph whole, or the neighbourhood of one failure.

Coordinates run from 0 to 1. The page's script scales them to the window and places the labels.
"""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import igraph
import numpy as np

from vcc_graphdb.analysis.impact import Loss, PointImpact
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.support.arrays import Edge, Flags, Ints, flags_at

WHOLE_NODES = 42
WHOLE_EDGES = 120
CUT_OFF_NODES = 30
CUT_OFF_STEPS = 6
REST_NODES = 6
JOINT_MEMBERS = 12
JOINT_LOST = 20
CROSSINGS = 8
"""The most arrows between the rest and what is cut off."""
CHORDS = 24
"""The most arrows among what is cut off, beside those of its tree."""

Style = Literal["one-way", "two-way", "need", "pool"]
Needs = Mapping[Style, Flags]
"""Which arcs are needs, and which of those are in a pool."""
Stroke = tuple[int, int, Style]


@dataclass(frozen=True)
class Scene:
    """Placed vertices and the distinct arcs among them."""

    places: dict[int, tuple[float, float]]
    edges: list[Stroke]
    thinned: bool = False
    """Whether edges at cut-off vertices were left out."""
    columns: bool = False
    """Whether it is a neighbourhood, which runs from left to right."""


@dataclass(frozen=True)
class Marks:
    """What choosing a vertex shows in a scene."""

    rest: list[int]
    losses: Mapping[int, str]
    """What each has lost, as a class of drawing.css."""
    repairs: list[Edge] = field(default_factory=list)
    routes: list[Edge] = field(default_factory=list)
    """The ends of paths whose inner vertices are not drawn."""
    beyond: dict[int, int] = field(default_factory=dict)
    """How many lost vertices lie behind a drawn one, and are not drawn."""
    failed: list[int] = field(default_factory=list)
    broken: list[Edge] = field(default_factory=list)
    """These two are the members of a joint failure."""


def whole_scene(graph: Digraph, needs: Needs | None = None) -> Scene | None:
    """The whole graph, unless it is empty or too large to read."""
    if not 0 < graph.n <= WHOLE_NODES:
        return None
    edges = _edges_among(graph, np.ones(graph.n, np.bool_), needs)
    if sum(style != "two-way" or tail < head for tail, head, style in edges) > WHOLE_EDGES:
        return None
    return _laid_out(list(range(graph.n)), edges)


def joint_scene(graph: Digraph, members: list[int], lost: Ints, works: Flags, needs: Needs | None) -> Scene:
    """Some of the vertices at a joint failure, the nearest of those that it stops, and a few that work."""
    members = list(dict.fromkeys(members))[:JOINT_MEMBERS]
    near = members[:]
    for _ in range(CUT_OFF_STEPS):
        lost = lost[~np.isin(lost, near)]
        near += lost[neighbour_in(graph, near)[lost] >= 0][: len(members) + JOINT_LOST - len(near)].tolist()
    rest = np.flatnonzero(works & (neighbour_in(graph, members) >= 0) & ~flags_at(near, graph.n))
    vertices = near + rest[:REST_NODES].tolist()
    edges = _edges_among(graph, flags_at(vertices, graph.n), needs)
    pairs = set(list(dict.fromkeys(frozenset(edge[:2]) for edge in edges))[:WHOLE_EDGES])
    legible = [edge for edge in edges if frozenset(edge[:2]) in pairs]
    return replace(_laid_out(vertices, legible), thinned=len(legible) < len(edges))


def _laid_out(vertices: list[int], edges: list[Stroke]) -> Scene:
    index = {vertex: position for position, vertex in enumerate(vertices)}
    network = igraph.Graph(len(vertices), [(index[tail], index[head]) for tail, head, _ in edges]).simplify()
    # Longer edges where many meet give the dense parts room.
    degree = network.degree()
    lengths = [min(degree[one], degree[other]) ** 0.5 for one, other in network.get_edgelist()]
    layout = np.array(network.layout_kamada_kawai(weights=lengths).coords)
    # Turn the longest extent to lie along the page's width.
    layout -= layout.mean(axis=0)
    layout = layout @ np.linalg.eigh(layout.T @ layout).eigenvectors[:, ::-1]
    return Scene(_places(vertices, layout.tolist()), edges)


def impact_scene(graph: Digraph, impact: PointImpact) -> Scene:
    """The neighbourhood of an articulation point, with like losses side by side."""
    parents = _nearest_cut_off(graph, impact)
    losses = _losses(impact, parents)
    parents = dict(sorted(parents.items(), key=lambda item: losses[item[0]]))
    rest = _bordering_rest(graph, impact, [impact.point, *parents])
    return neighbourhood(graph, impact.point, parents, rest)


def neighbourhood(
    graph: Digraph, point: int, parents: dict[int, int], rest: list[int], needs: Needs | None = None
) -> Scene:
    """Three parts from left to right: some of the rest, the point, and a tree of what is lost with it."""
    near = [point, *parents]
    index = {vertex: position for position, vertex in enumerate(near)}
    tree = igraph.Graph(len(near), [(index[parent], index[child]) for child, parent in parents.items()])
    layout = [[depth, row] for row, depth in tree.layout_reingold_tilford(root=[0]).coords]

    rows = [row for _, row in layout]
    middle, spacing = (min(rows) + max(rows)) / 2, max(1, (max(rows) - min(rows)) / 12)
    layout[0][1] = middle
    layout += [[-1, middle + spacing * (row - (len(rest) - 1) / 2)] for row in range(len(rest))]
    edges = _edges_among(graph, flags_at(near + rest, graph.n), needs)
    edges = [edge for edge in edges if index.keys() & edge[:2]]
    legible = _legible(edges, point, parents)
    return Scene(_places(near + rest, layout), legible, thinned=len(legible) < len(edges), columns=True)


def marks(impact: PointImpact, scene: Scene) -> Marks:
    """The part of `impact` that lies in `scene`."""
    drawn = scene.places
    return Marks(
        rest=impact.rest[np.isin(impact.rest, list(drawn))].tolist(),
        losses=_losses(impact, drawn),
        repairs=[(tail, head) for tail, head in impact.repairs if tail in drawn and head in drawn],
    )


def _losses(impact: PointImpact, among: Container[int]) -> dict[int, Loss]:
    members = ((vertex, piece.loss) for piece in impact.pieces for vertex in piece.members.tolist())
    return {vertex: loss for vertex, loss in members if vertex in among}


def _nearest_cut_off(graph: Digraph, impact: PointImpact) -> dict[int, int]:
    """The cut-off vertices nearest to the point, whatever the direction, each with the one it hangs on."""
    waiting = np.concatenate([piece.members for piece in impact.pieces])
    parents: dict[int, int] = {}
    frontier = [impact.point]
    for _ in range(CUT_OFF_STEPS):
        neighbour = neighbour_in(graph, frontier)
        frontier = waiting[neighbour[waiting] >= 0][: CUT_OFF_NODES - len(parents)].tolist()
        parents.update(zip(frontier, neighbour[frontier].tolist(), strict=True))
        waiting = waiting[neighbour[waiting] < 0]
        if len(waiting) == 0 or len(parents) == CUT_OFF_NODES:
            break
    return parents


def _bordering_rest(graph: Digraph, impact: PointImpact, near: list[int]) -> list[int]:
    """A few vertices of the rest: ends of repairs, and neighbours of the `near` vertices."""
    rest = impact.rest
    ends = rest[np.isin(rest, impact.repairs)]
    beside_cut_off = rest[neighbour_in(graph, near[1:])[rest] >= 0]
    beside_point = rest[neighbour_in(graph, near[:1])[rest] >= 0]
    candidates = np.concatenate(
        [ends[:2], beside_point[:2], beside_cut_off[:REST_NODES], beside_point[:REST_NODES]]
    )
    return list(dict.fromkeys(candidates.tolist()))[:REST_NODES]


def _legible(edges: list[Stroke], point: int, parents: dict[int, int]) -> list[Stroke]:
    """The edges of the point and of the tree, and some others. An edge is never kept without its reverse."""
    tree = set(map(frozenset, parents.items()))
    pairs = dict.fromkeys(frozenset(edge[:2]) for edge in edges if point not in edge[:2])
    crossings = [pair for pair in pairs if not pair <= parents.keys()]
    chords = [pair for pair in pairs if pair <= parents.keys() and pair not in tree]
    dropped = {*crossings[CROSSINGS:], *chords[CHORDS:]}
    return [edge for edge in edges if frozenset(edge[:2]) not in dropped]


def neighbour_in(graph: Digraph, vertices: list[int]) -> Ints:
    """For each vertex, one of `vertices` that an edge joins it to, or -1."""
    chosen = flags_at(vertices, graph.n)
    neighbour = np.full(graph.n, -1, np.int32)
    for ends, other_ends in (graph.sources, graph.targets), (graph.targets, graph.sources):
        touching = np.flatnonzero(chosen.take(ends))
        neighbour[other_ends[touching]] = ends[touching]
    return neighbour


def _edges_among(graph: Digraph, chosen: Flags, needs: Needs | None) -> list[Stroke]:
    tails, heads, edges = graph.arcs
    inside = np.flatnonzero(chosen.take(tails) & chosen.take(heads))
    styles = np.full(len(inside), "one-way")
    if graph.two_way is not None:
        styles[graph.two_way[edges[inside]]] = "two-way"
    for style, flags in (needs or {}).items():
        styles[flags[inside]] = style
    strokes = zip(tails[inside].tolist(), heads[inside].tolist(), styles.tolist(), strict=True)
    return sorted({(tail, head, style) for tail, head, style in strokes if tail != head})


def _places(vertices: list[int], layout: list[list[float]]) -> dict[int, tuple[float, float]]:
    points = np.array(layout, np.float64)
    extent = np.ptp(points, axis=0)
    scaled = np.divide(
        points - points.min(axis=0), extent, out=np.full_like(points, 0.5), where=extent > 1e-3
    )
    return {vertex: (x, y) for vertex, (x, y) in zip(vertices, scaled.round(3).tolist(), strict=True)}
