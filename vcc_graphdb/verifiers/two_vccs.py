"""The 2-vccs, found in rounds that split all undecided subgraphs at once.

All edges of a 2-vcc lie in one family of the forward dominator tree (a vertex and its children), in one of
the reverse tree, and in one of the pieces that the root's loss leaves. A round sorts the edges by these
three, and copies each vertex for each sort that it touches. An SCC with no articulation point is a 2-vcc.
"""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.support.arrays import Flags, Longs
from vcc_graphdb.verifiers.dominators import Dominators, Tree
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.subgraphs import Group, Subgraphs, build, flatten, grouped, membership

VISITS_PER_ROUND = 1000
"""What a round costs beside its edges."""


class Decomposition(NamedTuple):
    found: list[Group]
    """Components, each of them certain."""
    undecided: list[Group]
    """Any further component lies within one of these. There are none unless the effort ran out."""


def two_vccs(graph: Subgraphs, effort: Effort) -> Decomposition:
    found: list[Group] = []
    while len((graph := _peeled(graph)).sources) and not effort.exhausted:
        effort.spend(len(graph.sources) + VISITS_PER_ROUND)
        dominance = Dominators(graph.n, graph.sources, graph.targets)
        has_point = np.isin(dominance.scc, dominance.scc[dominance.points])
        finished = ~has_point & (dominance.scc_sizes[dominance.scc] >= 3)
        found += grouped(graph.originals[finished], dominance.scc[finished])
        graph = _split(graph, dominance, dominance.inner & has_point[graph.sources])
    parts = membership(build(graph.n, graph.sources, graph.targets), "weak")
    return Decomposition(found, grouped(graph.originals, parts))


def _peeled(graph: Subgraphs) -> Subgraphs:
    """Without vertices of fewer than two edges in or out, for as long as that removes many."""
    while True:
        outgoing, incoming = (np.bincount(ends, minlength=graph.n) for ends in (graph.sources, graph.targets))
        enough = (outgoing >= 2) & (incoming >= 2)
        kept = enough[graph.sources] & enough[graph.targets]
        graph = graph.keeping(kept)
        if len(graph.sources) >= 0.995 * len(kept):
            return graph


def _split(graph: Subgraphs, dominance: Dominators, edges: Flags) -> Subgraphs:
    """A vertex has up to four copies: in each tree it is in its own family and its parent's."""
    sources, targets, piece, is_root = graph.sources, graph.targets, dominance.piece, dominance.is_root
    forward, reverse = (_families(tree, sources, targets) for tree in (dominance.forward, dominance.reverse))
    in_one_piece = (piece[sources] == piece[targets]) | is_root[sources] | is_root[targets]

    def copies(ends: Longs, other_ends: Longs) -> Longs:
        by_families = 4 * ends + 2 * (forward == ends) + (reverse == ends)
        return np.where(is_root[ends], 4 * graph.n + piece[other_ends], by_families)

    root_of_piece = np.zeros(piece.max() + 1, np.int64)
    root_of_piece[piece] = dominance.roots[dominance.scc]
    originals = np.concatenate([np.repeat(graph.originals, 4), graph.originals[root_of_piece]])
    copied = Subgraphs(originals, copies(sources, targets), copies(targets, sources))
    return copied.keeping(edges & (forward >= 0) & (reverse >= 0) & in_one_piece)


def _families(tree: Tree, sources: Longs, targets: Longs) -> Longs:
    """For each edge, the head of the family that holds both its ends, or -1."""
    above_source, above_target = tree.parents[sources], tree.parents[targets]
    cases = [above_target == sources, above_source == targets, above_source == above_target]
    return np.select(cases, [sources, targets, above_source], -1)


def not_2_connected(graph: Subgraphs, groups: list[Group]) -> list[Group]:
    """Those groups, each of three or more vertices, that induce no 2-vertex-connected subgraph."""
    copies, (_, owners) = graph.induced(groups), flatten(groups)
    dominance = Dominators(copies.n, copies.sources, copies.targets)
    spanning = dominance.scc_sizes[dominance.scc] == np.bincount(owners)[owners]
    return [groups[number] for number in np.unique(owners[dominance.points | ~spanning])]
