"""What the failure of one vertex does to its SCC: the pieces and their cure, or the reason that it holds.

Each explanation costs a few passes over the graph. To rank all vertices, use `failure_impact`.
"""

from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Literal

import igraph
import numpy as np

from vcc_graphdb.analysis.repairs import fewest_links
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.sccs import strong_components
from vcc_graphdb.support.arrays import Edge, Flags, Ints, Longs

Loss = Literal["both", "cannot-be-reached", "cannot-reach"]
"""What a piece has lost: its routes from the largest piece, those to it, or both."""


DETOURS = 3


@dataclass(frozen=True, eq=False)
class Piece:
    """An SCC of what a failure leaves, other than the largest."""

    members: Ints
    loss: Loss


@dataclass(frozen=True, eq=False)
class PointImpact:
    """Why a vertex is a strong articulation point. Vertices are listed best connected first."""

    point: int
    rest: Ints
    """The largest piece."""
    pieces: list[Piece]
    """The other pieces, largest first."""
    repairs: list[Edge]
    """The fewest new edges with which the SCC survives. Each bypasses a route of two steps via the point."""
    beside_two_way: bool = False
    """Whether the graph has two-way edges, so that it needs saying that the repairs are one-way."""

    @property
    def cut_off(self) -> int:
        """The number of vertices outside the largest piece."""
        return sum(len(piece.members) for piece in self.pieces)

    @property
    def scc_size(self) -> int:
        """The number of vertices in the SCC before the failure."""
        return len(self.rest) + self.cut_off + 1


@dataclass(frozen=True, eq=False)
class NoImpact:
    """Why a vertex is no strong articulation point."""

    others: Ints
    """The rest of its SCC, which stays strongly connected. Best connected first."""
    detours: list[list[int]]
    """A few shortest paths around the vertex, each from one of its predecessors to one of its successors.

    There are none if it has fewer than two neighbours in its SCC: then no route passes through it.
    """

    @property
    def scc_size(self) -> int:
        """The number of vertices in the SCC before the failure."""
        return len(self.others) + 1


def explain_vertex(graph: Digraph, scc: Ints, vertex: int) -> PointImpact | NoImpact:
    """Delete `vertex` and see what is left of its SCC. `scc` holds the SCC number of each vertex."""
    failure = _Failure(graph, scc, vertex)
    if len(failure.groups) < 2:
        return NoImpact(failure.survivors, _detours(failure, graph.two_way is not None))
    condensation = _condensation(failure)
    pieces, repairs = _pieces(failure, condensation), _repairs(failure, condensation)
    return PointImpact(vertex, failure.groups[0], pieces, repairs, graph.two_way is not None)


def best_connected_first(graph: Digraph, vertices: Ints) -> Ints:
    """`vertices` by falling degree: people know a group by its hubs."""
    tails, heads, _ = graph.arcs
    degree = np.bincount(tails, minlength=graph.n) + np.bincount(heads, minlength=graph.n)
    return vertices[np.argsort(-degree[vertices], kind="stable")]


def reconnects(graph: Digraph, vertices: Ints, added: list[Edge]) -> bool:
    """Whether `vertices` all lie in one SCC once `graph` has the `added` edges."""
    tails, heads = np.array(added, np.int32).reshape(-1, 2).T
    repaired = Digraph(np.append(graph.arcs.tails, tails), np.append(graph.arcs.heads, heads), graph.n)
    labels = strong_components(repaired)[vertices]
    return bool((labels == labels[0]).all())


class _Failure:
    """One SCC without one of its vertices, in the vertex numbers of the whole graph."""

    def __init__(self, graph: Digraph, scc: Ints, vertex: int) -> None:
        survives = scc == scc[vertex]
        survives[vertex] = False
        self.remains = _induced(graph, survives)
        self.survivors = best_connected_first(graph, np.flatnonzero(survives).astype(np.int32))
        tails, heads, _ = graph.arcs
        self.predecessors = self._among_survivors(tails[heads == vertex])
        self.successors = self._among_survivors(heads[tails == vertex])
        by_group, sizes = _grouped(self.survivors, strong_components(self.remains)[self.survivors])
        self.groups = [by_group[start:end] for start, end in pairwise([0, *sizes.cumsum().tolist()])]
        self.group_of = np.full(graph.n, -1, np.int64)
        self.group_of[by_group] = np.repeat(np.arange(len(sizes)), sizes)

    def _among_survivors(self, vertices: Ints) -> Ints:
        return self.survivors[np.isin(self.survivors, vertices)]

    def first_by_group(self, vertices: Ints) -> dict[int, int]:
        """For each group that holds any of `vertices`, the first of them."""
        return dict(zip(self.group_of[vertices[::-1]].tolist(), vertices[::-1].tolist(), strict=True))


def _induced(graph: Digraph, kept: Flags) -> Digraph:
    """The arcs among the kept vertices, each as a one-way edge."""
    tails, heads, _ = graph.arcs
    inside = kept[tails] & kept[heads]
    return Digraph(tails[inside], heads[inside], graph.n)


def _grouped(vertices: Ints, labels: Ints) -> tuple[Ints, Longs]:
    """`vertices` by label, largest group first, and the groups' sizes. The given order settles all ties."""
    _, first, group, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    return vertices[np.lexsort((first[group], -sizes[group]))], np.sort(sizes)[::-1]


def _condensation(failure: _Failure) -> igraph.Graph:
    """The acyclic graph with one vertex for each group."""
    tails, heads = failure.group_of[failure.remains.sources], failure.group_of[failure.remains.targets]
    count = len(failure.groups)
    pairs = np.unique((tails * count + heads)[tails != heads])
    edges = zip((pairs // count).tolist(), (pairs % count).tolist(), strict=True)
    return igraph.Graph(count, edges, directed=True)


def _pieces(failure: _Failure, condensation: igraph.Graph) -> list[Piece]:
    losses: dict[int, Loss] = {}
    losses.update(dict.fromkeys(condensation.subcomponent(0, mode="out"), "cannot-reach"))
    losses.update(dict.fromkeys(condensation.subcomponent(0, mode="in"), "cannot-be-reached"))
    return [Piece(group, losses.get(number, "both")) for number, group in enumerate(failure.groups)][1:]


def _repairs(failure: _Failure, condensation: igraph.Graph) -> list[Edge]:
    # The SCC was whole, so each sink has an edge to the lost vertex, and each source one from it.
    exits, entries = failure.first_by_group(failure.predecessors), failure.first_by_group(failure.successors)
    repairs = [(exits[sink], entries[source]) for sink, source in fewest_links(condensation.get_adjlist())]
    if not reconnects(failure.remains, failure.survivors, repairs):
        raise AssertionError("The suggested edges leave the SCC in pieces.")
    return repairs


def _detours(failure: _Failure, two_way: bool) -> list[list[int]]:
    # The worst connected neighbours are those that seem to need the vertex most.
    starts, ends = failure.predecessors[::-1][:DETOURS].tolist(), failure.successors[::-1][:DETOURS].tolist()
    pairs = list(islice(((start, end) for start in starts for end in ends if start != end), DETOURS))
    if not pairs:
        return []
    remains = failure.remains
    edges = zip(remains.sources.tolist(), remains.targets.tolist(), strict=True)
    network = igraph.Graph(remains.n, edges, directed=True)
    paths = [network.get_shortest_path(start, end) for start, end in pairs]
    return [path for place, path in enumerate(paths) if not two_way or path[::-1] not in paths[:place]]
